// The first rows of the request that was read.

import { element, figure } from "../dom.js";

const ROWS = 6;
const COLUMNS = 12;

const shown = (value) => (value == null ? "–" : typeof value === "number" ? figure(value) : value);
const moment = (value) => (typeof value === "string" ? value.slice(0, 16).replace("T", " ") : shown(value));
const cut = (cells) => (cells.length > COLUMNS ? [...cells.slice(0, COLUMNS), "…"] : cells);
const row = (kind, cells) => element("tr", {}, ...cells.map((cell) => element(kind, {}, cell)));

function operation({ machine, duration, alternatives, wait_before: wait }) {
  const ways = (alternatives ?? [{ machine, duration }]).map((way) => `${way.machine} ${shown(way.duration)}`);
  return `${wait ? `wait ${shown(wait)} → ` : ""}${cut(ways).join(" or ")}`;
}

export function preview({ jobs, machines }) {
  const isPlant = Boolean(jobs[0].operations);
  const names = jobs[0].durations?.map((_, at) => String(machines?.[at].id ?? `M${at + 1}`));
  const cells = (job) => {
    if (isPlant) return [moment(job.due), cut(job.operations).map(operation).join(" → ")];
    return job.durations ? cut(job.durations).map(shown) : [shown(job.duration), moment(job.deadline)];
  };
  const rows = jobs.slice(0, ROWS).map((job, at) => row("td", [String(job.id ?? `J${at + 1}`), ...cells(job)]));
  if (jobs.length > ROWS) {
    const more = element("td", { colSpan: COLUMNS + 2 }, `and ${figure(jobs.length - ROWS)} more`);
    rows.push(element("tr", {}, more));
  }
  const header = isPlant ? ["Due", "Route, with its times"] : cut(names ?? ["Duration", "Deadline"]);
  return element("table", { className: isPlant ? "routes" : "" }, row("th", ["Job", ...header]), ...rows);
}
