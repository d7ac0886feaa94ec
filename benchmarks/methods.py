"""The flow-shop methods of the papers: their quality, s-optimality, replanning and Miretsky's δ rules."""

import time
from itertools import product
from statistics import mean
from typing import Any, NamedTuple

import numpy as np

from benchmarks import harness
from benchmarks.instances.flow_shop import request, taillard
from solvers import FlowShop, Result, solve
from solvers.core.arrays import Ints
from solvers.flow_shop.insertion.pricing import empty_line
from solvers.flow_shop.insertion.single_move import WideShop
from solvers.flow_shop.papers.few_moves.estimates import delta, estimate
from solvers.flow_shop.papers.milp.model import size_faults

SAMPLES = 100_000


class Case(NamedTuple):
    durations: Ints
    reference: float


Cases = dict[tuple[int, int], list[Case]]


def timed(case: Case, initial: list[str] | None = None, **options: Any) -> tuple[Result, float]:
    problem = FlowShop.model_validate({**request(case.durations, **options), "initial_sequence": initial})
    began = time.perf_counter()
    result = solve(problem)
    return result, time.perf_counter() - began


def excesses(cases: list[Case], algorithm: str, seconds: float) -> list[float]:
    values = (timed(case, algorithm=algorithm, time_limit=seconds)[0].value or 0 for case in cases)
    return [harness.percent_above(value, case.reference) for value, case in zip(values, cases, strict=True)]


def quality(cases: list[Case], seconds: float) -> str:
    rows = []
    for algorithm in harness.progress(["annealing", "genetic", "combined"], "quality"):
        above = excesses(cases, algorithm, seconds)
        rows.append((f"`{algorithm}`", f"{mean(above):.2f}%", f"{max(above):.2f}%", "4%"))
    return harness.table(("Algorithm", "Mean", "Worst", "Target"), rows)


def comparison(cases: Cases, seconds: float) -> str:
    sizes = [(20, 10), (50, 10), (100, 20), (500, 20)]
    rows = []
    for algorithm in harness.progress(list(FlowShop.algorithms), "all methods"):
        cells = [
            "too large"
            if algorithm == "milp" and any(size_faults(*size, ()))
            else f"{mean(excesses(cases[size][:3], algorithm, seconds)):.2f}%"
            for size in sizes
        ]
        rows.append((f"`{algorithm}`", *cells))
    return harness.table(("Algorithm", *(f"{jobs}×{machines}" for jobs, machines in sizes)), rows)


def s_optimality(cases: Cases) -> str:
    rows = []
    for size, s, target in harness.progress([((50, 10), 2, 2), ((20, 10), 3, 10)], "s-optimality"):
        runs = [timed(case, algorithm="s_optimal", parameters={"s": s}) for case in cases[size]]
        proved = sum(result.s_optimal == s for result, _ in runs)
        longest = max(seconds for _, seconds in runs)
        rows.append(
            (f"{size[0]}×{size[1]}", s, f"{proved} of {len(runs)}", f"{longest:.3f} s", f"{target} s")
        )
    return harness.table(("Size", "s", "Proved", "Longest", "Target"), rows)


def replanning(cases: Cases, seconds: float) -> str:
    rows = []
    for size, most in harness.progress(list(product([(50, 10), (200, 20)], [1, 3, 10])), "replanning"):
        initial = [f"J{job + 1}" for job in range(size[0])]
        result, took = timed(cases[size][0], initial, max_moves=most, time_limit=seconds)
        figures = (
            result.baseline,
            result.value,
            result.lower_bound,
            f"`{result.stop_reason}`",
            f"{took:.2f} s",
        )
        rows.append((f"{size[0]}×{size[1]}", most, *figures))
    return harness.table(("Size", "`max_moves`", "Baseline", "Makespan", "Bound", "End", "Time"), rows)


def eliminated(durations: Ints, sequence: Ints) -> list[float]:
    """The shares of moves that one path and that two rule out, and of random compositions of 2 and of 3."""
    jobs = len(sequence)
    line = empty_line(WideShop(np.ascontiguousarray(durations)))
    paths = estimate(line, sequence).rows
    sources, targets = np.nonzero(~np.eye(jobs, dtype=bool))
    slots = targets + (targets > sources)
    every = list(zip(sources.tolist(), slots.tolist(), strict=True))
    deltas = np.array([[delta(line, rows, source, slot) for source, slot in every] for rows in paths])
    in_h = (paths[:, :-1] == paths[:, 1:])[:, sources]
    shares = [np.mean(deltas[0] <= 0), np.mean((deltas <= 0).any(axis=0))]
    for s in (2, 3):
        moves = np.random.default_rng(s).integers(len(sources), size=(SAMPLES, s))
        moves = moves[(np.diff(np.sort(sources[moves])) > 0).all(axis=1)]
        shares.append(np.mean((in_h[:, moves].all(axis=2) & (deltas[:, moves].sum(axis=2) <= 0)).any(axis=0)))
    return [float(share) for share in shares]


def elimination(cases: Cases) -> str:
    rows = []
    for size, kind in harness.progress(list(product([(20, 10), (50, 10), (100, 20)], ["given", "NEH"])), "δ"):
        shares = []
        for case in cases[size]:
            named = timed(case, algorithm="neh")[0].sequence
            sequence = np.array([int(job[1:]) - 1 for job in named]) if kind == "NEH" else np.arange(size[0])
            shares.append(eliminated(case.durations, sequence))
        rows.append((f"{size[0]}×{size[1]}", kind, *(f"{share:.0%}" for share in np.mean(shares, axis=0))))
    header = ("Size", "Order", "Moves, one path", "Moves, two paths", "Pairs of moves", "Triples of moves")
    return harness.table(header, rows)


def main() -> None:
    flags = harness.parser(__doc__, data=True).parse_args()
    seconds, each = (0.05, 1) if flags.quick else (1, 10)
    cases: Cases = {}
    for name, jobs, machines, reference in harness.references(flags.data, "taillard"):
        if len(cases.setdefault((jobs, machines), [])) < each:
            cases[jobs, machines].append(Case(taillard(flags.data, name), reference))
    FlowShop.searches().warm_up()
    harness.publish(
        flags,
        "methods",
        "Flow-shop methods",
        "methods --data DIR",
        f"Every method with its defaults and {seconds} s: the mean makespan above the best known, on "
        "Taillard's first three instances of each size.",
        comparison(cases, seconds),
        f"Above the optimum on Taillard's 50×10 instances, {seconds} s each.",
        quality(cases[50, 10], seconds),
        "`s_optimal` on Taillard's instances, from NEH through the descent to the proof.",
        s_optimality(cases),
        f"Replanning the given order of Taillard's first instance of a size, in at most {5 * seconds} s. "
        "`completed` means that the search was exhaustive.",
        replanning(cases, 5 * seconds),
        "The share that Miretsky's δ rules out: of all moves by Lemma 1, and of random compositions by "
        "Theorem 2 on two critical paths. Means over Taillard's instances.",
        elimination(cases),
    )


if __name__ == "__main__":
    main()
