"""Fits the weights of beam search's guide by CMA-ES, and prints the table of `beam/guide_weights.py`.

It follows the method that the table's comment states. The script that made the shipped numbers was not kept,
and nor were its seed, width and start. So this gives weights to compare with them, and not the same digits.
The fit starts from zeros and never sees the shipped weights. The same flags give the same table.
"""

import argparse
from collections.abc import Sequence
from statistics import mean, stdev
from typing import NamedTuple

import numpy as np
from cmaes import CMA

from benchmarks import harness
from benchmarks.instances.flow_shop import uniform
from solvers.core.arrays import Floats
from solvers.flow_shop.beam import one_pass
from solvers.flow_shop.beam.guide import make_guide
from solvers.flow_shop.beam.guide_weights import KINDS, STEP, Weights
from solvers.flow_shop.prepared_shop import Shop, make_shop
from solvers.flow_shop.two_ended_nodes import Tables, make_tables

Sizes = Sequence[tuple[int, int]]

SIZES: dict[str, Sizes] = {
    "bottleneck": [(50, 10), (100, 20), (200, 20)],
    "balanced": [(50, 20), (100, 40), (150, 60), (300, 40)],
    "long": [(300, 60), (500, 40)],
}
"""Jobs × machines for each column of the table."""

_POPULATION = 16
_FARTHEST = 6
"""Steps from zero. Many weights are exponents, and scores must stay within single precision."""


class Case(NamedTuple):
    shop: Shop
    tables: Tables
    seed: int


def draw(sizes: Sizes, count: int, random: np.random.Generator) -> list[Case]:
    """So many new shops of each size. Their seeds lie beyond any that a benchmark uses."""
    cases = []
    for jobs, machines in list(sizes) * count:
        seed = int(random.integers(2**32, 2**62))
        shop = make_shop(uniform(jobs, machines, seed))
        cases.append(Case(shop, make_tables(shop, shop.longest_path), seed))
    return cases


def makespan(case: Case, weights: Weights, width: int) -> int:
    """Of one pass that takes the sides in turn. No limit prunes it, so the guide alone decides."""
    sides = (np.arange(case.shop.jobs) + case.seed) % 2
    guide = make_guide(case.tables, case.shop.spread, weights)
    beam = one_pass.make_beam(case.tables, width, sides, np.random.default_rng(case.seed))
    one_pass.advance(case.tables, guide, beam, case.shop.longest_path + 1, case.shop.jobs * width)
    found = one_pass.find(case.tables, beam)
    assert found, "A pass with no limit always comes to a sequence."
    return found[1]


def fit(sizes: Sizes, generations: int, shops: int, width: int, random: np.random.Generator) -> Weights:
    """Each generation is ranked on shops of its own, so no shop can be learnt by heart."""
    bounds = np.tile([-_FARTHEST, _FARTHEST], (len(STEP), 1))
    seed = int(random.integers(2**31))
    strategy = CMA(np.zeros(len(STEP)), sigma=1, bounds=bounds, seed=seed, population_size=_POPULATION)
    centres: list[Floats] = []
    for _ in harness.progress(range(generations), "generations"):
        cases = draw(sizes, shops, random)
        points = [strategy.ask() for _ in range(_POPULATION)]
        makespans = [[makespan(case, Weights(*point * STEP), width) for case in cases] for point in points]
        # Logarithms make a percent count the same in every size.
        strategy.tell(list(zip(points, np.log(makespans).mean(axis=1), strict=True)))
        centres.append(strategy.mean.copy())
    # The centre wanders with each generation's shops, so the last quarter of them is averaged.
    return Weights(*np.round(np.mean(centres[-generations // 4 :], axis=0) * STEP, 2))


def source_table(columns: Sequence[Weights]) -> str:
    """The rows as they stand in the source file. The last column is not fitted."""
    return "\n".join(
        f"        ({', '.join(f'{weight:.2f}' for weight in weights)}, {step}),  # {name}"
        for name, step, *weights in zip(Weights._fields, STEP, *columns, strict=True)
    )


def _above(cases: list[Case], weights: Weights, shipped: Weights, width: int) -> str:
    above = [
        harness.percent_above(*(makespan(case, one, width) for one in (weights, shipped))) for case in cases
    ]
    return f"{mean(above):+.2f}% ± {stdev(above) / len(above) ** 0.5:.2f}"


def _count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--seed", type=_count, default=1, help="for the shops and for CMA-ES")
    parser.add_argument("--generations", type=_count, default=400, help="for each column")
    parser.add_argument("--shops", type=_count, default=2, help="of each size in each generation")
    parser.add_argument("--width", type=_count, default=8, help="of each pass")
    parser.add_argument("--test-shops", type=_count, default=30, help="of each size in the comparison")
    flags = parser.parse_args()
    columns, rows = [], []
    zeros = Weights(*np.zeros(len(STEP)))
    for column, (kind, sizes) in enumerate(SIZES.items()):
        fitting, testing = np.random.default_rng([flags.seed, column]).spawn(2)
        fitted = fit(sizes, flags.generations, flags.shops, flags.width, fitting)
        cases = draw(sizes, flags.test_shops, testing)
        columns.append(fitted)
        rows.append(
            (kind, len(cases), *(_above(cases, one, KINDS[column], flags.width) for one in (zeros, fitted)))
        )
    print(source_table(columns))
    print("\nThe makespan above that of the shipped weights, on other shops, with its standard error:\n")
    print(harness.table(("Column", "Shops", "All zeros", "Fitted"), rows))


if __name__ == "__main__":
    main()
