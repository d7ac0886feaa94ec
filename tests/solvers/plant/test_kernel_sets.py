import json
import subprocess
import sys
from random import Random

from benchmarks.deployment import ROOT
from benchmarks.shops import plant, with_operators
from solvers import Plant, solve

# Each request gets a fork of its own, which has loaded no kernel yet.
SCRIPT = """
import json, os, sys
from numba.core import event
import solvers.plant.solve
from solvers import Plant
from solvers.core.solver import Solver

for name, sent in json.load(sys.stdin).items():
    if os.fork() == 0:
        request = Plant.model_validate(sent)
        request.warm_up()
        with event.install_recorder("numba:compiler_lock") as loads:
            Solver(request).solve()
        print(name, len(loads.buffer), sep=": ", flush=True)
        os._exit(0)
    os.wait()
"""

OPTIONS = {"threads": 2, "work_limit": 50_000}
BY_HAND = {"options": {"algorithm": "dispatch"}}
ONE_STEP = [{"operations": [{"machine": "saw", "duration": 5 + job}]} for job in range(7)]
SAWS = [{"id": "1", "group": "saw"}, {"id": "2", "group": "saw"}]
IN_LINE = [
    {
        "due": 9,
        "operations": [{"machine": "saw", "duration": 1 + job}, {"machine": "mill", "duration": 9 - job}],
    }
    for job in range(7)
]
PLANTS = {
    "plant routes": plant(Random(0), 8, 3),
    "plant general search": with_operators(plant(Random(0), 8, 3)),
    "plant parallel machines": plant(Random(0), 12, 1),
    "plant line": {"jobs": IN_LINE, "same_order": True},
    "unrelated-machines": {"jobs": ONE_STEP, "machines": SAWS},
}


def test_a_plant_loads_no_kernel_beyond_the_sets_that_it_says_it_needs():
    plants = {name: sent | {"options": OPTIONS} for name, sent in PLANTS.items()}
    for name, sent in plants.items():
        assert [needed.name for needed in Plant.model_validate(sent).needed_kernels()] == [
            name,
            "plant bounds",
        ]
    plants["by hand"] = PLANTS["plant general search"] | BY_HAND
    for name in ("plant routes", "plant line"):
        rows = solve(Plant.model_validate(PLANTS[name] | BY_HAND)).operations
        objective = {"tardiness": 100, "changes": 1}
        plants[f"{name}, replanned"] = plants[name] | {"initial_schedule": rows, "objective": objective}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=ROOT, input=json.dumps(plants), capture_output=True, text=True
    )
    assert done.stdout.splitlines() == [f"{name}: 0" for name in plants], done.stderr
