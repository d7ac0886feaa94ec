"""The twelve made-up plants: in 1 s over HTTP, in 10 s against their references, and some in 60 s."""

import json
import tempfile
import time
from pathlib import Path

from benchmarks import harness
from benchmarks.deployment import Command
from benchmarks.instances.plant import Known, made_up_plants
from benchmarks.plant import common
from benchmarks.shops import Json

_HEADER = ("Plant", "Operations", "Due-date order", "Reference", "1 s", "Back in", "10 s")
_HEADER_END = ("Above the reference", "Gap", "60 s", "Met")
_WELL_BELOW = ("machining-1000", "packaging-1000")


def _posted(service: Command, plant: Known, seconds: float) -> tuple[Json, float]:
    """The Result, and the seconds from the POST to its last byte."""
    body = json.dumps(plant.request(time_limit=seconds, threads=common.THREADS)).encode()
    began = time.monotonic()
    answer = service.client.post("/v1/plant/runs", content=body, headers={"Prefer": "wait=60"})
    took = time.monotonic() - began
    return service.finished(answer.raise_for_status().json()["id"])["result"], took


def _row(service: Command, plant: Known, scale: float, *, longer: bool) -> list[str]:
    quick, took = _posted(service, plant, scale)
    result, _ = _posted(service, plant, 10 * scale)
    longest = f"{_posted(service, plant, 60 * scale)[0]['value']:,}" if longer else ""
    above = harness.percent_above(result["value"], plant.reference)
    assert plant.due_date_order is not None and result["lower_bound"] <= plant.reference
    met = quick["value"] < plant.due_date_order and took <= 2 and above <= -25 * (plant.name in _WELL_BELOW)
    figures = (len(result["operations"]), plant.due_date_order, plant.reference, quick["value"])
    return [
        plant.name,
        *(f"{figure:,}" for figure in figures),
        f"{took:.2f} s",
        f"{result['value']:,}",
        f"{above:.1f}%",
        f"{result['gap']:.0%}",
        longest,
        common.yes_or_no(met),
    ]


def main() -> None:
    parser = harness.parser(__doc__)
    common.add_plants_flag(parser)
    parser.add_argument("--only", nargs="+", help="measure these again, and keep the other rows")
    parser.add_argument("--longer", nargs="*", default=_WELL_BELOW, help="those that also get 60 s")
    flags = parser.parse_args()
    plants = {plant.name: plant for plant in made_up_plants(flags.plants)}
    names = common.chosen(parser, flags.only or list(plants)[:: 5 if flags.quick else 1], list(plants))
    header = (*_HEADER, *_HEADER_END)
    rows = common.earlier_rows(flags, "plants", header)
    with tempfile.TemporaryDirectory() as directory, Command("serve", Path(directory)) as service:
        # The API starts its helper process with the first large request.
        _posted(service.ready(), max(plants.values(), key=lambda plant: plant.path.stat().st_size), 0.1)
        for name in harness.progress(names, "plants"):
            rows[name] = _row(service, plants[name], 0.05 if flags.quick else 1, longer=name in flags.longer)
    lines = [rows[name] for name in plants if name in rows]
    above = [float(line[header.index("Above the reference")].rstrip("%")) for line in lines]
    total = dict.fromkeys(header, "") | {
        "Plant": "**All**",
        "Back in": max((line[header.index("Back in")] for line in lines), key=lambda cell: float(cell[:-2])),
        "Above the reference": f"{sum(above) / len(above):.1f}%",
        "Met": f"{sum(line[-1] == 'yes' for line in lines)} of {len(lines)}",
    }
    method = (
        "Made-up plants of four kinds, posted to `taktline serve` with `auto` and 2 threads. The cells are "
        "values of each plant's own objective. The reference is a plain annealer in C++ that had one core "
        "for 40 s at 40 jobs and 100 s above. *Back in* is from the POST of the 1 s run to the last byte of "
        "its Result. The distance and the gap are those of the 10 s run, and the last row has the longest "
        "time and the mean distance. Targets: better than the due-date order in 1 s and back within 2 s; in "
        f"10 s not above the reference, and at least 25% below it on {' and '.join(_WELL_BELOW)}."
    )
    table = harness.table(header, [*lines, list(total.values())])
    harness.publish(
        flags, "plants", "Plant: twelve made-up plants", "plant.made_up --plants DIR", method, table
    )


if __name__ == "__main__":
    main()
