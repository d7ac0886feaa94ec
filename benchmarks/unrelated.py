"""Unrelated machines: the public sets of Fanjul-Peyro and Ruiz and of Braun, and structured families."""

import argparse
from itertools import chain, product
from statistics import mean
from typing import Any

from benchmarks import harness
from benchmarks.instances.unrelated import FAMILIES, braun, fanjul_ruiz, structured
from solvers import Result, UnrelatedMachines, solve


def solved(request: dict[str, Any], seconds: float) -> Result:
    options = {"time_limit": seconds, "threads": 2}
    return solve(UnrelatedMachines.model_validate({**request, "options": options}))


def _proved(results: list[Result]) -> str:
    return f"{sum(result.status == 'optimal' for result in results)} of {len(results)}"


def _gaps(results: list[Result]) -> list[float]:
    return [100 * (result.gap or 0) for result in results]


def _against_references(groups: dict[str, list[tuple[harness.Reference, Result]]]) -> str:
    rows = []
    for name, runs in {**groups, "**All**": list(chain(*groups.values()))}.items():
        results = [result for _, result in runs]
        above = [harness.percent_above(result.value or 0, reference.best_known) for reference, result in runs]
        figures = f"{mean(above):.3f}", f"{max(above):.3f}", f"{mean(_gaps(results)):.3f}"
        rows.append((name, *figures, _proved(results)))
    return harness.table(("Family", "Mean % above", "Worst % above", "Mean reported gap %", "Proved"), rows)


def measure_fanjul_ruiz(flags: argparse.Namespace) -> None:
    seconds = 0.3 if flags.quick else 5
    groups: dict[str, list[tuple[harness.Reference, Result]]] = {}
    references = harness.references(flags.data, "fanjul_ruiz")
    for reference in harness.progress(references[:: 11 if flags.quick else 1], "Fanjul-Ruiz"):
        result = solved(fanjul_ruiz(flags.data, reference.instance), seconds)
        groups.setdefault(reference.instance.split("/")[0], []).append((reference, result))
    harness.publish(
        flags,
        "fanjul-ruiz",
        "Unrelated machines: Fanjul-Peyro and Ruiz",
        "unrelated --set fanjul-ruiz --data DIR",
        f"One instance of each size from 100×10 to 1,000×50 in each family. `auto` has {seconds} s on 2 "
        "threads. The reference is the table of Åblad, Spensieri and Strömberg 2021; a negative figure is "
        "below that table, which is not to say a record. Target: a mean of at most 0.15% above.",
        _against_references(groups),
    )


def measure_braun(flags: argparse.Namespace) -> None:
    seconds = 0.3 if flags.quick else 10
    kinds = {"c": "Consistent", "i": "Inconsistent", "s": "Semi-consistent"}
    groups: dict[str, list[tuple[harness.Reference, Result]]] = {}
    references = harness.references(flags.data, "braun")
    for reference in harness.progress(references[:: 4 if flags.quick else 1], "Braun"):
        result = solved(braun(flags.data, reference.instance), seconds)
        groups.setdefault(kinds[reference.instance.split("_")[1]], []).append((reference, result))
    harness.publish(
        flags,
        "braun",
        "Unrelated machines: Braun",
        "unrelated --set braun --data DIR",
        f"512 jobs on 16 machines, with real-valued times. `auto` has {seconds} s on 2 threads. The "
        "reference is Gogos et al. 2016. Target: a mean of at most 0.2% above.",
        _against_references(groups),
    )


def measure_structured(flags: argparse.Namespace) -> None:
    seconds = 0.2 if flags.quick else 5
    sizes = [(100, 10)] if flags.quick else [(100, 10), (1_000, 20), (10_000, 50)]
    gaps: dict[str, list[str]] = {}
    for family, size in harness.progress(list(product(FAMILIES, sizes)), "structured"):
        result = solved(structured(family, *size), seconds)
        gaps.setdefault(family, []).append(f"{result.gap:.3%}" if result.gap else "proved")
    harness.publish(
        flags,
        "unrelated-structured",
        "Unrelated machines: structured data",
        "unrelated --set structured --data DIR",
        f"The proved gap on one seeded instance a cell, after {seconds} s of `auto` on 2 threads. The "
        "families are defined in `benchmarks/instances/unrelated.py`.",
        harness.table(
            ("Family", *(f"{jobs:,}×{machines}" for jobs, machines in sizes)),
            [(family, *cells) for family, cells in gaps.items()],
        ),
    )


SETS = {"fanjul-ruiz": measure_fanjul_ruiz, "braun": measure_braun, "structured": measure_structured}


def main() -> None:
    parser = harness.parser(__doc__, data=True)
    parser.add_argument("--set", choices=SETS, action="append", help="by default, all of them")
    flags = parser.parse_args()
    for name in flags.set or SETS:
        SETS[name](flags)


if __name__ == "__main__":
    main()
