"""How a column of a matrix compares with the others, by its header and by its numbers."""

import re
from collections import Counter
from statistics import median

from app.files import words
from app.files.cells.numbers import as_number
from app.files.guessing.columns.evidence import values_of
from app.files.tables.table import Table


def is_like_the_machines(table: Table, column: int, machines: list[int] | None = None) -> bool:
    """Whether its numbers vary, on the scale of the other columns of times."""
    columns = [other for other in (machines or table.having("times"))[:50] if other != column]
    others = [number for other in columns for number in values_of(table, other).numbers if number]
    values = values_of(table, column)
    if values.kind != "numbers" or not others or len(set(values.numbers)) < 2:
        return False
    return min(others) / 2 <= median(values.numbers) <= 2 * max(others)


def is_a_series(table: Table, columns: list[int]) -> bool:
    """Such as M1, M2, M3."""
    return len(columns) > 1 and len({stem(table, column) for column in columns}) == 1


def past_the_work(table: Table, column: int, work: list[int] | None = None) -> bool:
    """Whether each job's number is above the sum of its others, as due dates mostly are."""
    others = [other for other in work or table.having("times") if other != column]
    rows = table.rows[:200]
    sums = (sum(min(as_number(row.cell(other)) or 0, 1e300) for other in others) for row in rows)
    return bool(others) and all(
        (as_number(row.cell(column)) or 0) > own for row, own in zip(rows, sums, strict=True)
    )


def is_an_extreme(table: Table, column: int, columns: list[int]) -> bool:
    if not words.means_summary(table.label(column)):
        return False
    others = [other for other in columns[:50] if not words.means_summary(table.label(other))]
    rows = [([as_number(row.cell(one)) or 0 for one in others], row.cell(column)) for row in table.rows[:200]]
    return len(others) > 1 and any(
        all(pick(own) == as_number(cell) for own, cell in rows) for pick in (min, max)
    )


def is_a_phrase(table: Table, column: int, columns: list[int]) -> bool:
    """At an edge of the matrix, with a header of several words more than any other's."""
    lengths = {one: len(words.plain(table.series(one).label).split()) for one in columns[:50]}
    longest = max((length for one, length in lengths.items() if one != column), default=0)
    return (
        column in (columns[0], columns[-1]) and is_nameless(table, column) and lengths[column] > longest + 1
    )


def towers(table: Table, column: int, columns: list[int], factor: int) -> bool:
    """At an edge, with numbers that many times those of any other column, in whatever language."""
    if column not in (columns[0], columns[-1]) or len(columns) < 3 or not is_nameless(table, column):
        return False
    middles = {
        one: median([*filter(None, values_of(table, one).numbers)] or [0]) for one in (*columns[:50], column)
    }
    own = middles.pop(column)
    return len(table.rows) > 2 and own >= factor * max(middles.values()) > 0


def has_the_zeros(table: Table, column: int) -> bool:
    """Some job is released at 0, but few take no time on just one machine."""
    zeros = [one for one in table.having("times")[:50] if 0 in values_of(table, one).numbers]
    return zeros == [column] and len(table.rows) > 2 and any(values_of(table, column).numbers)


def is_the_duration(table: Table, column: int) -> bool:
    """Such as `Run time`, which names no machine."""
    label = table.label(column)
    return len(label) > 2 and words.role(label) == "duration" and words.is_bare_duration(label)


def is_nameless(table: Table, column: int) -> bool:
    """Whether nothing in its header speaks for a machine."""
    label = table.label(column)
    named = words.names_a_machine(label) or words.names_work(label) or words.role(label) == "duration"
    return not (named or table.is_given(column) or table.series(column).unit)


def standing_out(table: Table, columns: list[int], ids: int | None) -> list[int]:
    """Those with no machine's name and no unit, where they stand apart or the others all have such."""
    if table.header is None:
        return []
    plain = [column for column in columns if is_nameless(table, column)]
    stems = Counter(stem(table, column) for column in columns)
    plain = [column for column in plain if stems[stem(table, column)] == 1]
    few = len(columns) - len(plain) >= max(2, len(plain))
    return [column for column in plain if few or (ids is not None and column < ids < columns[-1])][:20]


def stem(table: Table, column: int) -> str:
    return re.sub(r"\d+|\b\w$", "", table.label(column).casefold())


def is_alone(table: Table, column: int, columns: list[int]) -> bool:
    """Whether the others are one numbered series, such as M1, M2, M3."""
    return len({stem(table, other) for other in columns if other != column}) == 1
