// The chart, which zooms and scrolls. The service draws the part around what is in sight.

import { call } from "../api.js";
import { element, shape, showError } from "../dom.js";

const SCREENS_AROUND = 2;
const MOST_PIXELS = 2000000;
const LEAST_WIDTH = 600;
const RIGHT_MARGIN = 20;
const MOST_STRETCH = 0.03;
const SETTLING = 150;

export class Chart {
  /** `on.order` gets the place of a clicked order or null, `on.time` a clicked time, and `on.drawn` nothing. */
  constructor(plan, box, on) {
    Object.assign(this, { plan, box, on, zoom: 1, drawings: 0 });
    const part = (name) => element("div", { className: name });
    this.parts = Object.fromEntries(["corner", "dates", "names", "rows"].map((name) => [name, part(name)]));
    this.pane = element(
      "div",
      { className: "pane", tabIndex: 0, ariaLabel: "The chart" },
      ...Object.values(this.parts),
    );
    this.legend = part("legend");
    box.replaceChildren(this.pane, this.legend);
    this.pane.onscroll = () => this.redrawSoon();
    this.pane.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.parts.dates.onclick = (event) => on.time(this.timeAt(event.clientX));
    this.parts.rows.onpointerdown = (event) => this.drag(event);
  }

  async show() {
    await this.draw({ width: Math.max(LEAST_WIDTH, this.pane.clientWidth + RIGHT_MARGIN) });
    if (!this.span) return;
    new ResizeObserver(() => this.pane.clientWidth && this.zoomTo(this.zoom)).observe(this.pane);
  }

  get room() {
    return Math.max(100, this.pane.clientWidth - this.drawn.left);
  }

  /** Pixels for each unit of time. */
  get scale() {
    return (this.room * this.zoom) / (this.span.end - this.span.begin);
  }

  timeAt(clientX) {
    return this.span.begin + (clientX - this.parts.rows.getBoundingClientRect().left) / this.scale;
  }

  /** Where a time is in the drawing, and the top of a machine's bars. */
  x(time) {
    const { begin, end, left, right } = this.drawn;
    return left + ((time - begin) / (end - begin)) * (right - left);
  }

  y(machine) {
    return this.barTops[this.plan.machines.get(machine)];
  }

  /** The top and the height of an operation's bar, which may have a lane of its own. */
  bar(row) {
    const [y, height] = this.lanes.get(row) ?? [this.y(row.machine), this.drawn.bar];
    return { y, height };
  }

  /** The time that is this many pixels into the view stays where it is. */
  zoomTo(zoom, pixels = null) {
    if (!this.span) return;
    pixels ??= this.room / 2;
    const share = (this.pane.scrollLeft + pixels) / this.length;
    this.zoom = Math.min(Math.max(1, zoom), MOST_PIXELS / this.room);
    this.place();
    this.pane.scrollLeft = share * this.length - pixels;
    this.redrawSoon();
  }

  /** Fills the view with the time from start to end. */
  look(start, end) {
    if (!this.span) return;
    this.zoomTo((this.span.end - this.span.begin) / (end - start));
    this.pane.scrollLeft = (start - this.span.begin) * this.scale;
  }

  /** Shows this much time, from the left edge of the view, or from `now` if all is in sight. */
  lookAhead(length) {
    if (!this.span) return;
    const start = this.zoom > 1 ? this.span.begin + this.pane.scrollLeft / this.scale : this.plan.now - length / 20;
    this.look(start, start + length);
  }

  wheel(event) {
    if (!(event.ctrlKey || event.metaKey) || !this.span) return;
    event.preventDefault();
    const pixels = event.clientX - this.parts.names.getBoundingClientRect().right;
    this.zoomTo(this.zoom * Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 125), Math.max(0, pixels));
  }

  /** A press that moves pulls the chart along, and one that does not is a click. */
  drag(press) {
    if (press.button) return;
    const { scrollLeft, scrollTop } = this.pane;
    const over = new AbortController();
    const listen = (name, listener) => addEventListener(name, listener, { signal: over.signal });
    let moved = false;
    listen("pointermove", ({ clientX, clientY }) => {
      moved ||= Math.hypot(clientX - press.clientX, clientY - press.clientY) > 4;
      if (moved) this.pane.scrollTo(scrollLeft + press.clientX - clientX, scrollTop + press.clientY - clientY);
    });
    listen("pointercancel", () => over.abort());
    listen("pointerup", () => {
      over.abort();
      const job = press.target.closest("[data-job]")?.dataset.job;
      if (!moved) this.on.order(job === undefined ? null : Number(job));
    });
  }

  /** Until the next drawing comes, the last one is stretched to the scale. */
  place() {
    const { begin, end } = this.drawn;
    this.length = this.room * this.zoom;
    for (const part of [this.parts.dates, this.parts.rows]) {
      part.style.width = `${this.length}px`;
      part.firstChild.style.marginLeft = `${(begin - this.span.begin) * this.scale}px`;
      part.firstChild.style.width = `${(end - begin) * this.scale}px`;
    }
  }

  redrawSoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.redraw(), SETTLING);
  }

  async redraw() {
    // One drawing at a time, since each costs the service a reading of the whole plant.
    if (this.busy || !this.span || !this.pane.clientWidth) return;
    const { begin, end, left, right, margins } = this.drawn;
    const screen = this.room / this.scale;
    const first = this.span.begin + this.pane.scrollLeft / this.scale;
    const around = (screens) => ({
      start: Math.max(this.span.begin, first - screens * screen),
      end: Math.min(this.span.end, first + (screens + 1) * screen),
    });
    const needed = around(0.5);
    const pixels = ({ start, end }) => (end - start) * this.scale;
    const stretch = Math.max(LEAST_WIDTH - margins, pixels({ start: begin, end })) / (right - left);
    const sharp = Math.abs(stretch - 1) < MOST_STRETCH;
    const slack = 1 / this.scale;
    if (sharp && begin <= needed.start + slack && needed.end - slack <= end) return;
    const wanted = around(SCREENS_AROUND);
    const width = Math.max(LEAST_WIDTH, Math.round(pixels(wanted) + margins));
    if (await this.draw({ ...wanted, width })) this.redrawSoon();
  }

  async draw(query) {
    this.busy = this.pane.ariaBusy = true;
    try {
      const answer = await call(`v1/runs/${this.plan.id}/gantt.svg?${new URLSearchParams(query)}`);
      this.takeApart(new DOMParser().parseFromString(await answer.text(), "image/svg+xml").documentElement);
      this.on.drawn();
      return true;
    } catch (error) {
      if (this.pane.isConnected) showError("run-error", error);
      return false;
    } finally {
      this.busy = this.pane.ariaBusy = false;
    }
  }

  /** Into four pictures, so that the dates and the machines' names stay in sight. */
  takeApart(drawing) {
    const { barTops, lanes, ...numbers } = drawing.dataset;
    const [width, height] = ["width", "height"].map((name) => Number(drawing.getAttribute(name)));
    this.barTops = barTops.split(" ").map(Number);
    const boxes = lanes ? lanes.split(" ").map((lane) => lane.split(",").map(Number)) : [];
    this.lanes = new Map(boxes.map(([place, ...box]) => [this.plan.result.operations[place], box]));
    this.drawn = Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, Number(value)]));
    const { begin, end, left, right, dates, top, bottom } = this.drawn;
    this.drawn.margins = left + width - right;
    this.span ??= { begin, end };
    const picture = (x, y, width, height, ...selectors) => {
      const made = shape("svg", {
        viewBox: `${x} ${y} ${width} ${height}`,
        width,
        height,
        preserveAspectRatio: "none",
      });
      made.append(...selectors.map((selector) => drawing.querySelector(`:scope > ${selector}`)));
      return made;
    };
    this.parts.rows.replaceChildren(picture(left, top, right - left, bottom - top + 6, "defs", ".rows"));
    this.parts.dates.replaceChildren(picture(left, dates, right - left, top - dates, ".dates"));
    this.parts.names.replaceChildren(picture(0, top, left, bottom - top + 6, ".names"));
    this.parts.corner.textContent = "load";
    this.legend.replaceChildren(picture(0, bottom + 8, Math.min(width, 1200), height - bottom - 16, ".legend"));
    this.place();
  }
}
