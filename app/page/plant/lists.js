// The plan in figures and lists: its orders, and what has moved.

import { button, element, figure, table } from "../dom.js";

const AT_ONCE = 50;
const MOST_NAMED = 20;
const STRESSED = { all: "all work", moved: "what moved", anew: "what has a new machine or place" };

/** Rounded towards no gain, as in the report. */
function percentage(value, other) {
  if (value === other) return "the same";
  const tenths = Math.floor((Math.abs(other - value) * 1000) / other);
  const side = value < other ? "better" : "worse";
  return other > 0 ? `${tenths ? figure(tenths / 10) : "under 0.1"}% ${side}` : side;
}

/** In orders and hours, as in the report. The objective is named only where those do not tell which is better. */
function againstHand(plan) {
  const { gain, kpis, [gain.hand_rule]: hand } = plan.result;
  const { planned, by_hand: byHand } = gain;
  const orders = planned.late_orders - byHand.late_orders;
  const more = (by) => (by > 0 ? "more" : "less");
  const hours = (by) => plan.length(Math.abs(by), false);
  const late = planned.time_late - byHand.time_late;
  const [end, lost] = ["makespan", "changeover"].map((term) => kpis[term] - hand.kpis[term]);
  const noun = Math.abs(orders) > 1 ? "late orders" : "late order";
  const lateness = [
    [orders, `${figure(Math.abs(orders))} ${orders > 0 ? "more" : "fewer"} ${noun}`],
    [late, `${hours(late)} ${more(late)} lateness`],
  ];
  const others = [
    [end, `ends ${hours(end)} ${end > 0 ? "later" : "sooner"}`],
    [lost, `${hours(lost)} ${more(lost)} changeover`],
  ];
  const differences = (orders || late ? lateness : others).filter(([by]) => by);
  const told = differences.map(([, text]) => text);
  const side = Math.sign(planned.value - byHand.value);
  const isClear = told.length && differences.every(([by]) => Math.sign(by) === side);
  if (side && !isClear) told.push(`${side > 0 ? "worse" : "better"} by the objective`);
  return told.join(", ") || "the same";
}

export function figures(plan) {
  const { value, gain, baseline, kpis, bottleneck, violations, resources, work_centres: centres } = plan.result;
  const blocked = plan.result.blocked?.length && { "Blocked orders": figure(plan.result.blocked.length) };
  if (!plan.orders.length) return { ...blocked };
  const dated = plan.orders.filter((order) => order.due !== null);
  const onTime = dated.filter((order) => !order.tardiness);
  const last = plan.orders.reduce((one, other) => (other.end > one.end ? other : one));
  const loads = [...centres, ...(resources ?? [])].filter(({ id }) => id === bottleneck).map(({ load }) => load);
  return {
    ...blocked,
    ...(violations?.length && { "Broken limits": figure(violations.length) }),
    ...(gain && { "Against planning by hand": againstHand(plan) }),
    ...(baseline !== null && { "Against keeping the old plan": percentage(value, baseline) }),
    ...(dated.length && { "Orders on time": `${figure(onTime.length)} of ${figure(dated.length)}` }),
    "Last end": plan.when(last, "end"),
    ...(kpis.changeover && { Changeovers: plan.length(kpis.changeover, false) }),
    ...(loads.length && { Bottleneck: `${bottleneck}, ${Math.round(100 * Math.max(...loads))}%` }),
  };
}

function longTable(head, items, cells, shown = AT_ONCE) {
  const box = table(head, items.slice(0, shown).map(cells));
  const more = () => {
    const [longer, { scrollTop }] = [longTable(head, items, cells, 4 * shown), box];
    box.replaceWith(longer);
    longer.scrollTop = scrollTop;
  };
  if (items.length > shown) box.append(button(`Show more of the ${figure(items.length)}`, more, "link more"));
  return box;
}

/** A blocked order has no way to show. */
const orderButton = (plan, id, on) =>
  plan.places.has(id) ? button(id, () => on.order(plan.places.get(id)), "link") : id;

/** The one that is passed by most comes first. */
export function violationList(plan, on) {
  const broken = plan.result.violations.toSorted((one, other) => other.by - one.by);
  const cells = ({ job, limit, message }) => [orderButton(plan, job, on), limit, message];
  const title = element("h3", { className: "late" }, "Broken limits");
  return [element("div", { className: "row" }, title), longTable(["Order", "Limit", "What happens"], broken, cells)];
}

export function blockedList(plan) {
  const cells = ({ job, by, part }) => [job, by, part ?? ""];
  const title = element("h3", { className: "late" }, "Blocked orders");
  const head = ["Order", "Blocked by", "Waits for the blocked order"];
  return [element("div", { className: "row" }, title), longTable(head, plan.result.blocked, cells)];
}

export function repairList(plan) {
  const cells = ({ job, operation, message }) => [job, operation ?? "", message];
  const title = element("h3", {}, "Repaired bookings");
  const head = ["Order", "Operation", "What was found and done"];
  return [element("div", { className: "row" }, title), longTable(head, plan.result.repairs, cells)];
}

/** The late ones first. */
export function orderList(plan, on) {
  const orders = plan.orders.toSorted((one, other) => other.tardiness - one.tardiness);
  const cells = (order) => [
    orderButton(plan, order.id, on),
    plan.when(order, "due"),
    plan.when(order, "end"),
    element("span", { className: "late" }, order.tardiness ? plan.length(order.tardiness) : ""),
  ];
  const found = element("div");
  const search = element("input", { type: "search", placeholder: "Find an order", ariaLabel: "Find an order" });
  search.oninput = () => {
    const text = search.value.trim().toLowerCase();
    const matching = orders.filter((order) => order.id.toLowerCase().includes(text));
    const none = element("p", {}, "No order has that in its id.");
    found.replaceChildren(matching.length ? longTable(["Order", "Due", "Ends", "Late by"], matching, cells) : none);
  };
  search.oninput();
  return [element("div", { className: "row" }, element("h3", {}, "Orders"), search), found];
}

/** `before` is the plan that this one was made from, if the page has it. */
export function changeList(plan, before, on) {
  const { changed, kpis } = plan.result;
  const elsewhere = changed.filter((change) => change.machine !== change.old_machine);
  const stayed = changed.filter((change) => change.machine === change.old_machine);
  const earlier = stayed.filter((change) => change.start < change.old_start).length;
  const kinds = { "to another machine": elsewhere.length, earlier, later: stayed.length - earlier };
  const counts = Object.entries(kinds).flatMap(([kind, count]) => (count ? `${figure(count)} ${kind}` : []));
  const sentences = [
    changed.length ? `Operations that moved: ${counts.join(", ")}.` : "No operation has moved.",
    `Changes to the machines' orders of work: ${figure(kpis.changes)}.`,
  ];
  const named = (title, chosen) => {
    const orders = before ? plan.orders.filter((one) => chosen(one, before.orders[before.places.get(one.id)])) : [];
    const more = orders.length > MOST_NAMED ? [`and ${figure(orders.length - MOST_NAMED)} more`] : [];
    const buttons = orders.slice(0, MOST_NAMED).map((order) => orderButton(plan, order.id, on));
    return orders.length ? [element("p", { className: "row" }, title, ...buttons, ...more)] : [];
  };
  const cells = (change) => [
    orderButton(plan, change.job, on),
    change.operation,
    change.machine === change.old_machine ? change.machine : `${change.old_machine} → ${change.machine}`,
    plan.when(change, "old_start"),
    plan.when(change, "start"),
  ];
  const options = Object.entries(STRESSED).map(([value, words]) => element("option", { value }, words));
  const only = element("select", { onchange: () => on.only(only.value) }, ...options);
  const head = ["Order", "Operation", "Machine", "Old start", "New start"];
  return [
    element(
      "div",
      { className: "row" },
      element("h3", {}, "What moved"),
      element("label", { hidden: !changed.length }, "In the chart, show ", only),
      ...(before ? [button("Back to the plan before", on.back, "right")] : []),
    ),
    element("p", {}, sentences.join(" ")),
    ...named("New:", (order, was) => !was),
    ...named("Now late:", (order, was) => order.tardiness && !was?.tardiness),
    ...named("Now on time:", (order, was) => !order.tardiness && was?.tardiness),
    ...(changed.length ? [longTable(head, [...elsewhere, ...stayed], cells)] : []),
  ];
}
