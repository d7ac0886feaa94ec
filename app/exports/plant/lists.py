"""The workbook's lists to print: the work of each machine, and of each person and tool."""

from itertools import accumulate
from typing import Any

from app.exports import wording
from app.exports.plant import words
from app.exports.plant.plan import Hold, PlantPlan, Step
from app.exports.sheets.schedule_table import plant_metadata
from app.exports.sheets.writer import Printing, Writer, moment_cell

_DISPATCH = [
    *("machine", "order", "operation", "family", "set up from", "start", "end", "work"),
    *("comes from", "goes to", "order due", "note"),
]
_HOLDS = ["resource", "from", "until", "machine", "order", "operation", "for", "quantity"]
_TASKS = {"run": "run", "changeover": "changeover", "both": "changeover and run"}


def dispatch_list(writer: Writer, plan: PlantPlan) -> None:
    """Each machine starts a page. What has ended by `now` is left out."""
    machines = [machine for centre in plan.centres for machine in plan.names.pools[centre["id"]]]
    queues = [[step for step in plan.queues[machine] if step.row["end"] > plan.now] for machine in machines]
    machine_of = {step.number: step.row["machine"] for step in plan.steps}
    rows = plan.result.operations
    floor: dict[str, list[Any]] = {
        "with": [wording.uses(row) for row in rows],
        "oven load": [row.get("oven_load") for row in rows],
    }
    more = {name: cells for name, cells in floor.items() if any(cells)} | plant_metadata(plan.result)

    def cells(step: Step) -> list[Any]:
        row, order = step.row, plan.order(step)
        route = range(*plan.names.first_operation[step.job : step.job + 2])
        notes = {
            "under way": row["start"] < plan.now,
            "late": order["tardiness"],
            "no pause": plan.request.instance.whole.unbroken[step.number],
            "pinned": plan.given(step).get("pin"),
            "moved": step.reordered,
        }
        return [
            *(row["machine"], row["job"], row["operation"], step.family),
            *(moment_cell(row, field) for field in ("changeover_start", "start", "end")),
            words.worked(plan, step.work),
            *(machine_of[other] if other in route else None for other in (step.number - 1, step.number + 1)),
            moment_cell(order, "due"),
            ", ".join(note for note, holds in notes.items() if holds) or None,
            *(column[step.place] for column in more.values()),
        ]

    lines = (cells(step) for queue in queues for step in queue)
    writer.table("Dispatch list", [*_DISPATCH, *more, "done"], lines, _page_for_each(queues))


def resource_list(writer: Writer, plan: PlantPlan) -> None:
    """Each resource starts a page. What has ended by `now` is left out."""
    lists = [[hold for hold in own if hold.end > plan.now] for own in plan.holds]
    more = plant_metadata(plan.result)

    def cells(hold: Hold) -> list[Any]:
        row, use = hold.step.row, hold.use
        return [
            use["resource"],
            *(moment_cell(row, field) for field in hold.fields),
            *(row["machine"], row["job"], row["operation"]),
            _TASKS[use["during"] if row["changeover"] else "run"],
            use["quantity"],
            *(column[hold.step.place] for column in more.values()),
        ]

    lines = (cells(hold) for own in lists for hold in own)
    writer.table("Resource list", [*_HOLDS, *more, "done"], lines, _page_for_each(lists))


def _page_for_each(lists: list[list[Any]]) -> Printing:
    return Printing(list(accumulate(len(own) for own in lists if own))[:-1])
