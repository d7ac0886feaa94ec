"""Reads a table of downtime: a machine, a start, and an end or a duration."""

from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from app.files import words
from app.files.cells.dates import holds_days, holds_times_of_day, on_days
from app.files.cells.grid import Series, Table, as_text
from app.files.cells.numbers import Number
from app.files.errors import Unreadable
from app.files.requests.draft import check_widths, id_list
from app.files.requests.lists import by_role, dated_series
from app.files.requests.times import Times
from solvers.core.values.clock import SECONDS
from solvers.core.values.faults import quoted, suggestion

_ALL = ("*", "all")
_MOST_COLUMNS = 50


class Stops(NamedTuple):
    machines: Series
    starts: Series
    ends: Series
    as_lengths: bool
    """Whether `ends` holds durations."""


def follows_from(table: Table, jobs: Table) -> bool:
    """Whether a table with unknown headings is downtime, because it lists the machines of the jobs' table."""
    columns = table.columns()
    if not 3 <= len(columns) <= 4 or "job" in by_role(table):
        return False
    known = {words.without_unit(jobs.label(column))[0] for column in jobs.columns()}
    known.update(f"M{number}" for number in range(1, len(known) + len(jobs.columns())) if not jobs.header)
    return {as_text(cell) for cell in table.series(columns[0]).cells} <= known


def find_stops(table: Table, notes: list[str]) -> Stops:
    roles, columns = by_role(table), table.columns()[:_MOST_COLUMNS]
    if "start" in roles and ("end" in roles or "duration" in roles):
        timed = [roles["start"][0], (roles.get("end") or roles["duration"])[0]]
        free = [column for column in columns if column not in timed and not holds_days(table.series(column))]
        machine = (roles.get("machine") or free)[:1]
        used = machine + timed
    else:
        used = columns[:3]
        notes.append("Read the columns of the downtime as machine, start and end.")
    if len(used) < 3:
        raise Unreadable(f"{table.place(table.rows[0])}: downtime needs a machine, a start and an end.")
    check_widths(table, max(used))
    machines, starts, ends = map(table.series, used)
    if "start" in roles:
        starts = dated_series(table, used[1], roles["start"])
        if "end" in roles:
            ends = dated_series(table, used[2], roles["end"])
        others = (table.series(column) for column in columns if column not in used + roles.get("end", []))
        days = [series for series in others if holds_days(series)]
        if len(days) == 1 and holds_times_of_day(starts):
            starts = on_days(days[0], starts)
        elif days and holds_times_of_day(starts):
            raise Unreadable(f"{starts.place(0)}: it is not clear which column holds this time's date.")
    as_lengths = words.role(ends.label) == "duration"
    return Stops(machines, starts, ends._replace(unit=ends.unit or words.unit(ends.label)), as_lengths)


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
                end = _later(start, end, times)
            count += len(named)
            if most is not None and count > most:
                raise Unreadable(f"The file has more than {most:,} downtime periods, which is the limit.")
            if type(start) is type(end) and not _in_order(start, end):
                times.fault(stops.ends.place(at), "the downtime must end after it starts.")
            for machine in named:
                machine.setdefault("downtime", []).append({"start": start, "end": end})


def _in_order(start: Any, end: Any) -> bool:
    if isinstance(start, str):
        return datetime.fromisoformat(start) < datetime.fromisoformat(end)
    return bool(start < end)


def _later(start: Number | str, length: Number, times: Times) -> Number | str:
    if not isinstance(start, str):
        return round(start + length, 9)
    seconds = length * SECONDS[times.clock["unit"]] if times.clock else length
    try:
        return (datetime.fromisoformat(start) + timedelta(seconds=seconds)).isoformat()
    except OverflowError:
        return datetime.max.replace(tzinfo=UTC).isoformat()  # which the request's check refuses
