"""Finds the tables that only make sense together, by the keys that they share."""

from app.files import words
from app.files.cells.grid import Allowance
from app.files.cells.lists import names_in
from app.files.errors import Question, Unreadable
from app.files.guessing.columns.evidence import KEYS, PLACES, WORK_TIMES, unnamed_numbers, values_of
from app.files.guessing.columns.names import names_of
from app.files.notation.names import header_key
from app.files.notes import Notes, capital
from app.files.profiles.roles import WORK
from app.files.tables.joined import Joined
from app.files.tables.table import KNOWN, Table

_MOST_TABLES = 20


def shared_keys(left: Table, right: Table) -> list[tuple[int, int]]:
    """The columns with the same header and some of the same values, or else those that name machines."""
    headers = {
        header_key(right.label(column)): column for column in right.columns()[:100] if right.label(column)
    }
    same = [(c, headers[key]) for c in left.columns()[:100] if (key := header_key(left.label(c))) in headers]
    same = [
        (one, other) for one, other in same if left.roles.get(one) not in (*WORK_TIMES, "setup", "quantity")
    ]
    machines = list(zip(left.having("machine", "group")[:1], right.having("machine", "group"), strict=False))
    for pairs in (same, machines):
        if keys := [(one, other) for one, other in pairs if _names(left, one) & _names(right, other)]:
            return keys
    return []


def _names(table: Table, column: int) -> set[str]:
    names = names_of(table, column)
    return names | {words.key(part) for name in list(names)[:1000] for part in names_in(name)}


def join_tables(tables: list[Table], allowance: Allowance, notes: Notes) -> None:
    """Those that the caller calls details, and a table of steps with the table of their times."""
    for right in [table for table in tables if table.role == "details"]:
        others = [one for one in tables[:_MOST_TABLES] if one.role != "details" and one.rows]
        others.sort(key=lambda one: (one.role not in WORK, one.role == "unused"))
        left = next((one for one in others if shared_keys(one, right)), None)
        if left is None:
            raise Unreadable(
                f"{right.top}: a table of details needs a header and values that another table has."
            )
        _join(tables, left, right, allowance)
    few = [table for table in tables[:_MOST_TABLES] if table.header and table.rows]
    timed = [table for table in few if table.having(*WORK_TIMES) and table.role in WORK]
    for left in few if len(timed) == 1 and timed[0].having(*PLACES) and not timed[0].having("job") else ():
        stepped = left.having("step") and left.having(*KEYS) and not left.having(*WORK_TIMES, "start")
        if (
            stepped
            and left.role in ("jobs", "orders", "unused")
            and not left.role_is_given
            and shared_keys(left, timed[0])
        ):
            left.role = timed[0].role
            joined = _join(tables, left, timed[0], allowance)
            keys = left.named(*(key for key, _ in joined.keys))
            said = f"{left.top}: took each step's times from {timed[0].source or 'another table'}, by {keys}."
            notes.assume("table_role", said, timed[0].key)
            return


def _join(tables: list[Table], left: Table, right: Table, allowance: Allowance) -> Joined:
    joined = Joined(left, right, shared_keys(left, right), allowance)
    for table, offset in ((left, 0), (right, joined.offset)):
        joined.roles |= {offset + column: role for column, role in table.roles.items()}
        joined.evidence |= {offset + column: one for column, one in table.evidence.items()}
        joined.options |= {offset + column: one for column, one in table.options.items()}
    for own, other in joined.keys:
        joined.roles[joined.offset + other], joined.evidence[joined.offset + other] = "key", KNOWN
        if left.roles.get(own) is None or (left.roles[own] == "step" and len(left.having("step")) > 1):
            joined.give(
                own,
                "key" if left.roles.get(own) is None or values_of(left, own).kind == "text" else "step",
                KNOWN,
            )
    tables[tables.index(left)] = joined
    tables.remove(right)
    return joined


def ask_about_linked_tables(tables: list[Table]) -> None:
    """Tables with other columns that share a key are parts of one plant, and no rivals."""
    few = [table for table in tables[:_MOST_TABLES] if table.header]
    for left, right in ((left, right) for at, left in enumerate(few) for right in few[at + 1 :]):
        keys = [key for key, _ in shared_keys(left, right) if left.roles.get(key) is None]
        alike = {*map(header_key, left.headers().values())} == {*map(header_key, right.headers().values())}
        if keys and keys[0] == left.columns()[0] and not alike:
            error = Unreadable(
                f"{capital(left.named(*keys))} links several tables, whose headers are not known. "
                "Set roles for their columns.",
                Question("roles", []),
            )
            error.causes = {
                table.column_key(column): f"What does {table.named(column)} hold?"
                for table in few
                for column in table.having(None)[:30]
            }
            raise error


def ask_about_machines_elsewhere(jobs: Table, tables: list[Table]) -> None:
    """Where the jobs name no machine, a table that shares a key with them may."""
    if jobs.having(*PLACES, "times", "flag", "step", "operation") or unnamed_numbers(jobs):
        return
    for table in tables[:_MOST_TABLES]:
        unused = table.role == "unused" and table.header and not table.role_is_given
        keys = [key for _, key in shared_keys(jobs, table)] if unused else []
        names = [column for column in table.having(None, "machine", "group") if column not in keys]
        if keys and names and values_of(table, names[0]).kind == "text" and not table.having("job"):
            cause = (
                f"{table.top}: by {table.named(*keys)}, this table may say which machines can do each job."
            )
            joined = {table.key: "details", **table.setting({names[0]: "machine"})}
            raise table.ask(cause, joined, {table.key: "unused"})
