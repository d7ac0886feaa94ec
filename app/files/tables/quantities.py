"""Refuses times that are no use without quantities."""

from app.files.errors import Unreadable
from app.files.notes import capital
from app.files.tables.evidence import values_of
from app.files.tables.table import Table


def check_quantities(table: Table, given: bool) -> None:
    columns = [column for column in table.having("piece_time", "rate") if values_of(table, column).cells]
    if columns and not given and not table.having("total"):
        what = "a rate" if table.roles[columns[0]] == "rate" else "a time for each piece"
        raise Unreadable(
            f"{capital(table.named(columns[0]))} holds {what}, and the file has no quantities, "
            "so the durations "
            "are not known. Add a column of quantities, or give a plant its orders as a second sheet or file."
        )
