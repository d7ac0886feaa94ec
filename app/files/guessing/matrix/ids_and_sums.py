"""Finds the columns of a matrix that hold ids, jottings or sums."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from app.files import words
from app.files.cells.grid import Cell, Series, is_value
from app.files.cells.numbers import as_number, is_gap
from app.files.errors import ask
from app.files.tables.table import VALUES, Table

_YES_OR_NO = ("true", "false")


def is_timed(series: Series) -> bool:
    """Whether at least half of what is written in it are values. The rest are then mistakes."""
    written = [cell for cell in series.cells[:1000] if not is_gap(cell)]
    return 2 * sum(map(is_value, written)) >= len(written)


def id_column(table: Table, columns: list[int], hinted: bool | None, notes: list[str]) -> int | None:
    if hinted is not None:
        return columns[0] if hinted else None
    named = [column for column in columns if words.corner_role(table.label(column)) in ("job", "machine")]
    if not is_timed(table.series(columns[0])) and table.header:
        # After the ids and a machine, numbers under `Batch` are no ids.
        times = next((at for at in columns[:50] if at not in named and is_timed(table.series(at))), None)
        late = [at for at in named if times is not None and at > times and is_timed(table.series(at))]
        named = [
            at for at in named if at not in late or words.plain(table.label(at)) not in ("batch", "part")
        ]
    # "No., Order, Saw": the order is the id, and the number only counts the rows.
    ranks = {column: words.id_rank(table.label(column)) for column in named}
    best = sorted(filter(ranks.get, named), key=lambda column: -ranks[column])
    written = [column for column in best + named if any(row.cell(column) != "" for row in table.rows)]
    if written and (written[0] == columns[0] or not is_timed(table.series(written[0])) or best):
        return written[0]
    if named[:1] == columns[:1]:
        return columns[0]
    first = table.series(columns[0])
    others = [table.label(column) for column in columns[1:]]
    if not is_timed(first) or (table.header and others and not first.label):
        return columns[0]
    if _may_be_ids(first, others):
        cause = f"The numbers in {table.column_name(columns[0])} may be ids or durations."
        raise ask(cause, "ids", _YES_OR_NO)
    worded = next((column for column in columns if not is_timed(table.series(column))), None)
    if worded is not None and len(set(table.series(worded).cells)) == len(table.rows):
        return worded
    notes.append("No column holds ids. If the first one does, set ids=true.")
    return None


def _may_be_ids(first: Series, others: list[str]) -> bool:
    numbers = [number for cell in first.cells if isinstance(number := as_number(cell), int)]
    if not others or len(set(numbers)) < len(first.cells) or first.unit or words.names_a_machine(first.label):
        return False
    if first.label:
        if len({re.sub(r"\d+|^.$", "", label) for label in [first.label, *others]}) == 1:
            return False
        if all(words.names_a_machine(label) or words.without_unit(label)[1] for label in others):
            return True
    steps = {after - before for before, after in pairwise(numbers)}
    counted = steps == {1} and (len(numbers) > 2 or numbers[0] > 99)
    rising = len(numbers) > 4 and min(steps) > 0
    coded = min(numbers) >= 10_000 and len({len(str(number)) for number in numbers}) == 1
    return counted or rising or (coded and len(numbers) > 1)


def beside_the_table(table: Table, columns: list[int], named: int | None) -> set[int]:
    """A count of the rows to the left of the ids, and jottings past an empty column on the right."""
    beside = set()
    for column in columns[: columns.index(named)] if named in columns else ():
        numbers = [as_number(row.cell(column)) for row in table.rows]
        counts = numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))
        if counts and not words.names_a_machine(table.label(column)):
            beside.add(column)
    parts = pairwise(column for column in sorted({*columns, *table.ignored}) if column != named)
    edge = next((left for left, right in parts if right > left + 1 + (left < (named or 0) < right)), None)
    if edge is not None and not is_value(table.label(edge) or 0) and is_timed(table.series(edge)):
        for column in (column for column in columns if column > edge and column != named):
            label = table.label(column)
            empty = all(row.cell(column) == "" for row in table.rows) and not words.names_a_machine(label)
            if empty or is_value(label):
                beside.add(column)
    return beside


def drop_sums(
    table: Table, named: int | None, columns: list[int], hinted: bool | None, notes: list[str]
) -> None:
    """Totals that do not say what they are, or say it in a language that we do not know."""

    def confirmed(what: str, unlabelled: bool) -> bool:
        if hinted is None and not unlabelled:
            raise ask(f"{what} is the sum of the others, so it may be a total.", "totals", _YES_OR_NO)
        if hinted is not False:
            notes.append(f"{what} is the sum of the others, and was left out.")
        return hinted is not False

    least = 2 if hinted else 6
    last = table.rows[-1]
    unlabelled = named is not None and last.cell(named) == ""
    lines = ([row.cell(column) for row in table.rows] for column in columns)
    set_off = len(table.rows) > 1 and last.number > table.rows[-2].number + 1
    enough = len(table.rows) > 2 and (unlabelled or set_off or (len(table.rows) - 1) * len(columns) >= least)
    if enough and _end_in_sums(lines) and confirmed(table.place(last), unlabelled):
        table.rows.pop()
    unlabelled = table.header is not None and table.label(columns[-1]) == ""
    lines = ([row.cell(column) for column in columns] for row in table.rows)
    enough = len(columns) > 2 and (unlabelled or len(table.rows) * (len(columns) - 1) >= least)
    name = table.column_name(columns[-1])
    if enough and _end_in_sums(lines) and confirmed(name[0].upper() + name[1:], unlabelled):
        table.leave_out([columns.pop()], VALUES)
    lines = ([row.cell(column) for column in reversed(columns)] for row in table.rows)
    enough = len(columns) > 2 and len(table.rows) * (len(columns) - 1) >= least
    if enough and _end_in_sums(lines) and confirmed("C" + table.column_name(columns[0])[1:], False):
        table.leave_out([columns.pop(0)], VALUES)


def _end_in_sums(lines: Iterable[Sequence[Cell]]) -> bool:
    some = False
    for line in lines:
        *parts, total = (min(as_number(cell) or 0, 1e300) for cell in line)
        if not math.isclose(sum(parts), total):
            return False
        some = some or sum(part > 0 for part in parts) > 1
    return some
