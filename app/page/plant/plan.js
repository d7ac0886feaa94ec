// A finished plan, with its request, and its times in words.

import { figure } from "../dom.js";

const SECONDS = { seconds: 1, minutes: 60, hours: 3600 };
const PARTS = {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
};
const WALL = new Intl.DateTimeFormat("en-GB", { ...PARTS, timeZone: "UTC" });

export const key = ({ job, operation }) => JSON.stringify([job, operation]);

/** A blocked job is not among the result's jobs. So each of the others gets the place that it has there. */
function withBlockedLast(request, blocked) {
  const ids = new Set(blocked.map(({ job }) => job));
  const jobs = request.jobs.map((job, at) => ({ ...job, id: String(job.id ?? `J${at + 1}`) }));
  return { ...request, jobs: jobs.toSorted((one, other) => ids.has(one.id) - ids.has(other.id)) };
}

export class Plan {
  constructor(id, request, result) {
    if (result.blocked?.length) request = withBlockedLast(request, result.blocked);
    Object.assign(this, { id, request, result, clock: request.clock, orders: result.jobs });
    this.places = new Map(result.jobs.map((order, at) => [order.id, at]));
    this.machines = new Map(result.machines.map((machine, at) => [machine.id, at]));
    this.changes = new Map((result.changed ?? []).map((change) => [key(change), change]));
    this.rows = new Map(result.operations.map((row) => [key(row), row]));
    this.now = Math.max(0, this.number(request.now ?? 0));
  }

  /** The operations of the order in this place, in the order of its route. */
  route(place) {
    const job = this.orders[place].id;
    const own = this.request.jobs[place].operations;
    return own.map(({ id }, at) => this.rows.get(key({ job, operation: String(id ?? at + 1) })));
  }

  /** By the place of each order that this one waits for: the place in its route at which that joins. */
  joins(place) {
    const { after, operations } = this.request.jobs[place];
    const lists = [[after, 0], ...operations.map((operation, at) => [operation.after, at])].reverse();
    return new Map(lists.flatMap(([ids, at]) => (ids ?? []).map((id) => [this.places.get(String(id)), at])));
  }

  /** Without those that are blocked. */
  parts(place) {
    return [...this.joins(place).keys()].filter((part) => part !== undefined);
  }

  /** How many of the request's units make this many seconds. */
  units(seconds) {
    return seconds / SECONDS[this.clock.unit];
  }

  /** The plant's wall clock at a moment, as a date that shows it in UTC. */
  wall(number) {
    const { origin, timezone } = this.clock;
    const instant = Date.parse(origin) + Math.round((1000 * number) / this.units(1));
    if (!timezone) return new Date(instant + Date.parse(`${origin.slice(0, 19)}Z`) - Date.parse(origin));
    this.zone ??= new Intl.DateTimeFormat("sv", { timeZone: timezone, dateStyle: "short", timeStyle: "medium" });
    return new Date(`${this.zone.format(instant).replace(" ", "T")}Z`);
  }

  /** A moment of a request, as a number. */
  number(moment) {
    if (typeof moment === "number") return moment;
    const isLocal = !/(z|[+-]\d\d:\d\d)$/i.test(moment);
    const shown = Date.parse(isLocal ? `${moment}Z` : moment);
    let number = this.units((shown - Date.parse(this.clock.origin)) / 1000);
    // The second round corrects an offset that was taken from the other side of a change of the clocks.
    for (let round = 0; isLocal && round < 2; round++) number -= this.units((this.wall(number) - shown) / 1000);
    return number;
  }

  /** A moment of one of the result's rows. Its timestamp already has the plant's wall clock. */
  when(row, field) {
    const stamp = row[`${field}_at`];
    if (stamp) return WALL.format(new Date(`${stamp.slice(0, 19)}Z`));
    return typeof row[field] === "number" ? figure(row[field]) : "";
  }

  /** Machine time is told in hours, however long it is. */
  length(number, inDays = true) {
    if (!this.clock) return figure(number);
    let rest = Math.round(number / this.units(1));
    const parts = [
      ["d", inDays ? 86400 : Infinity],
      ["h", 3600],
      ["min", 60],
      ["s", 1],
    ].map(([unit, seconds]) => {
      const count = Math.floor(rest / seconds);
      rest %= seconds;
      return count ? `${figure(count)} ${unit}` : "";
    });
    return parts.filter(Boolean).join(" ") || "0 min";
  }
}
