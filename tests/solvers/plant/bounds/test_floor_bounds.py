from contextlib import suppress

import numpy as np
import pytest
from pydantic import ValidationError

from solvers import Plant
from solvers.core.solver import Solver
from solvers.plant.bounds import prices
from solvers.plant.bounds.floor_paths import FloorPaths
from solvers.plant.floor.plans import Decisions, times_of
from tests.support.floor import optimum
from tests.support.floor_solving import by_cp_sat, mixes

TERMS = ("makespan", "tardiness", "late_jobs", "max_tardiness", "flow_time", "changeover", "cost", "excess")


def bound(request, **objective):
    instance = Plant(**request | ({"objective": objective} if objective else {})).instance
    return instance.value_scale.number(instance.root_bound())


def priced(request):
    plant = Plant(**request, options={"time_limit": 300, "threads": 1})
    instance, search = plant.instance, Solver(plant).search
    search.lower_bound = instance.shop.costs.constant
    list(prices.steps(instance.shop, instance.earliest_ends, instance.horizon, search))
    return instance.value_scale.number(search.lower_bound)


def with_each_term(request):
    for term in TERMS:
        # A term that could never count may be refused.
        with suppress(ValidationError):
            own = request | {"objective": {"excess": 0, term: 1}}
            Plant(**own)
            yield term, own


def test_no_schedule_is_below_either_bound(monkeypatch):
    monkeypatch.setattr(prices, "_MOST_PERIODS", 60)
    for seed, request in mixes(35, 200):
        least = optimum(request, by_cp_sat(request, 0)["operations"])
        assert max(bound(request), priced(request)) <= least, seed


def test_no_schedule_is_below_the_bound_of_any_term():
    for seed, request in mixes(12, 300, operations=4):
        for term, own in with_each_term(request):
            assert bound(own) <= optimum(own, by_cp_sat(own, 0)["operations"]), (seed, term)


def test_no_operation_of_a_plan_is_ahead_of_its_paths():
    for seed, request in mixes(40, 400, operations=9):
        instance = Plant(**request).instance
        shop = instance.shop
        paths, lasts = FloorPaths(shop, instance.earliest_ends), shop.first_operation[1:] - 1
        for plan, _ in (instance.dispatched, instance.earliest_due_date):
            _, start, end, *_ = times_of(shop, Decisions.of(shop, plan))
            assert (paths.heads <= start).all(), seed
            assert (np.maximum(instance.earliest_ends, paths.earliest_ends) <= end).all(), seed
            assert (end <= paths.latest_ends(end[lasts])).all(), seed


def job(machine, duration, *later, **fields):
    """The fields are its first operation's."""
    return {"operations": [{"machine": machine, "duration": duration, **fields}, *later]}


def test_only_the_last_batch_must_follow_the_operation_before():
    # The saw needs 2 × 8, and then the last of four batches takes 1.
    jobs = [
        job("saw", 8, {"machine": name, "duration": 4}, transfer_quantity=1) | {"quantity": 4}
        for name in "AB"
    ]
    assert bound({"jobs": jobs}) == 17


def test_a_part_that_joins_late_has_only_the_rest_of_the_route_as_its_tail():
    # Both parts end by 10 at best, and 2 follow.
    parts = [job("saw", 5) | {"id": name} for name in "AB"]
    assert (
        bound({"jobs": [*parts, job("bay", 7, {"machine": "bay", "duration": 2, "after": ["A", "B"]})]}) == 12
    )


def test_setups_count_but_the_first_can_be_done_while_its_job_waits():
    request = {"jobs": [job("M", 2, setup=3)] * 3}
    assert (bound(request), bound(request, changeover=1)) == (15, 9)
    assert bound({"jobs": [job("M", 2, setup=3, release=10)] * 3}) == 22


def test_an_unlimited_machine_has_no_queue_and_an_oven_has_its_capacity():
    jobs = [job("M", 6, size=1)] * 8
    assert bound({"machines": [{"id": "M", "capacity": 4}], "jobs": jobs}) == 12
    assert bound({"machines": [{"id": "M", "unlimited": True}], "jobs": [job("M", 6)] * 8}) == 6


@pytest.mark.parametrize(
    ("need", "makespan"),
    [
        ({"resource": "Ann"}, 26),
        ({"resource": "Ann", "quantity": 0.5}, 14),
        ({"resource": "Ann", "during": "both"}, 32),
        ({"resource": "weld"}, 14),
    ],
)
def test_a_resource_or_a_skill_is_a_pool(need, makespan):
    # Four runs of 6 on four machines, each after a setup of 2.
    resources = [{"id": name, "skills": ["weld"]} for name in ("Ann", "Bob")]
    jobs = [job(name, 6, setup=2, needs=[need]) for name in "ABCD"]
    assert bound({"resources": resources, "jobs": jobs}) == makespan


def test_orders_wait_for_a_material_together():
    # Each could start at once, but the third has to wait until 20.
    materials = [{"id": "PP", "supplies": [{"quantity": 2}, {"at": 20, "quantity": 1}]}]
    jobs = [job(name, 3, consumes=[{"material": "PP", "quantity": 1}]) for name in "ABC"]
    request = {"materials": materials, "jobs": jobs}
    assert (bound(request), bound(request, flow_time=1)) == (23, 29)


def test_each_operation_costs_at_least_its_cheapest_way():
    ways = [{"machine": "A", "duration": 1, "cost": 7}, {"machine": "B", "duration": 9, "cost": 4}]
    assert bound({"jobs": [{"operations": [{"alternatives": ways}]}] * 3}, cost=1) == 12


def test_excess_that_cannot_be_avoided_counts():
    # The pin is passed by 3. The other two end at 1 and 2, against a deadline of 1.
    pinned = job("A", 5, {"machine": "B", "duration": 1, "pin": {"start": 2}})
    assert bound({"jobs": [pinned, *[job("C", 1) | {"deadline": 1}] * 2]}, excess=1) == 4


def test_prices_gain_on_the_root_bound_with_setups():
    jobs = [
        job("M", 201 + at % 5 * 100, setup=100 + at % 3 * 100) | {"release": 300 * at, "weight": 1 + at % 4}
        for at in range(9)
    ]
    request = {"jobs": jobs, "objective": {"flow_time": 1}}
    assert bound(request) < priced(request) <= by_cp_sat(request, 1)["value"]
