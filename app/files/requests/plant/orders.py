"""Reads what the tables say of whole orders: quantities, dates, priorities and what they wait for."""

from dataclasses import dataclass, fields
from typing import Any

from app.files import words
from app.files.cells.numbers import Number, is_gap
from app.files.errors import Unreadable
from app.files.notes import Notes, some
from app.files.requests.long_form import natural
from app.files.requests.plant.keys import is_of_the_order, keys_of
from app.files.requests.plant.values import Values
from app.files.requests.plant.work import Work
from app.files.requests.times import Moment
from app.files.tables.progress import statuses, warn_of_unknown_statuses
from app.files.tables.table import Table
from app.files.words.values import priority, yes_or_no
from solvers.core.values.faults import quoted

_END_OF_DAY = "Read a due date with no time of day as the end of that day."
_MASSES, _HEAVY = ("weight", "poids", "peso", "waga", "vaha", "вес"), 20


@dataclass(slots=True)
class Order:
    id: str
    place: str
    product: str | None = None
    family: str | None = None
    quantity: Number | None = None
    done: Number | None = None
    release: Moment | None = None
    due: Moment | None = None
    weight: Number | None = None
    after: str | None = None
    before: str | None = None
    finished: bool | None = None

    def take(self, other: "Order") -> None:
        """What it lacks."""
        for name in _DETAILS:
            if getattr(self, name) is None:
                setattr(self, name, getattr(other, name))


_DETAILS = [one.name for one in fields(Order)][2:]


def gather_orders(
    work: Work, table: Table, tables: list[Table], values: Values, notes: Notes
) -> tuple[list[Order], str]:
    """From the table of the work and from those beside it. Also the field by which each finds its route."""

    def read(role: str) -> list[dict[str, Order]]:
        beside = (one for one in tables if one.role == role)
        return [read_orders(one, keys_of(one, notes, one_row_each=True), values, notes) for one in beside]

    own = read_orders(table, work.keys, values, notes)
    orders = [] if work.by_product else list(own.values())
    known = {words.key(order.id): order for order in orders}
    for order in (order for found in read("orders") for order in found.values()):
        if first := known.get(words.key(order.id)):
            first.take(order)
        else:
            orders.append(known.setdefault(words.key(order.id), order))
    for found in [own] * work.by_product + read("products"):
        products = {words.key(key): product for key, product in found.items()}
        for order in orders:
            if product := products.get(words.key(order.product or order.id)):
                order.family = order.family or product.family
                order.weight = product.weight if order.weight is None else order.weight
    if work.by_product:
        return orders, "product" if table.having("product") else ""
    # In a list of operations, a heading is no job.
    bare = [one.id for one in orders if one.id not in work.routes and one == Order(one.id, one.place)]
    if bare and table.having("machine", "group", "step"):
        notes.append(f"Left out the headings {some([*map(quoted, bare[:7])])}.")
        headings = set(bare)
        orders = [order for order in orders if order.id not in headings]
    return orders, "id"


def read_orders(table: Table, keys: list[str], values: Values, notes: Notes) -> dict[str, Order]:
    """A detail may stand in an order's first row only, or in all of them."""
    whole = [
        c for c in table.having("done", "status") if table.role == "orders" or is_of_the_order(table, c, keys)
    ]
    columns: dict[str, list[Any]] = {
        role: [text or None for text in table.texts(role)]
        for role in ("product", "family", "after", "before")
    }
    columns["quantity"] = values.amounts(table, "quantity")
    columns["release"] = values.points(table, "release")
    columns["due"] = values.points(table, "due", _END_OF_DAY)
    for column in (column for column in whole if table.roles[column] == "done"):
        columns["done"] = values.counts(table.series(column))
    if table.having("weight", "rank"):
        columns["weight"] = _weights(table, values, notes)
    if states := [statuses(table, column) for column in whole if table.roles[column] == "status"]:
        columns["finished"] = ["done" in own or None for own in zip(*states, strict=True)]
    _note_statuses(table, keys, notes)
    orders: dict[str, Order] = {}
    for at, key in enumerate(keys):
        order = orders.get(key) or orders.setdefault(key, Order(key, table.place(table.rows[at])))
        for name, cells in columns.items():
            known, value = getattr(order, name), cells[at]
            if known is None:
                setattr(order, name, value)
            elif value is not None and value != known:
                _disagree(order, name, value, table, at, values, notes)
    return orders


def _disagree(
    order: Order, name: str, value: Any, table: Table, at: int, values: Values, notes: Notes
) -> None:
    """The rows of a list of operations may each have their own."""
    if name == "product" and words.key(value) == words.key(order.product or ""):
        return
    if table.role in ("orders", "products") or name == "weight":
        earlier = order.place[0].lower() + order.place[1:]
        cause = f"{quoted(order.id)} is already in {earlier}, with another {name}."
        raise Unreadable(f"{table.place(table.rows[at])}: {cause}")
    if name == "due" and order.due is not None:
        order.due = max(order.due, value, key=values.number)
        notes.wish("The operations of a job have different due dates. Only the last is kept.")
    elif name == "release" and order.release is not None:
        order.release = min(order.release, value, key=values.number)
        notes.rule("The operations of a job have different releases. Only the first is kept.")
    elif name in ("after", "before"):
        setattr(order, name, f"{getattr(order, name)},{value}")


def _weights(table: Table, values: Values, notes: Notes) -> list[Number | None]:
    series = table.series(column := table.having("weight", "rank")[0])
    texts = ["" if is_gap(text) else text for text in series.texts()]
    if table.roles[column] == "rank":
        ranks = sorted({natural(text) for text in texts} - {""}, reverse=True)
        levels = {rank: at for at, rank in enumerate(ranks, 1)}
        notes.add(f"Read the ranks as weights: {len(ranks)} for the first, down to 1 for the last.")
        return [levels.get(natural(text)) for text in texts]
    named = {text: priority(text) for text in set(texts) - {""}}
    if named and all(named.values()):
        notes.add("Read the priorities as weights: 0.5 for low, 1 for normal, 2 for high and 4 for urgent.")
        return [named.get(text) for text in texts]
    answers = [yes_or_no(text) for text in texts]
    if None not in answers and words.meaning(series.label) != "weight":
        notes.add("Read yes and no as weights: 2 for yes and 1 for no.")
        return [1 + bool(answer) for answer in answers]
    weights = values.counts(series)
    if words.plain(series.label) in _MASSES and min(filter(None, weights), default=0) > _HEAVY:
        advice = table.advice(table.setting({column: "skip"}))
        notes.wish(
            f"Read {table.named(column)} as how much lateness matters. If it is a mass, set roles={advice}."
        )
    return weights


def _note_statuses(table: Table, keys: list[str], notes: Notes) -> None:
    for column in table.having("status"):
        warn_of_unknown_statuses(table, column, notes)
        states = statuses(table, column)
        for state, what in (
            ("held", "is on hold, and is planned all the same"),
            ("running", "is under way, and is planned in full, as if it could still move"),
        ):
            if jobs := list(
                dict.fromkeys(key for key, one in zip(keys, states, strict=True) if one == state)
            ):
                notes.wish(f"Work of {some([*map(quoted, jobs[:7])])} {what}.")
