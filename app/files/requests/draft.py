"""What the readers of all layouts give: jobs whose times are still cells."""

from collections.abc import Callable
from dataclasses import dataclass

from app.files import words
from app.files.cells.grid import Row, Series, Table, as_text
from app.files.errors import Unreadable
from solvers.core.values.faults import quoted


@dataclass
class Draft:
    layout: str
    """For a note: "one row for each job"."""
    jobs: list[str] | None
    """Their ids, if the file has any."""
    machines: list[str] | None
    durations: list[Series]
    """One for each machine, with a cell for each job."""
    place: Callable[[int], str]
    """Where a job is."""
    deadlines: Series | None = None


def id_list(series: Series, what: str, *, unique: bool = True) -> list[str]:
    """The ids in these cells. Labels such as `M1:` lose their colon."""
    ids = [as_text(cell) for cell in series.cells]
    if all(text.endswith(":") and len(text) > 1 for text in ids):
        ids = [text[:-1].rstrip() for text in ids]
    first: dict[str, int] = {}
    faults = []
    for at, text in enumerate(ids):
        if not text:
            faults.append(f"{series.place(at)}: the {what} has no id.")
        elif first.setdefault(text, at) != at and unique:
            earlier = series.place(first[text])
            earlier = earlier[0].lower() + earlier[1:]
            faults.append(f"{series.place(at)}: the {what} {quoted(text)} is already in {earlier}.")
        if len(faults) > 50:
            break
    if faults:
        raise Unreadable(faults)
    return ids


def drop_total_rows(table: Table, notes: list[str]) -> None:
    """Leaves out the rows that call themselves totals, and summaries below those or below a blank row."""
    totals: list[Row] = []
    previous = table.rows[0].number if table.rows else 0
    for row in table.rows:
        label = next(cell for cell in row.cells if cell != "")
        set_off = row.number > previous + 1 or bool(totals and totals[-1].number == previous)
        if words.means_total(label) or (set_off and words.means_summary(label)):
            totals.append(row)
        previous = row.number
    if totals and len(totals) < len(table.rows):
        numbers = {row.number for row in totals}
        table.rows = [row for row in table.rows if row.number not in numbers]
        notes.append(f"Left out the totals in {rows_named(sorted(numbers))}.")


def check_widths(table: Table, needed: int) -> None:
    """In a text file, a row of another length has lost or gained a separator, and its cells have shifted."""
    named = len(table.header.cells) if table.header else None
    faults = []
    for row in table.rows:
        if row.width is not None and row.width <= needed:
            faults.append(f"{table.place(row, row.width)}: the row has {row.width} cells, not {needed + 1}.")
        elif named and table.header and row.width and len(row.cells) > (table.header.width or named):
            cell = quoted(row.cells[-1])
            faults.append(f"{table.place(row, len(row.cells) - 1)}: {cell} is past the header's last column.")
        if len(faults) > 50:
            break
    if faults:
        raise Unreadable(faults)


def rows_named(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 8:,} more" if len(numbers) > 8 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:8]))}{more}"
