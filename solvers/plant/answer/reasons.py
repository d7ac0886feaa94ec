"""Why each late job is late. Every tick from its release to its end goes to one cause."""

from functools import cache
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.plant_rows import JobOutcome
from solvers.core.values.faults import quoted
from solvers.plant.answer.units import Units
from solvers.plant.names import Names, listing
from solvers.plant.rules.schedule import Schedule
from solvers.plant.rules.shop import NONE

_MOST_AHEAD = 3
_MOST_LOOKED_AT = 12

_WORDS = {
    "work": "{} of work",
    "waits": "{} of required waits",
    "parts": "{} waiting for parts",
    "queue": "{} in queues",
    "changeover": "{} waiting for changeovers",
    "closed": "{} with its machines closed",
    "held": "{} held back",
}

_ALONE = "even alone in the plant it would be at least {} late"
_FROM_NOW = "even if it went first from now on, it would be at least {} late"
_SETTLED = "all its work is done or fixed"


class Reasons:
    def __init__(self, schedule: Schedule, names: Names, units: Units) -> None:
        self._schedule, self._names, self._units = schedule, names, units
        self._length = cache(units.length)
        # A memoryview gives plain ints, several times as fast as an array does.
        self._previous, self._end, self._machine = (
            schedule.previous.data,
            schedule.end.data,
            schedule.machine.data,
        )
        shop = schedule.shop
        firsts = shop.first_operation[:-1]
        self._since = np.minimum(shop.release, schedule.job_start)
        # Reported work may overlap the work before it in its job, and that time counts once.
        begin = schedule.ready.copy()
        begin[firsts] = self._since
        end = np.maximum(schedule.end, begin)
        start = np.clip(schedule.start, begin, end)
        has_parts = np.array([bool(parts) for parts in shop.after])
        parts_end = schedule.ready.copy()
        parts_end[firsts] = np.where(has_parts, schedule.ready[firsts], self._since)
        here = np.clip(parts_end, begin, start)
        ready = np.minimum(here + shop.wait, start)
        waiting, begun = schedule.open_before(ready), schedule.open_before(start)
        queue_end = np.clip(schedule.open_before(schedule.free), waiting, begun)
        set_up_from = np.clip(begun - schedule.changeover, queue_end, begun)
        # Before the origin there is no calendar, and all time counts as open.
        work = schedule.open_before(end) - begun + np.minimum(end, 0) - np.minimum(start, 0)
        held = set_up_from - queue_end + np.minimum(start, 0) - np.minimum(ready, 0)
        queue = queue_end - waiting
        self._ready, self._queue = ready.data, queue.data
        causes = {
            "work": work,
            "waits": ready - here,
            "parts": here - begin,
            "queue": queue,
            "changeover": begun - set_up_from,
            "held": held,
        }
        causes["closed"] = end - begin - sum(causes.values())
        self._causes = {name: np.add.reduceat(causes[name], firsts).tolist() for name in _WORDS}

    def explain(
        self, rows: list[JobOutcome], earliest_ends: Ints, settled: set[int], *, running: bool
    ) -> list[JobOutcome]:
        """`settled` are the jobs whose work is all fixed. A `running` plant has fixed work or a `now`."""
        schedule, number = self._schedule, self._units.scale.number
        for job in np.flatnonzero(schedule.tardiness).tolist():
            due = int(schedule.shop.due[job])
            ticks = {
                "allowed": due - int(self._since[job]),
                "late_alone": max(0, int(earliest_ends[job]) - due),
            }
            ticks |= {name: column[job] for name, column in self._causes.items()}
            named: dict[str, Any] = {}
            if ticks["parts"]:
                named["part"] = self._names.jobs[
                    max(schedule.shop.after[job], key=schedule.job_end.__getitem__)
                ]
            if ticks["queue"]:
                named["work_centre"], ticks["queue_there"], named["behind"] = self._longest_queue(job)
            delay: Any = {name: number(length) for name, length in ticks.items()} | named
            least = _SETTLED if job in settled else _FROM_NOW if running else _ALONE
            rows[job]["reason"] = self._sentence(int(schedule.tardiness[job]), ticks, named, least)
            rows[job]["delay"] = delay
        return rows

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
            if self._end[earlier] > self._ready[operation] and names.job_of[earlier] != job:
                ahead[names.jobs[names.job_of[earlier]]] = None
        return centre, totals[centre], list(ahead)

    def _sentence(self, tardiness: int, ticks: dict[str, int], named: dict[str, Any], least: str) -> str:
        length = self._length
        causes = []
        if ticks["late_alone"]:
            causes.append(least.format(length(ticks["late_alone"])))
        waits = []
        if "part" in named:
            waits.append((ticks["parts"], f"{length(ticks['parts'])} for its part {quoted(named['part'])}"))
        if "work_centre" in named:
            behind = f", behind {listing([*map(quoted, named['behind'])])}" if named["behind"] else ""
            where = f"{length(ticks['queue_there'])} at {quoted(named['work_centre'])}{behind}"
            waits.append((ticks["queue_there"], where))
        if waits:
            causes.append("it waited " + ", and ".join(text for _, text in sorted(waits, reverse=True)))
        spent = sorted(((ticks[name], words) for name, words in _WORDS.items() if ticks[name]), reverse=True)
        took = length(ticks["allowed"] + tardiness)
        had = f"had {length(ticks['allowed'])} and took {took}"
        if ticks["allowed"] < 0:
            had = f"was due {length(-ticks['allowed'])} before it could begin, and took {took}"
        split = f" ({', '.join(words.format(length(part)) for part, words in spent)})" if spent else ""
        return f"It is {length(tardiness)} late: {'; '.join([*causes, f'it {had}{split}'])}."
