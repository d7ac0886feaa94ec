"""Refuses a table that has no times, or times that are no use without quantities."""

import re
from collections.abc import Sequence

from app.files import words
from app.files.cells.grid import as_text, is_value
from app.files.errors import Question, Unreadable
from app.files.guessing.columns.evidence import PLACES, values_of
from app.files.notes import capital
from app.files.tables.table import Table
from solvers.core.values.faults import quoted


def check_quantities(table: Table, given: bool, orders: Sequence[Table] = ()) -> None:
    columns = [column for column in table.having("piece_time", "rate") if values_of(table, column).cells]
    if columns and not given and not table.having("total"):
        what = "a rate" if table.roles[columns[0]] == "rate" else "a time for each piece"
        error = Unreadable(
            f"{capital(table.named(columns[0]))} holds {what}, and the file has no quantities, "
            "so the durations "
            "are not known. Add a column of quantities, or give a plant its orders as a second sheet or file."
        )
        unknown = [c for c in table.having(None, "measure") if values_of(table, c).kind == "numbers"]
        unknown = [c for c in unknown if not words.names_a_machine(table.label(c))]
        unknown.sort(key=lambda c: "quantity" not in map(words.role, words.plain(table.label(c)).split()))
        settings = [{column: "quantity"} for column in unknown[:3]]
        if not table.having(*PLACES) and table.label(columns[0]).isalpha():
            settings.insert(0, dict.fromkeys(columns, "times"))
        others = [
            one.setting({column: "quantity"})
            for one in orders
            for column in one.having(None, "measure", "tag")[:3]
            if values_of(one, column).kind == "numbers"
        ]
        if choices := [*map(table.advice, [*map(table.setting, settings), *others])]:
            advice = " or roles=".join(choices)
            error.details[0] += f" If a column has been misread, set roles={advice}."
            error.question = Question("roles", choices)
        raise error


def no_times(table: Table) -> Unreadable:
    kinds = {"quantity": "quantities", "step": "step numbers", "due": "due dates", "start": "planned starts"}
    held = [
        f"{table.column_name(at[0])} holds {kind}"
        for role, kind in kinds.items()
        if (at := table.having(role))
    ]
    others = f"; {', and '.join(held)}" if held else ""
    cells = ((row, column) for row in table.rows[:1] for column in table.columns()[1:100])
    for row, column in cells:
        if re.fullmatch(r"[\d.,]+ ?[-+(/][-+(/)\d., ]+", text := as_text(row.cell(column))) and not is_value(
            text
        ):
            others += f"; {quoted(text)} in {table.column_name(column)} is not one number"
            break
    return Unreadable(
        f"{table.top}: the table has no times. There is no column of durations{others}. "
        "Add how long each operation takes, or give a plant its routings as a second sheet or file."
    )
