"""Fits the priority rule to the plant in hand, by trying variations of the best settings so far."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.search.shared_state import NO_VALUE, Steps
from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop
from solvers.plant.search.construction.queues import Priorities, Rule
from solvers.plant.search.incumbent import Incumbent

NAME = "priority_rule"

_FIRST = {
    "slack": 0.05,
    "lateness": 0.003,
    "changeover": 2.0,
    "shared": 3.0,
    "idle": 5.0,
    "slower": 4.0,
    "aversion": 3.0,
    "in_hand": 12.0,
    "weight": 1.0,
    "length": 0.3,
    "lead": 2.0,
    "notice": 0.8,
}
"""Rates are for the length of a usual operation, and `in_hand` is for each machine. `weight` and `length`
multiply the logarithms of those, and a job is due to begin `lead` times its work before its end. `notice`
is in the time that the machines need for all jobs in hand."""

_MOST_IN_HAND = 4_000


class RuleBuilder(Protocol):
    def begin(self, rule: Rule, priorities: Priorities) -> None: ...

    def build(self, most_work: int) -> float:
        """Returns the work that it did."""

    @property
    def value(self) -> int | None:
        """None until all is placed."""

    def decisions(self) -> tuple[Ints, Ints]: ...


class Tuning:
    """The threads share the best settings."""

    def __init__(
        self, shop: Shop, pace: float, incumbent: Incumbent, builder: Callable[[], RuleBuilder]
    ) -> None:
        """`pace` is the elapsed time for each open tick of a usual machine."""
        self._shop, self._incumbent, self._builder = shop, incumbent, builder
        self._best: tuple[int, Floats] = NO_VALUE, np.log(list(_FIRST.values()))
        shortest = shop.shortest.astype(float)
        self._length = float(shortest.mean())
        done = np.cumsum(shortest + shop.wait)
        self._left = done[shop.first_operation[1:] - 1][shop.job_of] - done + shortest
        """[operation]: the work and the waits from its start to its job's end."""
        self._assemblies = [job for job in reversed(in_order(shop.predecessors)) if shop.predecessors[job]]
        costs = shop.costs
        weight = costs.tardiness + costs.end + costs.late / (4 * self._length)
        for job in self._assemblies:
            weight[shop.predecessors[job]] = np.maximum(weight[shop.predecessors[job]], weight[job])
        self._log_weight = np.log(weight + (weight.mean() / 100 or 1))[shop.job_of]
        self._log_left = np.log(self._left) * weight.any()
        dated = (shop.due != NO_DUE) & bool(costs.max_tardiness or (costs.tardiness | costs.late).any())
        self._due = np.where(
            dated, shop.due, shop.due[dated].max() + done[-1] / shop.machines if dated.any() else 0
        )
        self._has_dates = bool(dated.any())
        self._takt = float(done[-1] - shop.wait.sum()) / shop.jobs / shop.machines
        self._takt *= pace
        self._by_rank = self._in_order(_cheapness(shop, self._assemblies, shortest, weight))

    def steps(self, stream: int, seconds: float) -> Steps:
        """At least one plan, and then as many as there is time for or as keep getting better."""
        search = self._incumbent.search
        builder, random = self._builder(), np.random.default_rng([search.seed % 2**64, stream])
        end, tries, failures = search.budget.clock + seconds, 0, 0
        step = np.zeros(len(_FIRST))
        while not tries or (search.budget.clock < end and failures < 20 + self._shop.operations // 4):
            # A step that has gained is taken again.
            if (failures or not step.any()) and (tries or stream):
                varied = random.random(len(step)) < random.uniform(0.15, 0.6)
                step = varied * random.normal(0, random.choice([0.3, 0.7, 1.4]), len(step))
            settings = self._best[1] + step
            rule, priorities = self._rule(
                dict(zip(_FIRST, np.exp(np.clip(settings, -12, 8)).tolist(), strict=True))
            )
            builder.begin(rule, priorities)
            yield 100 + self._shop.operations // 20
            while (value := builder.value) is None:
                yield int(builder.build(search.budget.slice))
            tries, failures = tries + 1, 0 if value < self._best[0] else failures + 1
            search.count(iterations=1)
            if value <= self._best[0]:
                self._best = value, settings
                if value < NO_VALUE:
                    self._incumbent.offer(*builder.decisions(), value, NAME)

    def _rule(self, settings: dict[str, float]) -> tuple[Rule, Priorities]:
        shop, firsts = self._shop, self._shop.first_operation[:-1]
        lead = settings["lead"] * self._left
        due = self._due.astype(float)
        for job in self._assemblies:
            due[shop.predecessors[job]] = np.minimum(
                due[shop.predecessors[job]], due[job] - lead[firsts[job]]
            )
        priority = settings["length"] * self._log_left - settings["weight"] * self._log_weight
        rates = [settings[name] / self._length for name in Rule._fields[:6]]
        in_hand = min(math.ceil(settings["in_hand"] * shop.machines), _MOST_IN_HAND)
        notice = settings["notice"] * in_hand * self._takt if self._has_dates else -math.inf
        rule = Rule(*rates, settings["aversion"], in_hand, notice)  # type: ignore[call-arg, arg-type]
        begins = due - lead[firsts]
        keys = (
            np.maximum(begins, shop.release)
            if self._has_dates
            else priority[firsts] + shop.release * rates[0]
        )
        return rule, Priorities(due[shop.job_of] - lead, priority, keys, self._in_order(keys), self._by_rank)

    def _in_order(self, keys: Floats) -> Ints:
        if self._assemblies:
            return np.array(in_order(self._shop.predecessors, keys.tolist()), np.int64)
        return np.argsort(keys, kind="stable")


def _cheapness(shop: Shop, assemblies: list[int], shortest: Floats, weight: Floats) -> Floats:
    """[job]: its work for its weight (Smith 1956). A part goes no later than its assembly would."""
    work = np.add.reduceat(shortest, shop.first_operation[:-1])
    ratio: Floats = work / (weight + (weight.mean() / 100 or 1))
    for job in assemblies:
        ratio[shop.predecessors[job]] = np.minimum(ratio[shop.predecessors[job]], ratio[job])
    return ratio
