"""Promises: tiny ones worked out in a comment, and drawn ones against the tests' own reading of the rules."""

from copy import deepcopy

import pytest
from pydantic import ValidationError

from solvers import Plant, Result, evaluate, promise
from tests.support.by_hand import by_hand, rows_of
from tests.support.chaos import with_chaos
from tests.support.floor import check_schedule, floor_plant
from tests.support.plants import tiny_plant
from tests.support.running_floor import check_future


def job(name, *steps, **fields):
    return {
        "id": name,
        "operations": [{"machine": step[0], "duration": step[1], **dict(*step[2:])} for step in steps],
        **fields,
    }


def promised(request, jobs, may_delay="none"):
    return promise(Plant(**request), Result(**by_hand(request, "dispatch")), jobs, may_delay)


@pytest.mark.parametrize(("changeover", "end"), [(10, 30), (20, 150)])
def test_a_gap_must_hold_the_changeover_to_the_operation_that_follows(changeover, end):
    # A runs from 45 to 120. Behind N it needs a changeover, and N needs one behind it.
    request = {
        "changeovers": [
            {"id": "c", "rules": [{"from_family": "N", "duration": changeover}, {"duration": 0}]}
        ],
        "machines": [{"id": "m", "changeovers": "c"}],
        "jobs": [job("A", ("m", 75), release=45)],
    }
    answer = promised(request, [job("N", ("m", 30))])
    assert (answer.jobs, answer.displaced) == ([{"id": "N", "end": end, "limited_by": "m"}], [])
    assert [(row["start"], row["changeover"]) for row in answer.moved] == [(45, 10)] * (end == 30)


@pytest.mark.parametrize(
    ("dues", "end", "later"), [((110, 210), 10, "AB"), ((109, 210), 110, "B"), ((0, 209), 210, "")]
)
def test_within_due_pushes_only_what_stays_on_time(dues, end, later):
    request = {"jobs": [job(name, ("m", 100), due=due) for name, due in zip("AB", dues, strict=True)]}
    answer = promised(request, [job("N", ("m", 10))], "within_due")
    assert (answer.jobs[0]["end"], "".join(one["job"] for one in answer.displaced)) == (end, later)
    # Posted beside the old rows, the new ones give the same plan.
    rows = by_hand(request, "dispatch")["operations"] + answer.operations
    posted = evaluate(Plant(jobs=[*request["jobs"], job("N", ("m", 10))], initial_schedule=rows))
    assert posted.jobs[2]["end"] == end


def test_a_resource_limits_a_date_and_can_be_had_by_pushing():
    needs = {"needs": [{"resource": "Ann"}]}
    request = {
        "resources": [{"id": "Ann"}],
        "machines": [{"id": "m"}, {"id": "n"}],
        "jobs": [job("A", ("m", 100, needs), due=500)],
    }
    new = [job("N", ("n", 10, needs))]
    assert promised(request, new).jobs == [{"id": "N", "end": 110, "limited_by": "Ann"}]
    assert promised(request, new, "within_due").displaced == [{"job": "A", "old_end": 100, "end": 110}]


def test_a_new_job_takes_no_material_that_the_plan_needs():
    takes = {"consumes": [{"material": "PP", "quantity": 1}]}
    materials = [{"id": "PP", "supplies": [{"quantity": 1}, {"at": 300, "quantity": 1}]}]
    request = {"materials": materials, "jobs": [job("A", ("m", 10, takes), release=50)]}
    assert promised(request, [job("N", ("m", 10, takes))]).jobs == [
        {"id": "N", "end": 310, "limited_by": "PP"}
    ]


def test_a_new_job_joins_a_load_and_keeps_its_longest_wait():
    request = {
        "machines": [{"id": "oven", "capacity": 2}, {"id": "m"}],
        "jobs": [job("A", ("oven", 100), release=50, family="f")],
    }
    answer = promised(request, [job("N", ("m", 10), ("oven", 80, {"max_wait": 5}), family="f")])
    assert [(row["start"], row["end"], row.get("oven_load")) for row in answer.operations] == [
        (35, 45, None),
        (50, 150, 1),
    ]


def test_a_new_job_that_needs_what_is_down_is_blocked():
    request = {
        "machines": [{"id": "m"}, {"id": "n", "downtime": [{"start": 0}]}],
        "jobs": [job("A", ("m", 5))],
    }
    answer = promised(request, [job("N", ("n", 5))])
    assert (answer.jobs, answer.blocked) == ([], [{"job": "N", "by": "n"}])


@pytest.mark.parametrize(
    ("new", "words"),
    [
        (job("A", ("m", 1)), r"jobs.0.id\s+The plan has a job with the id 'A'"),
        (job("N", ("x", 1)), "jobs.0.operations.0.machine"),
    ],
)
def test_a_fault_points_into_the_new_jobs(new, words):
    with pytest.raises(ValidationError, match=words):
        promised({"machines": [{"id": "m"}], "jobs": [job("A", ("m", 5))]}, [new])


def drawn(seed):
    """A plant with some slack, and copies of its jobs."""
    size = [6, 14, 30][seed // 3 % 3]
    plant = (
        floor_plant(seed, part=1 + seed % 2, operations=size)
        if seed % 3
        else tiny_plant(seed, replanned=False, operations=size)
    )
    for place, one in enumerate(plant["jobs"]):
        if isinstance(one.get("due"), int | float) and place % 2:
            one["due"] += 40
    for material in plant.get("materials") or ():
        material.setdefault("unlimited_from", 90)
    new = [
        deepcopy(one) | {"id": f"new {place}", "family": one.get("family") or one["id"]}
        for place, one in enumerate(plant["jobs"][: 1 + seed % 2])
    ]
    return with_chaos(plant, by_hand(plant)["operations"], seed) if seed % 4 == 0 else plant, new


def check_promises(seed):
    """Returns whether pushing gained anything."""
    request, new = drawn(seed)
    plant, old = Plant(**request), by_hand(request)
    answers = [promise(plant, Result(**old), new, how) for how in ("none", "within_due")]
    assert answers[1] == promise(plant, Result(**old), new, "within_due")
    joined = request | {"jobs": request["jobs"] + new}
    for answer in answers:
        rows = list((rows_of(old) | rows_of({"operations": answer.moved + answer.operations})).values())
        check_future(
            joined,
            {"operations": rows, "blocked": old.get("blocked", []) + answer.blocked},
            request.get("now", 0),
        )
        if "progress" not in request and not plant.instance.whole.is_basic:
            check_schedule(joined, rows)
    assert all(
        row["start"] == rows_of(old)[row["job"], row["operation"]]["start"] for row in answers[0].moved
    )
    dues = {one["id"]: one["due"] for one in old["jobs"]}
    assert all(dues[one["job"]] is None or one["end"] <= dues[one["job"]] for one in answers[1].displaced)
    ends = [[one["end"] for one in answer.jobs] for answer in answers]
    assert all(pushed <= in_gaps for in_gaps, pushed in zip(*ends, strict=True))
    return ends[0] != ends[1]


@pytest.mark.parametrize("first", [0, 50, 100])
def test_the_old_plan_with_a_promise_keeps_every_rule(first):
    assert sum(map(check_promises, range(first, first + 50))) >= 5


def test_an_urgent_new_job_takes_no_material_from_a_planned_one():
    ten = {"consumes": [{"material": "x", "quantity": 10}]}
    materials = [{"id": "x", "supplies": [{"quantity": 10}]}]
    request = {"materials": materials, "jobs": [job("A", ("m", 5, ten), due=99)], "progress": []}
    answer = promised(request, [job("N", ("m", 5, ten), due=1)])
    assert (answer.blocked, answer.jobs) == ([{"job": "N", "by": "x"}], [])
