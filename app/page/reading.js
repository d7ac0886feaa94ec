// Shows how a file was read, and asks the reader's questions.

import { byId, element, figure, showError, showList } from "./dom.js";

const ROWS = 6;
const COLUMNS = 12;

/** The hints that the import routes describe, as form fields. */
export async function buildHints(changed) {
  const description = await (await fetch("openapi.json")).json();
  for (const { name, schema, description: meaning } of description.paths["/v1/flow-shop/import"].post.parameters) {
    const choices = schema.type === "boolean" ? ["true", "false"] : schema.enum;
    const options = ["", ...(choices ?? [])].map((value) => element("option", { value }, value || "automatic"));
    const field = choices ? element("select", {}, ...options) : element("input", { placeholder: "automatic" });
    Object.assign(field, { name, onchange: changed });
    byId("hints").append(element("label", {}, name, field, element("small", {}, meaning.replaceAll("`", ""))));
  }
}

const fields = () => [...byId("hints").querySelectorAll("[name]")];

export const hints = () => new URLSearchParams(fields().filter((f) => f.value).map((f) => [f.name, f.value]));

export function clearHints() {
  for (const field of fields()) field.value = "";
}

export function showReading(request, notes) {
  showError("read-error", null);
  showList("notes", notes);
  byId("preview").replaceChildren(preview(request));
  byId("solve-form").hidden = false;
}

export function showRefusal(error, answered) {
  showError("read-error", error);
  showList("notes", []);
  byId("preview").replaceChildren();
  byId("solve-form").hidden = true;
  const { parameter, choices } = error.problem ?? {};
  const field = fields().find((field) => field.name === parameter);
  if (!field) return;
  byId("read-error").classList.add("question");
  byId("read-error").append(question(parameter, choices, (value) => {
    field.value = parameter === "ignore" && choices.length && field.value ? `${field.value},${value}` : value;
    answered();
  }));
}

function question(parameter, choices, answer) {
  const buttons = choices.map((value) => element("button", { type: "button", onclick: () => answer(value) }, value));
  const input = element("input", { required: true, ariaLabel: parameter });
  if (parameter === "origin") input.type = "datetime-local";
  if (parameter === "timezone") input.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const onsubmit = (event) => {
    event.preventDefault();
    answer(input.value);
  };
  const controls = choices.length ? buttons : [input, element("button", {}, "Use this")];
  return element("form", { className: "row", onsubmit }, ...controls);
}

function preview({ jobs, machines }) {
  const shown = (value) => (value === null ? "–" : typeof value === "number" ? figure(value) : value);
  const cut = (cells) => (cells.length > COLUMNS ? [...cells.slice(0, COLUMNS), "…"] : cells);
  const row = (kind, cells) => element("tr", {}, ...cells.map((cell) => element(kind, {}, cell)));
  const names = jobs[0].durations?.map((_, at) => String(machines?.[at].id ?? `M${at + 1}`));
  const rows = jobs.slice(0, ROWS).map((job, at) => {
    const times = cut(job.durations ?? [job.duration, job.deadline]).map(shown);
    return row("td", [String(job.id ?? `J${at + 1}`), ...times]);
  });
  if (jobs.length > ROWS) {
    const more = element("td", { colSpan: COLUMNS + 2 }, `and ${figure(jobs.length - ROWS)} more`);
    rows.push(element("tr", {}, more));
  }
  return element("table", {}, row("th", ["Job", ...cut(names ?? ["Duration", "Deadline"])]), ...rows);
}
