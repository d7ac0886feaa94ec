"""Reads what an operation needs beside its machine: resources, materials, limits and the like."""

from collections.abc import Iterable
from typing import Any

from app.files.building.plant.keys import of_the_order
from app.files.building.plant.values import Values
from app.files.building.plant.work import Need, Step
from app.files.cells.grid import Cell, as_text
from app.files.cells.lists import names_in
from app.files.cells.numbers import Number, is_gap, tidy
from app.files.profiles.mapping import Mapped
from app.files.profiles.roles import NEEDS

Json = dict[str, Any]


def needs_in(table: Mapped, values: Values) -> list[tuple[Need, ...]]:
    """For each row. A column of quantities is for the column of resources before it."""
    rows: list[tuple[Need, ...]] = [()] * len(table.rows)
    for column in table.having(*NEEDS):
        counted = column + 1 in table.having("resource_quantity")
        quantities = values.counts(table.series(column + 1)) if counted else [None] * len(rows)
        during, split = NEEDS[table.columns[column].role], table.columns[column].split is not False
        for at, (text, quantity) in enumerate(zip(table.series(column).texts(), quantities, strict=True)):
            if not is_gap(text) and quantity != 0:
                rows[at] += tuple(
                    Need(one, quantity or 1, during) for one in (names_in(text) if split else [text])
                )
    return rows


def metadata_in(table: Mapped, columns: Iterable[int]) -> list[Json | None]:
    """For each row its cells that are not empty, by their columns' names."""
    own = [(series.label or f"#{at + 1}", series.cells) for at in columns if (series := table.series(at))]
    return [
        {name: _as_json(cells[at]) for name, cells in own if cells[at] != ""} or None
        for at in range(len(table.rows))
    ]


def _as_json(cell: Cell) -> str | Number:
    return tidy(cell) if isinstance(cell, int | float) else as_text(cell)


def add_floor_rules(steps: Iterable[Step], table: Mapped, values: Values) -> None:
    """Each step gets those of its row."""
    whole = of_the_order(table, "metadata")
    columns: dict[str, list[Any]] = {
        "size": values.amounts(table, "size"),
        "transfer_quantity": [count or None for count in values.amounts(table, "transfer_quantity")],
        "max_wait": values.summed(table, "max_wait"),
        "release": values.points(table, "step_release"),
        "pin": _pins(table, values),
        "metadata": metadata_in(
            table, (column for column in table.having("metadata") if column not in whole)
        ),
    }
    columns = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
    needs, costs, materials = (
        needs_in(table, values),
        values.amounts(table, "cost"),
        _materials(table, values),
    )
    after = table.texts("step_after")
    for step in steps:
        at = step.row
        step.fields = {name: cells[at] for name, cells in columns.items() if cells[at] is not None}
        step.consumes, step.after = materials.get(at, {}), after[at]
        if needs[at] or costs[at] is not None:
            step.ways = [way._replace(needs=needs[at], cost=costs[at]) for way in step.ways]


def _pins(table: Mapped, values: Values) -> list[Json | None]:
    pairs = zip(table.texts("pin_machine"), values.points(table, "pin_start"), strict=True)
    return [
        ({"machine": machine} if machine else {}) | ({} if start is None else {"start": start}) or None
        for machine, start in pairs
    ]


def _materials(table: Mapped, values: Values) -> dict[int, dict[str, tuple[Number, Number]]]:
    """By row. The amounts of a material stand after it, and before the next material."""
    rows: dict[int, dict[str, tuple[Number, Number]]] = {}
    columns = table.having("material")
    for column, end in zip(columns, [*columns[1:], len(table.columns)], strict=False):
        first = column if column != columns[0] else -1
        amounts = [
            next((values.counts(table.series(c)) for c in table.having(role) if first < c < end), None)
            for role in ("consumption", "piece_consumption")
        ]
        series = table.series(column)
        for at, name in enumerate(series.texts()):
            whole, each = (own[at] if own else None for own in amounts)
            if not is_gap(name) and whole is None and each is None:
                values.fault(
                    series.place(at), "the row does not say how much of this it takes.", "missing_value"
                )
            elif is_gap(name) and (whole or each):
                values.fault(series.place(at), "the row has an amount, and no material.", "missing_value")
            elif whole or each:
                rows.setdefault(at, {})[name] = whole or 0, each or 0
    return rows
