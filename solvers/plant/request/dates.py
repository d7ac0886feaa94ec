"""Dates that do not mean what their number says: an ERP's "never", and rows made under another origin."""

from typing import Any

from solvers.core.values.clock import SECONDS, Clock, as_number
from solvers.core.values.warnings import Coded
from solvers.plant.fields import Fields

NEVER = "9999-12-31"
"""What an ERP holds where there is no date."""

_JOB_DATES = ("due", "deadline")
_ROW_MOMENTS = ("start", "end", "changeover_start", "reported_at", "order_start")
_CLOSE_ENOUGH = 0.2
"""Seconds. A Result's timestamps are rounded more than its numbers."""


def with_dates_read(fields: Fields, clock: Clock | None) -> tuple[Fields, list[Coded]]:
    """Also returns warnings."""
    read: Any = {"jobs": [*map(_without_never, fields["jobs"])]}
    rows = fields["initial_schedule"]
    shifts = [_shift(row, clock) for row in rows] if clock else []
    if not any(shifts):
        return fields | read, []
    read["initial_schedule"] = [*map(_shifted, rows, shifts)]
    count = sum(map(bool, shifts))
    warning = Coded(
        "origin_moved",
        f"{count:,} of the rows in initial_schedule were made under another origin, as their start_at and "
        "end_at show. They were read by those timestamps.",
    )
    return fields | read, [warning]


def is_never(moment: object) -> bool:
    return isinstance(moment, str) and moment.startswith(NEVER)


def _without_never(job: Any) -> Any:
    never = [field for field in _JOB_DATES if is_never(job.get(field))]
    return job | dict.fromkeys(never) if never else job


def _shift(row: Any, clock: Clock) -> int | float:
    """How far its start and its end are both off their timestamps. 0 if they are not, or not alike."""
    shifts = []
    for field in ("start", "end"):
        number, timestamp = row.get(field), row.get(f"{field}_at")
        if type(number) not in (int, float) or not isinstance(timestamp, str) or not abs(number) < 2**62:
            return 0
        try:
            shifts.append(as_number(timestamp, clock) - number)
        except ValueError:
            return 0
        if abs(shifts[-1]) * SECONDS[clock.unit] < _CLOSE_ENOUGH:
            return 0
    is_alike = abs(shifts[0] - shifts[1]) * SECONDS[clock.unit] < _CLOSE_ENOUGH
    return round(shifts[0], 6) if is_alike else 0


def _shifted(row: Any, shift: int | float) -> Any:
    # An actual_end that is not the row's end is a new report, by the new clock.
    moments = [*_ROW_MOMENTS, *["actual_end"] * (row.get("actual_end") == row.get("end"))]
    numbers = (field for field in moments if type(row.get(field)) in (int, float))
    return row | {field: round(row[field] + shift, 6) for field in numbers} if shift else row
