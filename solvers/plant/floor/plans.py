"""The plan of a shop with floor rules, which is a whole schedule.

After the order and the machines of any plan it has, by operation: the choice, counted from the operation's
first; the start; the changeover's start, or NONE; and then the resource for each need, by `Shop.first_use`.
An oven load's changeover and resources are those of its *leader*, the first of its operations in the order.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.schedules.instance import require
from solvers.plant.rules.open_time import PastTheLimit
from solvers.plant.rules.resources import Demand
from solvers.plant.rules.shop import NONE, Shop


class Decisions(NamedTuple):
    order: Ints
    """Each operation is behind all that it waits for, and behind those before it on its machine."""
    choice: Ints
    start: Ints
    changeover_start: Ints
    uses: Ints

    @classmethod
    def of(cls, shop: Shop, plan: Plan) -> "Decisions":
        count = shop.operations
        require(len(plan) == 5 * count + shop.first_use[-1], "The plan has the wrong length.")
        order, _, choice, start, changeover_start = plan[: 5 * count].reshape(5, count)
        require(np.array_equal(np.sort(order), np.arange(count)), "An operation is missing or repeated.")
        require(
            ((choice >= 0) & (choice < np.diff(shop.first_choice))).all(), "An operation has no such choice."
        )
        return cls(order, shop.first_choice[:-1] + choice, start, changeover_start, plan[5 * count :])

    def plan(self, shop: Shop) -> Plan:
        order, choice, *rest = self
        return np.concatenate([shop.plan(order, choice), choice - shop.first_choice[:-1], *rest])


class Times(NamedTuple):
    """All that is known of each operation in a schedule."""

    choice: Ints
    start: Ints
    end: Ints
    changeover: Ints
    changeover_start: Ints
    """NONE if there is no changeover, like `changeover_end`."""
    changeover_end: Ints
    held_from: Ints
    """From when it holds the resources of its run: its start, unless it is reported."""
    leader: Ints
    """That of its oven load, or itself."""
    uses: list[tuple[int, ...]]
    """A resource for each need of its choice. In a load, all have the leader's."""
    held_until: Mapping[int, int] = {}
    """Where that is before its end: running work may keep its machine for an earlier step."""

    def demands(self, shop: Shop) -> list[Demand]:
        machines, needs = shop.machine[self.choice].tolist(), shop.needs[self.choice].tolist()
        demand, times, starts = shop.resources.demand, shop.open_times, shop.start_times
        return [
            demand(times[machine], starts[machine], own, uses)
            for machine, own, uses in zip(machines, needs, self.uses, strict=True)
        ]

    def decisions(self, shop: Shop, order: Ints) -> Decisions:
        room = np.diff(shop.first_use).tolist()
        uses = [
            one
            for own, size in zip(self.uses, room, strict=True)
            for one in (*own, *[NONE] * (size - len(own)))
        ]
        return Decisions(order, self.choice, self.start, self.changeover_start, np.array(uses, np.int64))


def times_of(shop: Shop, decisions: Decisions) -> Times:
    """Works out the loads, the changeovers and the ends. It checks no rule."""
    order, choice, start, changeover_start, flat = decisions
    machine = shop.machine[choice]
    rows = order[np.lexsort((start[order], machine[order]))]
    same_machine = np.diff(machine[rows], prepend=NONE) == 0
    joins = same_machine & (np.diff(start[rows], prepend=NONE) == 0) & (shop.capacity[machine[rows]] > 0)
    leader, previous = np.empty((2, shop.operations), np.int64)
    leader[rows] = rows[np.maximum.accumulate(np.where(joins, 0, np.arange(len(rows))))]
    previous[rows] = np.where(same_machine & ~shop.unlimited[machine[rows]], np.roll(rows, 1), NONE)
    run, setup = (by_load(leader, column[choice]) for column in (shop.duration, shop.setup))
    changeover = (shop.changeovers_after(previous, choice) + setup) * (leader == np.arange(shop.operations))

    firsts, lengths = shop.first_use.tolist(), [len(own.needs) for own in shop.resources.need_lists]
    known = flat.tolist()
    pairs = zip(leader.tolist(), shop.needs[choice].tolist(), strict=True)
    uses = [tuple(known[firsts[one] : firsts[one] + lengths[needs]]) for one, needs in pairs]
    require(
        all(0 <= one < len(shop.available) for own in set(uses) for one in own), "A need has no resource."
    )
    changeover_start = np.where(changeover > 0, changeover_start, NONE)
    times = Times(
        choice,
        start,
        start.copy(),
        changeover,
        changeover_start,
        changeover_start.copy(),
        start,
        leader,
        uses,
    )
    demands = times.demands(shop)
    try:
        for operation, (demand, moment, length) in enumerate(
            zip(demands, start.tolist(), run.tolist(), strict=True)
        ):
            times.end[operation] = demand.run_time.run(demand.run_time.open_before(moment), length, False)[1]
        for operation in np.flatnonzero(changeover).tolist():
            time = demands[operation].changeover_time
            begun = time.open_before(int(changeover_start[operation]))
            times.changeover_end[operation] = time.run(begun, int(changeover[operation]), False)[1]
    except PastTheLimit:
        require(False, "An operation does not end within its calendars.")
    return times


def by_load(leader: Ints, figures: Ints) -> Ints:
    """For each operation, the largest figure in its load."""
    largest = figures.copy()
    np.maximum.at(largest, leader, figures)
    return largest[leader]
