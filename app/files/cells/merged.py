"""Gives a merged cell's value to all the cells that it covers."""

from bisect import bisect_left
from typing import NamedTuple

from app.files.cells.grid import Allowance, Row


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


def fill_merged(rows: list[Row], merges: list[Merge], allowance: Allowance) -> None:
    """It adds no row, and no column that has nothing above it. So a title stays one cell."""
    numbers = [row.number for row in rows]
    first_used: dict[int, int] = {}
    for row in rows if any(merge.right > merge.left for merge in merges) else ():
        for column, cell in enumerate(row.cells):
            if cell != "":
                first_used.setdefault(column, row.number)
    spent = 0
    for top, bottom, left, right in merges:
        covered = range(bisect_left(numbers, top), bisect_left(numbers, bottom + 1))
        if not covered or numbers[covered[0]] != top or (value := rows[covered[0]].cell(left)) == "":
            continue
        allowance.check(spent := spent + len(covered) * (right + 1))
        alone = len(rows[covered[0]].filled) == 1
        across = [at for at in range(left + 1, right + 1) if not alone and first_used.get(at, top) < top]
        for cells in (rows[at].cells for at in covered):
            for column in (left, *across):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value if cells[column] == "" else cells[column]
