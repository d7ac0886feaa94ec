"""A plant's workbook: the schedule to send back, the orders, and a list to print for each machine."""

import io
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import accumulate
from typing import Any

import xlsxwriter

from app.exports.plant import words
from app.exports.plant.plan import PlantPlan, Step
from app.exports.sheets.schedule_xlsx import write_schedule
from app.exports.sheets.writer import Printing, Writer, wall_clock

_CAUSES = ("work", "waits", "parts", "queue", "changeover", "closed", "held")
_DISPATCH = [
    *("machine", "order", "operation", "family", "set up from", "start", "end", "work"),
    *("comes from", "goes to", "order due", "note", "done"),
]


def workbook(plan: PlantPlan) -> bytes:
    file, result = io.BytesIO(), plan.result
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        write_schedule(Writer(book), plan.request, result)
        stamps = (str(row.get(field)) for row in result.operations for field in ("start_at", "end_at"))
        seconds = ":ss" * any(stamp[17:19].strip("0") for stamp in stamps)
        writer = Writer(book, f"ddd yyyy-mm-dd hh:mm{seconds}", align="left")
        writer.table("Summary", ["figure", "value"], _summary(plan))
        header = ["order", "status", "weight", "start", "end", "due", "tardiness"]
        writer.table("Orders", [*header, *_CAUSES, "reason"] if plan.late else header, _orders(plan))
        _dispatch_list(Writer(book, f"ddd dd mmm hh:mm{seconds}", align="left"), plan)
        header = ["busy", "changeover", "idle"]
        centres = (
            (one["id"], len(one["machines"]), one["busy"], one["changeover"], one["idle"], one["load"])
            for one in plan.centres
        )
        writer.table("Work centres", ["work centre", "machines", *header, "load"], centres)
        machines = (
            (use["id"], centre, use["busy"], use["changeover"], use["idle"], use["utilisation"])
            for use, centre in zip(result.machines, plan.names.centres, strict=True)
        )
        writer.table("Machines", ["machine", "work centre", *header, "utilisation"], machines)
        if result.changed:
            header = ["order", "operation", "was on", "was at", "is on", "is at", "change"]
            writer.table("Changes", header, _changes(plan))
    return file.getvalue()


def _moment(row: Mapping[str, Any], field: str) -> datetime | float | None:
    return wall_clock(stamp) if (stamp := row.get(f"{field}_at")) else row.get(field)


def _summary(plan: PlantPlan) -> Iterator[tuple[str, Any]]:
    request, result = plan.request, plan.result
    rows = {
        "name": request.name,
        "problem": request.problem,
        "in words": words.headline(plan),
        "bottleneck": words.bottleneck(plan),
        "changed": words.changes(plan),
        **(result.kpis or {}),
        "value": result.value,
        f"value in {words.by_hand(plan)}": result.dispatch and result.dispatch["value"],
        "baseline": result.baseline,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "stop_reason": result.stop_reason,
        "now": plan.now or None,
        "origin": request.clock and request.clock.origin.isoformat(),
        "unit": request.clock and request.clock.unit,
        "time zone": request.clock and str(request.clock.zone),
    }
    yield from ((name, value) for name, value in rows.items() if value is not None)
    yield from (("warning", warning) for warning in result.warnings)


def _orders(plan: PlantPlan) -> Iterator[list[Any]]:
    """The late ones first."""
    for order in plan.late + [order for order in plan.orders if not order["tardiness"]]:
        weight = plan.request.instance.goal.weights[plan.names.job_places[order["id"]]]
        status = "late" if order["tardiness"] else None if order["due"] is None else "on time"
        cells = [
            order["id"],
            status,
            float(weight),
            *(_moment(order, name) for name in ("start", "end", "due")),
        ]
        delay: Any = order.get("delay")
        why = [*(delay[cause] for cause in _CAUSES), order["reason"]] if delay else []
        yield [*cells, order["tardiness"], *why]


def _dispatch_list(writer: Writer, plan: PlantPlan) -> None:
    """Each machine starts a page. What has ended by `now` is left out."""
    machines = [machine for centre in plan.centres for machine in plan.names.pools[centre["id"]]]
    queues = [[step for step in plan.queues[machine] if step.row["end"] > plan.now] for machine in machines]
    machine_of = {step.number: step.row["machine"] for step in plan.steps}

    def cells(step: Step) -> list[Any]:
        row, order = step.row, plan.orders[step.job]
        route = range(*plan.names.first_operation[step.job : step.job + 2])
        notes = {
            "under way": row["start"] < plan.now,
            "late": order["tardiness"],
            "no pause": plan.request.instance.whole.unbroken[step.number],
            "moved": step.reordered,
        }
        return [
            *(row["machine"], row["job"], row["operation"], step.family),
            *(_moment(row, field) for field in ("changeover_start", "start", "end")),
            words.worked(plan, step.work),
            *(machine_of[other] if other in route else None for other in (step.number - 1, step.number + 1)),
            _moment(order, "due"),
            ", ".join(note for note, holds in notes.items() if holds) or None,
            None,
        ]

    breaks = list(accumulate(len(queue) for queue in queues if queue))[:-1]
    rows = (cells(step) for queue in queues for step in queue)
    writer.table("Dispatch list", _DISPATCH, rows, Printing(breaks))


def _changes(plan: PlantPlan) -> Iterator[list[Any]]:
    for step in plan.steps:
        if change := step.change:
            was = change["old_machine"], _moment(change, "old_start")
            now = change["machine"], _moment(change, "start")
            yield [change["job"], change["operation"], *was, *now, words.move(plan, step)]
