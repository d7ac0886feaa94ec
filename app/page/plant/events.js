// What can happen to a plan. Each gives its fields, and `apply`, which writes it into the next request.

import { button, element } from "../dom.js";
import { choiceField, labelled, momentField, numberField } from "./fields.js";

const HURRY = 10;

const heaviest = (plan) => plan.request.jobs.reduce((most, job) => Math.max(most, job.weight ?? 1), 1);

/** Adds to the downtime of one of these ids, which are those of the request's `list`. */
function downtime(plan, now, { title, label, list, ids }) {
  const chosen = choiceField(ids);
  const [start, end] = [momentField(plan, null, false), momentField(plan, null)];
  return {
    title,
    fields: [labelled(label, chosen), labelled("From, if not now", start), labelled("Until", end)],
    apply(request) {
      request[list] ??= ids.map((id) => ({ id }));
      const own = request[list][chosen.selectedIndex];
      own.downtime = [...(own.downtime ?? []), { start: start.moment() ?? now.moment(), end: end.moment() }];
    },
  };
}

export function breakdown(plan, now) {
  const ids = [...plan.machines.keys()];
  return downtime(plan, now, { title: "A machine is down", label: "Machine", list: "machines", ids });
}

export function absence(plan, now) {
  const ids = plan.result.resources.map(({ id }) => id);
  return downtime(plan, now, { title: "A person or tool is away", label: "Resource", list: "resources", ids });
}

export function hurry(plan, now, place = null) {
  const latest = plan.orders.reduce((one, other) => (other.tardiness > one.tardiness ? other : one));
  const order = choiceField([...plan.places.keys()], (plan.orders[place] ?? latest).id);
  const due = momentField(plan, null);
  const weight = numberField(HURRY * heaviest(plan));
  order.onchange = () => due.set(plan.orders[order.selectedIndex].due ?? plan.number(now.moment() ?? plan.now));
  order.onchange();
  return {
    title: "An order is urgent",
    fields: [labelled("Order", order), labelled("Due", due), labelled("Weight", weight)],
    hasDue: () => true,
    apply: (request) =>
      Object.assign(request.jobs[order.selectedIndex], { due: due.moment(), weight: weight.valueAsNumber }),
  };
}

/** One operation of a new order. What the fields do not show stays as in the model, but for its parts and dates. */
function step(plan, model) {
  const names = [...new Set([...plan.result.work_centres.map((centre) => centre.id), ...plan.machines.keys()])];
  const ways = (model.alternatives ?? [model]).map((way) => ({
    way,
    machine: Object.assign(choiceField(names, String(way.machine)), { ariaLabel: "Work centre or machine" }),
    duration: numberField(way.duration ?? "", { ariaLabel: "Duration", required: !way.per_piece }),
  }));
  const unit = plan.clock?.unit ?? "";
  const units = ({ per_piece: each }) => (each ? `${unit} + ${each} a piece` : unit);
  const fields = ways.flatMap(({ way, machine, duration }, at) => [at ? "or" : "", machine, duration, units(way)]);
  const line = element(
    "li",
    {},
    element(
      "div",
      { className: "row" },
      ...fields,
      button("Drop", () => line.remove(), "link"),
    ),
  );
  line.operation = () => {
    const given = ways.map(({ way, machine, duration }) => ({
      ...way,
      machine: machine.value,
      duration: duration.value ? duration.valueAsNumber : undefined,
    }));
    const own = { id: null, after: undefined, release: undefined, pin: undefined };
    return { ...(model.alternatives ? { ...model, alternatives: given } : given[0]), ...own };
  };
  return line;
}

export function newOrder(plan) {
  const [id, family] = [element("input", { required: true, size: 12 }), element("input", { size: 12 })];
  const like = choiceField([...plan.places.keys()]);
  const [due, weight] = [momentField(plan, null, false), numberField(heaviest(plan))];
  const hasPieces = plan.request.jobs.some((job) => job.quantity);
  const quantity = numberField(1);
  const route = element("ol");
  like.onchange = () => {
    const model = plan.request.jobs[like.selectedIndex];
    family.value = model.family ?? like.value;
    quantity.value = model.quantity ?? 1;
    route.replaceChildren(...model.operations.map((operation) => step(plan, operation)));
  };
  like.onchange();
  const addStep = () => route.append(step(plan, { machine: plan.result.work_centres[0].id, duration: "" }));
  return {
    title: "A new order",
    fields: [
      ...[labelled("Its id", id), labelled("Due", due), labelled("Weight", weight)],
      ...[labelled("Start from the route of", like), labelled("Family", family)],
      ...(hasPieces ? [labelled("Quantity", quantity)] : []),
      ...[route, button("Add an operation", addStep, "link")],
    ],
    hasDue: () => due.moment() !== null,
    apply: (request) =>
      request.jobs.push({
        id: id.value,
        family: family.value || null,
        release: request.now,
        due: due.moment(),
        weight: weight.valueAsNumber,
        quantity: hasPieces ? quantity.valueAsNumber : undefined,
        operations: [...route.children].map((line) => line.operation()),
      }),
  };
}
