"""Refuses times that are no use without quantities."""

from app.files import words
from app.files.errors import Question, Unreadable
from app.files.notes import capital
from app.files.tables.evidence import PLACES, values_of
from app.files.tables.table import Table


def check_quantities(table: Table, given: bool) -> None:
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
        if choices := [table.advice(table.setting(one)) for one in settings]:
            advice = " or roles=".join(choices)
            error.details[0] += f" If a column has been misread, set roles={advice}."
            error.question = Question("roles", choices)
        raise error
