"""What each change to a running plan buys in tardiness, after one breakdown and one rush order."""

from typing import Any

from benchmarks import harness
from benchmarks.instances.plant import made_up_plant
from benchmarks.plant import common
from benchmarks.shops import Json
from solvers import Plant, Result, evaluate

_DAY = 1_440
_NOW = 2 * _DAY + 240
_TERMS = {"tardiness": 100, "makespan": 1}
_PRICES = (0, 1_000, 10_000, 100_000)
_RUSH = "rush"


def _troubled(request: Json, plan: Result) -> Json:
    """The bottleneck loses a machine for a day, and its longest order comes in again, due in three days."""
    [broken] = [centre["machines"] for centre in plan.work_centres or () if centre["id"] == plan.bottleneck]
    machines = [
        one | {"downtime": [*one.get("downtime", []), {"start": _NOW, "end": _NOW + _DAY}]}
        if one["id"] == broken[0]
        else one
        for one in request["machines"]
    ]
    centre = plan.bottleneck
    model = max(
        request["jobs"],
        key=lambda job: sum(one["duration"] for one in job["operations"] if one["machine"] == centre),
    )
    rush = {"id": _RUSH, "family": model["family"], "operations": model["operations"]}
    rush |= {"release": _NOW, "due": _NOW + 3 * _DAY, "weight": 5}
    jobs = [*request["jobs"], rush]
    return request | {"machines": machines, "jobs": jobs, "now": _NOW, "initial_schedule": plan.operations}


def _slipped(request: Json, start: float) -> Result:
    """The old orders, with the rush order put in from this moment on the last machine of each work centre."""
    last = {machine.get("group", machine["id"]): machine["id"] for machine in request["machines"]}
    rows: list[Any] = list(request["initial_schedule"])
    for one in request["jobs"][-1]["operations"]:
        rows.append({"job": _RUSH, "operation": one["id"], "machine": last[one["machine"]], "start": start})
        start += one["duration"]
    return evaluate(Plant.model_validate(request | {"initial_schedule": rows, "objective": _TERMS}))


def _row(label: str, result: Result) -> list[str]:
    assert result.kpis and result.jobs
    late = sum(job["tardiness"] > 0 for job in result.jobs)
    figures = (
        result.kpis["changes"],
        result.kpis["tardiness"],
        late,
        result.jobs[-1]["tardiness"],
        result.value,
    )
    return [label, *(f"{figure:,}" for figure in figures)]


def main() -> None:
    parser = harness.parser(__doc__)
    common.add_plants_flag(parser)
    flags = parser.parse_args()
    first, seconds = (0.5, 0.3) if flags.quick else (10, 3)
    request = made_up_plant("machining-200", flags.plants).request()
    plan = common.solved(request, first)
    request = _troubled(request, plan)
    # Behind every row that `now` fixes, or the rush order would be fixed with it.
    begun = max(one["start"] for one in plan.operations if one.get("changeover_start", one["start"]) < _NOW)
    slipped = {
        "The old plan slips, with the rush order last": _slipped(request, plan.makespan or 0),
        "The old plan slips, with the rush order next": _slipped(request, max(begun, _NOW) + 1),
    }
    replanned = {
        f"A change costs {price:,}": common.solved(
            request | {"objective": _TERMS | {"changes": price}}, seconds
        )
        for price in harness.progress(_PRICES, "replanning")
    }
    dearest = list(replanned.values())[-1]
    assert dearest.kpis
    met = dearest.kpis["changes"] <= 60 and common.value_of(dearest) <= min(
        map(common.value_of, slipped.values())
    )
    method = (
        f"machining-200 is planned for {first:g} s. On its third day the bottleneck loses a machine for 24 "
        f"hours, and a rush order of weight 5 arrives. `auto` then has {seconds:g} s and 2 threads. The "
        "value is 100 × tardiness + makespan + the price of the changes, with times in minutes."
    )
    header = ("Plan", "Changes", "Tardiness", "Late orders", "Rush order late by", "Value")
    table = harness.table(header, [_row(*pair) for pair in (slipped | replanned).items()])
    target = (
        "Target: when changes are dear, at most 60 of them, and a value no worse than either slipped plan's."
    )
    harness.publish(
        flags,
        "plant-replanning",
        "Plant: changes against tardiness",
        "plant.replanning",
        method,
        table,
        f"{target} Met: {common.yes_or_no(met)}.",
    )


if __name__ == "__main__":
    main()
