"""Decides whether a job visits the machines that it has times on, or runs on one of them."""

import re
from itertools import pairwise

from app.files import words
from app.files.notes import Notes
from app.files.requests.plant.shop import Shop
from app.files.requests.plant.work import Work
from app.files.tables.kinds import title_of
from app.files.tables.lists import has_steps
from app.files.tables.table import Table
from app.files.tables.wide.stacked import Stacked

_LINE = re.compile(r"(line|linie|ligne|linea|linha|линия) ?\w{1,3}")


def settle_shape(work: Work, table: Table, tables: list[Table], shop: Shop, notes: Notes) -> None:
    if table.role == "jobs" and any(len(route) > 1 for route in work.routes.values()):
        table.role = _shape(work, table, tables, shop, notes)
    if table.role == "alternatives":
        for route in work.routes.values():
            if route:
                route[0].ways = [way for step in route for way in step.ways]
                route[0].name, route[1:] = "", []


def _shape(work: Work, table: Table, tables: list[Table], shop: Shop, notes: Notes) -> str:
    roles = {other.role for other in tables if other.rows}
    if has_steps(table):
        return "routings"
    if table.having("flag") or not table.having("job", "product", "step", "operation", "times"):
        return "alternatives"
    if table.having("step", "operation", "route", "wait_before", "wait_after") or "machine_order" in roles:
        return "routings"
    names = {tuple(way.machine for step in route for way in step.ways) for route in work.routes.values()}
    visits = [own for own in names if len(own) > 1]
    trades = [{words.trade(name) for name in own} for own in visits]
    alike = all(len(own) == 1 and own != {None} for own in trades) or all(map(shop.share_a_group, visits))
    alike = alike or all(_LINE.fullmatch(words.plain(name)) for own in visits for name in own)
    unlike = any(len(own - {None}) > 1 for own in trades) or any(len(set(own)) < len(own) for own in visits)
    alike = alike or bool(table.having("rate"))
    timed = roles & {"downtime", "shifts"} or any(
        one.having("release", "start") for one in tables if one.role == "machines"
    )
    as_route, as_choice = ({table.key: role} for role in ("routings", "alternatives"))
    if title_of(table) == "routings" or unlike or not (alike or timed):
        order = "columns" if table.having("times") or isinstance(table, Stacked) else "rows"
        # A list of pairs that all keep one order may as well say who can do what.
        staged = any("stage" in words.plain(table.label(column)) for column in table.having("machine"))
        sure = (
            unlike or staged or order == "columns" or title_of(table) == "routings" or _orders_differ(visits)
        )
        (notes.append if sure else notes.wish)(
            f"Each job visits its machines in the order of the {order}. If it runs on only one of them, set "
            f"roles={table.advice(as_choice)}."
        )
        return "routings"
    if alike:
        notes.append(
            "The machines seem to be of one kind, so each job runs on one of them. "
            "If it visits them in turn, set "
            f"roles={table.advice(as_route)}."
        )
        return "alternatives"
    raise table.ask(
        f"{table.top}: a job may run on one of its machines, or visit them in turn.", as_choice, as_route
    )


def _orders_differ(visits: list[tuple[str, ...]]) -> bool:
    pairs = {pair for own in visits for pair in pairwise(own)}
    return any((after, before) in pairs for before, after in pairs)
