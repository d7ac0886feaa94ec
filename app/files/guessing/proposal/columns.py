"""Writes down what a guess has made of one column: its role, its unit and the meanings of its values."""

import re
from typing import Any

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.lists import filled_down
from app.files.cells.numbers import as_number, is_gap
from app.files.errors import PLANT
from app.files.guessing.columns.evidence import PLACES, WORK_TIMES, values_of
from app.files.guessing.columns.identities import cells_by_job
from app.files.guessing.columns.statuses import share_unit, status_values
from app.files.notation.values import yes_or_no
from app.files.notes import Notes
from app.files.profiles.checking import SEVERAL, is_read
from app.files.profiles.model import SECONDS_IN, ProfileColumn
from app.files.profiles.roles import COLUMN_ROLES, LENGTHS, MOMENTS, PERIODS, WORK
from app.files.tables.table import Table
from app.files.words.values import means_a_break, means_everything, priority

_UNITS = {seconds: unit for unit, seconds in SECONDS_IN.items()}
_KEPT_WHILE_EMPTY = (
    "release",
    "due",
    "weight",
    "after",
    "before",
    "wait_before",
    "wait_after",
    "unbroken",
    "setup",
    "done",
)
_CLOSED = ("closed", "off", "frei", "geschlossen", "ferme", "cerrado")
_MASSES, _HEAVY = ("weight", "poids", "peso", "waga", "vaha", "вес"), 20
Options = dict[str, Any]


def columns_of(table: Table, role: str, problem: str, notes: Notes) -> list[tuple[int, ProfileColumn]]:
    """With their places. `role` is the table's in the profile."""
    headers, found, taken = table.headers(), [], set[str]()
    first = table.settled.get("order", [])
    for column in dict.fromkeys([*first, *headers]):
        own = "skip" if role == "unused" else _role(table, column, role, problem, notes)
        own = "skip" if own in taken and own not in SEVERAL else own
        taken.add(own)
        options = {} if own in ("skip", "unkept") else _options(table, column, own, headers, notes)
        found.append((column, ProfileColumn(header=headers[column], role=own, **options)))
        if role in PERIODS and own in ("skip", "calendar", "shift") and (kinds := _kinds(table, column)):
            del found[len(found) - (own == "skip") :]
            found.append((column, ProfileColumn(header=headers[column], role="kind", values=kinds)))
    return found


def _role(table: Table, column: int, kind: str, problem: str, notes: Notes) -> str:
    role, label = table.roles.get(column), table.label(column)
    if column in table.ignored or role not in COLUMN_ROLES:
        return "skip"
    if role == "skip" and not table.is_given(column) and label and not values_of(table, column).cells:
        # Tomorrow's file may have values in it.
        role = words.meaning(label) or ""
        free = (
            role in _KEPT_WHILE_EMPTY
            and not table.having(role)
            and problem == PLANT
            and not table.having("times")
        )
        return (
            role
            if free and is_read(role, kind, problem)
            else "skip"
            if words.is_harmless(label)
            else "unkept"
        )
    if not is_read(role, kind, problem):
        if table.is_given(column) and problem == PLANT and values_of(table, column).cells:
            notes.rule(f"Left out {table.named(column)}: a table of {kind} does not read the role {role}.")
        return "skip"
    # `Calendar` names sets of shifts, and `Shift` the single ones.
    return "shift" if role == "calendar" and kind in PERIODS and "alend" not in words.plain(label) else role


def _options(table: Table, column: int, role: str, headers: dict[int, str], notes: Notes) -> Options:
    series, label = table.series(column), table.label(column)
    options: Options = {}
    matrix = role in ("times", "flag", "weekday", "open_hours") or (
        role == "duration" and _is_a_matrix(table)
    )
    piecewise = role == "times" and words.meaning(label) == "piece_time"
    if matrix:
        name = (re.sub(r"\s*[(\[].*", "", label[:200]) or label) if piecewise else series.label
        name = "*" if table.role == "changeovers" and name and means_everything(name) else name
        corner = table.first("job") if table.role in WORK else None
        options |= {"name": name} if name and name != headers[column] else {}
        options["seconds"] = series.unit or (corner and corner.unit)
    if role in LENGTHS or piecewise:
        options |= _length(table, column, headers, options.get("seconds"))
    if role in MOMENTS or role in ("break_start", "break_end"):
        options["seconds"] = _moment_unit(table, column)
    if (role in ("piece_time", "labour_time") or matrix) and (base := words.base_quantity(label)) > 1:
        options["per"] = base
        if not table.having("per"):
            said = f"Read {table.named(column)} as the time for {base:,} pieces."
            notes.assume("value", said, table.key) if label.rstrip(")").endswith("M") else notes.add(said)
    if (
        role in ("status", "done", "metadata")
        and table.role in WORK
        and table.having("machine", "group", "step", "operation")
    ):
        options |= {"of": "order"} if _is_of_the_order(table, column) else {}
    if role in ("status", "done"):
        options["unit"] = share_unit(table, column)
    options |= table.options.get(column, {})
    if seconds := options.pop("seconds", None):
        options.setdefault("unit", _UNITS[seconds])
    return options | {"values": _values(table, column, role, notes) | options.get("values", {})}


def _is_a_matrix(table: Table) -> bool:
    return (
        table.role in WORK
        and not table.having(*PLACES, "flag")
        and len(table.having("times", "duration")) > 1
    )


def _length(table: Table, column: int, headers: dict[int, str], fallback: int | None) -> Options:
    """Its unit is in its header, or else in a column of units."""
    series, units = table.series(column), table.having("unit")
    beside = [at for at in units if at == column + 1] or (units if len(units) == 1 else [])
    unit = series.unit or words.unit(series.label) or words.unit_within(table.label(column))
    if beside and not (unit and beside != [column + 1]):
        return {"seconds": unit or fallback, "unit_column": headers[beside[0]]}
    return {"seconds": unit or fallback}


def _moment_unit(table: Table, column: int) -> int | None:
    """`Days until due` beside `Hours` counts days. Beside bare times, `Due day` is in their unit."""
    unit, within = table.series(column).unit, words.unit_within(table.label(column))
    timed = any(words.unit_within(table.label(other)) for other in table.having(*WORK_TIMES, "times")[:20])
    counted = (timed or (within == 60 and table.role not in WORK)) and values_of(
        table, column
    ).kind == "numbers"
    return unit or (within if counted else None)


def _is_of_the_order(table: Table, column: int) -> bool:
    """Whether it stands among an order's details."""
    if len(table.having("machine")) > 1 or table.having("route"):
        return True
    if table.roles.get(column) == "metadata":
        return bool(table.having("job")) and all(len(set(own)) < 2 for own in cells_by_job(table, column))
    keys = table.first("job") or table.first("product")
    jobs = filled_down(keys.cells) if keys else range(len(table.rows))
    firsts = set({job: at for at, job in reversed([*enumerate(jobs)])}.values())
    filled = {at for at, cell in enumerate(table.series(column).cells) if cell != ""}
    return column < table.having(*PLACES, "step", "operation")[0] and filled <= firsts


def _values(table: Table, column: int, role: str, notes: Notes) -> Options:
    if role == "status":
        return status_values(table, column, notes)
    if role == "weight":
        return _weights(table, column, notes)
    if table.role in (*PERIODS, "changeovers") and role in (
        "machine",
        "group",
        "calendar",
        "shift",
        "from",
        "to",
    ):
        return {text: "*" for text in _texts(table, column) if text != "*" and means_everything(text)}
    if role in ("hours", "weekday"):
        return {text: "" for text in _texts(table, column) if words.plain(text) in _CLOSED}
    return {}


def _texts(table: Table, column: int) -> list[str]:
    return [as_text(cell) for cell in dict.fromkeys(table.series(column).cells) if cell != ""]


def _weights(table: Table, column: int, notes: Notes) -> Options:
    label, texts = table.series(column).label, [text for text in _texts(table, column) if not is_gap(text)]
    if texts and all(map(priority, texts)):
        notes.add("Read the priorities as weights: 0.5 for low, 1 for normal, 2 for high and 4 for urgent.")
        return {text: priority(text) for text in texts}
    if texts and None not in map(yes_or_no, texts) and words.meaning(label) != "weight":
        notes.add("Read yes and no as weights: 2 for yes and 1 for no.")
        return {text: 1 + bool(yes_or_no(text) and not is_gap(text)) for text in ["", *_texts(table, column)]}
    if words.plain(label) in _MASSES and min(filter(None, map(as_number, texts)), default=0) > _HEAVY:
        advice = table.advice(table.setting({column: "skip"}))
        said = (
            f"Read {table.named(column)} as how much lateness matters. If it is a mass, set roles={advice}."
        )
        notes.assume("column_role", said, table.key, [table.column_key(column)])
    return {}


def _kinds(table: Table, column: int) -> Options:
    """For a column of a table of shifts that calls some rows breaks."""
    texts = (
        [] if table.is_given(column) or table.role not in ("shifts", "overtime") else _texts(table, column)
    )
    kinds = {text: "break" if means_a_break(text) and text.count(" ") < 2 else "work" for text in texts}
    return kinds if "break" in kinds.values() else {}
