"""Why each late job is late."""

from functools import cache
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.plant_rows import JobOutcome, WaitedFor
from solvers.core.values.faults import quoted
from solvers.plant.answer.delays import Delays, Kind
from solvers.plant.answer.units import Units
from solvers.plant.names import Names, listing
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE

_MOST_AHEAD = 3
_MOST_LOOKED_AT = 12
_MOST_NAMED = 3

_WORDS = {
    "work": "{} of work",
    "waits": "{} of required waits",
    "parts": "{} waiting for parts",
    "queue": "{} in queues",
    "changeover": "{} waiting for changeovers",
    "closed": "{} with its machines closed",
    "held": "{} held back",
    "resource": "{} waiting for people or tools",
    "material": "{} waiting for materials",
    "load": "{} waiting for oven loads",
}
_NAMED: dict[Kind, str] = {
    "resource": "{} for {}",
    "material": "{} for material {}",
    "load": "{} for the rest of its load in {}",
    "downtime": "{} while {} was down",
}

_ALONE = "even alone in the plant it would be at least {} late"
_FROM_NOW = "even if it went first from now on, it would be at least {} late"
_SETTLED = "all its work is done or fixed"


class Reasons:
    def __init__(self, schedule: Schedule, delays: Delays, names: Names, units: Units) -> None:
        self._schedule, self._names, self._units = schedule, names, units
        self._length = cache(units.length)
        # A memoryview gives plain ints, several times as fast as an array does.
        self._previous, self._end, self._machine = (
            schedule.previous.data,
            schedule.end.data,
            schedule.machine.data,
        )
        self._delays, self._ready, self._queue = delays, delays.ready.data, delays.causes["queue"].data
        firsts = schedule.shop.first_operation[:-1]
        self._causes = {
            name: np.add.reduceat(delays.causes[name], firsts).tolist()
            for name in _WORDS
            if name in delays.causes
        }
        self._ids: dict[Kind, list[str]] = {
            "resource": names.resources,
            "material": names.materials,
            "load": names.machines,
            "downtime": names.machines,
        }
        self._start = schedule.start.data

    def explain(
        self, rows: list[JobOutcome], earliest_ends: Ints, settled: set[int], *, running: bool
    ) -> list[JobOutcome]:
        """`settled` are the jobs whose work is all fixed. A `running` plant has fixed work or a `now`."""
        schedule, number = self._schedule, self._units.scale.number
        for job in np.flatnonzero(schedule.tardiness).tolist():
            due = int(schedule.shop.due[job])
            ticks = {
                "allowed": due - int(self._delays.since[job]),
                "late_alone": max(0, int(earliest_ends[job]) - due),
            }
            ticks |= {name: column[job] for name, column in self._causes.items()}
            named: dict[str, Any] = {}
            if ticks["parts"]:
                named["part"] = self._last_part(job)
            if ticks["queue"]:
                named["work_centre"], ticks["queue_there"], named["behind"] = self._longest_queue(job)
            delay: Any = {name: number(length) for name, length in ticks.items()} | named
            waits = [
                (kind, self._ids[kind][place], length)
                for (kind, place), length in self._delays.named[job].most_common()
            ]
            if waits:
                delay["waited_for"] = [
                    WaitedFor(kind=kind, id=text, time=number(length)) for kind, text, length in waits
                ]
            least = _SETTLED if job in settled else _FROM_NOW if running else _ALONE
            rows[job]["reason"] = self._sentence(int(schedule.tardiness[job]), ticks, named, waits, least)
            rows[job]["delay"] = delay
        return rows

    def _last_part(self, job: int) -> str:
        """Of the operation that waited longest for its parts."""
        first, last = self._names.first_operation[job : job + 2]
        operation = first + int(self._delays.causes["parts"][first:last].argmax())
        parts = self._schedule.shop.parts[operation]
        return self._names.jobs[max(parts, key=self._schedule.job_end.item)]

    def _longest_queue(self, job: int) -> tuple[str, int, list[str]]:
        names, queue = self._names, self._queue
        totals: dict[str, int] = {}
        longest: dict[str, int] = {}
        for operation in range(*names.first_operation[job : job + 2]):
            if queue[operation]:
                centre = names.centres[self._machine[operation]]
                totals[centre] = totals.get(centre, 0) + queue[operation]
                if queue[operation] >= queue[longest.get(centre, operation)]:
                    longest[centre] = operation
        centre = max(totals, key=totals.__getitem__)
        operation = earlier = longest[centre]
        ahead: dict[str, None] = {}
        for _ in range(_MOST_LOOKED_AT):
            earlier = self._previous[earlier]
            if earlier == NONE or len(ahead) == _MOST_AHEAD:
                break
            # A fixed row that slipped past reported work is before it in the order, but did not hold it up.
            was_there = self._start[earlier] <= self._start[operation]
            if was_there and self._end[earlier] > self._ready[operation] and names.job_of[earlier] != job:
                ahead[names.jobs[names.job_of[earlier]]] = None
        return centre, totals[centre], list(ahead)

    def _sentence(
        self,
        tardiness: int,
        ticks: dict[str, int],
        named: dict[str, Any],
        others: list[tuple[Kind, str, int]],
        least: str,
    ) -> str:
        length = self._length
        causes = []
        if ticks["late_alone"]:
            causes.append(least.format(length(ticks["late_alone"])))
        waits = [
            (time, _NAMED[kind].format(length(time), quoted(text)))
            for kind, text, time in others[:_MOST_NAMED]
        ]
        if "part" in named:
            waits.append((ticks["parts"], f"{length(ticks['parts'])} for its part {quoted(named['part'])}"))
        if "work_centre" in named:
            behind = f", behind {listing([*map(quoted, named['behind'])])}" if named["behind"] else ""
            where = f"{length(ticks['queue_there'])} at {quoted(named['work_centre'])}{behind}"
            waits.append((ticks["queue_there"], where))
        if waits:
            causes.append("it waited " + ", and ".join(text for _, text in sorted(waits, reverse=True)))
        spent = sorted(
            ((ticks[name], words) for name, words in _WORDS.items() if ticks.get(name)), reverse=True
        )
        took = length(ticks["allowed"] + tardiness)
        had = f"had {length(ticks['allowed'])} and took {took}"
        if ticks["allowed"] < 0:
            had = f"was due {length(-ticks['allowed'])} before it could begin, and took {took}"
        split = f" ({', '.join(words.format(length(part)) for part, words in spent)})" if spent else ""
        return f"It is {length(tardiness)} late: {'; '.join([*causes, f'it {had}{split}'])}."
