"""Hands a plant that is exactly a flow shop or an unrelated-machines problem to that problem's solver.

Only a plan that beats `dispatch` matters, so the machines count as open from that plan's end on.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from solvers.core.arrays import Ints, Lanes, Plan
from solvers.core.requests.base import Request
from solvers.core.schedules.instance import Instance
from solvers.core.search.options import Options
from solvers.core.search.shared_state import Search
from solvers.core.values.limits import Limits
from solvers.core.values.scaling import Scale
from solvers.core.values.warnings import Coded
from solvers.flow_shop.problem import FlowShop
from solvers.flow_shop.schedule import FlowShopInstance
from solvers.plant.instance import PlantInstance
from solvers.plant.rules.features import BASIC
from solvers.plant.rules.open_time import FOREVER, Stretches, merged
from solvers.plant.rules.shop import NONE, Shop
from solvers.unrelated_machines.problem import UnrelatedMachines
from solvers.unrelated_machines.schedule import UnrelatedInstance, plan_of
from solvers.unrelated_machines.windows import BARRED, free_windows

Classic = TypeVar("Classic", bound=Request)

_LIMITS = Limits()
"""The classic solvers are made for the sizes that their own requests may have."""
_MOST_MACHINES_WITHOUT_ORDER = 3
"""Up to here some shortest schedule of a flow shop has one order, whether it must or not."""
_TICKS = Scale(1, 1, False)


class Twin(NamedTuple):
    """A classic problem with the plant's best plans. Its time is a count of steps of open ticks."""

    request: Request
    open_time: Stretches
    step: int
    from_plant: Callable[[Plan], Plan]
    to_plant: Callable[[Plan], Plan]


def twin(instance: PlantInstance) -> Twin | None:
    shop, costs = instance.shop, instance.shop.costs
    if not shop.keeps_to(BASIC):
        return None
    others = (
        costs.adds_over_jobs or costs.max_tardiness or (costs.changes and (shop.old_machine != NONE).any())
    )
    if (
        others
        or not costs.makespan
        or not shop.operations
        or any(shop.predecessors)
        or _has_changeovers(shop)
    ):
        return None
    until = (instance.dispatched.value - costs.constant) // costs.makespan
    if until + shop.duration.sum(dtype=float) >= FOREVER / 2:
        return None
    return _unrelated_machines(shop, until) if shop.operations == shop.jobs else _flow_shop(shop, until)


def run(twin: Twin, shop: Shop, search: Search) -> None:
    """The search must have an incumbent, and gets all that is found in the plant's terms."""
    instance, relay = twin.request.instance, _Relay(twin, shop, search)
    relay.prove(instance.root_bound(), "root_bound")
    plan = twin.from_plant(search.plan)
    relay.offer(plan, instance.value(plan), "initial")
    if not relay.done:
        twin.request.searches().search(twin.request, relay)
    search.threads = relay.threads


class _Relay(Search):
    """The classic solver's own search. It shares the plant's budget, and passes everything on."""

    def __init__(self, twin: Twin, shop: Shop, plant: Search) -> None:
        super().__init__(Options(seed=plant.seed), plant.budget, plant.threads)
        self.memory = plant.memory
        self._twin, self._costs, self._plant = twin, shop.costs, plant

    def offer(self, plan: Lanes, value: int, algorithm: str) -> bool:
        is_record = super().offer(plan, value, algorithm)
        if is_record and (worth := self._worth(value)) < self._plant.value:
            self._plant.offer(self._twin.to_plant(plan.astype(np.int64)), worth, algorithm)
        return is_record

    def prove(self, bound: int, algorithm: str) -> None:
        if bound > self.lower_bound:
            super().prove(bound, algorithm)
            self._plant.prove(self._worth(bound), algorithm)

    def count(self, *, nodes: int = 0, iterations: int = 0) -> None:
        self._plant.count(nodes=nodes, iterations=iterations)

    def warn(self, text: Coded) -> None:
        self._plant.warn(text)

    @property
    def done(self) -> bool:
        return self._halted or self._plant.done or super().done

    def _worth(self, makespan: int) -> int:
        last_tick = np.array([int(makespan) * self._twin.step - 1])
        end = int(self._twin.open_time.moments_of(last_tick)[0]) + 1
        return self._costs.constant + self._costs.makespan * max(end, self._costs.least_makespan)


def _has_changeovers(shop: Shop) -> bool:
    table = shop.changeovers
    return bool(table.stay.any() or (table.row.any() and table.cells.any()))


def _flow_shop(shop: Shop, until: int) -> Twin | None:
    """A job may join the line late or leave it early, if all jobs share a machine.

    Its zeros then queue only behind jobs that it must follow on that machine anyway.
    """
    if len(shop.machine) > shop.operations:
        return None
    firsts, sizes = shop.first_operation[:-1], np.diff(shop.first_operation)
    line = shop.machine[shop.job_of == sizes.argmax()]
    places = np.full(shop.machines, NONE)
    places[line] = np.arange(len(line))
    place, is_later = places[shop.machine], np.diff(shop.job_of, prepend=NONE) == 0
    on_line = (place != NONE).all() and (np.diff(place, prepend=0)[is_later] == 1).all()
    if not on_line or place[firsts].max() >= (place[firsts] + sizes).min() or shop.wait[is_later].any():
        return None
    if not shop.same_order and (len(line) > _MOST_MACHINES_WITHOUT_ORDER or sizes.min() < len(line)):
        return None
    ready = np.maximum(shop.release + shop.wait[firsts], shop.free_from[shop.machine[firsts]])
    begin = int(ready.min())
    if max(ready.max(), shop.free_from[line].max()) > begin or shop.jobs * len(line) > _LIMITS.max_durations:
        return None
    if (open_time := _shared_open_time(shop, _open_periods(shop, line, begin, until))) is None:
        return None
    step = int(np.gcd.reduce(shop.duration))
    durations = np.zeros((shop.jobs, len(line)), np.int64)
    durations[shop.job_of, place] = shop.duration // step
    instance = FlowShopInstance(
        job_ids=[""] * shop.jobs, machine_ids=[""] * len(line), scale=_TICKS, durations=durations
    )
    return Twin(
        _request(FlowShop, instance),
        open_time,
        step,
        lambda plan: np.argsort(np.argsort(plan[: shop.operations])[firsts]),
        lambda sequence: np.concatenate([shop.operations_of(sequence), shop.machine]),
    )


def _unrelated_machines(shop: Shop, until: int) -> Twin | None:
    machines, place = np.unique(shop.machine, return_inverse=True)
    ready = shop.release + shop.wait
    free = np.maximum(shop.free_from[machines], ready.min())
    if (ready[shop.operation_of] > free[place]).any() or shop.jobs * len(machines) > _LIMITS.max_durations:
        return None
    begin = int(free.min())
    periods = _open_periods(shop, machines, begin, until)
    if (open_time := _shared_open_time(shop, periods)) is not None:
        downtime = [np.array([[0, tick]]) for tick in open_time.open_before(free)]
    else:
        open_time = Stretches.endless(np.array([[begin, FOREVER]]))
        windows = [merged(np.maximum(own, moment)) for own, moment in zip(periods, free, strict=True)]
        closes = np.array([len(own) > 1 for own in windows])
        may_pause = closes[place] & ~shop.unbroken[shop.operation_of]
        if may_pause.any() or sum(map(len, windows)) > _LIMITS.max_downtime_periods:
            return None
        downtime = [np.append(0, own.ravel()[:-1] - begin).reshape(-1, 2) for own in windows]
    step = int(np.gcd.reduce(np.concatenate([shop.duration, *(own.ravel() for own in downtime)])))
    durations = np.full((shop.jobs, len(machines)), BARRED)
    durations[shop.operation_of, place] = shop.duration // step
    instance = UnrelatedInstance(
        job_ids=[""] * shop.jobs,
        machine_ids=[""] * len(machines),
        scale=_TICKS,
        durations=durations,
        windows=free_windows([(own // step).tolist() for own in downtime]),
    )
    return Twin(
        _request(UnrelatedMachines, instance),
        open_time,
        step,
        lambda plan: plan_of(plan[: shop.jobs], np.searchsorted(machines, plan[shop.jobs :])),
        lambda plan: plan_of(plan[: shop.jobs], machines[plan[shop.jobs :]]),
    )


def _request(kind: type[Classic], instance: Instance) -> Classic:
    request = kind.model_construct(jobs=[])
    request._instance = instance
    return request


def _open_periods(shop: Shop, machines: Ints, begin: int, until: int) -> list[Ints]:
    """[machine][period, 2] from `begin` on. The last has no end."""
    times = [shop.open_times[machine] for machine in machines.tolist()]
    periods = {}
    for time in set(times):
        known = time.stretches(until)
        own = np.vstack([np.column_stack([known.starts, known.ends]), [until, FOREVER]])
        periods[time] = merged(np.maximum(own, begin))
    return [periods[time] for time in times]


def _shared_open_time(shop: Shop, periods: list[Ints]) -> Stretches | None:
    """If all machines pause together, and all work may pause, then closed time might as well not exist."""
    alike = all(np.array_equal(own, periods[0]) for own in periods)
    return (
        Stretches.endless(periods[0]) if alike and (len(periods[0]) == 1 or not shop.unbroken.any()) else None
    )
