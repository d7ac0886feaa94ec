"""How soon small plants are proved, and a flow shop that is posted as a plant."""

import time
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks import harness
from benchmarks.instances.flow_shop import taillard
from benchmarks.instances.small_plants import OBJECTIVES, generate
from solvers import Plant, solve

SIZES = {"machining": 6, "tablets": 6, "painting": 6, "one line": 12, "four lines": 12}
SECONDS = 10
COLUMNS = ("Plant", "Jobs", "Operations", "Proved", "Median s", "Longest s")


def row(name: str, requests: list[dict[str, Any]]) -> tuple[object, ...]:
    times, proved = [], 0
    for seed, request in enumerate(harness.progress(requests, name)):
        plant = Plant.model_validate(
            {**request, "options": {"time_limit": SECONDS, "threads": 2, "seed": seed}}
        )
        plant.warm_up()
        began = time.perf_counter()
        proved += solve(plant).status == "optimal"
        times.append(time.perf_counter() - began)
    shop = plant.instance.shop
    figures = f"{proved} of {len(requests)}", f"{median(times):.2f}", f"{max(times):.2f}"
    return name, shop.jobs, f"{shop.operations:,}", *figures


def conveyor(data: Path, name: str) -> dict[str, Any]:
    routes = [
        [{"machine": f"M{machine + 1}", "duration": duration} for machine, duration in enumerate(durations)]
        for durations in taillard(data, name).tolist()
    ]
    return {"jobs": [{"operations": route} for route in routes], "same_order": True}


def main() -> None:
    flags = harness.parser(__doc__, data=True).parse_args()
    seeds = range(1 if flags.quick else 5)
    rows = [
        row(kind, [generate(kind, jobs, seed, objective) for seed, objective in product(seeds, OBJECTIVES)])
        for kind, jobs in SIZES.items()
    ]
    rows.append(row("ta072 with `same_order`", [conveyor(flags.data, "ta072")] * len(seeds)))
    harness.publish(
        flags,
        "plant-proofs",
        "Proofs of plants",
        "plant_proofs --data DIR",
        f"Each kind has {len(seeds)} made-up plants with shifts and changeovers, each under "
        f"{len(OBJECTIVES)} objectives: {', '.join(OBJECTIVES)}. ta072 runs with {len(seeds)} seeds. "
        f"`auto` has 2 threads and {SECONDS} s. Times run from the checked request to the checked result. "
        "Targets: all proved, and ta072 in 2 s.",
        harness.table(COLUMNS, rows),
    )


if __name__ == "__main__":
    main()
