"""Calendars with their closed time spread over the open time around it.

A tick's delay can throw a job over a weekend. A walk that feels such cliffs settles early, around whichever
jobs happen to end just before them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.kernels.records import Records, item, layout, records
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import finish

_POINT = layout(floats="moment pace")
_POINTS_A_JOB, _FEWEST_POINTS, _MOST_POINTS = 6, 64, 2**18


class Blur(NamedTuple):
    points: Records
    """For evenly spaced open ticks of each machine, the mean moment of those around, and its rise a tick."""
    each: int
    """Points for each machine. 0 means the true calendars."""
    shift: int
    """The points are 2 to this power apart."""


SHARP = Blur(records(_POINT, 0), 0, 0)


def make_blur(plant: Packed, done: Ints, width: int) -> Blur:
    """`done` is the open tick at which each machine's list now ends, and `width` is in open ticks."""
    machines = len(plant.machines)
    span = int((done - plant.machines["free"]).max()) * 5 // 4 + width
    wanted = min(_POINTS_A_JOB * len(plant.jobs), _MOST_POINTS) // machines + _FEWEST_POINTS
    shift = (span // wanted).bit_length()
    each, reach = (span >> shift) + 2, width >> shift
    if not reach or not len(plant.stretches):
        return SHARP
    moments = np.empty((machines, each + 1))
    _sample(plant, shift, moments)
    sums = np.pad(moments, ((0, 0), (reach + 1, reach)), "reflect", reflect_type="odd").cumsum(axis=1)
    means = (sums[:, 2 * reach + 1 :] - sums[:, : each + 1]) / (2 * reach + 1)
    paces = np.diff(means) / 2**shift
    return Blur(records(_POINT, paces.size, moment=means[:, :-1].ravel(), pace=paces.ravel()), each, shift)


@kernel
def _sample(plant: Packed, shift: int, moments: NDArray[np.float64]) -> None:
    for number in range(len(moments)):
        machine = item(plant.machines, number)
        for point in range(moments.shape[1]):
            moments[number, point] = finish(plant, machine, machine.free + (point << shift), 1, 0)[1] - 1


@helper
def _point(plant: Packed, blur: Blur, machine: int, done: int) -> tuple[int, int]:
    """The last point up to an open tick, and how far past it the tick is."""
    ticks = max(0, done - item(plant.machines, machine).free)
    point = min(ticks >> blur.shift, blur.each - 1)
    return machine * blur.each + point, ticks - (point << blur.shift)


@helper
def blurred_pace(plant: Packed, blur: Blur, machine: int, done: int) -> float:
    """The elapsed time for each open tick around this one."""
    if blur.each:
        return float(item(blur.points, _point(plant, blur, machine, done)[0]).pace)
    return float(item(plant.machines, machine).pace)


@helper
def blur_end(plant: Packed, blur: Blur, machine: int, done: int, end: int) -> int:
    """For work that is done by an open tick, at the true moment `end`."""
    if blur.each and end < plant.beyond:
        number, rest = _point(plant, blur, machine, done)
        point = item(blur.points, number)
        end = int(min(point.moment + point.pace * rest, plant.beyond - 1))
    return end


@helper
def blurred_finish(
    plant: Packed, blur: Blur, machine: int, first: int, duration: int, unbroken: int
) -> tuple[int, int]:
    """`finish`, with the moment blurred."""
    done = end = min(first + duration, plant.beyond)
    if unbroken or not blur.each:
        done, end = finish(plant, item(plant.machines, machine), first, duration, unbroken)
    return done, blur_end(plant, blur, machine, done, end)
