// The plan in figures and lists: its orders, and what has moved.

import { button, element, figure, table } from "../dom.js";

const AT_ONCE = 50;

/** Rounded towards no gain, as in the report. */
function gain(value, other) {
  if (value === other) return "the same";
  const tenths = Math.floor((Math.abs(other - value) * 1000) / other);
  const side = value < other ? "better" : "worse";
  return other > 0 ? `${tenths ? figure(tenths / 10) : "under 0.1"}% ${side}` : side;
}

export function figures(plan) {
  const { value, dispatch, baseline, kpis, bottleneck, work_centres: centres } = plan.result;
  const dated = plan.orders.filter((order) => order.due !== null);
  const onTime = dated.filter((order) => !order.tardiness);
  const last = plan.orders.reduce((one, other) => (other.end > one.end ? other : one));
  const { load } = centres.find((centre) => centre.id === bottleneck);
  return {
    "Against due-date order": gain(value, dispatch.value),
    ...(baseline !== null && { "Against keeping the old plan": gain(value, baseline) }),
    ...(dated.length && { "Orders on time": `${figure(onTime.length)} of ${figure(dated.length)}` }),
    "Last end": plan.when(last, "end"),
    ...(kpis.changeover && { Changeovers: plan.length(kpis.changeover, false) }),
    Bottleneck: `${bottleneck}, ${Math.round(100 * load)}%`,
  };
}

function longTable(head, items, cells, shown = AT_ONCE) {
  const box = table(head, items.slice(0, shown).map(cells));
  const more = () => {
    const longer = longTable(head, items, cells, 4 * shown);
    box.replaceWith(longer);
    longer.scrollTop = scrolled;
  };
  let scrolled = 0;
  box.onscroll = () => (scrolled = box.scrollTop);
  if (items.length > shown) box.append(button(`Show more of the ${figure(items.length)}`, more, "link more"));
  return box;
}

const orderButton = (plan, id, on) => button(id, () => on.order(plan.places.get(id)), "link");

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
  const turned = (title, isLate) => {
    const was = (order) => before?.orders[before.places.get(order.id)];
    const orders = plan.orders.filter((one) => was(one) && !!one.tardiness === isLate && !was(one).tardiness === isLate);
    const more = orders.length > 20 ? [`and ${figure(orders.length - 20)} more`] : [];
    const buttons = orders.slice(0, 20).map((order) => orderButton(plan, order.id, on));
    return orders.length ? [element("p", { className: "row" }, title, ...buttons, ...more)] : [];
  };
  const cells = (change) => [
    orderButton(plan, change.job, on),
    change.operation,
    change.machine === change.old_machine ? change.machine : `${change.old_machine} → ${change.machine}`,
    plan.when(change, "old_start"),
    plan.when(change, "start"),
  ];
  const only = element("input", { type: "checkbox", onchange: () => on.onlyMoved(only.checked) });
  const head = ["Order", "Operation", "Machine", "Old start", "New start"];
  return [
    element(
      "div",
      { className: "row" },
      element("h3", {}, "What moved"),
      element("label", { hidden: !changed.length }, only, " Dim the rest in the chart"),
      ...(before ? [button("Back to the plan before", on.back, "right")] : []),
    ),
    element("p", {}, sentences.join(" ")),
    ...turned("Now late:", true),
    ...turned("Now on time:", false),
    ...(changed.length ? [longTable(head, [...elsewhere, ...stayed], cells)] : []),
  ];
}
