"""Shows the problem that a file was taken for, and the role of each of its tables and columns."""

from itertools import groupby

from app.cli.solve.terminal import say
from app.exports.wording import visible
from app.files.notes import counted
from app.files.view import ReadingView, TableView

_MOST_ALIKE = 4


def say_roles(view: ReadingView) -> None:
    if view.evidence:
        say(f"Problem: {view.problem}, because {view.evidence}.")
    for table in view.tables:
        if table.role != "unused":
            say(f"Table {table.key}: {table.role}, {counted(table.rows, 'row')} ({table.place})")
            rows = [("column", "role", "by", "first cells"), *_rows(table)]
            widths = [max(len(row[at]) for row in rows) for at in range(3)]
            for *cells, first in rows:
                say(
                    "  "
                    + "".join(f"{cell:<{width}}  " for cell, width in zip(cells, widths, strict=True))
                    + first
                )


def _rows(table: TableView) -> list[tuple[str, str, str, str]]:
    """A long run of machines is cut short."""
    rows = []
    for role, run in groupby(table.columns, key=lambda column: column.role):
        columns = list(run)
        shown = columns[: _MOST_ALIKE - 1] if role == "times" and len(columns) > _MOST_ALIKE else columns
        for column in shown:
            cells = ", ".join(visible(cell, 20) for cell in column.cells[:3] if cell)
            rows.append((column.key, role or "?", column.evidence, cells))
        if len(shown) < len(columns):
            rows.append((f"up to {columns[-1].key}", "times", "", ""))
    return rows
