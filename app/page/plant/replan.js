// The form that makes the next request out of a finished plan and what has happened since.

import { button, byId, element, showError } from "../dom.js";
import { absence, breakdown, hurry, newOrder } from "./events.js";
import { labelled, momentField, numberField } from "./fields.js";

/** What a change is weighed against: the first of these that the objective has. */
const MEASURES = {
  tardiness: "lateness",
  max_tardiness: "the longest delay",
  flow_time: "flow time",
  makespan: "makespan",
  changeover: "changeovers",
  late_jobs: "late orders",
  earliness: "earliness",
  cost: "cost",
  excess: "time past the limits",
};
const DUE_WEIGHT = 100;
const TIME_HINT = "Work that begins before either time stays as planned. A click on the chart's dates sets the first.";

const rounded = (number) => Number(number.toFixed(6));

/** The plan's own, but for `changes`. One that ignores due dates would ignore an urgent order too. */
function objective({ request, orders }, withNewDue) {
  const usual = orders.some((order) => order.due !== null) ? { tardiness: DUE_WEIGHT, makespan: 1 } : { makespan: 1 };
  const operations = request.jobs.flatMap((job) => job.operations);
  if (operations.some((one) => one.alternatives?.some(({ cost }) => typeof cost === "number"))) usual.cost = 1;
  const given = Object.entries(request.objective ?? usual).filter(([term, weight]) => weight && term !== "changes");
  const terms = given.length ? Object.fromEntries(given) : usual;
  if (!withNewDue || terms.tardiness || terms.late_jobs) return terms;
  return { ...terms, tardiness: DUE_WEIGHT * Math.max(...Object.values(terms)) };
}

const measure = (terms) => Object.keys(MEASURES).find((term) => terms[term]);

/** A shift of a sum over the orders, and else an hour. Without a clock, a usual operation stands for the hour. */
function usualSaving(plan, term) {
  const { changes, [term]: weight } = plan.request.objective ?? {};
  if (typeof changes === "number" && weight) return rounded(changes / weight);
  if (term === "late_jobs") return 0.1;
  if (term === "cost") return 1;
  const hours = term === "tardiness" || term === "flow_time" ? 8 : 1;
  if (plan.clock) return plan.units(3600 * hours);
  const lengths = plan.result.operations.map((row) => row.end - row.start).sort((one, other) => one - other);
  return rounded(hours * lengths[lengths.length >> 1]);
}

export class Replanning {
  /** `submit` gets the request, and throws if the service refuses it. */
  constructor(plan, submit) {
    Object.assign(this, { plan, events: new Set(), list: element("div") });
    this.now = momentField(plan, plan.now);
    this.now.min = this.now.value;
    this.freeze = momentField(plan, null, false);
    this.saving = numberField(usualSaving(plan, measure(objective(plan, false))));
    this.seconds = numberField(plan.request.options?.time_limit ?? 10, { min: 0.01 });
    [this.measure, this.note] = [element("span"), element("p", { className: "hint" })];
    const replan = element("button", { className: "primary" }, "Replan");
    const row = (...children) => element("div", { className: "row" }, ...children);
    this.form = element(
      "form",
      { id: "replan", oninput: () => this.explain() },
      row(element("h3", {}, "Replan")),
      row(labelled("It is now", this.now), labelled("Keep the plan until", this.freeze)),
      element("p", { className: "hint" }, TIME_HINT),
      row(
        button("Take a machine down", () => this.add(breakdown)),
        ...(plan.result.resources ? [button("Take a person or tool out", () => this.add(absence))] : []),
        button("Hurry an order", () => this.add(hurry)),
        button("Add an order", () => this.add(newOrder)),
      ),
      this.list,
      row(labelled("Make a change only if it saves", this.saving, " ", this.measure)),
      this.note,
      element("div", { id: "replan-error", className: "alert", role: "alert", hidden: true }),
      row(replan, labelled("within", this.seconds, " seconds")),
    );
    this.form.onsubmit = async (event) => {
      event.preventDefault();
      replan.disabled = true;
      await submit(this.request()).catch((error) => byId("replan-error") && showError("replan-error", error));
      replan.disabled = false;
    };
    this.explain();
  }

  /** To the nearest five minutes, and never back before the plan's own `now`. */
  setTime(time) {
    const { plan } = this;
    const step = plan.clock ? plan.units(300) : 10 ** Math.floor(Math.log10(plan.result.makespan || 1) - 2);
    this.now.set(Math.max(plan.now, rounded(Math.round(time / step) * step)));
    this.now.focus();
  }

  add(kind, ...details) {
    const event = kind(this.plan, this.now, ...details);
    const remove = () => {
      this.events.delete(event);
      box.remove();
      this.explain();
    };
    const legend = element("legend", {}, `${event.title} `, button("Remove", remove, "link"));
    const box = element("fieldset", { className: "row" }, legend, ...event.fields);
    this.events.add(event);
    this.list.append(box);
    box.querySelector("input, select").focus();
    this.explain();
  }

  get terms() {
    return objective(
      this.plan,
      [...this.events].some((event) => event.hasDue?.()),
    );
  }

  explain() {
    const { plan, terms } = this;
    const term = measure(terms);
    const unit = term === "late_jobs" || term === "cost" ? "" : `${plan.clock?.unit ?? "units"} of `;
    const added = terms.tardiness && !objective(plan, false).tardiness;
    this.measure.textContent = unit + MEASURES[term];
    this.note.textContent =
      "A change gives an operation another machine, or another operation before it. With 0, all may be reshuffled." +
      (added ? ` The objective had no tardiness, so it gets the weight ${terms.tardiness}.` : "");
  }

  request() {
    const { plan, terms } = this;
    const request = {
      ...structuredClone(plan.request),
      initial_schedule: plan.result.operations,
      now: this.now.moment(),
      freeze_until: this.freeze.moment(),
      objective: { ...terms, changes: rounded(this.saving.valueAsNumber * terms[measure(terms)]) },
      options: { ...plan.request.options, time_limit: this.seconds.valueAsNumber },
    };
    for (const event of this.events) event.apply(request);
    return request;
  }
}
