"""One machine with deadlines: proofs, the gain over Algorithm A1, and the speed of A and A1."""

import time
from itertools import product
from statistics import mean, median
from typing import Any

from benchmarks import harness
from benchmarks.instances.single import SLACKS, generate
from solvers import Result, SingleMachine, solve


def timed(request: dict[str, Any], **options: Any) -> tuple[Result, float]:
    """The result and the seconds from the checked request to it."""
    problem = SingleMachine.model_validate({**request, "options": options})
    began = time.perf_counter()
    result = solve(problem)
    return result, time.perf_counter() - began


def proofs(sizes: list[int], seeds: int, seconds: float) -> str:
    rows = []
    for jobs, slack in harness.progress(list(product(sizes, SLACKS)), "proofs"):
        requests = [generate(jobs, slack, seed) for seed in range(seeds)]
        results, times = zip(*(timed(request, time_limit=seconds) for request in requests), strict=True)
        proved = sum(result.status == "optimal" for result in results)
        missed = sum(
            timed(request, algorithm="backward_greedy")[0].value != result.value
            for request, result in zip(requests, results, strict=True)
        )
        figures = f"{proved} of {seeds}", f"{median(times):.3f}", f"{max(times):.3f}", f"{missed} of {seeds}"
        rows.append((jobs, f"{slack:.0%}", *figures))
    return harness.table(("Jobs", "Slack", "Proved", "Median s", "Longest s", "Better than A1"), rows)


def gains(sizes: list[int], seconds: float) -> str:
    rows = []
    for jobs, slack in harness.progress(list(product(sizes, SLACKS)), "gains"):
        request = generate(jobs, slack)
        greedy, _ = timed(request, algorithm="backward_greedy")
        best, _ = timed(request, time_limit=seconds)
        values = f"{greedy.value:,}", f"{best.value:,}", f"{best.lower_bound:,}", f"{best.gap:.3%}"
        rows.append((f"{jobs:,}", f"{slack:.0%}", *values))
    return harness.table(("Jobs", "Slack", "A1", "`auto`", "Bound", "Gap"), rows)


def speed(jobs: int) -> str:
    requests = [generate(jobs, slack) for slack in SLACKS]
    rows = []
    for algorithm in harness.progress(["latest_start", "backward_greedy"], "speed"):
        times = [timed(request, algorithm=algorithm)[1] for request in requests]
        rows.append((f"`{algorithm}`", f"{jobs:,}", f"{mean(times):.2f}", f"{max(times):.2f}"))
    return harness.table(("Algorithm", "Jobs", "Mean s", "Longest s"), rows)


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    seconds, seeds = (0.5, 2) if flags.quick else (5, 10)
    SingleMachine.searches().warm_up()
    harness.publish(
        flags,
        "single",
        "One machine with deadlines",
        "single",
        "Durations are uniform in 1–100. Each deadline is later than the job's end in one random order by up "
        f"to the slack, a share of the total work. `auto` has {seconds} s. Target: up to 100 jobs proved.",
        proofs([20, 50] if flags.quick else [20, 50, 100], seeds, seconds),
        "Total earliness on one instance a row. Target: at 1,000 jobs better than A1, with a bound.",
        gains([1_000] if flags.quick else [1_000, 100_000], seconds),
        "From the checked request to the checked result, the bound included. Target: under 1 s.",
        speed(10_000 if flags.quick else 100_000),
    )


if __name__ == "__main__":
    main()
