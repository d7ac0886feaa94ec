from copy import deepcopy
from random import Random

import pytest

from benchmarks.shops import check_plant, plant
from solvers.core.solver import Solver
from solvers.plant.problem import Plant


def test_the_check_of_a_plant_passes_its_schedule_and_no_altered_one():
    request = plant(Random(0), 40, 3, algorithm="dispatch")
    result = Solver(Plant.model_validate(request)).solve().model_dump(mode="json")
    check_plant(request, result)
    with pytest.raises(AssertionError):
        check_plant(request, result | {"value": result["value"] + 1})
    for place, row in enumerate(result["operations"]):
        altered = deepcopy(result["operations"])
        # Every operation starts as early as it can.
        altered[place] |= {"start": row["start"] - 1, "end": row["end"] - 1}
        with pytest.raises(AssertionError):
            check_plant(request, result | {"operations": altered})
