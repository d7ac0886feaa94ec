"""The exact optimum of a tiny plant, by trying every order of its events."""

from graphlib import TopologicalSorter
from math import inf

from tests.support.floor.bound import bound
from tests.support.floor.events import all_loads, is_timed, next_events
from tests.support.floor.model import Floor
from tests.support.floor.numbers import fields
from tests.support.floor.one_order import keeps_one_order
from tests.support.floor.plans import fixed_plan, kept_ways
from tests.support.floor.rows import key_of, read_rows, write_rows
from tests.support.floor.schedule import checked_plan
from tests.support.floor.terms import terms, value, weighted
from tests.support.floor.ways import of_changeover
from tests.support.plant_oracle import MILLION, NEVER, length, without_nulls


def optimum(request, fixed_rows=None):
    """The least value, as a Result would show it. See `best_plan`."""
    return float(value(best_plan(request, fixed_rows)))


def best_plan(request, fixed_rows=None):
    """A plan of the least value, which has passed the check. It need not be tight.

    The fixed work has the times and the ways that it has in `fixed_rows`, a Result's `operations`. They may
    be left out where the initial schedule names the ways.

    With `max_wait` or `earliness` the times must be whole numbers, and so are the starts that are tried.
    Work is put off by at most a week past the last date that is known, which finds all that the weekly
    shifts allow, but not what a later change of the clocks might.
    """
    floor = Floor(request)
    if (floor.max_wait or floor.just_in_time) and floor.tick < MILLION:
        raise ValueError("With max_wait or earliness, the times must be whole numbers.")
    if fixed_rows is not None:
        fixed = read_rows(
            floor, [row for row in without_nulls(fixed_rows) if key_of(row) in floor.past.fixed]
        )
    elif any(len(kept_ways(floor, key)) > 1 for key in floor.past.fixed):
        raise ValueError("A fixed row leaves its way open, so fixed_rows are needed.")
    else:
        fixed = fixed_plan(floor)
    search = _Search(floor)
    search.go_on(fixed, floor.now)
    assert search.best, "No schedule keeps the fixed work."
    return checked_plan(floor, write_rows(search.best))


class _Search:
    def __init__(self, floor):
        self.floor, self.loads = floor, all_loads(floor)
        self.order = [*TopologicalSorter(floor.waits_for).static_order()]
        self.best, self.least, self.seen = None, inf, set()
        named = set(fields(floor.request))
        dates = (
            "end",
            "start",
            "release",
            "at",
            "unlimited_from",
            "now",
            *["due"] * bool(floor.just_in_time),
        )
        self.last_date = max([0, *(floor.moment(sent) for name, sent in named if name in dates)])
        tables = fields(floor.request.get("changeovers", []))
        self.longest_table = max([0, *(length(sent) for name, sent in tables if name.startswith("duration"))])
        hours = [one for load in self.loads for one in (load.hours, load.changeover_hours, load.start_hours)]
        self.period = max([0, *(one.week for one in hours if one.has_shifts)])

    def go_on(self, plan, clock):
        if all(is_timed(plan, key) for key in self.order):
            self._finish(plan)
            return
        children = []
        for load in self.loads:
            for events in next_events(plan, load, clock, self._latest):
                for moment, block in events:
                    child = plan.having(block)
                    # Events at one moment lead to the same plan in any order.
                    if (state := frozenset(child.blocks)) in self.seen:
                        continue
                    self.seen.add(state)
                    if not self._is_valid(child, moment):
                        continue
                    least, from_here_on = bound(child, moment, load, self.order)
                    if from_here_on >= self.least:
                        break
                    children.append((least, moment, len(children), child))
        for least, moment, _, child in sorted(children):
            if least < self.least:
                self.go_on(child, moment)

    def _is_valid(self, plan, clock):
        """Whether fixed work that has begun by now got its resources, and same_order can still hold."""
        fixed = (plan.of[key] for key in self.floor.past.fixed)
        is_served = not any(plan.overload(block, until=clock + 1) for block in fixed)
        return is_served and keeps_one_order(plan, is_whole=False)

    def _finish(self, plan):
        worth = weighted(self.floor, terms(plan))
        if worth < self.least and self._is_valid(plan, NEVER) and keeps_one_order(plan):
            self.best, self.least = plan, worth

    def _latest(self, plan):
        """If nothing more had started by then, all the rest could be moved a period earlier."""
        ends = [block.end if block.end < NEVER else block.changeover.end for block in plan.blocks]
        quiet = max([self.last_date, *ends])
        set_up = (
            load.changeover_hours.end(quiet, self.longest_table + load.setup)
            for load in self.loads
            if not of_changeover(load.uses)
        )
        return max([quiet + max(self.floor.wait.values()), *set_up]) + self.period
