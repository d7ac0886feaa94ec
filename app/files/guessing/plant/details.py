"""Settles the columns that tell of a whole order: its product, quantity, dates and priority."""

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.lists import filled_down
from app.files.cells.numbers import as_number, is_gap
from app.files.guessing.columns.evidence import PLACES, WORK_TIMES, values_of
from app.files.guessing.columns.identities import cells_by_job
from app.files.guessing.columns.lists import join_time_of_day
from app.files.notes import Notes, capital
from app.files.tables.table import BOTH, VALUES, Table
from app.files.words.values import priority


def settle_details(table: Table, tables: list[Table], notes: Notes) -> None:
    empty = [
        c
        for c in table.columns()
        if table.roles.get(c) not in ("times", "flag") and not values_of(table, c).cells
    ]
    table.give(
        [column for column in empty if table.roles.get(column) not in (*PLACES, *WORK_TIMES)], "skip", VALUES
    )
    if not table.having("due"):
        table.give(table.having("delivery")[:1], "due")
    for role in ("due", "release"):
        join_time_of_day(table, role)
    _settle_products(table)
    _settle_quantities(table)
    for role in ("due", "release", "weight", "done"):
        one_only(table, role)
    for column in table.having("priority"):
        _settle_priority(table, column, tables)
    dated = [
        c
        for c in table.having("end", "date", "label", None)
        if (table.roles.get(c) != "label" or words.role(table.label(c)) == "other")
        and values_of(table, c).kind == "dates"
        and not words.tells_of_the_past(table.label(c))
        and _per_job(table, c)
    ]
    if dated and not any(one.having("due") for one in tables):
        column = max(dated, key=lambda c: "end" in map(words.role, words.plain(table.label(c)).split()))
        raise table.ask_of(column, "has dates, and no other column has due dates.", "due", "release", "skip")
    for column in table.having("start")[:1] if not table.having("release") else ():
        advice = table.advice(table.setting({column: "release"}))
        notes.wish(f"Left out {table.named(column)}. If no job may begin before it, set roles={advice}.")
        table.leave_out([column])


def _per_job(table: Table, column: int) -> bool:
    keyed = table.having("job", "product")
    return not keyed or all(len(set(cells)) < 2 for cells in cells_by_job(table, column))


def _settle_products(table: Table) -> None:
    """An order's rows may name several products: those that it makes, or those that it is made of."""
    products = table.having("product")
    if not table.having("job") or not products:
        table.give(products[1:], "label")
        return
    _check_order_lines(table, products[0])
    steady = [column for column in products if _per_job(table, column)]
    if steady:
        table.give([column for column in products if column not in steady], "component", VALUES)
        table.give(steady[1:], "label")
    elif table.having(*PLACES) and not table.is_given(products[0]):
        cause = "changes within an order. It may list the parts that go into it, or several things to make."
        raise table.ask_of(
            products[0],
            cause,
            *(("component", "product") if _same_work(table, products[0]) else ("product", "component")),
        )


def _check_order_lines(table: Table, product: int) -> None:
    """`Order, Line, Item` may number the lines of a sales order."""
    for column in () if _per_job(table, product) else table.having("machine"):
        numbered = values_of(table, column).kind == "numbers" and table.roles.get(column - 1) == "job"
        if numbered and words.plain(table.label(column)).startswith("line") and not table.is_given(column):
            raise table.ask_of(column, "may number an order's items, or name machines.", "skip", "machine")


def _same_work(table: Table, product: int) -> bool:
    jobs = filled_down(table.series(table.having("job")[0]).cells)
    work = list(
        zip(jobs, *(table.series(c).cells for c in table.having(*PLACES, *WORK_TIMES, "step")), strict=True)
    )
    return len(set(work)) < len(set(zip(work, table.series(product).cells, strict=True)))


def _settle_quantities(table: Table) -> None:
    columns = table.having("quantity")
    table.give([column for column in columns if values_of(table, column).kind in ("dates", "hours")], "label")
    left = [
        c for c in columns if {"remaining", "open", "restmenge"} & set(words.plain(table.label(c)).split())
    ]
    if left:
        table.give([column for column in columns + table.having("done") if column != left[0]], "label")
    for column in table.having("quantity") if table.having("component") else ():
        bare = len(words.plain(table.label(column)).split()) == 1
        if not _per_job(table, column) or (bare and table.roles.get(column - 1) == "component"):
            table.give(column, "component", VALUES)


def one_only(table: Table, role: str) -> None:
    """Asks which of several columns has the role, unless they agree."""
    columns = table.having(role)
    columns = [column for column in columns if table.is_given(column)] or columns
    if len({table.options.get(column, {}).get("of") for column in columns} - {None}) > 1:
        return
    if len({tuple(table.series(column).cells) for column in columns}) > 1:
        settings = (
            table.setting(dict.fromkeys(columns, other) | {kept: role})
            for other in ("unkept", "skip")
            for kept in columns
        )
        raise table.ask(
            f"{capital(table.named(*columns))} may each hold the {role.replace('_', ' ')}.", *settings
        )
    table.give([column for column in table.having(role) if column not in columns[:1]], "label")


def _settle_priority(table: Table, column: int, tables: list[Table]) -> None:
    cells = {cell for cell in table.series(column).cells if not is_gap(cell)}
    if len(cells) < 2 or any(one.having("weight", "rank") for one in (table, *tables)):
        table.give(column, "label", VALUES)
    elif all(priority(as_text(cell)) for cell in cells):
        table.give(column, "weight", BOTH)
    elif all(as_number(cell) is not None for cell in cells):
        cause = "may be a rank, where 1 matters most, or a weight, where the highest does."
        raise table.ask_of(column, cause, "rank", "weight", "skip")
    elif len({len(as_text(cell)) for cell in cells}) == 1:
        raise table.ask_of(
            column, "may be a rank, where the first in the alphabet matters most.", "rank", "skip"
        )
    else:
        table.give(column, "unkept", VALUES)
