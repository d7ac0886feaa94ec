"""Gives the columns of a plant's operations, orders and products their roles."""

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.numbers import as_number, is_gap
from app.files.errors import Unreadable
from app.files.hints import Hints
from app.files.notes import Notes, capital
from app.files.tables.evidence import KEYS, PLACES, WORK_TIMES, unnamed_numbers, values_of
from app.files.tables.given import apply_columns
from app.files.tables.identities import filled_down, settle_ids, settle_steps, steps_by_values
from app.files.tables.kinds import is_exported
from app.files.tables.lists import by_position, finish, has_one_time, is_long, join_time_of_day
from app.files.tables.matrix import give_matrix_roles
from app.files.tables.plant.times import settle_matrix_times, settle_times, settle_waits
from app.files.tables.table import BOTH, PLACE, VALUES, Table
from app.files.tables.tidying import check_widths
from app.files.words.values import priority

_OF_AN_OPERATION = (
    *(
        "step",
        "operation",
        "machine",
        "group",
        "alternative",
        "route",
        "duration",
        "setup",
        "piece_time",
        "rate",
    ),
    *(
        "per",
        "unit",
        "wait_before",
        "wait_after",
        "unbroken",
        "count",
        "calendar",
        "efficiency",
        "actual_end",
    ),
)
_RULES = ("unkept", "capacity", "setup", "wait", "rest", "wait_before", "wait_after", "machine", "group")
_OF_AN_ORDER = (
    *("job", "product", "family", "quantity", "done", "status", "release", "due", "time_of_day", "weight"),
    *("rank", "after", "component", "unkept", "skip"),
)


def names_of(table: Table, column: int) -> set[str]:
    return {words.key(as_text(cell)) for cell in set(table.series(column).cells)} - {""}


def give_work_roles(
    table: Table, tables: list[Table], families: set[str], hints: Hints, notes: Notes
) -> Table:
    """Returns the table, turned if its jobs run across. `families` are those that changeovers name."""
    orders = [other for other in tables if other.role in ("orders", "products") and other.rows]
    for other in orders:
        settle_ids(other, products=True)
    if hints.columns:
        apply_columns(table, hints.columns, set())
    quantities = any(values_of(one, c).cells for one in (table, *orders) for c in one.having("quantity"))
    if is_exported(table) and not table.having(*WORK_TIMES):
        return table
    listed = _is_list(table, hints)
    if listed:
        _give_list_roles(table, tables, hints, notes)
    else:
        table = give_matrix_roles(table, hints, notes, plant=True)
    _match_keys(table, orders)
    _find_families([table, *orders], families)
    for one in (table, *orders):
        _settle_details(one, tables, notes)
    if listed:
        settle_times(table, quantities, notes)
        settle_waits(table)
        steps_by_values(table)
    else:
        settle_matrix_times(table, orders, quantities)
    for one in (table, *orders):
        own = (*_OF_AN_OPERATION, "times", "flag") if one is table else ()
        _leave_out(one, (*_OF_AN_ORDER, *own), notes, say=listed or one is not table)
    return table


def _is_list(table: Table, hints: Hints) -> bool:
    if hints.layout in ("jobs-down", "machines-down"):
        return False
    timed = set(table.having(*WORK_TIMES)) - set(unnamed_numbers(table))
    placed = table.having(*PLACES) and not unnamed_numbers(table)
    return (
        is_long(table, hints)
        or bool(hints.columns)
        or (bool(timed) and (has_one_time(table) or bool(placed)))
    )


def _give_list_roles(table: Table, tables: list[Table], hints: Hints, notes: Notes) -> None:
    orders = [other for other in tables if other.role in ("orders", "products") and other.rows]
    long = is_long(table, hints)
    settle_ids(table, products=True)
    settle_steps(table)
    if not table.having(*WORK_TIMES):
        runs = [column for column in table.having("tag") if words.plain(table.label(column)) == "run"]
        table.give(runs or table.having("days")[:1], "duration", BOTH)
    free = table.having(None, "tag", "family", "trait")
    if not table.having(*KEYS) and table.header and free:
        known = set().union(*(names_of(one, column) for one in orders for column in one.columns()))
        if shared := [column for column in free if names_of(table, column) & known]:
            table.give(shared[0], "product", VALUES)
        elif free[0] == table.columns()[0] and not orders and not long:
            table.give(free[0], "job", PLACE)
    found = {"job": KEYS, "machine": (*PLACES, "operation", "step"), "duration": WORK_TIMES}
    if long and (missing := tuple(role for role, roles in found.items() if not table.having(*roles))):
        by_position(table, missing, notes)
    if long and not table.having(*PLACES) and not any(one.role == "eligibility" for one in tables):
        _take_steps_for_machines(table, notes)
    if table.having(*WORK_TIMES):
        check_widths(table, max(table.having(*WORK_TIMES, *PLACES)))


def _take_steps_for_machines(table: Table, notes: Notes) -> None:
    """An operation's name may be its work centre. A step's number seldom is."""
    if names := table.having("operation"):
        notes.append(f"No column names machines, so each name in {table.named(names[0])} is one.")
    elif table.having(*WORK_TIMES):
        cause = "numbers the steps, and no column names their machines. Add one. Or is each step a machine?"
        raise table.ask_of(table.having("step")[0], cause, "machine")


def _match_keys(table: Table, orders: list[Table]) -> None:
    """Finds, by the values that they share, the columns that lead from an order to its operations."""
    for other in orders:
        if not table.having("job", "product", "family"):
            continue
        own, theirs = _shared_columns(table, other)
        if other.roles.get(theirs) != "job" or other.role == "products":
            if table.roles[own] != "product" and other.role == "orders":
                table.give(table.having("job"), "label")
            for one, kept in ((table, own), (other, theirs)):
                if one is other or other.role == "orders":
                    one.give([column for column in one.having("product") if column != kept], "label")
                    one.give(kept, "product", BOTH)
        elif table.roles[own] != "job":
            table.give(table.having("job"), "label")
            table.give(own, "job", VALUES)


def _shared_columns(table: Table, orders: Table) -> tuple[int, int]:
    names = {column: names_of(table, column) for column in table.having("job", "product", "family")}
    wanted = {
        c: names_of(orders, c) for c in orders.having("job", "product", "family", "label", "tag", None)[:30]
    }

    def claim(pair: tuple[int, int]) -> tuple[bool, ...]:
        own, theirs = table.roles[pair[0]], orders.roles.get(pair[1])
        return (
            own == theirs == "job",
            own == theirs != "family",
            wanted[pair[1]] <= names[pair[0]],
            theirs in KEYS,
        )

    pairs = [(own, theirs) for own in names for theirs in wanted if names[own] & wanted[theirs]]
    if not pairs:
        raise Unreadable(
            f"{orders.top} starts a table of {orders.role}, but it names none of the jobs or products in "
            f"{table.named(min(names))}. Make them agree."
        )
    return max(pairs, key=claim)


def _find_families(tables: list[Table], families: set[str]) -> None:
    """The column whose values the changeovers name decides them, whatever its header."""
    roles = ("family", "product", "job", "trait", "tag", "label", "skip", "end", "unkept", None)
    shares = [
        (len(names_of(table, column) & families), -roles.index(table.roles.get(column)), -at, column)
        for at, table in enumerate(tables)
        for column in table.having(*roles)[:30]
        if families and (not table.is_given(column) or table.roles[column] != "skip")
    ]
    shared, _, at, column = max(shares, default=(0, 0, 0, 0))
    if shared:
        for table in tables:
            table.give(
                [one for one in table.having("family") if not names_of(table, one) & families], "label"
            )
        if tables[-at].roles.get(column) not in ("job", "product"):
            tables[-at].give(column, "family", BOTH)


def _settle_details(table: Table, tables: list[Table], notes: Notes) -> None:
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
        for c in table.having("end", "date", None)
        if values_of(table, c).kind == "dates" and _per_job(table, c)
    ]
    if dated and not any(one.having("due") for one in tables):
        raise table.ask_of(
            dated[0], "has dates, and no other column has due dates.", "due", "release", "skip"
        )
    for column in table.having("start")[:1] if not table.having("release") else ():
        advice = table.advice(table.setting({column: "release"}))
        notes.wish(f"Left out {table.named(column)}. If no job may begin before it, set roles={advice}.")
        table.give(column, "skip")


def _by_job(table: Table, column: int) -> dict[object, set[object]]:
    keys = table.first("job") or table.first("product")
    groups: dict[object, set[object]] = {}
    jobs = filled_down(keys.cells) if keys else range(len(table.rows))
    for job, cell in zip(jobs, table.series(column).cells, strict=True):
        groups.setdefault(job, set()).update([cell] if cell != "" else [])
    return groups


def _per_job(table: Table, column: int) -> bool:
    return all(len(cells) < 2 for cells in _by_job(table, column).values())


def _settle_products(table: Table) -> None:
    """An order's rows may name several products: those that it makes, or those that it is made of."""
    products = table.having("product")
    if not table.having("job") or not products:
        table.give(products[1:], "label")
        return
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
    if len({tuple(table.series(column).cells) for column in columns}) > 1:
        settings = (table.setting(dict.fromkeys(columns, "skip") | {kept: role}) for kept in columns)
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


def _leave_out(table: Table, roles: tuple[str, ...], notes: Notes, *, say: bool) -> None:
    one_only(table, "quantity")
    for column in table.columns():
        role = table.roles.get(column)
        if role in _RULES and (role == "unkept" or role not in roles):
            note_unkept(table, column, notes)
        elif role not in roles:
            table.give(column, "skip")
    finish(table, notes if say else Notes(), kept=())


def note_unkept(table: Table, column: int, notes: Notes) -> None:
    table.give(column, "unkept")
    if not all(is_gap(cell) or as_number(cell) == 0 for cell in set(table.series(column).cells)):
        notes.rule(f"Left out {table.named(column)}: a plant cannot hold that rule yet, so it is not kept.")
