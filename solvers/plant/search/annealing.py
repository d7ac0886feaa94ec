"""Cools a walk again and again, and ties it to the incumbent."""

import math
from itertools import cycle
from typing import Any, Protocol

from solvers.core.arrays import Ints
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import NO_VALUE, Search, Steps
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.shop import Shop
from solvers.plant.search.cooling import Cooling
from solvers.plant.search.guide import Guide
from solvers.plant.search.incumbent import Incumbent

NAME = "annealing"


class Walk(Protocol):
    best: Any
    """The value, the makespan and the largest tardiness of the best plan since the last `load`."""

    def load(self, order: Ints, choice: Ints) -> None: ...

    def advance(self, guide: Guide, work: int) -> tuple[float, int]:
        """Returns the work that it did, and the moves that it tried."""

    def best_decisions(self) -> tuple[Ints, Ints]: ...


_GROWTH = 16
"""Each cooling is this much longer than the one before, so a run that is stopped early has a cooled plan."""
_SHORTEST = 30
"""The work for each operation of the first cooling."""
_HEATS = (3, 0.4, 1)
"""Where there is time for many coolings, they start at these multiples of the highest temperature in turn."""
_AFRESH = 2
"""The multiple for one that starts from a plan with nothing to keep."""
_CHANGES_HOT = 0.2
"""The highest temperature where changes count, in the cost of one."""
_FINAL = 0.9
"""From here on a cooling goes down to the temperature of the lightest term."""
_SHARP, _BLURS = 0.8, 12
"""Up to here the blur of the calendars shrinks to none, in this many steps."""
_MEETINGS = (0.4, 0.55, 0.7, 0.8, 0.9, 0.95)
"""Where a walk that is behind another thread's takes over the incumbent, in a run's last cooling."""


class Annealing:
    def __init__(self, shop: Shop, incumbent: Incumbent, walk: Walk, cooling: Cooling) -> None:
        self._shop, self._incumbent, self._walk, self._style = shop, incumbent, walk, cooling
        self._search: Search = incumbent.search
        self._length = float(shop.shortest.mean())
        cells = shop.changeovers.cells
        changeover = float(cells[cells > 0].mean()) if cells.any() else 0
        changeover += float(shop.setup.mean())
        self._length += cooling.changeovers * changeover
        delay = self._length + cooling.job_changeovers * changeover
        costs = shop.costs
        self._by_tardiness = float((costs.tardiness * delay + costs.late / 4)[shop.due != NO_DUE].sum())
        self._by_tardiness /= max(1, int((shop.due != NO_DUE).sum()))
        self._by_flow = float((costs.end + costs.earliness).mean()) * delay
        self._by_cost = float(costs.cost * shop.cost.mean()) if costs.cost else 0
        self._targets = (0, 0)

    def steps(self, share: float = 1.0) -> Steps:
        """The coolings are planned to fill this share of the budget that is left."""
        budget, operations = self._search.budget, self._shop.operations
        end = budget.clock + share * budget.remaining
        longest = self._style.longest * operations / WORK_PER_SECOND
        last, heats, blurring = 0.0, cycle(_HEATS), cycle((False, True))
        while (left := min(end - budget.clock, budget.remaining)) > 0 or share == 1:
            seconds = max(left, 1e-4) / math.ceil(max(left, 1e-4) / longest)
            while seconds / _GROWTH > max(2 * last, _SHORTEST * operations / WORK_PER_SECOND):
                seconds /= _GROWTH
            is_repeat = last >= longest / 2
            # Blur misleads where the plan spans only a few shifts, so every other repeat goes without.
            heat, blurs = (next(heats), next(blurring)) if is_repeat else (1, True)
            yield from self._cool(seconds, heat, meets=seconds >= left and not is_repeat, blurs=blurs)
            last = seconds

    def once(self, seconds: float) -> Steps:
        """One cooling from the incumbent."""
        return self._cool(max(seconds, 1e-4), 1, meets=False, blurs=False)

    def afresh(self, start: tuple[Ints, Ints], seconds: float) -> Steps:
        """One cooling from this order and these choices, which never takes over the incumbent."""
        return self._cool(seconds, _AFRESH, meets=False, blurs=True, start=start)

    def _cool(
        self, seconds: float, heat: float, *, meets: bool, blurs: bool, start: tuple[Ints, Ints] | None = None
    ) -> Steps:
        budget, walk, cooling = self._search.budget, self._walk, self._style
        began = budget.clock
        yield self._load(start or self._incumbent.decisions())
        heat *= math.sqrt(
            min(1.0, seconds * WORK_PER_SECOND / self._shop.operations / cooling.full_heat_work)
        )
        meetings = list(_MEETINGS) if meets else []
        progress, width = 0.0, cooling.blur * self._length if blurs else 0
        while progress < 1:
            if meetings and progress > meetings[0]:
                meetings.pop(0)
                if self._search.value < walk.best["value"]:
                    yield self._load(self._incumbent.decisions())
            temperature = self._temperature(progress, heat)
            blur = width * math.ceil(_BLURS * max(0, 1 - progress / _SHARP)) / _BLURS
            guide = Guide(
                *self._targets, temperature, cooling.busy_penalty * temperature / self._length, int(blur)
            )
            work, moves = walk.advance(guide, min(budget.slice, int(seconds * WORK_PER_SECOND / 30) + 20))
            self._search.count(iterations=moves)
            if walk.best["value"] < self._search.value:
                self._incumbent.offer(*walk.best_decisions(), int(walk.best["value"]), NAME)
            self._aim()
            yield int(work) + 40
            progress = (budget.clock - began) / seconds

    def _load(self, decisions: tuple[Ints, Ints]) -> int:
        self._walk.load(*decisions)
        self._aim()
        return 50 + self._shop.operations // 5

    def _aim(self) -> None:
        best, costs = self._walk.best, self._shop.costs
        if best["value"] != NO_VALUE:
            lead = max(1, int(self._style.lead * self._length))
            self._targets = (
                max(int(best["makespan"]) - lead, costs.least_makespan) if costs.makespan else 0,
                max(int(best["max_tardiness"]) - lead, costs.least_max_tardiness)
                if costs.max_tardiness
                else 0,
            )

    def _temperature(self, progress: float, heat: float) -> float:
        costs, cooling, best = self._shop.costs, self._style, self._walk.best
        each, last = (cooling.hot, cooling.cold), (cooling.last_hot, cooling.last_cold)
        by_last = [costs.makespan, costs.max_tardiness * (best["max_tardiness"] > 0), costs.changeover]
        units = [(self._by_flow, each)]
        units += [(rate * self._length, last) for rate in by_last]
        units.append((self._by_cost, last))
        if best["max_tardiness"] > 0 or not any(unit for unit, _ in units):
            units.append((self._by_tardiness or 1, each))
        ranges = [(unit * hot, unit * cold) for unit, (hot, cold) in units if unit]
        hot, cold = max(ranges)
        hot = max(hot * heat, 2 * cold)
        if costs.changes:
            # A walk that is hot enough to make changes for nothing does not find its way back.
            hot = max(_CHANGES_HOT * costs.changes, min(hot, 4 * cold))
            cold = min(cold, hot / 4)
            ranges.append((hot, _CHANGES_HOT * costs.changes / 4))
        if progress < _FINAL:
            return float(hot * (cold / hot) ** (progress / _FINAL))
        coldest = min(cold, *(lowest for _, lowest in ranges)) / 5
        return float(cold * (coldest / cold) ** ((progress - _FINAL) / (1 - _FINAL)))
