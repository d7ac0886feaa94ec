// An order's way through the plant: a line on the chart, and its operations in a table.

import { button, element, shape, table } from "../dom.js";
import { key } from "./plan.js";

/** Over the chart's bars, which are dimmed but for those of the order and its parts. */
export function traceWay(chart, place) {
  const { plan } = chart;
  const rows = chart.parts.rows.firstChild;
  if (!rows) return;
  rows.querySelector(".way")?.remove();
  for (const bar of rows.querySelectorAll(".chosen")) bar.classList.remove("chosen");
  rows.classList.toggle("dimmed", place !== null);
  if (place === null) return;
  const way = shape("g", { class: "way" });
  const { bar, top, bottom } = chart.drawn;
  const point = (row, field) => `${chart.x(row[field])},${chart.bar(row).y + chart.bar(row).height / 2}`;
  const link = (from, to, kind) => shape("path", { class: kind, d: `M${point(from, "end")}L${point(to, "start")}` });
  const outline = (row, kind) => {
    const width = Math.max(2, chart.x(row.end) - chart.x(row.start));
    return shape("rect", { class: kind, x: chart.x(row.start), width, ...chart.bar(row) });
  };
  const own = plan.route(place);
  for (const order of [...plan.parts(place), place]) {
    const [route, kind] = order === place ? [own, "own"] : [plan.route(order), "part"];
    for (const one of rows.querySelectorAll(`[data-job="${order}"]`)) one.classList.add("chosen");
    for (const [at, row] of route.entries()) {
      const next = route[at + 1] ?? (order === place ? null : own[plan.joins(place).get(order)]);
      way.append(outline(row, kind), ...(next ? [link(row, next, kind)] : []));
    }
  }
  for (const { old_machine: machine, old_start: start } of own.flatMap((row) => plan.changes.get(key(row)) ?? [])) {
    way.append(shape("text", { class: "was", x: chart.x(start), y: chart.y(machine) + bar / 2 + 4 }, "▏was here"));
  }
  const { due } = plan.orders[place];
  if (due !== null) {
    way.append(shape("path", { class: "due", d: `M${chart.x(due)},${top}V${bottom}` }));
    way.append(shape("text", { class: "due", x: chart.x(due) - 5, y: chart.y(own.at(-1).machine) }, "due"));
  }
  rows.append(way);
}

/** Brings the order, its parts and a due date that it misses into sight. */
export function lookAtWay(chart, place) {
  const { plan } = chart;
  const { end, due } = plan.orders[place];
  const starts = [place, ...plan.parts(place)].map((order) => plan.orders[order].start);
  const start = Math.max(chart.span.begin, Math.min(...starts, due ?? end));
  const margin = Math.max((end - start) / 8, (chart.span.end - chart.span.begin) / 400);
  chart.look(start - margin, end + margin);
  const tops = plan.route(place).map((row) => chart.y(row.machine));
  chart.pane.scrollTop = Math.min(...tops) - chart.drawn.top - 40;
}

export function describeWay(plan, place, on) {
  const order = plan.orders[place];
  const route = plan.route(place);
  const rows = route.map((row, at) => {
    const change = plan.changes.get(key(row));
    return [
      row.operation,
      row.machine,
      at && row.start > route[at - 1].end ? plan.length(row.start - route[at - 1].end) : "",
      row.changeover ? plan.length(row.changeover) : "",
      plan.when(row, "start"),
      plan.when(row, "end"),
      [
        row.uses && `with ${row.uses.map((use) => use.resource).join(", ")}`,
        row.oven_load && `oven load ${row.oven_load}`,
        row.fixed && "fixed",
        change && `was on ${change.old_machine}, ${plan.when(change, "old_start")}`,
      ]
        .filter(Boolean)
        .join("; "),
    ];
  });
  const parts = plan.parts(place).map((part) => button(plan.orders[part].id, () => on.order(part), "link"));
  const broken = (plan.result.violations ?? []).filter(({ job }) => job === order.id);
  const due = order.due === null ? "It has no due date." : `Due ${plan.when(order, "due")}.`;
  return [
    element(
      "div",
      { className: "row" },
      element("h3", {}, `Order ${order.id}`),
      button("Hurry this order", () => on.hurry(place), "right"),
      button("Close", () => on.order(null)),
    ),
    element("p", {}, `${due} ${order.reason ?? (order.due === null ? "" : "It is on time.")}`),
    ...broken.map(({ message }) => element("p", { className: "late" }, message)),
    ...(parts.length ? [element("p", { className: "row" }, "It waits for", ...parts)] : []),
    table(["Operation", "Machine", "Waits", "Changeover", "Start", "End", ""], rows),
  ];
}
