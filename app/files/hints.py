"""What a caller can say about a file: the query of the import routes, and the flags of `taktline solve`."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from app.files.errors import ask
from solvers.core.values.faults import quoted

Words = Annotated[str, Field(max_length=200)]
WordList = Annotated[str, Field(max_length=2_000)]


class Hints(BaseModel):
    """None is needed until a file can be read in two ways. The error then names the one that settles it."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, frozen=True)

    layout: Literal["jobs-down", "machines-down", "long", "benchmark"] | None = None
    """What a row is: a job, a machine, or one job's time on one machine. `benchmark` is a file that starts
    with the numbers of jobs and machines."""

    header: Annotated[int, Field(ge=0, le=2**31)] | None = None
    """The number of the row with the column names, or 0 if there is none. Rows above it are skipped."""

    ids: bool | None = None
    """Whether the first column holds ids."""

    totals: bool | None = None
    """Whether a last row or column that is the sum of the others is a total, to be left out."""

    columns: WordList | None = None
    """For a list, what its columns hold, from the left, with commas between: `job`, `machine`, `duration`,
    `deadline`, `step`, `skip`, or any other role."""

    roles: Annotated[str, Field(max_length=10_000)] | None = None
    """What any columns, tables or rows hold, with commas between, such as
    `Priority:rank,Orders/3:skip,Hours:shifts,row7:keep`."""

    ignore: WordList | None = None
    """Columns to leave out, by name or number, with commas between."""

    route: WordList | None = None
    """For a flow shop in long form, the machines in route order, with commas between."""

    machines: Annotated[int, Field(ge=1, le=10_000)] | None = None
    """For jobs that have one time and name no machine, how many like machines there are."""

    sheet: Words | None = None
    """The workbook's sheet with the jobs, by name or number."""

    instance: Words | None = None
    """In a file of several instances or tables, the one to read, by number from 1 or by name."""

    encoding: Words | None = None
    """The encoding of a text file, such as `cp1251`."""

    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None
    """What separates the cells of a text file."""

    decimal: Literal["point", "comma"] | None = None
    """The decimal mark. The other one then groups thousands."""

    dates: Literal["day-first", "month-first", "serial", "numbers"] | None = None
    """How points in time are written: 31/01/2026, 01/31/2026, as a spreadsheet's count of days, or as plain
    numbers in the unit of the durations."""

    origin: Words | None = None
    """When the plan begins, such as `2026-03-02T06:00:00+01:00`. With `timezone` it needs no offset."""

    timezone: Words | None = None
    """The IANA time zone of dates that have no offset, such as `Europe/Berlin`."""

    unit: Literal["seconds", "minutes", "hours"] | None = None
    """The unit of the request, and of the file's durations where it names none."""

    shift_hours: Annotated[float, Field(gt=0, le=24)] | None = None
    """For rates such as pieces per shift or per day, the working hours in that shift or day."""
    plain_durations: Literal["days", "seconds"] | None = None
    """In a workbook of frePPLe that does not say so, what a duration is if it is a plain number."""
    now: Words | None = None
    """For a plant, the moment of replanning: a date and time, or a number."""

    freeze_until: Words | None = None
    """For a plant with a schedule, the moment before which its operations stay as they are."""

    name: Words | None = None
    """The request's name."""


class Parameters(Hints):
    """The caller's hints, with what the file's own rows and its profile add to them."""

    day_first: bool | None = None


def listed(hint: str | None) -> list[str]:
    return [word.strip() for word in hint.split(",")] if hint else []


def choose(names: list[str], hint: str | None, parameter: str, plural: str) -> int:
    """The place of the one that the hint names or numbers."""
    if hint is None:
        if len(names) > 1:
            raise ask(f"The file holds {len(names)} {plural}.", parameter, names)
        return 0
    for spellings in ([name.casefold() for name in names], [str(n + 1) for n in range(len(names))]):
        if hint.casefold() in spellings:
            return spellings.index(hint.casefold())
    raise ask(f"The file has no {parameter} {quoted(hint)}.", parameter, names)
