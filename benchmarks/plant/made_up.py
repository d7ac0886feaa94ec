"""The made-up plants over HTTP: in 1 s, and in 10 s against the hand rules and their references."""

import json
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import harness
from benchmarks.deployment import Command
from benchmarks.instances.floor import with_people_and_tools_only
from benchmarks.instances.plant import Known, made_up_plants
from benchmarks.plant import common
from benchmarks.shops import Json

_HEADER = (
    "Plant",
    "Operations",
    "By hand",
    "1 s",
    "Back in",
    "10 s",
    "Reference",
    "Above the reference",
    "Gap",
)
_LATENESS = ("Late orders by hand", "Late orders", "Hours late by hand", "Hours late")
_WELL_BELOW = ("machining-1000", "packaging-1000")
_METHOD = (
    "posted to `taktline serve` with `auto` and 2 threads. The cells are values of each plant's own "
    "objective. *By hand* is the better of `dispatch` and `earliest_due_date`. *Back in* is from the POST of "
    "the 1 s run to the last byte of its Result. All columns after that are of the 10 s run. [The plants and "
    "their references](../benchmarks/instances/plants/README.md) were also used to tune the search."
)


class Run(NamedTuple):
    result: Json
    seconds: float
    """From the POST to the Result's last byte."""

    @property
    def by_hand(self) -> float:
        return float(self.result["gain"]["by_hand"]["value"])


def _posted(service: Command, request: Json, seconds: float) -> Run:
    body = json.dumps(request | {"options": {"time_limit": seconds, "threads": common.THREADS}}).encode()
    began = time.monotonic()
    answer = service.client.post("/v1/plant/runs", content=body, headers={"Prefer": "wait=60"})
    took = time.monotonic() - began
    return Run(service.finished(answer.raise_for_status().json()["id"])["result"], took)


def _row(service: Command, plant: Known, scale: float) -> list[str]:
    quick, long = (_posted(service, plant.request(), seconds * scale) for seconds in (1, 10))
    result, gain = long.result, long.result["gain"]
    above = harness.percent_above(result["value"], plant.reference)
    assert plant.due_date_order is not None and result["lower_bound"] <= plant.reference
    met = quick.result["value"] < plant.due_date_order and quick.seconds <= 2
    excess = [run.result["kpis"].get("excess") for run in (quick, long)]
    if excess[0] is None:
        met &= above <= -25 * (plant.name in _WELL_BELOW)
    else:
        met &= not excess[len(result["jobs"]) > 200]
    pair = gain["by_hand"], gain["planned"]
    return [
        plant.name,
        *(f"{figure:,.0f}" for figure in (len(result["operations"]), long.by_hand, quick.result["value"])),
        f"{quick.seconds:.2f} s",
        *(f"{figure:,.0f}" for figure in (result["value"], plant.reference)),
        f"{above:.1f}%",
        f"{result['gap']:.0%}",
        *(f"{one['late_orders']:,}" for one in pair),
        *(f"{one['time_late'] / 60:,.0f}" for one in pair),
        *([] if excess[0] is None else [" and ".join(f"{one:,}" for one in excess)]),
        common.yes_or_no(met),
    ]


def _table(header: Sequence[str], lines: list[list[str]]) -> str:
    """With a last row of totals."""

    def column(name: str) -> list[float]:
        return [float(line[header.index(name)].rstrip("% s").replace(",", "")) for line in lines]

    total = dict.fromkeys(header, "") | {name: f"{sum(column(name)):,.0f}" for name in _LATENESS}
    total |= {
        "Plant": "**All**",
        "Back in": f"{max(column('Back in')):.2f} s",
        "Above the reference": f"{sum(column('Above the reference')) / len(lines):.1f}%",
        "Met": f"{sum(line[-1] == 'yes' for line in lines)} of {len(lines)}",
    }
    return harness.table(header, [*lines, list(total.values())])


def _people_and_tools(service: Command, plants: list[Known], scale: float) -> str:
    rows = []
    for plant in (plant for plant in plants if not plant.name.startswith("bakery")):
        run = _posted(service, with_people_and_tools_only(plant.request()), scale)
        values = [run.result[rule]["value"] for rule in ("dispatch", "earliest_due_date")]
        met = run.result["value"] <= min(values) and run.seconds <= 2
        figures = (f"{figure:,.0f}" for figure in (*values, run.result["value"]))
        rows.append([plant.name, *figures, f"{run.seconds:.2f} s", common.yes_or_no(met)])
    return harness.table(("Plant", "`dispatch`", "`earliest_due_date`", "1 s", "Back in", "Met"), rows)


def main() -> None:
    parser = harness.parser(__doc__)
    common.add_plants_flag(parser)
    parser.add_argument(
        "--only", choices=("basic", "floor"), help="only the plants without, or with, floor rules"
    )
    flags = parser.parse_args()
    plants, scale = made_up_plants(flags.plants)[:: 6 if flags.quick else 1], 0.05 if flags.quick else 1
    basic, floor = ([one for one in plants if one.has_floor_rules == has] for has in (False, True))
    last_row = "The last row has the longest time, the mean distance and the sums."
    with tempfile.TemporaryDirectory() as directory, Command("serve", Path(directory)) as service:
        # The API starts its helper process with the first large request.
        _posted(service.ready(), floor[-1].request(), 0.1)
        if flags.only != "floor":
            lines = [_row(service, plant, scale) for plant in harness.progress(basic, "plants")]
            method = (
                f"Plants of four kinds with no floor rules, {_METHOD} "
                f"{last_row} Targets: better than their due-date "
                "order in 1 s and back within 2 s; in 10 s not above the reference, "
                f"and at least 25% below it on {' and '.join(_WELL_BELOW)}."
            )
            table = _table((*_HEADER, *_LATENESS, "Met"), lines)
            harness.publish(
                flags, "plants", "Plant: made-up plants without floor rules", "plant.made_up", method, table
            )
        if flags.only != "basic":
            lines = [_row(service, plant, scale) for plant in harness.progress(floor, "floor rules")]
            method = (
                "Plants of three kinds with people, tools, ovens, "
                f"materials and limits, {_METHOD} {last_row} Targets: "
                "better than their due-date order in 1 s and back within 2 s; no excess in 1 s "
                "up to 200 jobs, nor in 10 s at 1,000."
            )
            table = _table((*_HEADER, *_LATENESS, "Excess in 1 s and 10 s", "Met"), lines)
            second = (
                "The same without ovens, materials and limits. Target: in 1 s no worse than both hand rules, "
                "and back within 2 s."
            )
            parts = method, table, second, _people_and_tools(service, floor, scale)
            harness.publish(
                flags, "floor-plants", "Plant: nine plants with floor rules", "plant.made_up", *parts
            )


if __name__ == "__main__":
    main()
