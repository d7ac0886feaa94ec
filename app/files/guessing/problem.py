"""Works out the problem from the file, for a caller who names none."""

from typing import Any, NamedTuple

from app.files.errors import FLOW_SHOP, PLANT, SINGLE, UNRELATED
from app.files.guessing.columns.evidence import values_of
from app.files.guessing.columns.lists import has_deadlines, has_one_time, is_long
from app.files.guessing.columns.places import unknown_places
from app.files.guessing.tables.kinds import is_exported
from app.files.hints import Hints, listed
from app.files.notes import Notes
from app.files.profiles.roles import FLOOR_ROLES
from app.files.tables.joined import Joined
from app.files.tables.stacked import Stacked
from app.files.tables.table import Table
from solvers.core.requests import as_sent

_OF_A_PLANT = (
    "orders",
    "shifts",
    "holidays",
    "overtime",
    "changeovers",
    "machine_order",
    "setups",
    "eligibility",
    "schedule",
    "resources",
    "materials",
    "progress",
)


class Guess(NamedTuple):
    problem: str
    evidence: str | None
    """To follow "because"."""


def or_flow_shop(guess: Guess | None, notes: Notes) -> Guess:
    if guess is None:
        notes.append(
            "Took it for a flow shop. "
            "If each job runs on only one machine, the problem is unrelated-machines."
        )
    return guess or Guess(FLOW_SHOP, "nothing in it says otherwise")


def problem_of_json(body: dict[str, Any]) -> Guess | None:
    fields = {field for job in as_sent.listed(body, "jobs") if isinstance(job, dict) for field in job}
    if "operations" in fields:
        return Guess(PLANT, "its jobs have operations")
    if fields & {"deadline", "duration"}:
        return Guess(SINGLE, "its jobs have deadlines")
    if any(as_sent.listed(machine, "downtime") for machine in as_sent.listed(body, "machines")):
        return Guess(UNRELATED, "its machines have downtime")
    barred = any(None in as_sent.listed(job, "durations") for job in as_sent.listed(body, "jobs"))
    return (
        Guess(UNRELATED, "each job runs on one machine") if barred or "initial_assignment" in body else None
    )


def problem_of_tables(jobs: Table, tables: list[Table], hints: Hints) -> Guess | None:
    """A first guess. Where it proves too simple, its refusal or its warnings lead on to a plant."""
    roles = [table.role for table in tables if table.rows and table is not jobs]
    if role := next((role for role in roles if role in _OF_A_PLANT), None):
        return Guess(
            PLANT, f"it has a table of {role.replace('_', ' ').replace('schedule', 'planned starts')}"
        )
    if isinstance(jobs, Joined) or any(values_of(jobs, column).cells for column in jobs.having(*FLOOR_ROLES)):
        return Guess(PLANT, "it has rules that only a plant keeps")
    if isinstance(jobs, Stacked) and jobs.spread.steps:
        return Guess(PLANT, "each row holds a job's own route")
    if jobs.role == "routings" or is_exported(jobs) or hints.now or hints.freeze_until:
        return Guess(PLANT, "it has routings")
    timed = jobs.having("duration") if jobs.having("quantity") and jobs.having("machine", "group") else []
    if not hints.columns and any(map(jobs.is_given, timed)):
        # The simpler problems would multiply a time that was said to be for the whole order.
        return Guess(PLANT, "it lists operations with quantities")
    if is_long(jobs, hints) and not has_deadlines(jobs):
        dated = [column for column in jobs.having("due", "delivery") if values_of(jobs, column).cells]
        grouped = any(table.having("group", "tag") for table in tables if table.role == "machines")
        if (jobs.having("step", "operation") and dated) or grouped:
            return Guess(PLANT, "it lists operations with due dates" if dated else "it has work centres")
        if (
            dated
            and not hints.route
            and len(set(jobs.texts("job", "id", "product")) - {""}) == len(jobs.rows)
        ):
            return Guess(PLANT, "its jobs have due dates on several machines")
    dues = {"deadline", "due"} & set(listed(hints.columns)) if hints.columns else has_deadlines(jobs)
    if dues:
        if "downtime" in roles or "machines" in roles or (hints.machines or 1) > 1 or jobs.having("quantity"):
            return Guess(PLANT, "it has due dates with machines, downtime or quantities")
        if not hints.columns and not jobs.having("machine", "group") and unknown_places(jobs):
            return Guess(PLANT, "it has due dates, and may name several machines")
        return Guess(SINGLE, "each job has one duration and a deadline")
    if "downtime" in roles:
        return Guess(UNRELATED, "it has a table of downtime")
    if jobs.role == "alternatives" or (has_one_time(jobs) and not is_long(jobs, hints)):
        return Guess(PLANT if "machines" in roles else UNRELATED, "each job runs on one machine")
    return None
