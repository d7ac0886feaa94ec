"""Checks that the parts of a caller's profile fit together, before any cell is read."""

from collections import Counter
from collections.abc import Iterator

from app.files.errors import PLANT, SINGLE, UNRELATED, Unreadable
from app.files.notation.names import header_key
from app.files.profiles.model import OTHERS, Profile, ProfileTable, invalid
from app.files.profiles.roles import ANYWHERE, NEEDS, PERIODS, READ_IN, WORK
from solvers.core.values.faults import quoted

_TIMES = ("times", "duration", "piece_time", "rate")
_NEEDED: dict[str, list[tuple[str, ...]]] = {
    **{role: [_TIMES] for role in WORK},
    **{role: [("start", "date", "hours", "weekday")] for role in PERIODS},
    "orders": [("job", "product")],
    "products": [("product",)],
    "machines": [("machine", "group")],
    "eligibility": [("machine", "group", "flag"), ("job", "product", "operation", "step")],
    "machine_order": [("machine", "route")],
    "setups": [("job",), ("times",)],
    "changeovers": [("duration", "times"), ("from", "to")],
    "schedule": [("job",), ("machine",), ("start",)],
    "resources": [("resource",)],
    "materials": [("material",)],
    "progress": [("job",), ("step",), ("status",)],
}
"""A table must have one role of each group."""
SEVERAL = (
    *(*ANYWHERE, *NEEDS, "resource_quantity", "material", "consumption", "piece_consumption", "metadata"),
    *("times", "flag", "weekday", "open_hours", "machine", "group", "alternative", "route", "component"),
    *("duration", "setup", "piece_time", "wait_before", "wait_after", "status", "done", "kind", "skills"),
    *("start", "end", "operation", "product", "family"),
)
_SIMPLE = ("job", "machine", "group", "step", "operation", "duration", "times", "flag", "setup", "quantity")


def check_profile(profile: Profile) -> None:
    faults = [
        invalid(f"tables/{at}", cause)
        for at, table in enumerate(profile.tables)
        for cause in _faults(table, profile)
    ]
    roles = Counter("work" if table.role in WORK else table.role for table in profile.tables)
    if roles["work"] != 1 and (roles["work"] or not roles["schedule"] or profile.problem != PLANT):
        faults.append(
            invalid("tables", "Exactly one table must have the role jobs, routings or alternatives")
        )
    if twice := [name for name, count in Counter(one.name for one in profile.tables).items() if count > 1]:
        faults.append(invalid("tables", f"Several tables have the name {quoted(twice[0])}"))
    if faults:
        raise Unreadable(faults)


def missing_role(role: str, present: set[str]) -> str | None:
    """The end of a sentence, for a table that cannot be read with these columns."""
    lacking = (own for own in _NEEDED.get(role, ()) if not present.intersection(own))
    return next((f"needs a column with the role {' or '.join(own)}" for own in lacking), None)


def _faults(table: ProfileTable, profile: Profile) -> Iterator[str]:
    home: ProfileTable | None = table
    if table.role == "details":
        home = next((one for one in profile.tables if one.name == table.joins), None)
        if home is None or home.role in ("details", "unused") or not any(c.joins for c in table.columns):
            yield "A table of details needs joins, with the name of a table, and a column that has joins too"
            return
    assert home
    family = [home, *(one for one in profile.tables if one.role == "details" and one.joins == home.name)]
    headers = {header_key(column.header) for one in family for column in one.columns}
    for column in table.columns:
        if not is_read(column.role, home.role, profile.problem):
            kind = f"a table of {home.role}" + (
                f" of the problem {profile.problem}" * (profile.problem != PLANT)
            )
            yield f"Column {quoted(column.header)} has the role {column.role}, which {kind} does not read"
        for other in (column.unit_column, column.joins):
            if other and header_key(other) not in headers:
                yield f"Column {quoted(column.header)} refers to {quoted(other)}, which is not listed"
        if column.header == OTHERS and column.role not in SEVERAL:
            yield f"Only one column can have the role {column.role}, so its header cannot be *"
    if table is home:
        roles = Counter(column.role for one in family for column in one.columns)
        yield from (
            f"Several columns have the role {role}"
            for role, count in roles.items()
            if count > 1 and role not in SEVERAL
        )
        if lack := missing_role(table.role, set(roles)):
            yield f"A table of {table.role} {lack}"
    if table.stack and bool(table.stack.groups) == bool(table.stack.cells):
        yield "A stack has either groups or cells"
    if table.stack and not all(group.columns for group in table.stack.groups):
        yield "Each group of a stack needs columns"


def is_read(role: str, table: str, problem: str) -> bool:
    if role in ANYWHERE or table == "unused":
        return True
    if problem == PLANT:
        return role in READ_IN[table]
    if table in WORK:
        return role in _SIMPLE or (role, problem) == ("due", SINGLE)
    return (table, problem) == ("downtime", UNRELATED) and role in (
        "machine",
        "start",
        "end",
        "duration",
        "date",
    )
