"""Gives roles for the three simple problems, and says what of a file they cannot hold."""

from app.files import words
from app.files.cells.lists import stops_in
from app.files.cells.numbers import as_number, is_blank
from app.files.errors import FLOW_SHOP, PLANT, SINGLE, UNRELATED, Unreadable, needs, suited_to
from app.files.guessing.columns.evidence import WORK_TIMES, repeats, values_of
from app.files.guessing.columns.identities import settle_ids
from app.files.guessing.columns.lacking import check_quantities
from app.files.guessing.columns.lists import (
    DEADLINES,
    LONG,
    give_list_roles,
    has_deadlines,
    has_steps,
    is_long,
)
from app.files.guessing.columns.periods import give_period_roles
from app.files.guessing.columns.statuses import statuses, warn_of_unknown_statuses
from app.files.guessing.given import ask_to_ignore
from app.files.guessing.matrix.roles import give_matrix_roles
from app.files.hints import Hints
from app.files.notes import Notes, capital
from app.files.profiles.roles import FLOOR_ROLES
from app.files.tables.table import Table, Turned
from app.files.words import folded
from solvers.core.values.faults import quoted

_RULES = {
    "release": "release dates",
    **dict.fromkeys(("after", "before"), "orders among the jobs"),
    "efficiency": "efficiencies",
    **dict.fromkeys(FLOOR_ROLES, "rules of the shop floor"),
    "done": "quantities already done",
    "count": "counts of like machines",
    "alternative": "other machines",
    **dict.fromkeys(("wait", "rest", "wait_before", "wait_after"), "waits"),
}
_WISHES = {
    **dict.fromkeys(("due", "delivery"), "due dates"),
    **dict.fromkeys(("weight", "rank", "priority"), "priorities"),
}
_OF_A_PLAN = ("start", "end", "hours", "fixed", "started", "remaining", "actual_end")
_ONLY_IN_A_PLANT = {
    "shifts": "working hours",
    "machine_order": "each job's own route",
    "setups": "setups",
    "eligibility": "which machines can do what",
    **{role: role for role in ("resources", "materials", "progress")},
}


def give_classic_roles(jobs: Table, tables: list[Table], problem: str, hints: Hints, notes: Notes) -> None:
    check_tables(jobs, tables, problem, hints, notes)
    if not hints.columns:
        check_times(jobs)
    if jobs.role == ("alternatives" if problem == FLOW_SHOP else "routings") and jobs.role_is_given:
        raise needs(PLANT, f"{jobs.top} starts a table of {jobs.role}, which this problem cannot hold.")
    if problem == SINGLE and jobs.having(*WORK_TIMES) and not hints.columns:
        settle_ids(jobs, products=False)
        if has_steps(jobs):
            cause = "the jobs have several steps, but here each runs once, on one machine."
            raise needs(PLANT, f"{jobs.top}: {cause}")
    if problem == SINGLE or is_long(jobs, hints):
        give_list_roles(jobs, DEADLINES if problem == SINGLE else LONG, hints, notes)
        check_times(jobs)
        check_columns(jobs, problem, hints, notes)
        if problem == SINGLE:
            _check_one_machine(jobs, hints)
            for column in jobs.having("job"):
                if words.meaning(jobs.label(column)) == "product" and repeats(jobs, column):
                    raise needs(
                        PLANT, f"A product is in {jobs.named(column)} more than once, so each row is a job."
                    )
    else:
        _give_matrix_roles(jobs, tables, problem, hints, notes)
    for table in tables:
        if table.role == "downtime" and table.rows and problem == UNRELATED:
            give_period_roles(table, None, notes)


def _give_matrix_roles(table: Table, tables: list[Table], problem: str, hints: Hints, notes: Notes) -> None:
    if hints.machines is None and has_deadlines(table) and table.having("duration"):
        cause = "the table has durations and deadlines, and names no machine."
        error = needs(SINGLE, f"{table.top}: {cause} No job may be late.")
        error.details[0] += " If jobs may be late, or there are several machines, the problem is plant."
        raise error
    place = tables.index(table)
    table = tables[place] = give_matrix_roles(table, hints, notes, plant=False)
    check_columns(table, problem, hints, notes)
    table.give(table.having("machine", "group"), "skip")
    if len(timed := table.having("times", "duration")) == 1 and not table.having("flag"):
        label = table.label(timed[0])
        if words.meaning(label) in ("duration", "cycle", "total") and words.is_bare_duration(label):
            table.give(timed if values_of(table, timed[0]).kind != "lists" else [], "duration")


def _check_one_machine(table: Table, hints: Hints) -> None:
    for column in table.having("machine", "group")[:1]:
        if len(set(map(folded, table.series(column).texts())) - {""}) > 1:
            cause = (
                f"There are several machines in {table.column_name(column)}. For that, the problem is plant."
            )
            raise suited_to(PLANT, ask_to_ignore(table, column, f"{cause} Or do all jobs share one?", hints))


def check_tables(jobs: Table, tables: list[Table], problem: str, hints: Hints, notes: Notes) -> None:
    for table in (table for table in tables if table is not jobs and table.rows):
        apart = bool(hints.sheet) and table.source != jobs.source
        what = _ONLY_IN_A_PLANT.get(table.role)
        if table.role == "orders" and table.having("quantity"):
            what = "orders with quantities"
        if table.role == "downtime" and problem != UNRELATED:
            if not apart:
                cause = f"{table.top} starts a table of downtime, which this problem cannot hold."
                error = needs(UNRELATED, f"{cause} Each job may run on just one of the machines.")
                error.details[0] += " If it visits them in turn, the problem is plant."
                raise error
            what = "downtime"
        elif what and (not apart or table.role == "machine_order"):
            raise needs(PLANT, f"{table.top} starts a table of {what}, which this problem cannot hold.")
        elif table.role in ("holidays", "overtime", "changeovers", "schedule", "orders") or _limits_machines(
            table
        ):
            what = table.role
        if what:
            notes.rule(
                f"{table.top}: skipped the table of {what}, which is not kept. To keep it, "
                "the problem is plant.",
                plant=True,
            )


def _limits_machines(table: Table) -> bool:
    counts = (
        as_number(cell) for column in table.having("count", "capacity") for cell in table.series(column).cells
    )
    timed = table.having("calendar", "start", "hours", "release", "efficiency")
    return table.role == "machines" and (bool(timed) or any(count not in (None, 1) for count in counts))


def check_times(table: Table) -> None:
    """Before a column is taken for durations."""
    check_quantities(table, bool(table.having("quantity")))
    if (columns := table.having("piece_time", "rate")) and not table.having("duration", "total"):
        raise needs(PLANT, f"{capital(table.named(columns[0]))} must be worked out with the quantities.")
    if len(table.having("machine")) == len(table.having("duration")) > 1 or (
        table.having("route") and table.having("duration") and not table.having("machine")
    ):
        raise needs(PLANT, f"{table.top}: each row holds a job's own route.")


def check_columns(table: Table, problem: str, hints: Hints, notes: Notes) -> None:
    """Once they all have their roles."""
    for column in table.having("quantity"):
        if not table.is_given(column):
            raise _ask_about_quantity(table, column, hints)
    if table.having("times", "flag") and has_steps(table):
        raise needs(PLANT, f"{table.top}: a job has a row for each of its steps, with a choice of machines.")
    if table.having("flag") and problem != UNRELATED:
        raise needs(
            UNRELATED, f"{capital(table.named(*table.having('flag')))} say which machines can do each job."
        )
    if table.having("route"):
        _check_routes(table, problem)
    for column in table.columns():
        role, name = table.roles.get(column, ""), table.named(column)
        cells = table.series(column).cells if role not in ("times", "job") else []
        if role != "status" and all(is_blank(cell) or as_number(cell) == 0 for cell in cells):
            continue
        if role == "status":
            warn_of_unknown_statuses(table, column, notes)
        if role in _RULES or (role == "status" and "done" in statuses(table, column)):
            what = _RULES.get(role, "statuses, by which some work is done,")
            notes.rule(
                f"Left out {name}: {what} are not kept. To keep them, the problem is plant.", plant=True
            )
        elif role in _WISHES and (problem != SINGLE or role != "due"):
            say = notes.rule if table.is_given(column) else notes.wish
            say(
                f"Left out {name}: {_WISHES[role]} are not kept. To keep them, the problem is plant.",
                plant=True,
            )
        elif role in _OF_A_PLAN:
            advice = table.advice(table.setting({column: "release"}))
            more = f" If no job may begin before it, set roles={advice}." if role == "start" else ""
            notes.wish(f"Left out {name}, which belongs to an old plan.{more}")
            table.leave_out([column])
            continue
        elif role == "unkept":
            (notes.rule if table.is_given(column) else notes.wish)(f"Left out {name}: its rule is not kept.")
        elif role in (
            "product",
            "family",
            "trait",
            "status",
            "unbroken",
            "per",
            "piece_time",
            "rate",
            "calendar",
        ):
            notes.append(f"Left out {name}, which holds no durations.")
        else:
            continue
        table.give(column, "unkept" if role in (*_RULES, *_WISHES, "unkept") else "skip")


def _ask_about_quantity(table: Table, column: int, hints: Hints) -> Unreadable:
    multiplied = table.setting({column: "quantity"})
    name = table.column_name(column)
    if isinstance(table, Turned):
        cause = f"{capital(name)} holds quantities. Are the times for one piece, or for the whole job?"
        return table.ask(cause, multiplied, table.setting({column: "skip"}))
    cause = (
        f"Durations are for a whole job, and {name} would not multiply them. If the times are for one piece, "
        f"set roles={table.advice(multiplied)}. Or is it to be left out?"
    )
    del table.roles[column]
    error = ask_to_ignore(table, column, cause, hints)
    error.better_problem = PLANT if table.having("machine") else None
    return error


def _check_routes(table: Table, problem: str) -> None:
    machines = [folded(table.series(column).label) for column in table.having("times")]
    routes = table.series(table.having("route")[0])
    for at, text in enumerate(routes.texts()):
        stops = [folded(stop) for stop in stops_in(text)]
        if problem != FLOW_SHOP or stops != [machine for machine in machines if machine in stops]:
            raise needs(PLANT, f"{routes.place(at)}: {quoted(text)} is the job's own route.")
