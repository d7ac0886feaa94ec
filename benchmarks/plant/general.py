"""The general search on plants that have no floor rules, beside the quick searches that they get."""

from collections.abc import Callable
from statistics import geometric_mean

from benchmarks import harness
from benchmarks.instances.plant import Known, made_up_plants
from benchmarks.plant import common
from solvers import Plant
from solvers.core.search.shared_state import Search
from solvers.core.solver import Solver
from solvers.plant.instance import PlantInstance
from solvers.plant.search.auto import Heuristics, heuristics_for
from solvers.plant.search.floor.search import FloorSearch


def _value(plant: Known, seconds: float, kind: Callable[[PlantInstance, Search], Heuristics]) -> float:
    request = Plant.model_validate(plant.request(time_limit=seconds, threads=common.THREADS))
    instance, search = request.instance, Solver(request).search
    search.offer(*instance.dispatched, "dispatch")
    heuristics = kind(instance, search)
    search.run(*map(heuristics.steps, range(common.THREADS)))
    return instance.value_scale.number(instance.value(search.plan))


def _general(instance: PlantInstance, search: Search) -> Heuristics:
    return FloorSearch(instance.shop, instance.horizon, search)


def main() -> None:
    parser = harness.parser(__doc__)
    common.add_plants_flag(parser)
    flags = parser.parse_args()
    plants = [plant for plant in made_up_plants(flags.plants) if not plant.has_floor_rules]
    plants, seconds = (plants[::6], 0.3) if flags.quick else (plants, 10)
    Plant.searches().warm_up()
    rows, ratios = [], []
    for plant in harness.progress(plants, "general search"):
        quick, general = (_value(plant, seconds, kind) for kind in (heuristics_for, _general))
        ratios.append(general / quick)
        rows.append([plant.name, f"{quick:,.0f}", f"{general:,.0f}", f"{ratios[-1] - 1:.1%}"])
    rows.append(["**Geometric mean**", "", "", f"{geometric_mean(ratios) - 1:.1%}"])
    method = (
        "The general search is forced on the made-up plants without floor rules. Each search has "
        f"{seconds:g} s and 2 threads, with no bounds beside "
        "it. This is what a first floor rule costs a plant."
    )
    table = harness.table(("Plant", "Its quick search", "The general search", "Above"), rows)
    harness.publish(
        flags, "plant-general", "Plant: the general search on basic plants", "plant.general", method, table
    )


if __name__ == "__main__":
    main()
