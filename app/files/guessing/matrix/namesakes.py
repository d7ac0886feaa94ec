"""Tells machines and jobs from the details whose names they share, such as `Model` and `Setup`."""

from collections.abc import Mapping
from statistics import median

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.numbers import Number
from app.files.guessing.columns.evidence import values_of
from app.files.guessing.matrix.doubts import Doubt
from app.files.guessing.matrix.likeness import is_a_series, is_like_the_machines, is_the_duration
from app.files.notes import Notes
from app.files.tables.table import VALUES, Table, Turned
from solvers.core.values.faults import quoted

_CODES = ("tag", "family", "product", "status", "route", "calendar", "days", "date", "group", "step")
_OTHERS = (
    "start",
    "rank",
    "after",
    "before",
    "done",
    "remaining",
    "capacity",
    "efficiency",
    "unkept",
    "total",
)
_OTHERWISE = {
    "setup": "a time to add to each operation",
    "release": "release dates",
    "due": "due dates",
    "quantity": "quantities",
    **dict.fromkeys(("wait_before", "wait_after"), "a wait, which takes no machine"),
}
_OF_A_MACHINE = ("machine", "count", "capacity", "efficiency", "setup", "release")


def take_namesakes(table: Table, meanings: Mapping[int, str | None], notes: Notes) -> list[int]:
    """The columns whose header a station could have, and whose values rule out its other meaning."""
    machines = [c for c, meaning in meanings.items() if meaning in (None, "duration", "end", "rest")]
    machines = [column for column in machines[:50] if values_of(table, column).kind == "numbers"]
    if not machines or is_a_series(table, machines):
        return []
    taken = [
        column
        for column, meaning in meanings.items()
        if meaning
        and _may_be_a_station(table, column, meaning, machines)
        and is_like_the_machines(table, column, machines)
        and not _fits(table, column, meaning, machines)
    ]
    for column in taken:
        warn_of_a_machine(table, column, notes)
    table.give(taken, "times", VALUES)
    return taken


def without_stations(table: Table, doubts: dict[int, Doubt], notes: Notes) -> dict[int, Doubt]:
    """In a plain matrix, a name alone is not worth a question: the numbers or the place must add to it."""
    machines = [column for column in table.having("times")[:50] if column not in doubts]
    plain = len(table.having("times", "job")) == len(table.columns())
    if not plain or len(table.rows) < 2 or not machines or is_a_series(table, machines):
        return doubts
    if any(is_the_duration(table, column) for column in machines):
        return doubts
    stations = [column for column in doubts if _passes_for_a_station(table, column, machines)]
    for column in stations:
        warn_of_a_machine(table, column, notes, doubts[column].roles[0])
    return {column: doubt for column, doubt in doubts.items() if column not in stations}


def _passes_for_a_station(table: Table, column: int, machines: list[int]) -> bool:
    label, numbers = table.series(column).label, values_of(table, column).numbers
    names = words.plain(label).split()
    others = {words.plain(table.series(other).label) for other in machines}
    # `Wait time`, `Free at` and `Saw setup` say what they hold.
    spelt = len(names) > 1 and (words.tells_of_time(label) or others.intersection(names))
    if spelt or table.roles.get(column) != "times" or not is_like_the_machines(table, column, machines):
        return False
    if words.meaning(label) == "setup" and not any(map(str.isdigit, label)):
        return False  # `take_namesakes` has weighed it
    middles = [median(own) for other in machines if (own := [*filter(None, values_of(table, other).numbers)])]
    alike = min(middles) / 3 < median(numbers) < 3 * max(middles) and min(numbers) > 0
    patterned = values_of(table, column).like_steps or (len(numbers) > 3 and _few_codes(numbers))
    rising = words.meaning(label) in ("release", "start") and len(numbers) > 2 and numbers == sorted(numbers)
    # A detail stands before or after the machines, and seldom among them.
    placed = machines[0] < column < machines[-1] or words.names_a_place(label)
    return alike and placed and not patterned and not rising and column > max(table.having("job"), default=-1)


def _few_codes(numbers: list[Number]) -> bool:
    return len(set(numbers)) < 6 and 2 * len(set(numbers)) <= len(numbers)


def warn_of_a_machine(table: Table, column: int, notes: Notes, role: str = "skip") -> None:
    """Names the other reading, and the parameter for it."""
    role = "setup" if words.meaning(table.label(column)) == "setup" else role
    other, advice = _OTHERWISE.get(role, "something else"), table.advice(table.setting({column: role}))
    said = f"Took {table.named(column)} for a machine. If it holds {other}, set roles={advice}."
    notes.assume("column_as_machine", said, table.key, [table.column_key(column)])


def _may_be_a_station(table: Table, column: int, meaning: str, machines: list[int]) -> bool:
    """By its header, and by its place among the others."""
    label = table.series(column).label
    if words.may_name_a_machine(label) or words.means_total(label):
        return False
    if meaning == "setup":
        return _stands_among_stations(table, column, machines)
    if words.role(label) == "job":
        # Beside the ids, `Part` and `Order` are more ids.
        placed = isinstance(table, Turned) or machines[0] < column < machines[-1]
        return label.isalpha() and len(machines) > 1 and (placed or words.plain(label) == "batch")
    if meaning in ("label", "component"):
        return " " in label and words.names_work(label)
    return meaning in _CODES + _OTHERS and label.isalpha() and words.role(label) in (None, "start", "step")


def _stands_among_stations(table: Table, column: int, machines: list[int]) -> bool:
    """`Setup time`, `Saw setup`, or a `Setup` after all the work or beside like machines, is no station."""
    first, *rest = words.plain(table.series(column).label).replace("set up", "setup").split()
    trades = {words.trade(table.label(other)) for other in machines}
    alike = len(trades) == 1 and trades != {None}
    bare = any(is_the_duration(table, other) for other in machines)
    named = words.meaning(first) == "setup" and all(words.role(word) == "machine" for word in rest)
    return named and len(machines) > 1 and column < machines[-1] and not alike and not bare


def _fits(table: Table, column: int, meaning: str | None, machines: list[int]) -> bool:
    """Whether the values are such as the header's other meaning has."""
    values = values_of(table, column)
    numbers = values.numbers
    if min(numbers) <= 0 or values.like_steps or column < max(table.having("job"), default=0):
        return True
    match meaning:
        case "start":
            return bool(table.having("end", "due")) or numbers == sorted(numbers)
        case "rank":
            return max(numbers) <= len(table.rows)
        case "after" | "before":
            return set(map(as_text, values.cells)) <= set(table.texts("job")) or max(numbers) < len(
                table.rows
            )
        case "done" | "remaining":
            return bool(table.having("quantity"))
        case "setup":
            others = [own for other in machines if (own := [*filter(None, values_of(table, other).numbers)])]
            middles = [*map(median, others)]
            apart = min(numbers) > max(map(max, others)) or max(numbers) < min(map(min, others))
            if apart or not min(middles) / 2 < median(numbers) < 2 * max(middles):
                return True
        case "total":
            return min(numbers) >= max(min(values_of(table, c).numbers, default=0) for c in machines) * 2
    # Codes and counts are a few whole numbers, which repeat or count from 1.
    whole, kinds = all(number == int(number) for number in numbers), len(set(numbers))
    # In a long table, so may short times.
    dense = all(max(own := values_of(table, c).numbers or [0]) <= len(set(own)) + 1 for c in machines)
    counted = max(numbers) <= kinds + 1 and not (dense and 5 < kinds < len(numbers))
    return whole and ((kinds < 6 and 3 * kinds <= 2 * len(numbers)) or counted)


def ask_about_rows(table: Table, ids: int | None) -> None:
    """A first or last row such as `Setup` or `No. of machines` may tell of the machines, and be no job."""
    if ids is None or len(table.rows) < 3 or len(table.having("times")) < 2:
        return
    rows = table.rows[:200] + table.rows[200:][-3:]
    odd = [
        row
        for row in rows
        if words.meaning(label := as_text(row.cell(ids))) in _OF_A_MACHINE
        and len(label) > 3
        and not any(map(str.isdigit, label))
    ]
    if len(rows) - len(odd) < max(2, len(odd)) or not (rows[0] in odd or rows[-1] in odd):
        return
    if odd := [row for row in odd if row.number not in table.given_rows]:
        cause = (
            f"{table.place(odd[0])}: {quoted(odd[0].cell(ids))} may tell of the machines, and be no job. "
            "To keep what it says, give a plant a table of machines, or a list with setups."
        )
        keys = [table.within(f"row{row.number}") for row in odd]
        raise table.ask(cause, *(dict.fromkeys(keys, role) for role in ("skip", "keep")))
