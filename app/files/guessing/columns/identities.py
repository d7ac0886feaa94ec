"""Decides which of a list's columns names the job, and which the step."""

import re
from collections import defaultdict

from app.files import words
from app.files.cells.grid import Cell
from app.files.cells.lists import filled_down
from app.files.cells.numbers import as_number
from app.files.guessing.columns.evidence import KEYS, PLACES, repeats, values_of
from app.files.tables.table import BOTH, VALUES, Table

_COUNTINGS = ((0, 1), (1, 1), (5, 5), (10, 10), (100, 100))
_PRODUCTION_ORDER = re.compile("(manufacturing|production) order")
_TASK = re.compile(r"(task|tache|tarea|tarefa|taak|zadanie|задача)s?( \w+)?")


def settle_ids(table: Table, *, products: bool) -> None:
    """Leaves at most one column of jobs. Without `products`, a product is a job if nothing else is."""
    keys = [
        column for column in table.having(*KEYS) if values_of(table, column).cells or table.is_given(column)
    ]
    jobs = [column for column in keys if table.roles[column] == "job"]
    if len(jobs) > 1:
        tasks = [column for column in jobs if _TASK.fullmatch(words.plain(table.label(column)))]
        if any(_PRODUCTION_ORDER.fullmatch(words.plain(table.label(column))) for column in jobs):
            tasks += [column for column in jobs if words.plain(table.label(column)) == "work order"]
        if len(tasks) < len(jobs) and any(repeats(table, column) for column in jobs if column not in tasks):
            for column in tasks:
                table.give(
                    column, "step" if values_of(table, column).kind == "numbers" else "operation", BOTH
                )
            jobs = [column for column in jobs if table.roles[column] == "job"]
    ids = [column for column in keys if table.roles[column] == "id" and not _counts_rows(table, column)]
    made = [column for column in keys if table.roles[column] == "product"]
    given = [column for column in jobs if table.is_given(column)]
    rivals = given or jobs or ids or ([] if products else made)
    best = max(rivals, key=lambda column: len(set(table.series(column).cells) - {""}), default=None)
    if best is not None and not products and not given:
        # Where it parts the rows alike, a name is a better id than a number.
        named = max((c for c in keys if table.roles[c] in KEYS), key=lambda c: words.id_rank(table.label(c)))
        best = named if _groups(table, named) == _groups(table, best) else best
    table.give([column for column in table.having("job", "id") if column != best], "label")
    if best is not None:
        table.give(best, "job")


def _counts_rows(table: Table, column: int) -> bool:
    """A routing's rows may each have an id, which is no job's."""
    if repeats(table, column) or not table.having(*PLACES, "step", "operation"):
        return False
    routed = table.having("step", "operation") or not table.having("due", "quantity")
    return bool(routed) and any(repeats(table, other) for other in table.having("product", "id"))


def _groups(table: Table, column: int) -> list[int]:
    first: dict[Cell, int] = {}
    return [first.setdefault(cell, at) for at, cell in enumerate(filled_down(table.series(column).cells))]


def cells_by_job(table: Table, column: int) -> list[list[Cell]]:
    keys = table.first("job") or table.first("product")
    groups: dict[Cell, list[Cell]] = defaultdict(list)
    jobs = filled_down(keys.cells) if keys else [""] * len(table.rows)
    for job, cell in zip(jobs, table.series(column).cells, strict=True):
        if cell != "":
            groups[job].append(cell)
    return list(groups.values())


def settle_steps(table: Table) -> None:
    """Of several columns that may number the steps, the one that changes within a job does."""
    machines = table.having("machine")
    for column in machines if len(machines) + len(table.having("group")) > 1 else ():
        if words.plain(table.label(column)).startswith("stage"):
            table.give(
                column,
                "group" if table.having("step") or values_of(table, column).kind == "text" else "step",
                BOTH,
            )
    steps = table.having("step")
    if len(steps) < 2:
        return

    def claim(column: int) -> tuple[bool, ...]:
        varies = any(len(set(cells)) > 1 for cells in cells_by_job(table, column))
        ordered = bool(re.search("seq|step|order|schritt", words.plain(table.label(column))))
        return table.is_given(column), varies, ordered, values_of(table, column).kind == "numbers"

    best = max(steps, key=claim)
    for column in steps:
        if column != best:
            named = values_of(table, column).kind == "text" and not table.having("operation")
            table.give(column, "operation" if named else "label", VALUES)


def steps_by_values(table: Table) -> None:
    """Whatever its header, a column that counts 1, 2, 3 or 10, 20, 30 within each job numbers its steps."""
    for column in () if table.having("step") else table.having(None, "tag", "label"):
        if values_of(table, column).kind != "numbers":
            continue
        routes = [sorted(as_number(cell) or 0 for cell in cells) for cells in cells_by_job(table, column)]
        if sum(len(route) > 1 for route in routes) > 1 and all(map(_counts_up, routes)):
            table.give(column, "step", VALUES)
            return


def _counts_up(numbers: list[float]) -> bool:
    return any(numbers == [first + stride * at for at in range(len(numbers))] for first, stride in _COUNTINGS)


def take_first_for_ids(table: Table) -> None:
    """Where no header says `Order`, a first column of names with an unknown header holds the ids."""
    first = table.columns()[0]
    if table.header is None or table.having("job", "id") or table.roles.get(first) not in (None, "tag"):
        return
    named = values_of(table, first).kind == "text" or table.roles.get(first) == "tag"
    if named and (table.role != "orders" or not repeats(table, first)):
        table.give(first, "job", VALUES)
