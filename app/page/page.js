// Wires the page: a file is read, the request is solved, and the run is followed.

import { call } from "./api.js";
import { byId, showError, showList } from "./dom.js";
import { buildHints, clearHints, hints, showReading, showRefusal } from "./reading.js";
import { begin, download, follow, leave, showChart, stop } from "./run.js";

let files = null;
let request = null;
let problem = null;
let readings = 0;

const chosen = () => document.querySelector("[name=problem]:checked").value;
const runInAddress = () => location.hash.match(/^#([0-9a-f]{32})$/)?.[1];
const hintsBuilt = buildHints(read, choose);

function choose(kind) {
  document.querySelector(`[name=problem][value="${kind}"]`).checked = true;
  return read();
}

async function take(given, kind = chosen()) {
  byId("file-name").textContent = given.map((file) => file.name).join(", ");
  // Copies, since a browser refuses to read a file again once it has changed on disk.
  files = await Promise.all(given.map(async (file) => new File([await file.arrayBuffer()], file.name)));
  clearHints();
  await choose(kind);
}

function upload() {
  if (files.length === 1) return files[0];
  const form = new FormData();
  for (const file of files) form.append(/profile.*\.json$/i.test(file.name) ? "profile" : "file", file);
  return form;
}

async function read() {
  byId("template").href = `page/${["", "plant"].includes(chosen()) ? "plant-template" : chosen()}.xlsx`;
  if (!files) return;
  const mine = ++readings;
  leave();
  byId("reading").hidden = false;
  byId("solve-form").hidden = true;
  showError("read-error", null);
  showList("notes", ["Reading…"]);
  try {
    await hintsBuilt;
    const query = hints();
    if (chosen()) query.set("problem", chosen());
    const reading = await (await call(`v1/import?${query}`, { method: "POST", body: upload() })).json();
    if (mine !== readings) return;
    ({ request, problem } = reading);
    showReading(reading);
    byId("time-limit").value = request.options?.time_limit ?? byId("time-limit").value;
    byId("compare-label").hidden = problem !== "flow-shop" || Boolean(request.initial_sequence);
  } catch (error) {
    if (mine === readings) showRefusal(error);
  }
}

async function solve(event) {
  event.preventDefault();
  const sent = { ...request, options: { ...request.options, time_limit: byId("time-limit").valueAsNumber } };
  sent.name ??= byId("file-name").textContent;
  if (byId("compare").checked && !byId("compare-label").hidden) {
    sent.initial_sequence = request.jobs.map((job, at) => job.id ?? `J${at + 1}`);
  }
  begin("Sending…");
  byId("solve").disabled = true;
  byId("run").scrollIntoView({ behavior: "smooth" });
  try {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(sent) };
    const run = await (await call(`v1/${problem}/runs`, options)).json();
    await follow(run.id);
    byId("run").scrollIntoView({ behavior: "smooth" });
  } catch (error) {
    byId("status").textContent = "";
    byId("solve").disabled = false;
    showError("run-error", error);
  }
}

function randomShop(jobs, machines) {
  const cells = (make) => Array.from({ length: machines }, make).join(",");
  const row = (_, job) => `J${job + 1},${cells(() => 1 + Math.floor(99 * Math.random()))}`;
  return [`Job,${cells((_, machine) => `M${machine + 1}`)}`, ...Array.from({ length: jobs }, row)].join("\n");
}

function resume() {
  if (!runInAddress()) return read();
  begin("Looking for the run…");
  return follow(runInAddress());
}

byId("file").onchange = async ({ target }) => {
  if (target.files.length) await take([...target.files]);
  target.value = ""; // so that the same file can be chosen again after an edit
};
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  if (event.dataTransfer.files.length) take([...event.dataTransfer.files]);
};
document.onpaste = ({ target, clipboardData }) => {
  const text = clipboardData.getData("text/plain");
  const typing = target.matches("input:not([type=radio], [type=file])");
  if (text.trim().includes("\n") && !typing) take([new File([text], "Pasted cells")]);
};
for (const button of document.querySelectorAll("[data-example]")) {
  button.onclick = async () => {
    const content = await (await fetch(`page/${button.dataset.example}`)).blob();
    await take([new File([content], button.textContent)], "");
  };
}
byId("random").onclick = () => take([new File([randomShop(60, 30)], "60 random jobs")], "");
for (const button of document.querySelectorAll("[data-export]")) button.onclick = () => download(button);
byId("problems").onchange = read;
byId("solve-form").onsubmit = solve;
byId("stop").onclick = stop;
byId("zoom").onchange = showChart;
byId("key").value = sessionStorage.getItem("key") ?? "";
byId("key").oninput = () => sessionStorage.setItem("key", byId("key").value);
byId("key").onchange = resume;
resume();
