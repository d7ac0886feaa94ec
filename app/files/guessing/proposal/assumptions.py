"""Lists what a guess has assumed.

It is sure of a column only if its whole header is known and its values agree.
"""

from app.files import words
from app.files.cells.numbers import is_gap
from app.files.errors import PLANT, UNRELATED
from app.files.guessing.columns.evidence import values_of
from app.files.guessing.proposal.profile import Proposal
from app.files.notes import Notes, capital
from app.files.profiles.roles import ANYWHERE, COLUMN_ROLES, WORK
from app.files.tables.stacked import STACKED
from app.files.tables.table import BOTH, HEADER, KNOWN, Table, Turned

_SHAPE_NO_PLAN = (*ANYWHERE, "component", "metadata", "start_at")
_FOR_A_PIECE = (
    "piece_time",
    "rate",
    "times",
    "done",
    "transfer_quantity",
    "piece_consumption",
    "labour_time",
)
_MOST_COLUMNS = 60


def list_assumptions(proposal: Proposal, tables: list[Table], notes: Notes) -> None:
    """Beside those that the guess has named on its way."""
    named = {(one.table, column) for one in notes.assumptions for column in one.columns or [""]}
    problem, unused = (
        proposal.profile.problem,
        {one.name for one in proposal.profile.tables if one.role == "unused"},
    )
    used = [table for table in tables if table.rows and table.key not in unused]
    for table in tables:
        if table.rows and table.role == "unused" and not table.role_is_given and (table.key, "") not in named:
            said = f"{table.top} starts a table that was ignored. If it matters, set its role in roles."
            notes.assume("table_left_out", said, table.key)
    for table in used:
        headers = table.headers()
        columns = [
            column
            for column in table.columns()
            if not table.is_given(column) and not headers[column].startswith(STACKED)
            if (table.key, table.column_key(column)) not in named
        ]
        _of_machines(table, columns, notes)
        _of_roles(table, columns[:_MOST_COLUMNS], notes)
        _of_gaps(table, problem, notes)
    if problem == PLANT and not any(
        table.having(*_FOR_A_PIECE) or table.role == "progress" for table in used
    ):
        for table in (table for table in used if table.role in (*WORK, "orders")):
            for column in (one for one in table.having("quantity") if table.evidence.get(one) != KNOWN):
                said = f"No time is for one piece, so the quantities in {table.named(column)} change nothing."
                notes.assume("unused_quantity", said, table.key, [table.column_key(column)])


def _of_machines(table: Table, columns: list[int], notes: Notes) -> None:
    machines = [
        column
        for column in columns
        if table.role in WORK and table.roles.get(column) in ("times", "flag")
        if not words.names_a_machine(table.label(column))
    ]
    if machines:
        what = "a machine" if len(machines) == 1 else "machines"
        advice = table.advice(table.setting({machines[-1]: "skip"}))
        said = f"Took {table.named(*machines[:7])} for {what}. To leave one out, set roles={advice}."
        notes.assume("column_as_machine", said, table.key, [*map(table.column_key, machines[:_MOST_COLUMNS])])


def _of_roles(table: Table, columns: list[int], notes: Notes) -> None:
    for column in columns:
        role, label = table.roles.get(column), table.label(column)
        matrix = role in ("times", "flag", "weekday") or (
            role in ("job", "from", "to") and table.having("times", "flag")
        )
        matrix = matrix or (role == "job" and isinstance(table, Turned))
        if role not in COLUMN_ROLES or role in _SHAPE_NO_PLAN or matrix or not values_of(table, column).cells:
            continue
        if table.evidence.get(column) not in (HEADER, BOTH) and words.meaning(label) != role:
            cause = f"by its {table.evidence.get(column)}"
        elif label and not words.is_whole(label):
            cause = "by one word of its header"
        else:
            continue
        said = (
            f"{capital(table.named(column))} has the role {role}, {cause} alone. If that is wrong, set roles."
        )
        notes.assume("column_role", said, table.key, [table.column_key(column)])


def _of_gaps(table: Table, problem: str, notes: Notes) -> None:
    """Where a job runs on one machine, an empty cell bars a machine, and is no 0."""
    choice = problem == UNRELATED or table.role == "alternatives" or bool(table.having("step", "operation"))
    columns = table.having("setup", *(() if choice else ("times",))) if table.role in WORK else []
    gaps = [c for c in columns if any(map(is_gap, cells := set(table.series(c).cells))) and cells != {""}]
    if gaps:
        said = f"Read an empty cell, or a sign such as x, as 0 in {table.named(*gaps[:7])}."
        notes.assume("empty_as_zero", said, table.key, [*map(table.column_key, gaps[:_MOST_COLUMNS])])
