"""How the beam ranks the beginnings of a line: by a soft maximum of each machine's forecast for the makespan.

A forecast is the machine's time, the work that is left for it, a price for the changeovers of each job that
is left, and its tail. The maximum hardens as fewer jobs are left to even the machines out.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats
from solvers.plant.search.line.makespan.times import Times

_BALANCINGS = 15


class Settings(NamedTuple):
    softness: float
    """The logarithm of how unsure a forecast is, in operations for each square root of the jobs left."""
    lead: float
    """How many operations a machine should be ahead of the next, while the end is far."""
    reach: float
    """The logarithm of how many jobs for each machine are left when the true tails count half."""
    spread: float
    """The logarithm of the prices' temperature, in standard deviations of a changeover."""
    price: float
    """The weight of the prices."""
    misfit: float
    """The weight, in the prices, of how badly two jobs' durations fit each other."""


FIRST = Settings(softness=-0.2, lead=1.7, reach=-1.2, spread=-1.4, price=1, misfit=0.08)
STEPS = Settings(softness=0.5, lead=0.3, reach=0.5, spread=0.3, price=0.15, misfit=0.05)
"""The size of a change that matters."""


class BeamGuide(NamedTuple):
    entering: Floats
    leaving: Floats
    """[job]: the prices of the changeovers before and after it."""
    rests: Floats
    """[depth, machine]: all its work, and its tail."""
    doubts: Floats
    """[depth]: a forecast that is so much lower than another counts about 1/e of it."""


def guide_for(window: Times, settings: Settings) -> BeamGuide:
    jobs, machines = window.durations.shape
    costs = _pair_costs(window, settings.misfit)
    length = float(window.durations.mean() + np.median(costs) / 2) or 1.0
    left = np.arange(jobs)[::-1, None]
    far = left / (left + math.exp(settings.reach) * machines)
    tails = (1 - far) * window.after + far * settings.lead * length * np.arange(machines)[::-1]
    # A few forbiddingly long changeovers must not set the temperature.
    entering, leaving = _prices(np.minimum(costs, 8 * length), math.exp(settings.spread))
    return BeamGuide(
        entering=settings.price * entering,
        leaving=settings.price * leaving,
        rests=window.durations.sum(axis=0) + tails,
        doubts=length * math.exp(settings.softness) * (np.sqrt(left[:, 0]) + 0.3),
    )


def _pair_costs(window: Times, misfit: float) -> Floats:
    """[job, next job]: for a mean machine."""
    changeovers, durations = window.changeovers[:-1, :-1].astype(np.float32), window.durations
    gaps = np.diff(changeovers)
    gaps += durations[:, None, 1:].astype(np.float32)
    gaps -= durations[:, :-1].astype(np.float32)
    costs = np.einsum("abm->ab", changeovers) + max(0, misfit) * np.einsum("abm->ab", np.abs(gaps))
    return np.asarray(costs / durations.shape[1], float)


def _prices(costs: Floats, spread: float) -> tuple[Floats, Floats]:
    """The duals of a soft assignment of a next job to each job, by Sinkhorn's balancing."""
    temperature = spread * float(costs.std()) or 1.0
    chances = np.exp(np.maximum((costs.min() - costs) / temperature, -30))
    np.fill_diagonal(chances, math.exp(-30))
    entering = leaving = np.ones(len(costs))
    for _ in range(_BALANCINGS):
        leaving = 1 / np.einsum("ab,b->a", chances, entering)
        entering = 1 / np.einsum("ab,a->b", chances, leaving)
    entering, leaving = temperature * np.log(entering), temperature * np.log(leaving)
    return entering - entering.mean(), leaving - leaving.mean()
