"""Tables of changeovers, all in one array of cells."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints

ANY = -1
"""In a rule, every family. On a machine, no family at all."""


class Table(NamedTuple):
    """Families that the rules do not tell apart share a row, or a column: the last."""

    cells: Ints
    """[row, column]: the changeover between two different families."""
    rows: dict[int, int]
    columns: dict[int, int]
    stays: dict[int, int]
    """The changeover within a family, where it is not 0."""


def from_matrix(families: Sequence[int], durations: Ints) -> Table:
    places = {family: place for place, family in enumerate(families)}
    stays = dict(zip(families, durations.diagonal().tolist(), strict=True))
    return Table(np.pad(durations, (0, 1)), places, places, stays)


def from_rules(pairs: Sequence[tuple[int, int]], durations: Sequence[int]) -> Table:
    rows, columns = sides_of(pairs)
    cells = np.zeros((len(rows) + 1, len(columns) + 1), np.int64)
    first_of_pair: dict[tuple[int, int], int] = {}
    for pair, duration in zip(pairs, durations, strict=True):
        first_of_pair.setdefault(pair, duration)
    stays = {}
    # Backwards, so that the first rule that matches is the one that remains.
    for (source, target), duration in reversed(first_of_pair.items()):
        if source == target != ANY:
            stays[source] = duration
        else:
            cells[rows.get(source, slice(None)), columns.get(target, slice(None))] = duration
    return Table(cells, rows, columns, stays)


def sides_of(pairs: Sequence[tuple[int, int]]) -> tuple[dict[int, int], dict[int, int]]:
    """The families that need a row, and those that need a column, each with its place."""
    changes = [pair for pair in pairs if pair[0] != pair[1]]
    rows, columns = (dict.fromkeys(pair[side] for pair in changes if pair[side] != ANY) for side in (0, 1))
    return {one: place for place, one in enumerate(rows)}, {one: place for place, one in enumerate(columns)}


class Changeovers(NamedTuple):
    """From one choice to the next on a machine it is `cells[row[first] + column[second]]`.

    If the two operations have one family, it is `stay[second]` instead. Row 0 is all zeros.
    """

    cells: Ints
    row: Ints
    """[choice]"""
    column: Ints
    stay: Ints


def by_table(table: Ints, tables: int) -> list[Ints]:
    """[table]: the places that have its number."""
    places = np.argsort(table, kind="stable")
    return np.split(places, np.searchsorted(table[places], np.arange(tables)))[1:]


def packed(tables: Sequence[Table], table: Ints, family: Ints) -> Changeovers:
    """For pairs of a table's number, or −1 for none, and a family."""
    row, column, stay = np.zeros((3, len(table)), np.int64)
    offset = max((one.cells.shape[1] for one in tables), default=1)
    cells = [np.zeros(offset, np.int64)]
    for one, own in zip(tables, by_table(table, len(tables)), strict=True):
        own = own[family[own] != ANY]
        distinct, which = np.unique(family[own], return_inverse=True)
        families = distinct.tolist()
        height, width = one.cells.shape
        row[own] = offset + width * np.array([one.rows.get(f, height - 1) for f in families], np.int64)[which]
        column[own] = np.array([one.columns.get(f, width - 1) for f in families], np.int64)[which]
        stay[own] = np.array([one.stays.get(f, 0) for f in families], np.int64)[which]
        cells.append(one.cells.ravel())
        offset += one.cells.size
    return Changeovers(np.concatenate(cells), row, column, stay)
