"""A slow, plain reading of a plant's JSON request. It shares no code with the solver.

An operation is a pair (job id, operation id), and *orders* give each machine's list of operations.
Times are whole millionths of the request's unit. Values are fractions.
"""

from contextlib import suppress
from datetime import datetime, time, timedelta
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, permutations
from typing import NamedTuple
from zoneinfo import ZoneInfo

from pytest import approx

MILLION = 10**6
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAY = 86_400
NEVER = 10**40


class Impossible(Exception):
    """No schedule has these orders, or these rows."""


class Slot(NamedTuple):
    machine: str
    start: int
    end: int
    changeover: int


def exact(number):
    return Fraction(str(number))


def length(number):
    return round(exact(number) * MILLION)


def number(millionths):
    return millionths / MILLION if millionths % MILLION else millionths // MILLION


def without_nulls(sent):
    if isinstance(sent, dict):
        return {key: without_nulls(value) for key, value in sent.items() if value is not None}
    return [*map(without_nulls, sent)] if isinstance(sent, list) else sent


def _shift_seconds(shift):
    """From the midnight before its start."""
    start, end = (
        sum(int(field) * size for field, size in zip(shift[side].split(":"), (3600, 60, 1), strict=False))
        for side in ("start", "end")
    )
    while end <= start:
        end += DAY
    return start, end


def _stretches(usual, closed=(), overtime=(), downtime=()):
    def within(periods, moment):
        return any(start <= moment < end for start, end in periods)

    found = []
    edges = {max(edge, 0) for period in (*usual, *closed, *overtime, *downtime) for edge in period}
    for start, end in pairwise(sorted(edges)):
        is_open = (within(usual, start) and not within(closed, start)) or within(overtime, start)
        if is_open and not within(downtime, start):
            found.append((found.pop()[0] if found and found[-1][1] == start else start, end))
    return found


class Clock:
    def __init__(self, clock):
        self.origin = datetime.fromisoformat(clock["origin"])
        self.zone = ZoneInfo(clock["timezone"]) if "timezone" in clock else self.origin.tzinfo
        self.seconds = SECONDS[clock["unit"]]

    def moment(self, local):
        seconds = local.replace(tzinfo=local.tzinfo or self.zone).timestamp() - self.origin.timestamp()
        return round(seconds * MILLION / self.seconds)

    def shifts(self, shifts, days):
        first = datetime.combine(self.origin.astimezone(self.zone).date(), time())
        for midnight in (first + timedelta(day) for day in range(-2, days + 2)):
            for shift in shifts:
                if DAYS[midnight.weekday()] in shift.get("days", DAYS):
                    yield [self.moment(midnight + timedelta(seconds=edge)) for edge in _shift_seconds(shift)]


class Machine:
    def __init__(self, plant, sent):
        def table(field, name):
            return next((one for one in plant.request.get(field, []) if one["id"] == name), {})

        def periods(listed):
            return [(plant.moment(period["start"]), plant.moment(period["end"])) for period in listed]

        calendar = table("calendars", sent.get("calendar"))
        self.group, self.family = sent.get("group"), sent.get("family")
        self._table = table("changeovers", sent.get("changeovers"))
        self._clock, self._shifts = plant.clock, calendar.get("shifts")
        self._exceptions = [periods(calendar.get(field, [])) for field in ("closed", "overtime")]
        self._exceptions.append(periods(sent.get("downtime", [])))
        self._days, self._open = 4, []

    def holds_unbroken(self, duration):
        if not self._shifts:
            return True
        weeks = _stretches(
            [
                [day * DAY + edge for edge in _shift_seconds(shift)]
                for day in range(21)
                for shift in self._shifts
                if DAYS[day % 7] in shift.get("days", DAYS)
            ]
        )
        longest = max(end - start for start, end in weeks)
        return longest > 7 * DAY or round(Fraction(longest * MILLION, self._clock.seconds)) >= duration

    def changeover(self, before, after):
        if before is None:
            return 0
        if "families" in self._table:
            place = self._table["families"].index
            return length(self._table["durations"][place(before)][place(after)])
        # A side that is left out matches, unless the family stays.
        source, target = (None, None) if before == after else (before, after)
        for rule in self._table.get("rules", []):
            if (rule.get("from_family", source), rule.get("to_family", target)) == (before, after):
                return length(rule["duration"])
        return 0

    def work(self, earliest, duration, unbroken=False):
        """The start and the end of this much open time."""
        while duration:
            began, left = None, duration
            for start, end in self._open:
                start = max(start, earliest)
                if start < end and not (unbroken and end - start < duration):
                    began = start if began is None else began
                    if left <= end - start:
                        return began, start + left
                    left -= end - start
            self._look_further()
        return earliest, earliest

    def _look_further(self):
        self._days *= 2
        usual, until = [(0, NEVER)], NEVER
        if self._shifts:
            usual = list(self._clock.shifts(self._shifts, self._days))
            until = self._days * DAY * MILLION // self._clock.seconds
        found = _stretches(usual, *self._exceptions)
        self._open = [(start, min(end, until)) for start, end in found if start < until]


class Oracle:
    def __init__(self, request):
        """Raises Impossible if a fixed row waits for an operation that has none."""
        self.request = request = without_nulls(request)
        self.clock = Clock(request["clock"]) if "clock" in request else None
        self.jobs = {job.get("id", f"J{place}"): job for place, job in enumerate(request["jobs"], 1)}
        self.operations = {
            (name, operation.get("id", str(place))): {"family": job.get("family", name), **operation}
            for name, job in self.jobs.items()
            for place, operation in enumerate(job["operations"], 1)
        }
        self.routes = {name: [key for key in self.operations if key[0] == name] for name in self.jobs}
        ways = {key: one.get("alternatives", [one]) for key, one in self.operations.items()}
        named = dict.fromkeys(way["machine"] for own in ways.values() for way in own)
        self.machines = {
            sent.get("id", f"M{place}"): Machine(self, sent)
            for place, sent in enumerate(request.get("machines") or [{"id": name} for name in named], 1)
        }
        self.choices = {
            key: {
                name: length(way["duration"])
                for way in own
                for name, machine in self.machines.items()
                if way["machine"] in (name, machine.group)
                if not self.operations[key].get("unbroken") or machine.holds_unbroken(length(way["duration"]))
            }
            for key, own in ways.items()
        }
        self.release = {name: max(0, self.moment(job.get("release", 0))) for name, job in self.jobs.items()}
        self.due = {name: self.moment(job["due"]) for name, job in self.jobs.items() if "due" in job}
        self.objective = request.get("objective", {"tardiness": 100 * bool(self.due), "makespan": 1})
        self.now = self.moment(request.get("now", 0))
        self.rows = {(row["job"], row["operation"]): row for row in request.get("initial_schedule", [])}
        self.old_orders = self.orders_of(self.rows.values())
        self.fixed = self._fixed()
        self.facts = {key: slot for key, row in self.rows.items() if (slot := self._reported(row))}
        self.fixed_orders = {
            name: [key for key in own if key in self.fixed] for name, own in self.old_orders.items()
        }

    def moment(self, sent):
        return self.clock.moment(datetime.fromisoformat(sent)) if isinstance(sent, str) else length(sent)

    def orders_of(self, rows):
        orders = {name: [] for name in self.machines}
        for row in sorted(rows, key=lambda row: self.moment(row["start"])):
            orders[row["machine"]].append((row["job"], row["operation"]))
        return orders

    def waits_for(self, key):
        """The job's earlier operations, or for its first all those of the jobs in `after`."""
        route = self.routes[key[0]]
        parts = self.jobs[key[0]].get("after", [])
        return route[: route.index(key)] or [one for part in parts for one in self.routes[part]]

    def timing(self, orders):
        """Each operation's Slot. Raises Impossible."""
        slots = dict(self.facts)
        waiting = [(name, place, key) for name, own in orders.items() for place, key in enumerate(own)]
        while waiting := [entry for entry in waiting if entry[2] not in slots]:
            known = len(slots)
            for name, place, key in waiting:
                earlier = orders[name][:place]
                if all(one in slots for one in (*earlier[::-1], *self.waits_for(key))):
                    slots[key] = self._slot(key, name, earlier, slots)
            if len(slots) == known:
                raise Impossible("The operations wait for each other in a circle.")
        return slots

    def terms(self, orders, slots):
        ends = {name: max(slots[key].end for key in route) for name, route in self.routes.items()}
        weight = {name: exact(job.get("weight", 1)) for name, job in self.jobs.items()}
        late = {name: ends[name] - due for name, due in self.due.items() if ends[name] > due}
        old, new = self._places(self.old_orders), self._places(orders)
        times = {
            "makespan": max(ends.values()),
            "tardiness": sum(weight[name] * by for name, by in late.items()),
            "max_tardiness": max(late.values(), default=0),
            "flow_time": sum(weight[name] * (end - self.release[name]) for name, end in ends.items()),
            "changeover": sum(slot.changeover for slot in slots.values()),
        }
        return {
            **{term: Fraction(total, MILLION) for term, total in times.items()},
            "late_jobs": sum(weight[name] for name in late),
            "changes": sum(old[key] != new[key] for key in old),
        }

    def value(self, orders):
        terms = self.terms(orders, self.timing(orders))
        return sum(exact(weight) * terms[term] for term, weight in self.objective.items())

    def keeps_one_order(self, orders):
        """A reported fact is excused where the fixed work alone leaves no order."""
        parts = {(part, name) for name, job in self.jobs.items() for part in job.get("after", [])}
        steps = [step for own in orders.values() for step in pairwise(own) if step[0][0] != step[1][0]]
        pairs = parts | {(one[0], other[0]) for one, other in steps if other not in self.facts}
        reported = {(one[0], other[0]) for one, other in steps if other in self.facts}
        forced = parts | {(one[0], other[0]) for one, other in steps if other in self.fixed}
        for name, own in self.fixed_orders.items() if reported else ():
            forced |= {(one[0], other[0]) for one in own[-1:] for other in orders[name][len(own) :]}
        return is_an_order(pairs | {pair for pair in reported if not leads(forced, *pair[::-1])})

    def all_orders(self):
        """Every way to fill the machines behind the fixed operations, each once."""
        free = [key for key in self.operations if key not in self.fixed]
        if self.request.get("same_order"):
            found = {}
            for jobs in permutations(dict.fromkeys(job for job, _ in free)):
                orders = {name: list(own) for name, own in self.fixed_orders.items()}
                for key in sorted(free, key=lambda key: jobs.index(key[0])):
                    orders[next(iter(self.choices[key]))].append(key)
                found[str(orders)] = orders
            return [orders for orders in found.values() if self.keeps_one_order(orders)]
        found = [self.fixed_orders]
        for key in free:
            found = [
                {**orders, name: [*orders[name][:place], key, *orders[name][place:]]}
                for orders in found
                for name in self.choices[key]
                for place in range(len(self.fixed_orders[name]), len(orders[name]) + 1)
                if not set(orders[name][place:]) & set(self.waits_for(key))
            ]
        return found

    def optimum(self):
        values = []
        for orders in self.all_orders():
            with suppress(Impossible):
                values.append(self.value(orders))
        return min(values)

    def _slot(self, key, name, earlier, slots):
        machine, operation, row = self.machines[name], self.operations[key], self.rows.get(key)
        ends = [slots[one].end for one in self.waits_for(key)]
        job = self.jobs[key[0]]
        if key == self.routes[key[0]][0] and ("release" in job or not ends):
            ends.append(self.moment(job.get("release", 0)))
        ready = max(ends) + length(operation.get("wait_before", 0))
        free = max([0, *(slots[one].end for one in earlier)])
        if key not in self.fixed or row.get("started") is False:
            free = max(free, self.now)
        if key in self.fixed:
            ready = max(ready, self.moment(row["start"]))
        before = self.operations[earlier[-1]]["family"] if earlier else machine.family
        changeover = machine.changeover(before, operation["family"])
        earliest = max(ready, machine.work(free, changeover)[1])
        start, end = machine.work(earliest, self.choices[key][name], operation.get("unbroken"))
        return Slot(name, start, end, changeover)

    def _places(self, orders):
        return {
            key: (name, before)
            for name, own in orders.items()
            for before, key in pairwise([None, *(key for key in own if key in self.rows)])
        }

    def _reported(self, row):
        work = self.machines[row["machine"]].work
        if "actual_end" in row:
            end = self.moment(row["actual_end"])
        elif "remaining" in row:
            end = work(self.now, length(row["remaining"]))[1]
        elif "reported_at" in row and row.get("started") is not False:
            end = work(self.moment(row["reported_at"]), length(row["reported_remaining"]))[1]
        else:
            return None
        return Slot(row["machine"], self.moment(row["start"]), end, 0)

    def _fixed(self):
        freeze = self.moment(self.request.get("freeze_until", 0))
        pending = []
        for key, row in self.rows.items():
            begins = min(self.moment(row[field]) for field in ("start", "changeover_start") if field in row)
            past = begins < self.now and row.get("started") is not False
            if row.get("fixed") or self._reported(row) or past or begins < freeze:
                pending.append(key)
        fixed = set()
        while pending:
            if (key := pending.pop()) not in self.rows:
                raise Impossible(f"{key} is fixed and has no row.")
            if key not in fixed:
                fixed.add(key)
                own = self.old_orders[self.rows[key]["machine"]]
                pending += self.waits_for(key) + own[: own.index(key)]
        return fixed


def is_an_order(pairs):
    sorter = TopologicalSorter()
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


def leads(pairs, source, target):
    reached = {source}
    while more := {later for earlier, later in pairs if earlier in reached} - reached:
        reached |= more
    return target in reached


def optimum(request):
    """The least value, as a Result would show it."""
    return float(Oracle(request).optimum())


def check_result(request, result):
    """Holds a JSON Result to every rule of its JSON request, and gives its exact value."""
    plant = Oracle(request)
    rows = {(row["job"], row["operation"]): row for row in without_nulls(result["operations"])}
    assert len(result["operations"]) == len(rows) and rows.keys() == plant.operations.keys()
    assert all(row["machine"] in plant.choices[key] or key in plant.facts for key, row in rows.items())
    assert {key for key, row in rows.items() if row["fixed"]} == plant.fixed
    free = plant.orders_of(row for key, row in rows.items() if key not in plant.fixed)
    orders = {name: plant.fixed_orders[name] + free[name] for name in plant.machines}
    assert not plant.request.get("same_order") or plant.keeps_one_order(orders)
    assert sorted(result["sequence"]) == sorted(plant.jobs)
    slots = plant.timing(orders)
    for key, row in rows.items():
        slot = slots[key]
        assert slot == (row["machine"], *(length(row[field]) for field in Slot._fields[1:])), (row, slot)
        assert ("changeover_start" in row) == (slot.changeover > 0), row
        if slot.changeover:
            work, begun = plant.machines[slot.machine].work, length(row["changeover_start"])
            start, end = work(begun, slot.changeover)
            assert start == begun and work(end, 1)[0] == slot.start, row
    terms = plant.terms(orders, slots)
    assert result["kpis"] == approx({term: float(figure) for term, figure in terms.items()}, rel=1e-12)
    for job in result["jobs"]:
        end = max(slots[key].end for key in plant.routes[job["id"]])
        assert length(job["end"]) == end, job
        assert length(job["tardiness"]) == max(0, end - plant.due.get(job["id"], end)), job
    value = plant.value(orders)
    assert result["value"] == approx(float(value), rel=1e-12)
    assert result["lower_bound"] <= result["value"]
    assert (result["status"] == "optimal") == (result["lower_bound"] == result["value"])
    if plant.rows.keys() == plant.operations.keys():
        assert result["baseline"] == approx(float(plant.value(plant.old_orders)), rel=1e-12)
    return value
