"""The kernels' cache, their warm-up, and other processors."""

import os
import subprocess
import sys
from pathlib import Path

from numba.core import event

from solvers import solve
from solvers.core.kernels import jit
from solvers.flow_shop.algorithms import ALGORITHMS
from solvers.flow_shop.solve import warm_up
from tests.support.lanes import LANE_FACTORS, stretched
from tests.support.sequences import problem, random_shop

ROOT = Path(__file__).parents[4]


def test_a_cache_is_keyed_on_every_file_that_its_kernels_use():
    names = {source.name for source in jit._sources("solvers.flow_shop.beam.one_pass")}
    assert names >= {"one_pass.py", "guide.py", "two_ended_nodes.py", "shortlist.py", "vectors.py", "jit.py"}
    assert "depth_first.py" in {
        source.name for source in jit._sources("solvers.flow_shop.proof.from_ends.threads")
    }


def test_an_unwritable_cache_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert jit.cache_directory.__wrapped__("solvers.flow_shop.proof.from_ends.depth_first") is None


def test_no_flow_shop_compiles_or_loads_anything_after_the_warm_up():
    warm_up()
    with event.install_recorder("numba:compiler_lock") as compilations:
        for lane in LANE_FACTORS:
            for jobs, machines in [(1, 1), (1, 4), (9, 1), (40, 15)]:
                rows = stretched(random_shop(jobs, machines), lane)
                for algorithm in ALGORITHMS.keys() - {"milp"}:
                    solve(problem(rows, algorithm=algorithm, threads=2, work_limit=20_000))
                solve(problem(rows, range(jobs), max_moves=2, work_limit=20_000))
    assert not compilations.buffer


def test_the_vectors_need_no_particular_processor():
    code = (
        "from solvers.core.solver import Solver\n"
        "from tests.support import lanes, sequences\n"
        "for lane in lanes.LANE_FACTORS:\n"
        "    rows = lanes.stretched(sequences.random_shop(33, 9), lane)\n"
        "    for algorithm in ('neh', 'branch_and_bound'):\n"
        "        result = Solver(sequences.problem(rows, algorithm=algorithm)).solve()\n"
        "        print(result.value, result.status)\n"
    )

    def answers(**settings):
        environment = {**os.environ, **settings}
        return subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment, text=True)

    generic = answers(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    assert generic == answers()
    assert generic.count("optimal") == 3
