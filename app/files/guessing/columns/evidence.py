"""What a column's values show, and the first role that they and its header propose."""

import re
from collections.abc import Callable
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from app.files import words
from app.files.cells.grid import Cell, Formula, as_text, is_date, is_value
from app.files.cells.lists import has_arrows, hours_in, numbers_in, stops_in
from app.files.cells.numbers import Number, as_number, is_gap
from app.files.guessing.columns.statuses import in_per_cent
from app.files.notation.values import weekday, yes_or_no
from app.files.tables.table import BOTH, HEADER, VALUES, Table
from app.files.words.values import status

Kind = Literal["empty", "numbers", "dates", "hours", "lists", "text"]

KEYS = ("job", "id", "product")
PLACES = ("machine", "group", "route")
WORK_TIMES = ("duration", "piece_time", "rate", "cycle", "total")
_LENGTHS = (*WORK_TIMES, "setup", "wait", "rest", "wait_before", "wait_after")
_SAMPLE = 200
_ROMAN = {"I", "II", "III", "IV", "V", "VI", "VII", "VIII"}
"""Those that sort as their numbers do."""


class Values(NamedTuple):
    """A look at the first cells of a column that are not empty."""

    kind: Kind
    """What at least half of them are. The rest may be mistakes."""
    cells: list[Cell]

    @property
    def numbers(self) -> list[Number]:
        return [number for cell in self.cells if (number := as_number(cell)) is not None]

    @property
    def flags(self) -> bool:
        return bool(self.cells) and all(yes_or_no(as_text(cell)) is not None for cell in self.cells)

    @property
    def in_per_cent(self) -> bool:
        return bool(self.cells) and all(re.fullmatch(r"[\d.,]+ ?%", as_text(cell)) for cell in self.cells)

    @property
    def constant(self) -> bool:
        return len(set(self.cells)) == 1

    @property
    def like_steps(self) -> bool:
        """1, 2, 3 or 10, 20, 30, again and again, or numbers padded as in 0010."""
        if len(self.cells) > 1 and all(re.fullmatch(r"0\d\d+", str(cell)) for cell in self.cells):
            return True
        numbers = self.numbers
        if len(numbers) < 4 or len(set(numbers)) < 2 or numbers[0] not in (0, 1, 10):
            return False
        stride = 10 if numbers[0] == 10 else 1
        return all(
            before != after and after in (before + stride, numbers[0]) for before, after in pairwise(numbers)
        )


def values_of(table: Table, column: int) -> Values:
    filled = (row.cells[column] for row in table.rows if column < len(row.cells) and row.cells[column] != "")
    cells = list(islice(filled, _SAMPLE))
    written = [cell for cell in cells if not is_gap(cell)]
    tests: tuple[tuple[Kind, Callable[[Cell], object]], ...] = (
        ("dates", is_date),
        ("lists", numbers_in),
        ("numbers", lambda cell: is_value(cell) or isinstance(cell, Formula)),
        ("hours", hours_in),
    )
    if not written:
        return Values("empty", cells)
    if all((not isinstance(cell, str) and not is_date(cell)) or str(cell).isdecimal() for cell in written):
        return Values("numbers", cells)
    kinds = (kind for kind, test in tests if 2 * sum(bool(test(cell)) for cell in written) >= len(written))
    return Values(next(kinds, "text"), cells)


def unnamed_numbers(table: Table) -> list[int]:
    """The columns that may be machines: numbers under a header with no other meaning."""
    named = [column for column in table.having("duration") if not words.is_bare_duration(table.label(column))]
    return [
        column for column in sorted(table.having(None) + named) if values_of(table, column).kind == "numbers"
    ]


def runs_of(table: Table) -> list[int]:
    """A bare `Run` may number a trial, and holds times only where no other column does."""
    return [column for column in table.having("tag") if words.plain(table.label(column)) == "run"]


def repeats(table: Table, column: int) -> bool:
    """Whether some value stands for several rows, also by leaving those below it empty."""
    cells = table.series(column).cells
    return len(set(cells) - {""}) < len(cells)


def propose(table: Table) -> None:
    """Gives each column the meaning of its header, as far as its values bear it out."""
    columns = table.columns() if table.header else []
    labels = {words.plain(table.label(column)): column for column in columns}
    for column in columns:
        if found := words.meaning(table.label(column)):
            checked = _checked(found, table.label(column), values_of(table, column))
            if checked:
                table.give(column, checked, HEADER if checked == found else BOTH)
    if "p" in labels and not labels.keys() & {"q", "s", "o"}:
        # The letters of textbooks, unless they run on as the names of machines.
        for letter, role in (("r", "release"), ("w", "weight"), ("j", "id")):
            table.give([labels[letter]] if letter in labels else [], role)
    _check_against_the_rest(table)


def _check_against_the_rest(table: Table) -> None:
    """With no quantities, `Done` over 1 and 0 says yes and no, and `Speed` in a matrix is no rate."""
    if table.having(*PLACES, "step", "operation") and not table.having(*WORK_TIMES):
        table.give(runs_of(table), "duration", BOTH)
    _find_hidden_times(table)
    # Beside machines and steps, `Routing` is that routing's id.
    if table.having("machine", "group") and table.having("step"):
        table.give(table.having("route"), "label", BOTH)
    if table.having("quantity"):
        # Beside the quantities, `Completed` over 50% is half of them.
        shares = [c for c in table.having("status") if words.meaning(table.label(c)) == "done"]
        table.give(
            [c for c in shares if values_of(table, c).in_per_cent and not in_per_cent(table.label(c))],
            "done",
            BOTH,
        )
        return
    for column in table.having("done"):
        label, values = table.label(column), values_of(table, column)
        if values.flags and status(label) == "done" and len(words.plain(label).split()) == 1:
            table.give(column, "status", BOTH)
    rates = [c for c in table.having("rate") if table.label(c).isalpha() and not table.is_given(c)]
    if rates and not table.having(*PLACES) and len(unnamed_numbers(table)) > 1:
        table.give(rates, "tag", VALUES)


def _find_hidden_times(table: Table) -> None:
    """Numbers under `Process` after a setup, and under `Machine` before a unit of time, are times."""
    for column in () if table.having(*WORK_TIMES) else table.having("step", "machine"):
        others = [other for other in table.having(*PLACES) if other != column]
        if not others or values_of(table, column).kind != "numbers":
            continue
        units = values_of(table, column + 1).cells if table.roles.get(column + 1) == "unit" else []
        is_process = words.plain(table.label(column)) == "process" and table.roles.get(column - 1) == "setup"
        if is_process or any(map(words.unit, units)):
            table.give(column, "duration", BOTH)


def _checked(meaning: str, label: str, values: Values) -> str | None:
    kind = values.kind
    if kind == "hours" and meaning in ("start", "calendar", "hours", "duration"):
        return "hours"
    if kind == "dates" and meaning in (*_LENGTHS, "days"):
        return "date"
    texts = [as_text(cell) for cell in values.cells]
    match meaning:
        case "hours":
            return "duration" if kind == "numbers" else None
        case "setup" if values.flags and re.search("required|needed|flag", words.plain(label)):
            return "unkept"
        case "setup" if kind == "text":
            return "family"
        case "product" if (
            kind == "numbers" and words.role(label) is None and " " not in words.without_unit(label)[0]
        ):
            return "tag"
        case "alternative" if words.role(label) == "duration":
            return "unkept"
        case "trait":
            return meaning if kind == "text" else None
        case "step" if texts and set(texts) <= _ROMAN:
            return meaning
        case "step" if kind == "text" and not all(
            re.search(r"\d", text) and len(text) < 20 for text in texts
        ):
            return "operation"
        case "operation" if kind == "numbers":
            return "step"
        case "machine" if any(map(has_arrows, texts)):
            return "route"
        case "route" if len(set(texts)) > len({frozenset(stops_in(text)) for text in texts}):
            # `1-2` may be a code, but not beside `2-1`.
            return meaning
        case "route" if not any(len(stops_in(text)) > 1 + (text.count("-") == 1) for text in texts):
            return (
                "route"
                if all(all(map(words.names_a_machine, stops_in(text))) for text in texts)
                else "product"
            )
        case "done" if any(map(in_per_cent, [label, *texts])):
            # `% complete` tells of progress, and `Yield %` does not.
            return "status" if status(label) == "done" else "unkept"
        case "due" if (
            words.role(words.plain(label).removesuffix(" needed")) == "machine" and kind == "numbers"
        ):
            return "unkept"
        case "done" if kind != "numbers" and kind != "empty":
            return "actual_end" if kind == "dates" else "status"
        case "status" if kind == "numbers" and not values.flags:
            return "tag"
    return meaning


def weekday_columns(table: Table) -> list[int]:
    columns = [column for column in table.columns()[:100] if weekday(table.label(column)) is not None]
    return columns if len(columns) >= 3 else []
