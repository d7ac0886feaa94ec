"""A plant's workbook: the schedule to send back, the orders, and lists to print."""

import io
from collections.abc import Iterator
from typing import Any

import xlsxwriter

from app.exports.plant import lists, summary, words
from app.exports.plant.plan import PlantPlan
from app.exports.sheets.metadata import metadata_columns
from app.exports.sheets.schedule_xlsx import write_schedule
from app.exports.sheets.writer import Writer, moment_cell

_CAUSES = ("work", "waits", "parts", "queue", "changeover", "closed", "held")
_FLOOR_CAUSES = {"resource": "resource", "material": "material", "load": "oven load"}


def workbook(plan: PlantPlan) -> bytes:
    file, result = io.BytesIO(), plan.result
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        write_schedule(Writer(book), plan.request, result)
        stamps = (str(row.get(field)) for row in result.operations for field in ("start_at", "end_at"))
        seconds = ":ss" * any(stamp[17:19].strip("0") for stamp in stamps)
        writer = Writer(book, f"ddd yyyy-mm-dd hh:mm{seconds}", align="left")
        writer.table("Summary", ["figure", "value"], _summary(plan))
        if plan.violations:
            broken = (
                (one["job"], one["operation"], one["limit"], one["by"], one["message"])
                for one in plan.violations
            )
            writer.table("Broken limits", ["order", "operation", "limit", "by", "message"], broken)
        _orders(writer, plan)
        for_paper = Writer(book, f"ddd dd mmm hh:mm{seconds}", align="left")
        lists.dispatch_list(for_paper, plan)
        if plan.resources:
            lists.resource_list(for_paper, plan)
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
        if plan.resources:
            resources = (
                (one["id"], one["count"], one["busy"], one["idle"], one["load"]) for one in plan.resources
            )
            writer.table("Resources", ["resource", "count", "busy", "idle", "load"], resources)
        if result.changed:
            header = ["order", "operation", "was on", "was at", "is on", "is at", "change"]
            writer.table("Changes", header, _changes(plan))
    return file.getvalue()


def _summary(plan: PlantPlan) -> Iterator[tuple[str, Any]]:
    request, result = plan.request, plan.result
    rows = {
        "name": request.name,
        "problem": request.problem,
        "in words": summary.headline(plan),
        "bottleneck": summary.bottleneck(plan),
        "changed": words.changes(plan),
        **(result.kpis or {}),
        "value": result.value,
        **_gain(plan),
        f"value in {'due-date' if words.on_time(plan) else 'the listed'} order": result.dispatch
        and result.dispatch["value"],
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


def _gain(plan: PlantPlan) -> dict[str, Any]:
    if not (gain := plan.result.gain):
        return {}
    ours, theirs = gain["planned"], gain["by_hand"]
    return {
        "better hand rule": gain["hand_rule"],
        "late orders": ours["late_orders"],
        "late orders by hand": theirs["late_orders"],
        "time late": ours["time_late"],
        "time late by hand": theirs["time_late"],
        "value without changes": ours["value"],
        "value by hand": theirs["value"],
    }


def _orders(writer: Writer, plan: PlantPlan) -> None:
    """The late ones first."""
    orders = plan.late + [order for order in plan.orders if not order["tardiness"]]
    goal, delays = plan.request.instance.goal, [dict(order.get("delay", {})) for order in orders]
    columns: dict[str, list[Any]] = {
        "order": [order["id"] for order in orders],
        "status": [
            "late" if one["tardiness"] else None if one["due"] is None else "on time" for one in orders
        ],
        "weight": [float(goal.weights[plan.names.job_places[order["id"]]]) for order in orders],
        **{name: [moment_cell(order, name) for order in orders] for name in ("start", "end", "due")},
        "tardiness": [order["tardiness"] for order in orders],
    }
    if plan.late:
        causes = {cause: cause for cause in _CAUSES} | _FLOOR_CAUSES
        columns |= {
            name: [one.get(cause) for one in delays] for cause, name in causes.items() if cause in delays[0]
        }
        columns["reason"] = [order.get("reason") for order in orders]
    columns |= metadata_columns("job", orders)
    writer.table("Orders", list(columns), zip(*columns.values(), strict=True))


def _changes(plan: PlantPlan) -> Iterator[list[Any]]:
    for step in plan.steps:
        if change := step.change:
            was = change["old_machine"], moment_cell(change, "old_start")
            now = change["machine"], moment_cell(change, "start")
            yield [change["job"], change["operation"], *was, *now, words.move(plan, step)]
