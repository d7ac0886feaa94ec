"""How the beam ranks the beginnings of a line: by their cost, and a forecast for the jobs that are left.

The forecast is what those jobs' delay by the machines' present times costs, and a price for each. The prices
are those at which each job would choose its place in the best assignment of jobs to positions, if the jobs
did not have to fit each other. Times count in mean durations.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.core.arrays import Floats, Ints
from solvers.plant.rules.shop import Shop


class Settings(NamedTuple):
    front: float
    """The weight of the machines' times."""
    load: float
    """The weight of a job's own length in its price."""
    tilt: float
    """How the weight of the machines' times leans towards the later ones."""
    tilt_trend: float
    """How that changes from the first position to the last."""
    bend: float
    """How it leans towards both ends of the line."""
    spread: float
    """A credit for the lead of the first machine on the last."""
    floor: float
    """The least that a delay costs for each job left, as if so many were late."""
    softness: float
    """How unsure a job's end is, in square roots of the number of machines."""
    pace: float
    """How much sooner than in the model sequence the jobs end."""


FIRST = Settings(
    front=0.75,
    load=0.5,
    tilt=-0.5,
    tilt_trend=0.3,
    bend=0,
    spread=-0.15,
    floor=0.02,
    softness=2,
    pace=-0.02,
)
STEPS = Settings(
    front=0.3, load=0.3, tilt=0.6, tilt_trend=0.7, bend=0.3, spread=0.2, floor=0.03, softness=0.6, pace=0.02
)
"""The size of a change that matters."""


def exact_ends(shop: Shop, sequence: Ints) -> Ints:
    """[position]"""
    ready = shop.release[sequence]
    for machine, times in zip(shop.machine, shop.duration.reshape(shop.jobs, -1)[sequence].T, strict=False):
        worked = np.cumsum(times)
        ready = worked + np.maximum.accumulate(np.maximum(ready - worked + times, shop.free_from[machine]))
    return ready


class BeamGuide:
    def __init__(self, shop: Shop, model: Ints) -> None:
        """`model` is a fair sequence. It shows when the positions end, and how many later jobs are late."""
        tick = float(shop.duration.mean())
        self._durations = shop.duration.reshape(shop.jobs, -1) / tick
        scale = float(max(shop.costs.tardiness.max(), shop.costs.end.max()))
        self._tardiness, self._end = shop.costs.tardiness / scale, shop.costs.end / scale
        self._release, self._due = shop.release / tick, np.minimum(shop.due / tick, 1e9)
        self.free = shop.free_from[shop.machine[: self._durations.shape[1]]] / tick
        self._model = model
        along = np.linspace(-1, 1, shop.jobs)
        self._ends = np.polyval(
            np.polyfit(along, exact_ends(shop, model) / tick, min(2, shop.jobs - 1)), along
        )

    def tables(self, settings: Settings) -> tuple[Floats, Floats, Floats]:
        """The beam's `jobs`, `prices` and `weights`."""
        count, machines = self._durations.shape
        ends = self._ends * (1 - settings.pace)
        softness = max(0.05, settings.softness) * math.sqrt(machines)
        late = (ends - self._due[:, None]) / softness
        slopes = self._end[:, None] + self._tardiness[:, None] * (1 + np.tanh(late)) / 2
        own = slopes[self._model, np.arange(count)] + max(0, settings.floor)
        delay = np.cumsum(own[::-1])[::-1] - own
        along = np.linspace(-1, 1, machines)
        lean = settings.tilt + settings.tilt_trend * np.linspace(-0.5, 0.5, count)
        shares = np.exp(lean[:, None] * along + settings.bend * along**2)
        shares /= shares.sum(axis=1, keepdims=True)
        load = self._durations @ shares.mean(axis=0)
        load -= load.mean()
        costs = (
            self._end[:, None] * ends + self._tardiness[:, None] * softness * np.logaddexp(0, 2 * late) / 2
        )
        prices = _prices(costs + settings.load * load[:, None] * delay)
        by_machine = settings.front * shares
        by_machine[:, 0] += settings.spread / machines
        by_machine[:, -1] -= settings.spread / machines
        ones = np.ones(count)
        weights = [ones, -ones, (settings.load - settings.front) * delay, delay[:, None] * by_machine]
        figures = [self._release, self._due, self._tardiness, self._end, prices[0], load]
        return np.column_stack([*figures, self._durations]), prices, np.column_stack(weights)


def _prices(costs: Floats) -> Floats:
    """[depth + 1, job], from costs by job and position: the least that a job costs from there on.

    The positions' own prices, which come off, are about midway between their highest and lowest duals.
    """
    assigned = np.argsort(linear_sum_assignment(costs - costs.mean(axis=0))[1])
    costs = costs[assigned]
    regret = costs - costs.diagonal()[:, None]
    count, sides = len(costs), []
    for table in (regret, regret.T.copy()):
        distance = table[count // 2].copy()
        for position in (*range(count // 2, count), *reversed(range(count)), *range(count)):
            np.minimum(distance, distance[position] + table[position], out=distance)
        sides.append(distance)
    reduced = (costs - (sides[0] - sides[1]) / 2)[np.argsort(assigned)].T
    prices = np.minimum.accumulate(reduced[::-1])[::-1]
    return np.asarray(np.vstack([prices, prices[-1]]) - prices[0].mean())
