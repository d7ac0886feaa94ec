"""Writes the roles that a guess has given as a profile."""

from collections import Counter
from typing import Any, NamedTuple

from app.files.cells.grid import Allowance, Row, is_value
from app.files.errors import PLANT, UNRELATED
from app.files.guessing.plant.rates import rate_time
from app.files.guessing.proposal.columns import columns_of
from app.files.hints import Hints
from app.files.notation.names import name_key
from app.files.notes import Notes
from app.files.profiles.mapping import mapped
from app.files.profiles.model import (
    SECONDS_IN,
    Profile,
    ProfileClock,
    ProfileColumn,
    ProfileFormat,
    ProfileTable,
)
from app.files.profiles.roles import TABLE_ROLES, WORK
from app.files.profiles.rows import data_rows, first_text, whole_text
from app.files.profiles.stacks import stack_of
from app.files.tables.joined import Joined
from app.files.tables.stacked import Stacked
from app.files.tables.table import Table, Turned

Pairs = list[tuple[ProfileTable, Table]]


class Proposal(NamedTuple):
    profile: Profile
    pairs: Pairs
    """Each table of the profile, with the file's table that it describes."""


def propose_profile(
    tables: list[Table], problem: str, hints: Hints, allowance: Allowance, notes: Notes
) -> Proposal:
    pairs: Pairs = []
    columns: dict[Table, list[tuple[int, ProfileColumn]]] = {}
    for table in tables:
        role = _role(table, problem)
        if table.rows or (table.header and role != "unused"):
            with table.with_fixed_roles():
                columns[table] = (
                    columns_of(table, role, problem, notes) if table.rows else _without_rows(table)
                )
            pairs += _described(table, role if table.rows else "unused", columns[table])
    shift_hours = hints.shift_hours
    shifts = [pair for pair in pairs if pair[0].role in ("shifts", "machines")]
    for table, place, column in ((table, *pair) for table, own in columns.items() for pair in own):
        if column.role == "rate":
            timed = [
                one
                for one in mapped(shifts, allowance, guessed=True)
                if one.having("start", "hours", "weekday")
            ]
            seconds, hours = rate_time(table, place, timed, hints, notes)
            unit = next(
                (unit for unit, one in SECONDS_IN.items() if one == seconds), "hours" if seconds else "shifts"
            )
            column.unit, shift_hours = unit, hours or shift_hours
            column.per = seconds / 3600 if seconds and seconds not in SECONDS_IN.values() else None
    _skip_rows(pairs)
    given = hints.model_dump(include={"encoding", "delimiter", "decimal", "dates", "plain_durations"})
    parts = {(own.source, id(own.sheet)) for own in (_original(table) for _, table in pairs)}
    profile = Profile.model_construct(
        version=1,
        problem=problem,
        format=ProfileFormat(**given, side_by_side=len(parts) > len({source for source, _ in parts})),
        clock=ProfileClock(unit=hints.unit, timezone=hints.timezone, shift_hours=shift_hours),
        machines=hints.machines,
        route=hints.route,
        tables=[own for own, _ in pairs],
    )
    return Proposal(profile, pairs)


def _role(table: Table, problem: str) -> str:
    read = problem == PLANT or table.role in WORK or (table.role, problem) == ("downtime", UNRELATED)
    return table.role if read and table.role in TABLE_ROLES else "unused"


def _without_rows(table: Table) -> list[tuple[int, ProfileColumn]]:
    """Its roles cannot be guessed yet. If a later file has rows in it, they get a warning."""
    return [(place, ProfileColumn(header=header, role="unkept")) for place, header in table.headers().items()]


def _described(table: Table, role: str, columns: list[tuple[int, ProfileColumn]], **settled: Any) -> Pairs:
    settled = {name: one for name, one in table.settled.items() if name != "order"} | settled
    if isinstance(table, Joined):
        left, right = table.left.headers(), table.right.headers()
        headers = left | {table.offset + place: header for place, header in right.items()}
        renamed = {header: headers[place] for place, header in table.headers().items() if place in headers}
        keys = {table.offset + other: left[own] for own, other in table.keys}
        for place, column in columns:
            column.header, column.joins = headers.get(place, column.header), keys.get(place, column.joins)
            column.unit_column = renamed.get(column.unit_column or "", column.unit_column)
        own = [(place - table.offset, column) for place, column in columns if place >= table.offset]
        return [
            *_described(table.left, role, [pair for pair in columns if pair[0] < table.offset], **settled),
            *_described(table.right, "details", own, joins=table.key),
        ]
    original = _original(table)
    profile = ProfileTable(
        name=table.key,
        role=role,
        columns=[column for _, column in columns],
        header_rows=2 if original.above else 1 if original.header else 0,
        turned=isinstance(table, Turned),
        stack=stack_of(table) if isinstance(table, Stacked) else None,
        **settled,
    )
    return [(profile, table)]


def _original(table: Table) -> Table:
    return _original(table.original) if isinstance(table, Turned | Stacked) else table


def _skip_rows(pairs: Pairs) -> None:
    """Names the rows below each header that the guess has left out, and that no fixed rule would."""
    tops: dict[int, list[int]] = {}
    for table in (_original(table) for _, table in pairs):
        tops.setdefault(id(table.sheet), []).append((table.above or table.header or table.rows[0]).number)
    for profile, table in pairs:
        own = _original(table)
        if profile.role == "unused":
            continue
        if isinstance(table, Turned):
            kept = {row.number for row in table.rows}
            others = [column for column in own.all_columns()[bool(table.header) :] if column not in kept]
            profile.skip_rows = [own.label(column) for column in others if own.label(column)]
            profile.columns += [ProfileColumn(header=first_text(row), role="skip") for row in own.dropped]
            continue
        top = own.header.number if own.header else own.rows[0].number - 1
        end = min((one for one in tops[id(own.sheet)] if one > top + 1), default=2**62)
        below = Table(own.sheet, own.header, [row for row in own.sheet.rows if top < row.number < end])
        kept = {row.number for row in table.rows}
        if dropped := [row for row in data_rows(below, []) if row.number not in kept]:
            firsts = Counter(name_key(first_text(row)) for row in own.rows if row.number in kept)
            profile.skip_rows = list(dict.fromkeys(_named(row, firsts) for row in dropped))


def _named(row: Row, firsts: Counter[str]) -> str:
    """By its first cell, unless that is a number or also begins a row that is kept."""
    first = first_text(row)
    return (whole_text(row) if is_value(first) or firsts[name_key(first)] else first)[:40_000]
