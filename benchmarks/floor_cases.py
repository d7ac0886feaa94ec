"""How soon the small cases with floor rules reach their known optima, and are proved."""

import json
import time
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks import harness
from solvers import Plant, solve

CASES = Path(__file__).resolve().parents[1] / "tests" / "solvers" / "plant" / "floor_cases.json"
PARTS = {1: "People, tools and routings", 2: "Ovens, materials, limits and just in time"}
SECONDS = 3
COLUMNS = ("Cases", "At the optimum", "Proved", "Median s", "Longest s")
_QUICK_CASES = 3


class Outcome(NamedTuple):
    is_at_optimum: bool
    is_proved: bool
    seconds: float


def run(case: dict[str, Any]) -> Outcome:
    plant = Plant.model_validate({**case["request"], "options": {"time_limit": SECONDS, "threads": 2}})
    plant.warm_up()
    began = time.perf_counter()
    result = solve(plant)
    seconds = time.perf_counter() - began
    if not result.lower_bound <= case["optimum"] <= result.value:
        found = f"{result.lower_bound} to {result.value}"
        raise SystemExit(f"{case['name']}: the optimum is {case['optimum']}, but the Result says {found}.")
    return Outcome(result.value == case["optimum"], result.status == "optimal", seconds)


def row(name: str, outcomes: list[Outcome]) -> tuple[str, ...]:
    at_optimum, proved, times = zip(*outcomes, strict=True)
    counts = (f"{sum(own)} of {len(outcomes)}" for own in (at_optimum, proved))
    return name, *counts, f"{median(times):.2f}", f"{max(times):.2f}"


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    cases, outcomes = json.loads(CASES.read_text(encoding="utf-8")), {}
    for part, name in PARTS.items():
        own = [case for case in cases if case["part"] == part][: _QUICK_CASES if flags.quick else None]
        outcomes[name] = [*map(run, harness.progress(own, name))]
    outcomes["All"] = [outcome for own in outcomes.values() for outcome in own]
    every = outcomes["All"]
    is_met = all(one.is_at_optimum for one in every)
    is_met &= 10 * sum(one.is_proved for one in every) >= 9 * len(every)
    harness.publish(
        flags,
        "floor-cases",
        "Small cases with floor rules",
        "floor_cases",
        "The cases in `tests/solvers/plant/floor_cases.json` are tiny plants whose optima the tests' oracle "
        f"confirms. `auto` has 2 threads and {SECONDS} s. Times run from the checked request to the checked "
        "result.",
        harness.table(COLUMNS, [row(name, own) for name, own in outcomes.items()]),
        f"Target: each at its optimum, and nine in ten proved. Met: {'yes' if is_met else 'no'}.",
    )


if __name__ == "__main__":
    main()
