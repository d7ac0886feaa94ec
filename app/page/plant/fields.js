// The form fields of replanning, which speak in the plant's own clock and names.

import { element } from "../dom.js";

export const labelled = (words, ...fields) => element("label", {}, `${words} `, ...fields);

export const numberField = (value, properties = {}) =>
  element("input", { type: "number", min: 0, step: "any", required: true, value, ...properties });

export function choiceField(names, value = names[0]) {
  const field = element("select", {}, ...names.map((name) => element("option", { value: name }, name)));
  return Object.assign(field, { value });
}

/** A date and time on the plant's wall clock, or without a clock a number. */
export function momentField(plan, number, required = true) {
  const field = element("input", { type: plan.clock ? "datetime-local" : "number", required });
  if (!plan.clock) field.step = "any";
  /** The number itself is sent while its text stands, since an hour that the clocks repeat has two. */
  field.set = (number) => {
    field.value = plan.clock ? plan.wall(number).toISOString().slice(0, 16) : number;
    field.given = { text: field.value, number };
  };
  field.moment = () => {
    if (field.value === field.given?.text) return field.given.number;
    if (!field.value) return null;
    if (!plan.clock) return field.valueAsNumber;
    // With a zone the service finds the offset, and asks about an hour that the clocks skip or repeat.
    return plan.clock.timezone ? field.value : field.value + plan.clock.origin.match(/(z|[+-]\d\d:\d\d)$/i)[0];
  };
  if (number !== null) field.set(number);
  return field;
}
