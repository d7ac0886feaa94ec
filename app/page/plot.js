// Draws the best value and the lower bound over the time of the search.

import { byId, figure, shape } from "./dom.js";

const [RIGHT, TOP, BOTTOM] = [1080, 14, 172];

export function plot(records, elapsed) {
  if (!records.length) return byId("plot").replaceChildren();
  const end = Math.max(elapsed, records.at(-1).elapsed, 0.001);
  // Scaled to the gap after 1% of the time, since a poor first schedule would flatten all the rest.
  const early = records.findLast((record) => record.elapsed <= end / 100 && record.value > record.lower_bound);
  const { lower_bound: low, value: high } = early ?? records[0];
  const left = Math.max(90, 16 + 7.5 * figure(high).length);
  const share = (value) => (high > low ? Math.min(1, Math.max(0, (value - low) / (high - low))) : 0.5);
  const x = (seconds) => left + (seconds / end) * (RIGHT - left);
  const y = (value) => BOTTOM - share(value) * (BOTTOM - TOP);
  const parts = [...new Set([low, high])].flatMap((value) => [
    shape("line", { x1: left, x2: RIGHT, y1: y(value), y2: y(value) }),
    shape("text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, figure(value)),
  ]);
  for (const seconds of [0, end / 2, end]) {
    const label = `${Number(seconds.toPrecision(2))} s`;
    parts.push(shape("text", { x: x(seconds), y: BOTTOM + 22, "text-anchor": "middle" }, label));
  }
  for (const [field, name, shift] of [
    ["value", "best schedule", -3],
    ["lower_bound", "lower bound", 12],
  ]) {
    const points = records.flatMap((record, at) =>
      [record.elapsed, records[at + 1]?.elapsed ?? end].map((seconds) => `${x(seconds)},${y(record[field])}`),
    );
    parts.push(shape("polyline", { class: field, points: points.join(" ") }));
    parts.push(shape("text", { class: field, x: RIGHT + 10, y: y(records.at(-1)[field]) + shift }, name));
  }
  byId("plot").replaceChildren(...parts);
}
