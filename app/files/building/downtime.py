"""Reads a table of downtime: a machine, a start, and an end or a duration."""

from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from app.files.building.draft import id_list
from app.files.building.times import Times
from app.files.cells.dates import holds_times_of_day
from app.files.cells.grid import Series
from app.files.cells.numbers import Number
from app.files.errors import Unreadable
from app.files.notes import Notes
from app.files.profiles.mapping import Mapped
from solvers.core.values.clock import SECONDS, Clock, as_number
from solvers.core.values.faults import quoted, suggestion

_ALL = ("*", "all")


class Stops(NamedTuple):
    machines: Series
    starts: Series
    ends: Series
    as_lengths: bool
    """Whether `ends` holds durations."""


def find_stops(table: Mapped) -> Stops:
    starts, ends = table.moments("start") or table.needed("start"), table.moments("end")
    return Stops(
        table.needed("machine"), starts, ends or table.needed("end", "duration"), as_lengths=ends is None
    )


def warn_of_daily_stops(body: dict[str, Any], stops: list[Stops], times: Times, notes: Notes) -> None:
    """A time of day with no date holds once, which is wrong for a break if the plan goes on for days."""
    daily = next((one.starts for one in stops if holds_times_of_day(one.starts)), None)
    if daily is None or times.clock is None:
        return
    clock = Clock.model_validate(times.clock)
    day = 86_400 / SECONDS[clock.unit]
    periods = [
        [
            (as_number(one["start"], clock), as_number(one["end"], clock))
            for one in machine.get("downtime", ())
        ]
        for machine in body["machines"]
    ]
    # A quick plan, which the best one does not outlast by much: each job goes where it ends first.
    ends = [sum(end - start for start, end in own if 0 <= start < day) for own in periods]
    for job in body["jobs"]:
        end, machine = min((ends[at] + time, at) for at, time in enumerate(job["durations"]) if time)
        ends[machine] = end
    if max(ends) > day:
        notes.rule(
            f"{daily.place(0)}: downtime with no date holds on the first day only, "
            "and the plan may outlast it. "
            "To repeat it every day, the problem is plant.",
            plant=True,
        )


def add_downtime(machines: list[dict[str, Any]], stops: Stops, times: Times, most: int | None) -> None:
    """`most` bounds what a few rows for all machines can grow to."""
    exact = {machine["id"]: [machine] for machine in machines}
    loose = dict.fromkeys(_ALL, machines) | {name.casefold(): own for name, own in exact.items()}
    starts = times.moments(stops.starts)
    ends = times.durations(stops.ends, positive=True) if stops.as_lengths else times.ends(stops.ends, starts)
    count = 0
    for at, name in enumerate(id_list(stops.machines, "machine", unique=False)):
        start, end = starts[at], ends[at]
        named = exact.get(name) or loose.get(name.casefold())
        if named is None:
            times.fault(
                stops.machines.place(at), f"there is no machine {quoted(name)}.{suggestion(name, exact)}"
            )
        elif end is None and stops.as_lengths:
            times.fault(stops.ends.place(at), "the downtime needs a duration.")
        elif start is not None and end is not None:
            if stops.as_lengths and not isinstance(end, str):
                end = later(start, end, times)
            count += len(named)
            if most is not None and count > most:
                raise Unreadable(f"The file has more than {most:,} downtime periods, which is the limit.")
            if type(start) is type(end) and not in_order(start, end):
                times.fault(stops.ends.place(at), "the downtime must end after it starts.")
            for machine in named:
                machine.setdefault("downtime", []).append({"start": start, "end": end})


def in_order(start: Any, end: Any) -> bool:
    if isinstance(start, str):
        return datetime.fromisoformat(start) < datetime.fromisoformat(end)
    return bool(start < end)


def later(start: Number | str, length: Number, times: Times) -> Number | str:
    if not isinstance(start, str):
        return round(start + length, 9)
    seconds = length * SECONDS[times.clock["unit"]] if times.clock else length
    try:
        return (datetime.fromisoformat(start) + timedelta(seconds=seconds)).isoformat()
    except OverflowError:
        return datetime.max.replace(tzinfo=UTC).isoformat()  # which the request's check refuses
