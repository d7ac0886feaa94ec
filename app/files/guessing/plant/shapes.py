"""Decides whether a job visits the machines that it has times on, or runs on one of them."""

import re
from itertools import compress

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.lists import filled_down, names_in
from app.files.cells.numbers import as_number, is_gap
from app.files.guessing.columns.evidence import values_of
from app.files.guessing.columns.lists import has_steps
from app.files.guessing.tables.kinds import title_of
from app.files.notation.values import yes_or_no
from app.files.notes import Notes
from app.files.tables.joined import Joined
from app.files.tables.stacked import Stacked
from app.files.tables.table import Table

_LINE = re.compile(r"(line|linie|ligne|linea|linha|линия) ?\w{1,3}")


def settle_shape(table: Table, tables: list[Table], notes: Notes) -> None:
    if table.role == "jobs" and (visits := _visits(table, tables)):
        table.role = _shape(visits, table, tables, notes)


def _visits(table: Table, tables: list[Table]) -> list[tuple[str, ...]]:
    """The machines of each job that has several."""
    routes: dict[object, list[str]] = {}
    if table.having("times", "flag"):
        columns = [table.series(column) for column in table.having("flag") or table.having("times")]
        flags = bool(table.having("flag"))
        for at, series in enumerate(columns):
            able = (
                yes_or_no(as_text(c)) if flags else not is_gap(c) and as_number(c) != 0 for c in series.cells
            )
            for row in compress(range(len(table.rows)), able):
                routes.setdefault(row, []).append(series.label or f"M{at + 1}")
        if values_of(table, table.having("times", "flag")[0]).kind == "lists":
            return [("M1", "M2")]
    elif table.having("route") or len(table.having("machine")) == len(table.having("duration")) > 1:
        routes = dict(
            enumerate(
                map(
                    list,
                    zip(*(table.series(c).texts() for c in table.having("machine", "route")), strict=True),
                )
            )
        )
    elif table.having("machine", "group", "step", "operation"):
        keys = table.first("job") or table.first("routing", "product")
        whole = any(one.role == "orders" for one in tables)
        jobs = filled_down(keys.cells) if keys else [0 if whole else row for row in range(len(table.rows))]
        products = filled_down([*table.texts("product")])
        names = zip(*map(table.texts, ("machine", "group", "operation", "step")), strict=True)
        split = any(table.options.get(column, {}).get("split") for column in table.having("product"))
        for job, product, own in zip(jobs, products, names, strict=True):
            for key in names_in(str(product)) if split else [(job, product)]:
                routes.setdefault(key, []).append(next(filter(None, own), ""))
    once = bool(table.having("component"))
    distinct = dict.fromkeys(tuple(dict.fromkeys(own) if once else own) for own in routes.values())
    return [own for own in distinct if len(own) > 1]


def _groups(tables: list[Table]) -> dict[str, str]:
    rows = (
        zip(one.texts("machine"), one.texts("group"), strict=True) for one in tables if one.role != "unused"
    )
    return {words.key(name): group for own in rows for name, group in own if name and group}


def _shape(visits: list[tuple[str, ...]], table: Table, tables: list[Table], notes: Notes) -> str:
    roles = {other.role for other in tables if other.rows}
    if isinstance(table, Joined) and not table.having("step", "operation"):
        return "alternatives"
    if has_steps(table):
        return "routings"
    if table.having("flag") or not table.having("job", "product", "step", "operation", "times"):
        return "alternatives"
    if table.having("step", "operation", "route", "wait_before", "wait_after") or "machine_order" in roles:
        return "routings"
    groups = _groups(tables)
    centres = [{groups.get(words.key(name)) for name in own} for own in visits]
    trades = [{words.trade(name) for name in own} for own in visits]
    alike = any(all(len(own) == 1 and own != {None} for own in kinds) for kinds in (trades, centres))
    alike = alike or all(_LINE.fullmatch(words.plain(name)) for own in visits for name in own)
    unlike = any(len(own - {None}) > 1 for own in trades) or any(len(set(own)) < len(own) for own in visits)
    alike = alike or bool(table.having("rate"))
    timed = roles & {"downtime", "shifts"} or any(
        one.having("release", "start") for one in tables if one.role == "machines"
    )
    as_route, as_choice = ({table.key: role} for role in ("routings", "alternatives"))
    if title_of(table) == "routings" or unlike or not (alike or timed):
        order = "columns" if table.having("times") or isinstance(table, Stacked) else "rows"
        said = (
            f"Each job visits its machines in the order of the {order}. If it runs on only one of them, set "
            f"roles={table.advice(as_choice)}."
        )
        if title_of(table) == "routings" or unlike:
            notes.add(said)
        else:
            notes.assume("table_role", said, table.key)
        return "routings"
    if alike:
        notes.assume(
            "table_role",
            "The machines seem to be of one kind, so each job runs on one of them. "
            "If it visits them in turn, set "
            f"roles={table.advice(as_route)}.",
            table.key,
        )
        return "alternatives"
    raise table.ask(
        f"{table.top}: a job may run on one of its machines, or visit them in turn.", as_choice, as_route
    )
