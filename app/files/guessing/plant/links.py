"""Finds, by the values that they share, the columns that link a plant's tables."""

from app.files import words
from app.files.cells.lists import names_in
from app.files.errors import Unreadable
from app.files.guessing.columns.evidence import KEYS
from app.files.guessing.columns.names import names_of
from app.files.tables.table import BOTH, VALUES, Table


def match_keys(table: Table, orders: list[Table]) -> None:
    """The columns that lead from an order to its operations."""
    for other in orders:
        if not table.having("job", "product", "family") or (
            table.having("routing") and other.having("routing")
        ):
            continue
        if not table.having("job") and not other.having("product") and _adds_to_orders(other, orders):
            continue
        _split_products(table, other)
        own, theirs = _shared_columns(table, other)
        if other.roles.get(theirs) != "job" or other.role == "products":
            # A routing's own id is no order's.
            bare = all(words.meaning(table.label(column)) == "id" for column in table.having("job"))
            if (table.roles[own] != "product" or bare) and other.role == "orders":
                table.give(table.having("job"), "label")
            for one, kept in ((table, own), (other, theirs)):
                if one is other or other.role == "orders":
                    one.give([column for column in one.having("product") if column != kept], "label")
                    one.give(kept, "product", BOTH)
        elif table.roles[own] != "job":
            table.give(table.having("job"), "label")
            table.give(own, "job", VALUES)


def _adds_to_orders(table: Table, orders: list[Table]) -> bool:
    """Whether it names the orders of another table, which has their products."""
    own = set().union(*(names_of(table, column) for column in table.having("job")))
    return any(own & names_of(one, c) for one in orders if one.having("product") for c in one.having("job"))


def _split_products(table: Table, orders: Table) -> None:
    """A cell such as `Cola|Tonic` stands for each of the orders' products that it lists."""
    wanted = set().union(*(names_of(orders, column) for column in orders.having("product")))
    for column in table.having("product") if not table.having("job") else ():
        lists = [parts for name in names_of(table, column) - wanted if len(parts := names_in(name)) > 1]
        if any(words.key(part) in wanted for parts in lists for part in parts):
            table.options.setdefault(column, {})["split"] = True


def _shared_columns(table: Table, orders: Table) -> tuple[int, int]:
    names = {column: names_of(table, column) for column in table.having("job", "product", "family")}
    for column in (column for column in names if table.options.get(column, {}).get("split")):
        names[column] = {words.key(part) for name in names[column] for part in names_in(name)}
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


def find_families(tables: list[Table], families: set[str]) -> None:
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
