"""Tells machines and jobs from the details whose names they share, such as `Model` and `Setup`."""

from collections.abc import Mapping

from app.files import words
from app.files.cells.grid import as_text
from app.files.notes import Notes
from app.files.tables.doubts import is_a_series, is_like_the_machines
from app.files.tables.evidence import values_of
from app.files.tables.table import VALUES, Table
from solvers.core.values.faults import quoted

_CODES = ("tag", "family", "product", "status", "route", "calendar", "days", "date", "group", "step")
_OTHERS = ("start", "rank", "after", "done", "remaining", "capacity", "efficiency", "unkept", "total")
_OF_A_MACHINE = ("machine", "count", "capacity", "efficiency", "setup", "release")


def take_namesakes(table: Table, meanings: Mapping[int, str | None], notes: Notes) -> list[int]:
    """The columns of a matrix whose header is one word with another meaning, which their values rule out."""
    machines = [c for c, meaning in meanings.items() if meaning in (None, "duration", "end", "rest")]
    machines = [column for column in machines[:50] if values_of(table, column).kind == "numbers"]
    if not machines or is_a_series(table, machines):
        return []
    taken = []
    for column, meaning in meanings.items():
        label = table.series(column).label
        weak = meaning in _CODES + _OTHERS and label.isalpha() and words.role(label) in (None, "start")
        if not weak or words.may_name_a_machine(label) or words.means_total(label):
            continue
        if is_like_the_machines(table, column, machines) and not _fits(table, column, meaning, machines):
            taken.append(column)
            advice = table.advice(table.setting({column: "skip"}))
            notes.wish(
                f"Took {table.named(column)} for a machine, by its numbers. Otherwise set roles={advice}."
            )
    table.give(taken, "times", VALUES)
    return taken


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
        case "after":
            return set(map(as_text, values.cells)) <= set(table.texts("job")) or max(numbers) < len(
                table.rows
            )
        case "done" | "remaining":
            return bool(table.having("quantity"))
        case "total":
            return min(numbers) >= max(min(values_of(table, c).numbers, default=0) for c in machines) * 2
    # Codes and counts are a few whole numbers, which repeat or count from 1.
    whole, kinds = all(number == int(number) for number in numbers), len(set(numbers))
    return whole and ((kinds < 6 and 3 * kinds <= 2 * len(numbers)) or max(numbers) <= kinds + 1)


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
