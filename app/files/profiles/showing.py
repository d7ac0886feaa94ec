"""Describes the tables and their roles for the caller."""

from app.files.cells.grid import as_text
from app.files.profiles.roles import COLUMN_ROLES, TABLE_ROLES
from app.files.tables.joined import Joined
from app.files.tables.table import Table
from app.files.view import ColumnView, TableView

_MOST_TABLES, _MOST_COLUMNS, _MOST_ROWS, _LONGEST_TEXT = 30, 60, 6, 80


def views_of(tables: list[Table]) -> list[TableView]:
    """The tables in use come first."""
    shown = sorted(
        (one for table in tables for one in _parts(table) if one.rows),
        key=lambda table: table.role == "unused",
    )
    return [
        TableView(
            key=table.key,
            place=_text(table.top),
            role=table.role if table.role in TABLE_ROLES else "unused",
            rows=len(table.rows),
            columns=[_column(table, column) for column in table.all_columns()[:_MOST_COLUMNS]],
        )
        for table in shown[:_MOST_TABLES]
    ]


def _parts(table: Table) -> list[Table]:
    """A joined table is shown as the file has it."""
    if not isinstance(table, Joined):
        return [table]
    for column in table.all_columns():
        side, place = table.side(column)
        side.roles[place], side.evidence[place] = table.roles.get(column, ""), table.evidence.get(column, "")
    table.left.role, table.right.role = table.role, "details"
    return [*_parts(table.left), table.right]


def _column(table: Table, column: int) -> ColumnView:
    role = "skip" if table.role == "unused" else table.roles.get(column)
    role = "skip" if role in ("label", "measure") else role if role in COLUMN_ROLES else None
    return ColumnView(
        key=table.column_key(column),
        header=_text(table.label(column)),
        role=role,
        evidence=table.evidence.get(column, "") if role else "",
        cells=[_text(as_text(row.cell(column))) for row in table.rows[:_MOST_ROWS]],
    )


def _text(text: str) -> str:
    short = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
    return short.encode(errors="replace").decode()
