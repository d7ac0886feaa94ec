// Follows a run to its end, and shows its chart.

import { call } from "./api.js";
import { byId, element, figure, showError, showList } from "./dom.js";
import { figures as plantFigures } from "./plant/lists.js";
import { clearPlant, loadPlan, offerWayBack, showPlant } from "./plant/view.js";
import { plot } from "./plot.js";

const MOVES_SHOWN = 15;
const WARNINGS_SHOWN = 3;
const VALUE_NAMES = { "single-machine": "Total earliness", plant: "Objective" };

let current = null;
let searching = false;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Stops showing the run. One that is still searching is stopped, so that it holds no worker. */
export function leave() {
  if (searching) stop();
  current = null;
  setSearching(false);
  byId("run").hidden = true;
  history.replaceState(null, "", location.pathname);
}

export function begin(status) {
  byId("run").hidden = false;
  byId("result").hidden = true;
  byId("status").textContent = status;
  for (const id of ["figures", "plot", "chart"]) byId(id).replaceChildren();
  clearPlant();
  showError("run-error", null);
}

function open(id) {
  begin("Looking for the run…");
  byId("run").scrollIntoView();
  return follow(id);
}

export async function follow(id) {
  const mine = (current = { id });
  // With the id in the address, a reload finds the run again.
  history.replaceState(null, "", `#${id}`);
  const records = [];
  for (let wait = 0.1; ; wait = 0.3) {
    let run;
    try {
      run = await (await call(`v1/runs/${id}`, { headers: { Prefer: `wait=${wait}` } })).json();
    } catch (error) {
      if (current !== mine) return;
      showError("run-error", error);
      if (error.status < 500) return setSearching(false);
      await pause(2000);
      continue;
    }
    if (current !== mine) return;
    showError("run-error", null);
    setSearching(!run.finished_at);
    if (run.finished_at) return showEnd(run);
    showProgress(run, records);
    await pause(50);
  }
}

export function stop() {
  return call(`v1/runs/${current.id}/stop`, { method: "POST" }).catch((error) => showError("run-error", error));
}

function setSearching(now) {
  searching = now;
  byId("stop").hidden = !now;
  byId("solve").disabled = now;
}

function showProgress({ status, problem, progress }, records) {
  byId("status").textContent = status === "queued" ? "Waiting for a worker…" : "Searching…";
  if (progress.value === null) return;
  const last = records.at(-1);
  if (last?.value !== progress.value || last?.lower_bound !== progress.lower_bound) records.push(progress);
  showFigures(problem, progress);
  plot(records, progress.elapsed);
}

const percent = (gap) => (gap > 0 && gap < 0.0001 ? "under 0.01%" : `${(100 * gap).toFixed(2)}%`);

function showFigures(problem, { value, lower_bound, gap, elapsed }, baseline = null) {
  showTiles({
    [VALUE_NAMES[problem] ?? "Makespan"]: figure(value),
    "Lower bound": figure(lower_bound),
    Gap: percent(gap),
    ...(baseline === null ? {} : { "Your order": figure(baseline) }),
    Time: `${elapsed.toFixed(elapsed < 1 ? 2 : 1)} s`,
  });
}

function showTiles(figures) {
  const tile = ([name, shown]) => element("div", {}, element("dt", {}, name), element("dd", {}, shown));
  byId("figures").replaceChildren(...Object.entries(figures).map(tile));
}

async function showEnd({ id, status, problem, progress, result, error }) {
  if (!result) {
    byId("status").textContent = status === "canceled" ? "Stopped before it began." : "The run failed.";
    offerWayBack(id, open);
    return showError("run-error", error && new Error(error.detail));
  }
  const ended = result.stop_reason === "stopped" ? "Stopped." : "Finished.";
  byId("status").textContent = {
    optimal: "Optimal: it is proved that no schedule is better.",
    feasible: `${ended} No schedule can beat this one by more than the gap.`,
    infeasible: "No schedule meets all the deadlines.",
  }[result.status];
  plot(result.records, result.statistics.elapsed);
  if (problem === "plant") return showPlantEnd(id, result, ended);
  if (!result.conflict) showFigures(problem, progress, result.baseline);
  showList("remarks", remarks(result));
  byId("result").hidden = false;
  await showChart();
}

/** The gap on tardiness is often wide and says little, so it comes after what a planner asks. */
async function showPlantEnd(id, result, ended) {
  const mine = current;
  try {
    const plan = await loadPlan(id, result);
    if (current !== mine) return;
    const { status, value, lower_bound, gap, warnings } = result;
    if (status === "feasible") byId("status").textContent = ended;
    showTiles(plantFigures(plan));
    const others = warnings.slice(WARNINGS_SHOWN).map((warning) => element("div", {}, warning));
    const folded = element("details", {}, element("summary", {}, `More warnings: ${others.length}`), ...others);
    showList("remarks", [...warnings.slice(0, WARNINGS_SHOWN), ...(others.length ? [folded] : [])]);
    const proof = gap ? ` No plan is below ${figure(lower_bound)}, so the proved gap is ${percent(gap)}.` : "";
    byId("plot").before(element("p", { className: "plant proof" }, `The objective is ${figure(value)}.${proof}`));
    byId("result").hidden = false;
    await showPlant(plan, open);
  } catch (error) {
    if (current === mine) showError("run-error", error);
  }
}

function remarks({ conflict, warnings, moves }) {
  const steps = (moves ?? []).map(({ job, after }) =>
    after === null ? `Move ${job} to the front.` : `Move ${job} to right after ${after}.`,
  );
  const shown = steps.length > MOVES_SHOWN ? [`The report lists the ${steps.length} moves to make.`] : steps;
  return [...(conflict ? [conflict.message] : []), ...warnings, ...shown];
}

export async function showChart() {
  const [mine, zoom] = [current, byId("zoom").value];
  const room = Math.max(800, byId("result").clientWidth - 2);
  try {
    const answer = await call(`v1/runs/${mine.id}/gantt.svg?width=${Math.min(40000, room * zoom)}`);
    // In the page itself, and not in an image, the bars show their tooltips.
    const chart = new DOMParser().parseFromString(await answer.text(), "image/svg+xml");
    if (current === mine && byId("zoom").value === zoom) byId("chart").replaceChildren(chart.documentElement);
  } catch (error) {
    showError("run-error", error);
  }
}

/** Fetched and then saved, because a plain link could not carry the API key. */
export async function download(button) {
  const path = button.dataset.export;
  const decimalComma = path === "schedule.csv" && (0.5).toLocaleString(navigator.language).includes(",");
  button.disabled = true;
  try {
    const answer = await call(`v1/runs/${current.id}/${path}${decimalComma ? "?delimiter=semicolon" : ""}`);
    const href = URL.createObjectURL(await answer.blob());
    element("a", { href, download: { report: "report.html", best: "result.json" }[path] ?? path }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    showError("run-error", error);
  }
  button.disabled = false;
}
