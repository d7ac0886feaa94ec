"""Decides what a plant's columns of times are for: the whole job, one piece, a setup or a wait."""

import re

from app.files import words
from app.files.cells.grid import Cell
from app.files.cells.lists import filled_down
from app.files.cells.numbers import as_number
from app.files.errors import Unreadable
from app.files.guessing.columns.evidence import PLACES, WORK_TIMES, values_of
from app.files.guessing.columns.lacking import check_quantities, no_times
from app.files.notes import Notes, capital
from app.files.tables.table import BOTH, VALUES, Table

_WHOLE = re.compile(
    r"\b(total|gesamt\w*|expected|duration|dauer|duree|duracion|durata|duracao|required|operations|длительность)\b"
)


def settle_times(table: Table, orders: list[Table], quantities: bool, notes: Notes) -> None:
    empty = [column for column in table.having(*WORK_TIMES) if values_of(table, column).kind == "empty"]
    table.give(empty, "label")
    # Such as Odoo's `time_mode`, beside the real times.
    timed = table.having(*WORK_TIMES)
    worded = [column for column in timed if not any(map(_has_a_digit, values_of(table, column).cells))]
    table.give(worded if len(worded) < len(timed) else [], "label", VALUES)
    if len(table.having("machine")) == len(table.having("duration")) > 1:
        return
    if not table.having(*WORK_TIMES):
        raise no_times(table)
    _settle_total(table, quantities)
    table.give(
        table.having("cycle"), "piece_time" if quantities and not table.having("piece_time") else "duration"
    )
    check_quantities(table, quantities, orders)
    _check_rates(table)
    if any(words.is_per_person(table.label(column)) for column in table.having("piece_time", "rate")):
        table.give(
            [c for c in table.having("unkept") if words.is_per_person(table.label(c))][:1], "crew", VALUES
        )
    _ask_about_rivals(table, ("piece_time", "rate"))
    durations = [column for column in table.having("duration") if not table.is_given(column)]
    if table.having("piece_time", "rate") and durations:
        bare = [c for c in table.having("rate") if table.label(c).isalpha() and not table.is_given(c)]
        if bare and not words.rate_unit(table.label(bare[0])):
            cause = "may be pieces in an hour, or a price or a setting, since another column has times."
            raise table.ask_of(bare[0], cause, "skip", "rate")
        if table.having("job"):
            raise table.ask_of(
                durations[0],
                "may be a fixed time to add to that of the pieces, or their sum.",
                "setup",
                "skip",
            )
        table.give(durations, "setup", BOTH)
    _ask_about_rivals(table, ("duration",))
    for column in table.having("duration") if quantities else ():
        if table.is_given(column):
            continue
        if table.having("per"):
            table.give(column, "piece_time", BOTH)
        elif table.having("job") and _WHOLE.search(words.plain(table.label(column))):
            advice = table.advice(table.setting({column: "piece_time"}))
            notes.append(
                f"Read {table.named(column)} as the time for the whole order. For one piece, "
                f"set roles={advice}."
            )
        else:
            # Beside a setup it is mostly for a piece, but SAP's `Processing` is for the order.
            whole = not table.having("setup") or words.plain(table.label(column)) == "processing"
            order = (
                ("duration", "piece_time") if table.having("job") and whole else ("piece_time", "duration")
            )
            rate = ["rate"] * ("rate" in words.plain(table.label(column)).split())
            cause = "may be the time for one piece, or for the whole order."
            raise table.ask_of(column, cause + " Or it is a rate." * bool(rate), *rate, *order)


def _has_a_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, str(cell))) or str(cell).startswith(("=", "#"))


def _settle_total(table: Table, quantities: bool) -> None:
    """A total is used only where its parts are not all there."""
    totals = table.having("total")
    if table.having("duration") or (quantities and table.having("piece_time", "rate", "cycle")):
        table.give(totals, "label")
    elif totals:
        table.give(table.having("piece_time", "rate", "cycle", "setup", "quantity"), "label")
        table.give(totals[0], "duration")


def _check_rates(table: Table) -> None:
    """Choosing one of several machines' rates would lose the other machines."""
    rates = table.having("rate")
    if len(rates) > 1 and not table.having(*PLACES) and not any(map(table.is_given, rates)):
        raise Unreadable(
            f"{capital(table.named(*rates))} hold rates, and no column names a machine. Give each machine "
            "a row, with the columns Step, Machine and Pieces per hour. Rows of one step are alternatives."
        )


def _ask_about_rivals(table: Table, roles: tuple[str, ...]) -> None:
    columns = table.having(*roles)
    if len(columns) > 1 and not all(map(table.is_given, columns)):
        given = [column for column in columns if table.is_given(column)]
        if given:
            table.give(set(columns) - set(given), "label")
            return
        own = {column: table.roles[column] for column in columns}
        settings = [dict.fromkeys(columns, "skip") | {kept: own[kept]} for kept in columns]
        if "rate" not in own.values():
            settings.append(own)
        cause = (
            f"{capital(table.named(*columns))} may each hold the time on the machine. "
            "Those that count are added up."
        )
        raise table.ask(cause, *map(table.setting, settings))


def settle_waits(table: Table) -> None:
    """No job waits after its last step, and few before their first."""
    table.give(table.having("rest"), "wait_after")
    keys = table.first("job") or table.first("product")
    jobs = filled_down(keys.cells) if keys else list(range(len(table.rows)))
    firsts = {job: at for at, job in reversed([*enumerate(jobs)])}.values()
    lasts = {job: at for at, job in enumerate(jobs)}.values()
    for column in table.having("wait"):
        cells = table.series(column).cells
        waits = [cell != "" and as_number(cell) != 0 for cell in cells]
        before, after = (any(waits[at] for at in rows) for rows in (firsts, lasts))
        if before == after and any(waits):
            cause = "may be a wait after its row's operation, or before it."
            raise table.ask_of(column, cause, "wait_after", "wait_before", "skip")
        table.give(column, "wait_before" if after else "wait_after", BOTH)


def settle_matrix_times(table: Table, orders: list[Table], quantities: bool) -> None:
    """Quantities multiply a matrix's times if its headers or the caller say so. Otherwise it asks."""
    timed = table.having("times", "duration")
    per_piece = [column for column in timed if words.meaning(table.label(column)) == "piece_time"]
    if per_piece and not quantities:
        table.give(per_piece, "piece_time")
        check_quantities(table, quantities)
    for one in () if len(per_piece) == len(timed) else (table, *orders):
        for column in one.having("quantity"):
            if not one.is_given(column):
                cause = "multiplies the times if they are for one piece. Or are they for the whole job?"
                raise one.ask_of(column, cause, "quantity", "skip")


def settle_base_quantity(table: Table, orders: list[Table]) -> None:
    """The orders say how many to make, so a quantity in their routings means something else."""
    if table.having("job") or not any(one.having("quantity") for one in orders if one.role == "orders"):
        return
    for column in table.having("quantity"):
        if set(values_of(table, column).numbers) <= {1} or table.having("per"):
            table.give(column, "label", VALUES)
        elif not table.is_given(column):
            raise table.ask_of(column, "may say for how many pieces the times are.", "per", "skip")
