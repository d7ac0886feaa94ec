from contextlib import suppress

import pytest
from hypothesis import given, settings
from pydantic import ValidationError

from solvers import Plant
from solvers.plant.bounds import changeovers, pools
from tests.support.plant_oracle import Impossible, Oracle, optimum
from tests.support.plants import SHAPES, tiny_plant, tiny_plants


def bound(request, **objective):
    instance = Plant(**request | ({"objective": objective} if objective else {})).instance
    return instance.value_scale.number(instance.root_bound())


def check_each_term(request):
    plant, least = Oracle(request), {}
    for orders in plant.all_orders():
        with suppress(Impossible):
            for term, figure in plant.terms(orders, plant.timing(orders)).items():
                least[term] = min(figure, least.get(term, figure))
    for term, figure in least.items():
        # A term that could never count is refused.
        with suppress(ValidationError):
            assert bound(request, **{term: 1}) <= figure, term


@pytest.mark.parametrize("shape", SHAPES)
def test_no_plan_is_below_the_bound_of_any_term(shape):
    settings(max_examples=50)(given(tiny_plants(shape=shape, operations=5))(check_each_term))()


def test_no_plan_is_below_the_bound_with_six_decimals_and_large_weights():
    for seed in range(40):
        request = tiny_plant(seed, operations=5, fine=True)
        assert bound(request) <= optimum(request), seed


def test_the_bounds_hold_where_there_is_no_time_to_read_tables_and_calendars(monkeypatch):
    monkeypatch.setattr(changeovers, "_MOST_CELLS", 4)
    monkeypatch.setattr(pools, "_MOST_STRETCHES", 1)
    settings(max_examples=25)(given(tiny_plants(operations=5))(check_each_term))()


def job(*steps, **fields):
    return {"operations": [{"machine": machine, "duration": time} for machine, time in steps], **fields}


def test_a_machine_has_its_work_between_a_head_and_a_tail():
    # The mill cannot begin the long jobs before 4, needs 10 for them, and at least 3 follow.
    jobs = [job(("a", 4), ("mill", 5), ("b", 3)), job(("c", 6), ("mill", 5), ("d", 4)), job(("mill", 1))]
    assert bound({"jobs": jobs}) == 17


def test_each_machine_of_a_stage_has_a_head_of_its_own():
    # The two presses start no earlier than 1 and 5, and share 16: (1 + 5 + 16) / 2.
    machines = [{"id": "press 1", "group": "press"}, {"id": "press 2", "group": "press"}]
    jobs = [job(("press", 4), release=release) for release in (1, 5, 5, 5)]
    assert bound({"machines": machines, "jobs": jobs}) == 11
    jobs = [job(("press", 4), release=release) for release in (0, 4, 5, 6, 6)]
    assert bound({"machines": machines, "jobs": jobs}) == 12


def test_a_slow_machine_counts_for_less():
    # Four of the jobs on the fast machine take as long as two on the slow one.
    ways = [{"machine": "fast", "duration": 2}, {"machine": "slow", "duration": 4}]
    assert bound({"jobs": [{"operations": [{"alternatives": ways}]}] * 6}) == 8


def test_closed_time_and_each_familys_changeover_count():
    # Set up for a, it must still change to b and to c: 12 of work, 2 × 5, and 7 closed.
    request = {
        "changeovers": [{"id": "all", "rules": [{"duration": 5}]}],
        "machines": [{"id": "M", "changeovers": "all", "family": "a", "downtime": [{"start": 9, "end": 16}]}],
        "jobs": [job(("M", 2), family=family) for family in "aabbcc"],
    }
    assert (bound(request), bound(request, changeover=1)) == (29, 10)


def test_jobs_queue_at_the_bottleneck():
    # They end at 1, 2, 3 and 4.
    request = {"jobs": [job(("M", 1), due=2)] * 4}
    terms = {"tardiness": 3, "late_jobs": 2, "max_tardiness": 2, "flow_time": 10, "makespan": 4}
    assert {term: bound(request, **{term: 1}) for term in terms} == terms
    assert bound(request, **dict.fromkeys(terms, 2)) == 2 * sum(terms.values())


@pytest.mark.parametrize("size", [10**9, 10**13, 10**16])
def test_huge_times_do_not_overflow(size):
    request = {"jobs": [job(("M", size + at), due=size) for at in range(3)]}
    request["objective"] = {"makespan": 1, "tardiness": 1, "late_jobs": 1}
    assert size < bound(request) <= Oracle(request).optimum()
