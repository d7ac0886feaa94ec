// Draws the best value and the lower bound over the time of the search.

import { byId, figure, shape } from "./dom.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [90, 1080, 14, 172];

export function plot(records, elapsed) {
  if (!records.length) return byId("plot").replaceChildren();
  const [low, high] = [records[0].lower_bound, records[0].value];
  const end = Math.max(elapsed, records.at(-1).elapsed, 0.001);
  const x = (seconds) => LEFT + (seconds / end) * (RIGHT - LEFT);
  const y = (value) => BOTTOM - (high > low ? (value - low) / (high - low) : 0.5) * (BOTTOM - TOP);
  const parts = [...new Set([low, high])].flatMap((value) => [
    shape("line", { x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value) }),
    shape("text", { x: LEFT - 8, y: y(value) + 4, "text-anchor": "end" }, figure(value)),
  ]);
  for (const seconds of [0, end / 2, end]) {
    const label = `${Number(seconds.toPrecision(2))} s`;
    parts.push(shape("text", { x: x(seconds), y: BOTTOM + 22, "text-anchor": "middle" }, label));
  }
  for (const [field, name, shift] of [["value", "best schedule", -3], ["lower_bound", "lower bound", 12]]) {
    const points = records.flatMap((record, at) =>
      [record.elapsed, records[at + 1]?.elapsed ?? end].map((seconds) => `${x(seconds)},${y(record[field])}`),
    );
    parts.push(shape("polyline", { class: field, points: points.join(" ") }));
    parts.push(shape("text", { class: field, x: RIGHT + 10, y: y(records.at(-1)[field]) + shift }, name));
  }
  byId("plot").replaceChildren(...parts);
}
