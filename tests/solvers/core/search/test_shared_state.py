"""What the threads of a run share, and the check that stands between them and a result."""

import numpy as np
import pytest

from solvers.core.report import report
from solvers.core.schedules.instance import Unsound
from solvers.core.search.checkpoint import MOST_RECORDS, Checkpoint
from solvers.core.solver import Solver
from tests.support import taillard
from tests.support.sequences import problem

ROWS = [[3, 1], [1, 3]]


def test_records_are_thinned_but_keep_the_first_and_the_last():
    search = Solver(problem(ROWS)).search
    for value in range(5000, 0, -1):
        search.offer(np.arange(2), value, "neh")
    values = [improvement.value for improvement in search.checkpoint().improvements]
    assert MOST_RECORDS / 2 < len(values) <= MOST_RECORDS
    assert (values[0], values[-1]) == (5000, 1)
    assert values == sorted(values, reverse=True)


def test_a_bound_above_a_schedule_is_never_reported():
    search = Solver(problem(ROWS)).search
    search.offer(np.arange(2), 7, "neh")
    with pytest.raises(Unsound):
        search.prove(8, "branch_and_bound")


@pytest.mark.parametrize(("plan", "value"), [([0, 1], 5), ([1, 1], 7)])
def test_a_wrong_value_or_plan_is_never_reported(plan, value):
    solver = Solver(problem(ROWS))
    solver.search.offer(np.array(plan), value, "neh")
    with pytest.raises(Unsound):
        report(solver.request, solver.search.checkpoint(), "completed")


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ([0, 3, 2, 4], [3, 4, 3, 7]),  # the second job overlaps the first
        ([0, 2, 3, 4], [3, 3, 4, 7]),  # the first job is on both machines at once
        ([0, 3, 3, 4], [3, 4, 4, 6]),  # the last operation is too short
    ],
)
def test_the_check_sees_a_broken_timetable(start, end):
    instance = problem(ROWS).instance
    timetable = instance.timetable(np.arange(2))._replace(start=np.array(start), end=np.array(end))
    with pytest.raises(Unsound):
        timetable.check(2)
        instance.verify(timetable)


def test_an_error_on_one_thread_ends_the_others():
    def endless():
        while True:
            yield 1

    def broken():
        yield 1
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        Solver(problem(ROWS, threads=2)).search.run(endless(), broken())


def test_a_search_resumes_from_its_stored_checkpoint():
    rows = taillard.durations("ta052")
    solver = Solver(problem(rows, work_limit=50_000))
    first = solver.solve()
    stored = Checkpoint.model_validate_json(solver.search.checkpoint().model_dump_json())
    second = Solver(problem(rows, work_limit=100_000), resume=stored).solve()
    assert second.records[: len(first.records)] == first.records
    assert second.statistics.nodes > first.statistics.nodes
    assert second.statistics.elapsed > stored.statistics.elapsed
