"""The flow shop's default method on public and on freshly drawn instances."""

import argparse
import csv
from collections.abc import Callable
from itertools import groupby, product
from statistics import mean
from typing import Any

from benchmarks import harness
from benchmarks.instances import flow_shop as shops
from solvers import FlowShop, Result, solve
from solvers.core.arrays import Ints

# Prilutsky and Vlasov 2008, Table 2: the mean gap after 10 minutes.
_PAPER_GAPS = {(10, 5): 0, (20, 5): 0.1, (50, 5): 5.8, (100, 5): 11.3, (500, 10): 6.3, (1000, 10): 5.4}

_TAILLARD_SIZES = [*product((20, 50, 100), (5, 10, 20)), (200, 10), (200, 20), (500, 20)]

Measured = list[tuple[harness.Reference, Result]]


def solved(durations: Ints, seconds: float, **options: Any) -> Result:
    return solve(
        FlowShop.model_validate(shops.request(durations, time_limit=seconds, **{"threads": 2, **options}))
    )


def _summary(results: list[Result]) -> tuple[str, str, str]:
    """The mean gap, the number proved and the mean time."""
    return (
        f"{mean(result.gap or 0 for result in results):.3%}",
        f"{sum(result.status == 'optimal' for result in results)} of {len(results)}",
        f"{mean(result.statistics.elapsed for result in results):.2f}",
    )


def _published(flags: argparse.Namespace, instance_set: str) -> dict[tuple[int, int], tuple[float, float]]:
    """For each size, the best of the published methods' mean % above the reference, and their seconds."""
    methods = ("IGbob_mean_45nm_ms", "IBS_walpha_45nm_ms", "IBS_gap_45nm_ms")
    with (flags.data / "published_flow_shop.csv").open(newline="") as file:
        return {
            (int(row["jobs"]), int(row["machines"])): (
                min(float(row[method]) for method in methods),
                float(row["budget_s_45nm_ms"]),
            )
            for row in csv.DictReader(file)
            if row["set"] == instance_set
        }


def _public_set(
    flags: argparse.Namespace, instance_set: str, read: Callable[..., Ints], seconds: float
) -> str:
    references = sorted(
        harness.references(flags.data, instance_set), key=lambda one: (one.jobs, one.machines)
    )
    if flags.quick:
        references, seconds = references[::10], 0.2
    measured = [
        (one, solved(read(flags.data, one.instance), seconds))
        for one in harness.progress(references, instance_set)
    ]
    published = _published(flags, instance_set)

    def row(label: str, group: Measured) -> tuple[object, ...]:
        above = mean(harness.percent_above(result.value or 0, one.best_known) for one, result in group)
        theirs, their_seconds = zip(*(published[one.jobs, one.machines] for one, _ in group), strict=True)
        summary = _summary([result for _, result in group])
        return label, f"{above:.3f}%", *summary, f"{mean(theirs):.2f}% in {mean(their_seconds):.0f} s"

    sizes = groupby(measured, key=lambda pair: f"{pair[0].jobs}×{pair[0].machines}")
    rows = [*(row(size, list(group)) for size, group in sizes), row("**All**", measured)]
    header = ("Size", "Above the reference", "Gap", "Proved", "Seconds", "Best published, on another machine")
    below = sum((result.value or 0) < one.best_known for one, result in measured)
    return (
        f"{harness.table(header, rows)}\n\nMakespans below the reference table: {below} of {len(measured)}."
    )


def taillard(flags: argparse.Namespace) -> None:
    harness.publish(
        flags,
        "taillard",
        "Flow shop: Taillard's instances",
        "flow_shop taillard",
        "`auto` has 5 s and 2 threads for each. "
        "Target: at most 0.15% above the reference, a gap of at most 0.6%, and at least 70 proved.",
        _public_set(flags, "taillard", shops.taillard, 5),
    )


def vrf(flags: argparse.Namespace) -> None:
    harness.publish(
        flags,
        "vrf",
        "Flow shop: the large VRF instances",
        "flow_shop vrf",
        "`auto` has 10 s and 2 threads for instances 1 and 2 of each size. The published figures are means "
        "over all ten. Target: at most 0.50% above the reference.",
        _public_set(flags, "vrf_large", shops.vrf, 10),
    )


def paper(flags: argparse.Namespace) -> None:
    seconds, seeds = (0.2, 1) if flags.quick else (2, 5)
    rows = []
    for jobs, machines in harness.progress(list(_PAPER_GAPS), "the paper's sizes"):
        results = [solved(shops.uniform(jobs, machines, seed), seconds) for seed in range(seeds)]
        rows.append((f"{jobs}×{machines}", *_summary(results), f"{_PAPER_GAPS[jobs, machines]}%"))
    harness.publish(
        flags,
        "paper",
        "Flow shop: the sizes of Prilutsky and Vlasov",
        "flow_shop paper",
        f"`auto` has {seconds:g} s and 2 threads. Times are drawn uniformly from 1–100, as in the paper. "
        "Target: all proved on 5 machines, and a gap of at most 0.1% on 10.",
        harness.table(
            ("Size", "Gap", "Proved", "Seconds", "The paper's gap in 600 s, on another machine"), rows
        ),
    )


def families(flags: argparse.Namespace) -> None:
    seconds, sizes = (0.1, [(50, 10)]) if flags.quick else (5, _TAILLARD_SIZES)
    rows, everything = [], []
    for name in harness.progress(list(shops.FAMILIES), "families"):
        results = [solved(shops.FAMILIES[name](jobs, machines, 0), seconds) for jobs, machines in sizes]
        widest, (jobs, machines) = max(zip((one.gap or 0 for one in results), sizes, strict=True))
        rows.append((name, *_summary(results), f"{widest:.2%} at {jobs}×{machines}" if widest else ""))
        everything += results
    harness.publish(
        flags,
        "families",
        "Flow shop: new and structured instances",
        "flow_shop families",
        f"`auto` has {seconds:g} s and 2 threads for one freshly drawn instance of each kind in each of "
        "Taillard's sizes. The kinds are defined in `benchmarks/instances/flow_shop.py`. These have no "
        "reference, so the table gives the gap, which bounds the distance from the optimum. Target: as on "
        "Taillard's instances, a gap of at most 0.6% and at least 7 of 12 proved.",
        harness.table(
            ("Kind", "Gap", "Proved", "Seconds", "Widest gap"),
            [*rows, ("**All**", *_summary(everything), "")],
        ),
    )


def longer(flags: argparse.Namespace) -> None:
    limits, seeds = ((0.1, 0.5), 1) if flags.quick else ((5, 60), 10)
    runs = [
        [solved(shops.uniform(100, 20, seed), seconds) for seconds in limits]
        for seed in harness.progress(range(1, seeds + 1), "100×20")
    ]
    rows = [
        (seed, *(cell for one in pair for cell in (one.value, one.lower_bound, f"{one.gap:.2%}")))
        for seed, pair in enumerate(runs, 1)
    ]
    means = (cell for results in zip(*runs, strict=True) for cell in ("", "", _summary(list(results))[0]))
    header = (f"{name} in {seconds:g} s" for seconds in limits for name in ("Makespan", "Bound", "Gap"))
    if not flags.quick:
        # Only this table needs matplotlib.
        from benchmarks.convergence import draw

        draw([pair[-1] for pair in runs], flags.page.with_name("convergence.svg"))
    harness.publish(
        flags,
        "longer",
        "Flow shop: what more time buys",
        "flow_shop longer",
        "Separate runs of `auto` with 2 threads on freshly drawn 100×20 instances, with times from 1–100.",
        harness.table(("Seed", *header), [*rows, ("**Mean**", *means)]),
        "![The record and the bound of the longer runs over time](convergence.svg)",
    )


def main() -> None:
    tables = {table.__name__: table for table in (taillard, vrf, paper, families, longer)}
    parser = harness.parser(__doc__)
    parser.add_argument("table", choices=tables)
    harness.add_data_flag(parser, required=False)
    flags = parser.parse_args()
    if flags.table in ("taillard", "vrf") and flags.data is None:
        parser.error(f"{flags.table} needs --data")
    tables[flags.table](flags)


if __name__ == "__main__":
    main()
