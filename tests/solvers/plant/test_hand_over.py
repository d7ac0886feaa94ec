from random import Random
from threading import Event

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import Plant
from solvers.core.report import report
from solvers.core.solver import Solver
from solvers.plant import hand_over
from tests.support import taillard
from tests.support.plant_oracle import check_result, optimum
from tests.support.plants import solved

CLOCK = {"origin": "2027-03-27T06:00:00+01:00", "unit": "hours", "timezone": "Europe/Berlin"}
DAY = {"id": "day", "shifts": [{"start": "06:00", "end": "15:00"}, {"start": "16:00", "end": "19:00"}]}
DOWN = [{"start": 3, "end": 5}]


def line(rows, **fields):
    """A duration of 0 skips the machine."""
    routes = [
        [{"machine": f"M{at}", "duration": time} for at, time in enumerate(row) if time] for row in rows
    ]
    return {"jobs": [{"operations": route} for route in routes], "same_order": True, **fields}


def pool(machines, job=None, **operation):
    """Four jobs for a group of machines. `job` goes into the first."""
    jobs = [{"operations": [{"machine": "any", "duration": time, **operation}]} for time in (4, 3, 3, 2)]
    jobs[0] |= job or {}
    machines = [{"id": f"M{at}", "group": "any", **machine} for at, machine in enumerate(machines)]
    return {"clock": CLOCK, "calendars": [DAY], "machines": machines, "jobs": jobs}


def problem_of(request):
    twin = hand_over.twin(Plant(**request).instance)
    return twin and twin.request.problem


def begun(request):
    return request | {
        "now": 1,
        "initial_schedule": [{"job": "J1", "operation": "1", "machine": "M0", "start": 0}],
    }


ROWS = [[3, 1, 4, 1], [5, 9, 2, 6], [1, 3, 5, 8]]
ON_SHIFTS = {
    "clock": CLOCK,
    "calendars": [DAY],
    "machines": [{"id": f"M{at}", "calendar": "day"} for at in range(4)],
}
CHANGEOVERS = {"changeovers": [{"id": "all", "rules": [{"duration": 1}]}]}
CASES = {
    "a conveyor": (line(ROWS), "flow-shop"),
    "a weight on the makespan": (line(ROWS, objective={"makespan": 2.5}), "flow-shop"),
    "one calendar for the line": (line(ROWS, **ON_SHIFTS), "flow-shop"),
    "joining late and leaving early": (line([*ROWS, [0, 2, 7, 0]]), "flow-shop"),
    "three machines in any order": (line([row[:3] for row in ROWS], same_order=False), "flow-shop"),
    "four machines in any order": (line(ROWS, same_order=False), None),
    "a skipped machine": (line([*ROWS, [2, 0, 7, 1]]), None),
    "jobs that share no machine": (line([*ROWS, [9, 0, 0, 0], [0, 0, 0, 9]]), None),
    "a job part of the way down the line": (begun(line(ROWS)), None),
    "another term": (line(ROWS, objective={"makespan": 1, "flow_time": 1}), None),
    "like machines": (pool([{}, {}]), "unrelated-machines"),
    "fixed work": (begun(pool([{}, {}])), "unrelated-machines"),
    "downtime for unbroken work": (pool([{"downtime": DOWN}, {}], unbroken=True), "unrelated-machines"),
    "shifts for unbroken work": (
        pool([{"calendar": "day"}, {"downtime": DOWN}], unbroken=True),
        "unrelated-machines",
    ),
    "pauses on all machines at once": (pool([{"downtime": DOWN}] * 2), "unrelated-machines"),
    "a pause on one machine": (pool([{"downtime": DOWN}, {}]), None),
    "a release": (pool([{}, {}], {"release": 2}), None),
    "an assembly": (pool([{}, {}], {"after": ["J2"]}), None),
    "changeovers": (pool([{"changeovers": "all"}, {}]) | CHANGEOVERS, None),
}


@pytest.mark.parametrize("name", CASES)
def test_only_an_exact_twin_is_handed_over(name):
    request, problem = CASES[name]
    assert problem_of(request) == problem
    if problem:
        result = solved(request)
        assert (result.status, result.value) == ("optimal", optimum(request))


def nearly_classic(seed):
    """Each departure from a classic problem is rare, so that about half of these are handed over."""
    random = Random(seed)

    def rarely(**fields):
        return {name: value for name, value in fields.items() if random.random() < 0.06}

    def time():
        return random.randint(1, 4) * factor

    def rules():
        return {"unbroken": unbroken} | rarely(unbroken=True, wait_before=1)

    factor, unbroken, count = random.choice([0.5, 1, 2]), random.random() < 0.4, random.randint(1, 3)
    if random.random() < 0.5:
        same_order = random.random() < 0.7
        rows = [
            [time() * (random.random() < 0.85) for _ in range(count + 1)] for _ in range(2 + 2 * same_order)
        ]
        request = line([row for row in [[time()] * (count + 1), *rows] if any(row)], same_order=same_order)
        for job in request["jobs"]:
            job["operations"][0] |= rules()
    else:
        able = [random.sample(range(count + 1), random.randint(1, 2)) for _ in range(5)]
        ways = [[{"machine": f"M{at}", "duration": time()} for at in own] for own in able]
        request = {"jobs": [{"operations": [{"alternatives": own, **rules()}]} for own in ways]}
    release = random.choice([0, 0, 3])
    for job in request["jobs"]:
        job |= {"release": release} | rarely(release=1)
    shared = random.choice([{}, {}, {"calendar": "day"}, {"downtime": DOWN}])
    machines = [{"id": f"M{at}", **shared, **rarely(downtime=[{"start": 1, "end": 7}])} for at in range(4)]
    request |= {"clock": CLOCK, "calendars": [DAY], "machines": machines, "objective": {"makespan": factor}}
    if random.random() < 0.3:
        rows = solved(request, algorithm="dispatch").operations
        request |= {"initial_schedule": rows, "now": random.choice([0, 1, 4])}
    return request


@settings(max_examples=60)
@given(st.integers(0, 2**32).map(nearly_classic).filter(problem_of))
def test_what_is_handed_over_gets_the_optimum_of_the_plant(request):
    result = solved(request)
    assert (result.status, result.value) == ("optimal", optimum(request))


def test_a_flow_shop_keeps_its_proof_and_its_records_are_in_the_plants_terms():
    result = solved(line(taillard.durations("ta011"), objective={"makespan": 3}, now=10), threads=2)
    assert (result.stop_reason, result.value) == ("proved", 3 * (taillard.optimum("ta011") + 10))
    assert result.statistics.nodes > 0
    assert all(record["lower_bound"] <= result.value <= record["value"] for record in result.records)


def test_a_stop_a_gap_and_a_work_limit_end_the_classic_search():
    request = line(taillard.durations("ta052"))
    assert solved(request, target_gap=0.1).stop_reason == "target_gap"
    first, second = (solved(request, work_limit=30_000, threads=2) for _ in range(2))
    assert (first.stop_reason, first.operations) == ("work_limit", second.operations)
    stop = Event()
    solver = Solver(Plant(**request, options={"time_limit": 300}), stop=stop)
    solver.search.count = lambda **_: stop.set()
    assert solver.solve().stop_reason == "stopped"


def test_a_checkpoint_is_the_plants_own_and_resumes():
    request = line(taillard.durations("ta011"))
    first = Solver(Plant(**request, options={"work_limit": 300, "threads": 1}))
    assert first.solve().status == "feasible"
    checkpoint = first.search.checkpoint()
    check_result(request, report(first.request, checkpoint, None).model_dump(mode="json"))
    result = Solver(Plant(**request, options={"time_limit": 300}), resume=checkpoint).solve()
    assert (result.status, result.value) == ("optimal", taillard.optimum("ta011"))
    assert result.records[0] == first.search.checkpoint().improvements[0].record(first.request.instance.scale)
