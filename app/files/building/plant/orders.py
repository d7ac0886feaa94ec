"""Reads what the tables say of whole orders: quantities, dates, priorities and what they wait for."""

from dataclasses import dataclass, fields
from typing import Any

from app.files.building.long_form import natural
from app.files.building.plant.floor_rules import metadata_in, needs_in
from app.files.building.plant.keys import keys_of, of_the_order
from app.files.building.plant.values import Values
from app.files.building.plant.work import Need, Work
from app.files.building.times import Moment
from app.files.cells.numbers import Number, is_gap
from app.files.errors import fault
from app.files.notation.names import name_key
from app.files.notes import Notes, some
from app.files.profiles.mapping import Mapped
from app.files.profiles.roles import WORK
from solvers.core.values.faults import quoted

_END_OF_DAY = "Read a due date with no time of day as the end of that day."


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
    routing: str | None = None
    deadline: Moment | None = None
    metadata: dict[str, Any] | None = None
    needs: tuple[Need, ...] | None = None
    size: Number | None = None
    """Both hold for all its operations."""
    machines: str | None = None
    """Those to which it is limited."""

    def take(self, other: "Order") -> None:
        """What it lacks."""
        for name in _DETAILS:
            if getattr(self, name) is None:
                setattr(self, name, getattr(other, name))


_DETAILS = [one.name for one in fields(Order)][2:]


def gather_orders(
    work: Work, table: Mapped, tables: list[Mapped], values: Values, notes: Notes
) -> tuple[list[Order], str]:
    """From the table of the work and from those beside it. Also the field by which each finds its route."""

    def read(role: str) -> list[dict[str, Order]]:
        beside = (one for one in tables if one.role == role)
        return [read_orders(one, keys_of(one, notes, one_row_each=True), values, notes) for one in beside]

    own = read_orders(table, work.keys, values, notes)
    orders = [] if work.by_product else list(own.values())
    known = {name_key(order.id): order for order in orders}
    for order in (order for found in read("orders") for order in found.values()):
        if first := known.get(name_key(order.id)):
            first.take(order)
        else:
            orders.append(known.setdefault(name_key(order.id), order))
    for found in [own] * work.by_product + read("products"):
        products = {name_key(key): product for key, product in found.items()}
        for order in orders:
            if product := products.get(name_key(order.product or order.id)):
                order.family = order.family or product.family
                order.weight = product.weight if order.weight is None else order.weight
                order.needs, order.size = order.needs or product.needs, order.size or product.size
    if work.by_product:
        return orders, next((role for role in ("routing", "product") if table.having(role)), "")
    # In a list of operations, a heading is no job.
    bare = [one.id for one in orders if one.id not in work.routes and one == Order(one.id, one.place)]
    if bare and table.having("machine", "group", "step"):
        notes.append(f"Left out the headings {some([*map(quoted, bare[:7])])}.")
        headings = set(bare)
        orders = [order for order in orders if order.id not in headings]
    return orders, "id"


def read_orders(table: Mapped, keys: list[str], values: Values, notes: Notes) -> dict[str, Order]:
    """A detail may stand in an order's first row only, or in all of them."""
    whole = of_the_order(table, "done", "status")
    columns: dict[str, list[Any]] = {
        role: [text or None for text in table.texts(role)]
        for role in ("product", "routing", "family", "after", "before")
    }
    columns["quantity"] = values.amounts(table, "quantity")
    columns["release"] = values.points(table, "release")
    columns["due"] = values.points(table, "due", _END_OF_DAY)
    columns["deadline"] = values.points(table, "hard_deadline", _END_OF_DAY)
    columns["metadata"] = metadata_in(table, of_the_order(table, "metadata"))
    if table.role not in WORK:
        columns["needs"] = [needs or None for needs in needs_in(table, values)]
        columns["size"] = values.amounts(table, "size")
        columns["machines"] = [text or None for text in table.texts("machine")]
    for column in (column for column in table.having("done") if column in whole):
        columns["done"] = values.done(table, column)
    if table.having("weight", "rank"):
        columns["weight"] = _weights(table, values, notes)
    if states := [table.series(column).cells for column in table.having("status") if column in whole]:
        columns["finished"] = ["done" in own or None for own in zip(*states, strict=True)]
    _note_statuses(table, keys, notes)
    columns = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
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
    order: Order, name: str, value: Any, table: Mapped, at: int, values: Values, notes: Notes
) -> None:
    """The rows of a list of operations may each have their own."""
    if name == "product" and name_key(value) == name_key(order.product or ""):
        return
    if table.role in ("orders", "products") or name == "weight":
        earlier = order.place[0].lower() + order.place[1:]
        cause = f"{quoted(order.id)} is already in {earlier}, with another {name}."
        raise fault(table.place(table.rows[at]), cause, "repeated_id")
    if name == "due" and order.due is not None:
        order.due = max(order.due, value, key=values.number)
        notes.wish("The operations of a job have different due dates. Only the last is kept.")
    elif name == "release" and order.release is not None:
        order.release = min(order.release, value, key=values.number)
        notes.rule("The operations of a job have different releases. Only the first is kept.")
    elif name == "deadline" and order.deadline is not None:
        order.deadline = min(order.deadline, value, key=values.number)
    elif name == "metadata":
        order.metadata = value | order.metadata
    elif name in ("after", "before"):
        setattr(order, name, f"{getattr(order, name)},{value}")


def _weights(table: Mapped, values: Values, notes: Notes) -> list[Number | None]:
    series = table.series(column := table.having("weight", "rank")[0])
    texts = ["" if is_gap(text) else text for text in series.texts()]
    if table.columns[column].role == "rank":
        ranks = sorted({natural(text) for text in texts} - {""}, reverse=True)
        levels = {rank: at for at, rank in enumerate(ranks, 1)}
        notes.add(f"Read the ranks as weights: {len(ranks)} for the first, down to 1 for the last.")
        return [levels.get(natural(text)) for text in texts]
    return values.counts(series)


def _note_statuses(table: Mapped, keys: list[str], notes: Notes) -> None:
    for column in table.having("status"):
        states = table.series(column).cells
        for state, what in (
            ("held", "is on hold, and is planned all the same"),
            ("running", "is under way, and is planned in full, as if it could still move"),
        ):
            if jobs := list(
                dict.fromkeys(key for key, one in zip(keys, states, strict=True) if one == state)
            ):
                notes.wish(f"Work of {some([*map(quoted, jobs[:7])])} {what}.")
