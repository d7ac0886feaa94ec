"""The roles that the caller sets, by the parameters `roles`, `ignore` and `columns`."""

import re
from collections import Counter

from app.files import words
from app.files.errors import Question, Unreadable, ask
from app.files.hints import Hints, listed
from app.files.notation.names import spelling
from app.files.notes import some
from app.files.profiles.roles import COLUMN_ROLES, ROW_ROLES, TABLE_ROLES
from app.files.tables.table import GIVEN, Table, name_of, token
from solvers.core.values.faults import quoted, suggestion

_SYNONYMS = {"deadline": "due", "wait": "wait_after", "ignore": "skip"}


def give_keys(tables: list[Table], hints: Hints) -> None:
    """A table goes by its sheet's name, if it has the sheet to itself, and else by its number."""
    counts = Counter(spelling(name_of(table.sheet)) for table in tables)
    for number, table in enumerate(tables, 1):
        name = token(name_of(table.sheet))
        table.key = name if name and counts[spelling(name)] == 1 else str(number)
        table.alone, table.earlier = len(tables) == 1, hints.roles or ""


def apply_roles(tables: list[Table], hint: str | None) -> None:
    for entry in filter(None, listed(hint)):
        key, colon, role = (part.strip() for part in entry.rpartition(":"))
        role = _SYNONYMS.get(role.lower(), role.lower())
        if not colon or role not in (*TABLE_ROLES, *COLUMN_ROLES, *ROW_ROLES):
            near = suggestion(role, [*COLUMN_ROLES, *TABLE_ROLES])
            raise _fault(f"{quoted(entry)} is not a name, a colon and a role, as in Priority:rank.{near}")
        if (key, role) == ("*", "skip"):
            for table in tables:
                table.skips_the_rest = True
            continue
        named = _tables(tables, key)
        if role in TABLE_ROLES or (role == "skip" and named and not _targets(tables, key)):
            if not named:
                raise _fault(f"there is no table {quoted(key)}, only {some([t.key for t in tables])}.")
            for table in named:
                table.role, table.role_is_given = "unused" if role == "skip" else role, True
        else:
            _apply(tables, key, role)


def _apply(tables: list[Table], key: str, role: str) -> None:
    targets = _targets(tables, key)
    if not targets:
        keys = [table.column_key(column) for table in tables[:9] for column in table.all_columns()[:30]]
        raise _fault(f"there is no column or row {quoted(key)}.{suggestion(key, keys)}")
    for table, is_row, place in targets:
        if is_row:
            table.given_rows[place] = role
        elif role == "keep":
            raise _fault(f"keep is for a row, such as row7, and {quoted(key)} is a column.")
        else:
            table.give(place, role, GIVEN)


def _tables(tables: list[Table], key: str) -> list[Table]:
    if key.isdecimal():
        return [table for number, table in enumerate(tables, 1) if str(number) == key]
    names = ({spelling(name_of(table.sheet)), spelling(table.sheet.file or "")} - {""} for table in tables)
    return [table for table, own in zip(tables, names, strict=True) if spelling(key) in own]


def _targets(tables: list[Table], key: str) -> list[tuple[Table, bool, int]]:
    """A header alone holds for every table that has it, and a number alone for the first table."""
    where, slash, rest = key.partition("/")
    if slash and (named := _tables(tables, where.strip())):
        tables, key = named, rest.strip()
    if match := re.fullmatch(r"(row ?)?([0-9]{1,9})", key, re.IGNORECASE):
        number = int(match[2])
        if match[1]:
            rows = ((table, row) for table in tables for row in (table.header, *table.rows) if row)
            return [(table, True, number) for table, row in rows if row.number == number][:1]
        return [(table, False, number - 1) for table in tables[:1] if number - 1 in table.all_columns()]
    return [
        (table, False, column)
        for table in tables
        for column in table.all_columns()
        if spelling(key)
        in {spelling(table.label(column)), spelling(words.without_unit(table.label(column))[0])} - {""}
    ]


def _fault(detail: str) -> Unreadable:
    return Unreadable(f"In roles, {detail}", Question("roles", []))


def apply_ignore(table: Table, hint: str | None) -> None:
    columns = table.all_columns()
    known = {str(column + 1): column for column in columns}
    for column in columns:
        label = table.label(column)
        known.update({text.casefold(): column for text in (label, words.without_unit(label)[0]) if text})
    for name in listed(hint):
        if name.casefold() not in known:
            raise ask(f"There is no column {quoted(name)}.", "ignore", example=str(columns[-1] + 1))
        table.ignored.add(known[name.casefold()])
        table.give(known[name.casefold()], "skip", GIVEN)
    if not table.columns():
        raise Unreadable("With those columns ignored, none is left.")


def ask_to_ignore(table: Table, column: int, cause: str, hints: Hints) -> Unreadable:
    return ask(cause, "ignore", [",".join([*listed(hints.ignore), str(column + 1)])])


def apply_columns(table: Table, hint: str, needed: set[str]) -> None:
    """Raises Unreadable if the list does not fit the table, or lacks a role that is needed."""
    roles = [_SYNONYMS.get(name, name) for name in listed(hint)]
    columns = table.columns()
    repeated = any(roles.count(role) > 1 for role in ("job", "machine", "duration", "due", "step"))
    fits = (
        needed <= set(roles) <= set(COLUMN_ROLES) and not repeated and set(roles[len(columns) :]) <= {"skip"}
    )
    cause = f"{quoted(hint)} does not fit this table."
    for column, role in zip(columns, roles, strict=False):
        if role == "duration" and table.roles.get(column) == "step" and table.having("duration"):
            fits, cause = False, f"{cause} It makes durations of {table.column_name(column)}."
    if not fits:
        advice = columns_advice(table, {})
        if needed <= {_SYNONYMS.get(name, name) for name in listed(advice)}:
            raise ask(cause, "columns", [advice])
        names = ", ".join(sorted(needed)).replace("due", "deadline")
        detail = f"{cause} In columns, give each of its {len(columns)} columns a role, among them {names}."
        raise Unreadable(detail, Question("columns", []))
    for at, column in enumerate(columns):
        role = roles[at] if at < len(roles) else "skip"
        if not table.is_given(column) and (role, table.roles.get(column)) != ("skip", "unit"):
            table.give(column, role, GIVEN)


def columns_advice(table: Table, changes: dict[int, str]) -> str:
    """A value for `columns` that says what is known of this very table."""
    roles = table.roles | changes
    for role, others in (
        ("job", table.having("product") or table.having("id")),
        ("machine", table.having("group")),
    ):
        if role not in roles.values() and others:
            roles[others[0]] = role
    names = (roles.get(column, "skip") for column in table.columns())
    return ",".join(
        "deadline" if name == "due" else name if name in COLUMN_ROLES else "skip" for name in names
    )
