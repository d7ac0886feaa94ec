from threading import Event, Timer

import highspy
import pytest
from hypothesis import given, settings
from pydantic import ValidationError

from solvers import FlowShop, solve
from solvers.flow_shop.papers.milp.lp_file import lp_file
from tests.support import taillard
from tests.support.sequences import optimum, problem, random_shop, shops


def solved_file(request, folder):
    path = folder / "model.lp"
    path.write_text(lp_file(request), encoding="ascii")
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return pytest.approx(highs.getInfo().objective_function_value, abs=1e-4)


@settings(max_examples=30)
@given(shops())
def test_highs_finds_the_optimum_of_the_exported_file(tmp_path, rows):
    assert solved_file(problem(rows), tmp_path) == optimum(rows)


def test_the_file_is_in_the_callers_unit(tmp_path):
    rows = [[duration * 0.25 for duration in row] for row in random_shop(5, 3)]
    assert solved_file(problem(rows), tmp_path) == optimum(rows)


def test_ids_stay_in_comments(tmp_path):
    ids = ["a\nEnd", "b\r z >= 99\u2028\x00\x7f", "ж" * 5_000]
    request = FlowShop(jobs=[{"id": text, "durations": [1, 2]} for text in ids], name="\nEnd")
    assert solved_file(request, tmp_path) == 7
    assert all(line.isprintable() and len(line) < 255 for line in lp_file(request).split("\n"))


@settings(max_examples=30)
@given(shops())
def test_milp_proves_the_optimum(rows):
    result = solve(problem(rows, range(len(rows)), algorithm="milp"))
    assert (result.status, result.value) == ("optimal", optimum(rows))
    # The exact search only confirms what HiGHS found.
    assert "step" not in next(record for record in result.records if record["value"] == result.value)


def test_times_that_floating_point_cannot_tell_apart():
    rows = [[2**55 + duration for duration in row] for row in random_shop(6, 4)]
    result = solve(problem(rows, range(6), algorithm="milp"))
    assert (result.status, result.value) == ("optimal", optimum(rows))


def test_milp_ends_at_each_limit():
    rows = taillard.durations("ta021")
    assert solve(problem(rows, algorithm="milp", time_limit=0.2)).stop_reason == "time_limit"
    stop = Event()
    Timer(0.2, stop.set).start()
    assert solve(problem(rows, algorithm="milp"), stop=stop).stop_reason == "stopped"
    rows = random_shop(12, 8)
    first, second = (solve(problem(rows, range(12), algorithm="milp", work_limit=100_000)) for _ in range(2))
    assert (first.stop_reason, first.sequence) == ("work_limit", second.sequence)


@pytest.mark.parametrize(
    "action",
    [
        lambda rows: problem(rows, algorithm="milp"),
        lambda rows: problem(rows, pipeline=[["neh"], ["milp"]]),
        lambda rows: lp_file(problem(rows)),
    ],
)
def test_a_large_shop_is_refused(action):
    assert action(random_shop(100, 5))
    with pytest.raises(ValidationError, match="at most 50,000, and 101 jobs on 5 machines give 51,005"):
        action(random_shop(101, 5))
