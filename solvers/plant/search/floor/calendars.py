"""Walks through the time in which a set of calendars are all open."""

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at, put
from solvers.plant.search.floor.model import ALWAYS, FAR, Model

RUN_SET, CHANGEOVER_SET, START_SET, OTHER_SET = range(4)


@helper
def begin_set(sets: Ints, row: int, calendar: int) -> None:
    put(sets, row * sets.shape[1], calendar != ALWAYS)
    put(sets, row * sets.shape[1] + 1, calendar)


@helper
def add_to_set(sets: Ints, row: int, calendar: int) -> None:
    first = row * sets.shape[1]
    count, is_new = at(sets, first), calendar != ALWAYS
    for place in range(count):
        is_new &= at(sets, first + 1 + place) != calendar
    if is_new:
        put(sets, first + 1 + count, calendar)
        put(sets, first, count + 1)


@helper
def _stretch(plant: Model, calendar: int, moment: int) -> int:
    """The first that ends after the moment."""
    own = item(plant.calendars, calendar)
    stretch: int = at(plant.buckets, own.first_bucket + (moment >> own.shift))
    while item(plant.stretches, stretch).end <= moment:
        stretch += 1
    return stretch


@helper
def open_from(plant: Model, sets: Ints, row: int, moment: int) -> tuple[int, int]:
    """The first open moment from this one on, and the end of its stretch."""
    first = row * sets.shape[1]
    count, moment, end = at(sets, first), min(moment, plant.beyond), FAR
    agreed = place = 0
    while agreed < count:
        stretch = item(plant.stretches, _stretch(plant, at(sets, first + 1 + place), moment))
        if stretch.start > moment:
            moment, end, agreed = stretch.start, FAR, 0
        end = min(end, stretch.end)
        agreed += 1
        place = place + 1 if place + 1 < count else 0
    return moment, end


@helper
def _open_until(plant: Model, sets: Ints, row: int, moment: int) -> tuple[int, int]:
    """The start and the end of the last open time before a moment. Before the origin all is open."""
    first = row * sets.shape[1]
    count, start = at(sets, first), -FAR
    agreed = place = 0
    while agreed < count and moment > 0:
        number = _stretch(plant, at(sets, first + 1 + place), moment - 1)
        if item(plant.stretches, number).start >= moment:
            number -= 1
            moment, start, agreed = item(plant.stretches, number).end, -FAR, 0
        start = max(start, item(plant.stretches, number).start)
        agreed += 1
        place = place + 1 if place + 1 < count else 0
    return start, moment


@helper
def work_from(plant: Model, sets: Ints, row: int, moment: int, length: int, unbroken: int) -> tuple[int, int]:
    """The start and the end of the earliest work from a moment on."""
    start, left = -1, length
    while True:
        moment, end = open_from(plant, sets, row, moment)
        if start < 0 or unbroken:
            start, left = moment, length
        if end - moment >= left:
            return start, min(moment + left, plant.beyond)
        left -= end - moment
        moment = end


@helper
def work_until(plant: Model, sets: Ints, row: int, moment: int, length: int) -> tuple[int, int]:
    """The start and the end of the latest work before a moment. The start may be negative."""
    end, left = FAR, length
    while True:
        start, moment = _open_until(plant, sets, row, moment)
        end = moment if end == FAR else end
        if moment - start >= left:
            return moment - left, end
        left -= moment - start
        moment = start
