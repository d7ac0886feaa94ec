"""The names that a file gives to its jobs, machines and products."""

from typing import NamedTuple

from app.files import words
from app.files.cells.grid import as_text
from app.files.profiles.roles import WORK
from app.files.tables.table import Table


class Known(NamedTuple):
    """As keys."""

    jobs: set[str]
    machines: set[str]
    products: set[str]


def names_of(table: Table, column: int) -> set[str]:
    return {words.key(as_text(cell)) for cell in set(table.series(column).cells)} - {""}


def known_names(tables: list[Table]) -> Known:
    """Once their columns have roles."""
    known = Known(set(), set(), set())
    for table in (table for table in tables if table.role in (*WORK, "orders", "machines")):
        for names, roles in zip(known, (("job",), ("machine", "group"), ("product",)), strict=True):
            names.update(*(names_of(table, column) for column in table.having(*roles)))
        known.machines.update(words.key(table.series(c).label) for c in table.having("times", "flag"))
    known.machines.discard("")
    return known
