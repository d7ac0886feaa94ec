// Shows a plant's finished plan, and ties its chart, its lists and its form together.

import { call } from "../api.js";
import { button, byId, element } from "../dom.js";
import { Chart } from "./chart.js";
import { hurry } from "./events.js";
import { blockedList, changeList, orderList, repairList, violationList } from "./lists.js";
import { Plan } from "./plan.js";
import { Replanning } from "./replan.js";
import { describeWay, lookAtWay, traceWay } from "./way.js";

const ZOOM_STEP = 2;

/** For each run that this page has replanned into, the run before it and its orders. */
const earlier = new Map();

/** An id may be a whole number too long for JavaScript. As text it means the same to the service. */
function exact(key, value, context) {
  const isLong = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isLong ? (context?.source ?? value) : value;
}

export async function loadPlan(id, result) {
  return new Plan(id, JSON.parse(await (await call(`v1/runs/${id}/request`)).text(), exact), result);
}

export function clearPlant() {
  for (const part of document.querySelectorAll(".plant")) part.remove();
  byId("chart").classList.remove("split");
  byId("zoom").parentElement.hidden = false;
}

/** For a replanning that ended without a plan. */
export function offerWayBack(id, open) {
  if (earlier.has(id)) byId("status").after(button("Back to the plan before", () => open(earlier.get(id).id), "plant"));
}

/** `open` shows another run, by its id. */
export async function showPlant(plan, open) {
  const before = earlier.get(plan.id);
  const { blocked, repairs } = plan.result;
  const fromFloor = [
    ...(blocked?.length ? [element("div", { id: "blocked" }, ...blockedList(plan))] : []),
    ...(repairs?.length ? [element("div", { id: "repairs" }, ...repairList(plan))] : []),
  ];
  byId("zoom").parentElement.hidden = true;
  if (!plan.orders.length) {
    byId("chart").after(element("div", { className: "plant" }, ...fromFloor));
    return offerWayBack(plan.id, open);
  }
  const way = element("div", { id: "way", hidden: true });
  let chosen = null;
  const choose = (place) => {
    // The bars of a blocked order's reported work have a place beyond the orders.
    if (!plan.orders[place]) place = null;
    chosen = place;
    way.hidden = place === null;
    way.replaceChildren(...(place === null ? [] : describeWay(plan, place, on)));
    traceWay(chart, place);
  };
  const on = {
    order(place) {
      choose(place);
      if (place === null || !chart.span) return;
      lookAtWay(chart, place);
      byId("downloads").scrollIntoView({ behavior: "smooth" });
    },
    hurry: (place) => replanning.add(hurry, place),
    only: (kind) => (chart.pane.dataset.only = kind),
    back: () => open(before.id),
  };
  const replanning = new Replanning(plan, async (request) => {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
    const { id } = await (await call("v1/plant/runs", options)).json();
    earlier.set(id, { id: plan.id, orders: plan.orders, places: plan.places });
    open(id);
  });
  const chart = new Chart(plan, byId("chart"), {
    order: choose,
    time: (time) => replanning.setTime(time),
    drawn: () => traceWay(chart, chosen),
  });
  const moved = plan.result.changed ? [element("div", { id: "moved" }, ...changeList(plan, before, on))] : [];
  const { violations } = plan.result;
  const broken = violations?.length ? [element("div", { id: "broken" }, ...violationList(plan, on))] : [];
  const orders = element("div", { id: "orders" }, ...orderList(plan, on));
  const sides = element("div", { className: "sides" }, orders, replanning.form);
  byId("chart").classList.add("split");
  byId("chart").after(element("div", { className: "plant" }, way, ...fromFloor, ...broken, ...moved, sides));
  byId("downloads").append(zoomButtons(chart));
  await chart.show();
}

function zoomButtons(chart) {
  const { plan } = chart;
  const step = (sign, ariaLabel, factor) =>
    Object.assign(
      button(sign, () => chart.zoomTo(chart.zoom * factor)),
      { ariaLabel },
    );
  const days = (name, count) => button(name, () => chart.lookAhead(plan.units(count * 86400)));
  return element(
    "div",
    { className: "plant zoom right", title: "Ctrl and the wheel zoom too, and dragging scrolls." },
    step("−", "Zoom out", 1 / ZOOM_STEP),
    step("+", "Zoom in", ZOOM_STEP),
    ...(plan.clock ? [days("Day", 1), days("Week", 7)] : []),
    button("All", () => chart.zoomTo(1)),
  );
}
