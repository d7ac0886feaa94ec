"""Samples of ten published sets, each posed as a plant, against their reference values."""

from collections.abc import Sequence
from statistics import mean
from typing import NamedTuple

from benchmarks import harness
from benchmarks.instances.plant import Known, published_set
from benchmarks.plant import common


class Target(NamedTuple):
    distance: float | None = None
    """The most, in per cent."""
    reached: float = 0
    """The least share of the instances that are at their reference or below."""

    def __str__(self) -> str:
        return f"{self.reached:.0%} reached" if self.distance is None else f"≤ {self.distance:g}%"


TARGETS = {
    "line-changeovers": Target(-0.1),
    "line-tardiness": Target(0.5),
    "line-flow-time": Target(0.15),
    "parallel-changeovers": Target(2.5),
    "parallel-tardiness": Target(0.02),
    "single-tardiness": Target(reached=1),
    "single-changeovers": Target(reached=0.85),
    "hybrid-flow-shop": Target(0.3),
    "job-shop": Target(1.5),
    "flexible-job-shop": Target(0.5),
}

_HEADER = ("Set", "Objective", "Above the reference", "Reached", "Target", "Met", "Mean gap", "Proved")


def distance(values: Sequence[float], references: Sequence[float], objective: str) -> float:
    """In per cent. For tardiness it is that of the sums, since a few tiny values would swamp a mean."""
    if objective == "tardiness":
        return harness.percent_above(sum(values), sum(references))
    return mean(map(harness.percent_above, values, references))


def _row(name: str, instances: Sequence[Known], seconds: float) -> list[str]:
    values, gaps = [], []
    for instance in harness.progress(instances, name):
        result = common.solved(instance.request(), seconds)
        values.append(common.value_of(result))
        gaps.append(result.gap or 0)
        assert (result.lower_bound or 0) <= instance.reference, f"The bound of {instance.name} is false."
        assert not instance.proved or values[-1] >= instance.reference, f"{instance.name} beats its optimum."
    references = [instance.reference for instance in instances]
    above, target = distance(values, references, result.objective), TARGETS[name]
    reached = sum(value <= reference for value, reference in zip(values, references, strict=True))
    met = reached >= target.reached * len(values) and (target.distance is None or above <= target.distance)
    return [
        name,
        result.objective,
        f"{above:.3f}%",
        f"{reached} of {len(values)}",
        str(target),
        common.yes_or_no(met),
        f"{mean(gaps):.1%}",
        str(gaps.count(0)),
    ]


def main() -> None:
    parser = harness.parser(__doc__, data=True)
    parser.add_argument("--only", nargs="+", help="measure these sets again, and keep the other rows")
    flags = parser.parse_args()
    seconds = 0.2 if flags.quick else 10
    method = (
        f"Each instance is a `plant` request, and `auto` has {seconds:g} s and 2 threads for it. The "
        "distance is the mean over a set, but for tardiness that of the sums. *Reached* counts the "
        "instances at their reference or below."
    )
    for name in common.chosen(parser, flags.only or list(TARGETS), list(TARGETS)):
        row = _row(name, published_set(flags.data, name)[: 1 if flags.quick else None], seconds)
        rows = common.earlier_rows(flags, "plant-sets", _HEADER) | {name: row}
        table = harness.table(_HEADER, [rows[one] for one in TARGETS if one in rows])
        harness.publish(
            flags, "plant-sets", "Plant: published sets", "plant.published --data DIR", method, table
        )


if __name__ == "__main__":
    main()
