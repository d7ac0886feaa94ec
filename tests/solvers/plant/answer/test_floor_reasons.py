from itertools import pairwise

import pytest

from tests.support.floor import check_result, floor_plant
from tests.support.plant_requests import MONDAY, dispatched, evaluated, job, period, row, step

NOT_CAUSES = ("allowed", "late_alone", "queue_there")
RUNS = [{"resource": "R"}]
ONE = {"resources": [{"id": "R"}]}
OVEN = {"machines": [{"id": "m"}, {"id": "oven", "capacity": 2}]}
RESIN = [{"material": "PP", "quantity": 1}]


def late(*operations, **fields):
    return job("late", *operations, due=0.5, **fields)


def early(*operations, **fields):
    return job("A", *operations, due=0, **fields)


CASES = {
    "a busy tool": (
        ONE | {"jobs": [early(step("n", 4, needs=RUNS)), late(step(needs=RUNS))]},
        {"work": 1, "resource": 4},
        [("resource", "R", 4)],
        "A1 late1",
    ),
    # It has the tool at 4, is set up by 6, and ends at 7.
    "a tool that the changeover needs too": (
        ONE
        | {
            "jobs": [
                early(step("n", 4, needs=RUNS)),
                late(step(setup=2, needs=[{"resource": "R", "during": "both"}])),
            ]
        },
        {"work": 1, "resource": 4, "changeover": 2},
        [("resource", "R", 4)],
        "A1 late1",
    ),
    # The tool is free at 4, and the operator comes at 5.
    "a tool and then a person": (
        {
            "resources": [{"id": "R"}, {"id": "Ann", "downtime": [period(3, 5)]}],
            "jobs": [early(step("n", 4, needs=RUNS)), late(step(needs=[*RUNS, {"resource": "Ann"}]))],
        },
        {"work": 1, "resource": 5},
        [("resource", "R", 4), ("resource", "Ann", 1)],
        "A1 late1",
    ),
    "a pause for an absent person": (
        {"resources": [{"id": "R", "downtime": [period(1, 4)]}], "jobs": [late(step("m", 2, needs=RUNS))]},
        {"work": 2, "resource": 3},
        [("resource", "R", 3)],
        "late1",
    ),
    "a material that another order took": (
        {
            "materials": [{"id": "PP", "supplies": [{"quantity": 1}, {"at": 6, "quantity": 1}]}],
            "jobs": [early(step(consumes=RESIN)), late(step(consumes=RESIN))],
        },
        {"work": 1, "material": 6},
        [("material", "PP", 6)],
        "late1",
    ),
    # It waits 3 for the load's other member, whose run is 2 longer.
    "an oven load": (
        OVEN
        | {
            "jobs": [early(step("m", 3), step("oven", 3), family="f"), late(step("oven"), family="f")],
        },
        {"work": 1, "load": 5},
        [("load", "oven", 5)],
        "A1 A2",
    ),
    # The second operation runs from 3 to 5, and only its last hour is outside the first.
    "transfer batches": (
        {"jobs": [late(step("m", 4, transfer_quantity=1), step("n", 2), quantity=2)]},
        {"work": 5},
        [],
        "late1 late2",
    ),
    "a part that joins later": (
        {"jobs": [early(step("n", 4)), late(step(), step(after=["A"]))]},
        {"work": 2, "parts": 3},
        [],
        "A1 late2",
    ),
    "a pin": ({"jobs": [late(step(), step(pin={"start": 4}))]}, {"work": 2, "held": 3}, [], "late2"),
    "a breakdown in a basic plant": (
        {"machines": [{"id": "m", "downtime": [period(1, 4)]}], "jobs": [late(step("m", 2))]},
        {"work": 2, "closed": 3},
        [("downtime", "m", 3)],
        "late1",
    ),
}


def causes(delay):
    return {
        name: figure
        for name, figure in delay.items()
        if type(figure) in (int, float) and figure and name not in NOT_CAUSES
    }


def path(result):
    return " ".join(one["job"] + one["operation"] for one in result["critical_path"])


@pytest.mark.parametrize(("plant", "figures", "waits", "steps"), CASES.values(), ids=CASES)
def test_each_wait_has_its_cause_and_its_name(plant, figures, waits, steps):
    result = dispatched(plant)
    outcome = result["jobs"][-1]
    assert causes(outcome["delay"]) == figures
    assert [tuple(one.values()) for one in outcome["delay"].get("waited_for", [])] == waits
    assert [name for _, name, _ in waits if repr(name) not in outcome["reason"]] == []
    assert path(result) == steps


def test_a_reason_names_the_resource():
    result = dispatched(CASES["a busy tool"][0] | {"clock": MONDAY})
    assert result["jobs"][-1]["reason"].endswith(
        "it waited 4 h for 'R'; it had 30 min and took 5 h (4 h waiting for people or tools, 1 h of work)."
    )


def test_a_basic_plant_has_no_figures_of_the_floor_rules():
    delay = dispatched(CASES["a breakdown in a basic plant"][0])["jobs"][0]["delay"]
    assert not delay.keys() & {"resource", "material", "load"}


def test_the_path_goes_through_the_member_that_a_load_waited_for():
    jobs = [late(step("oven"), step("m", 9), family="f"), early(step("m", 3), step("oven", 3), family="f")]
    rows = [row("A", 0), row("A", 3, "oven", "2"), row("late", 3, "oven"), row("late", 6, "m", "2")]
    assert path(evaluated(OVEN | {"jobs": jobs, "initial_schedule": rows})) == "A1 A2 late1 late2"


def test_a_wait_for_now_is_not_laid_on_an_absent_person():
    away = {"resources": [{"id": "R", "downtime": [period(0, 3)]}]}
    result = dispatched(away | {"now": 5, "jobs": [late(step(needs=RUNS))]})
    assert causes(result["jobs"][0]["delay"]) == {"work": 1, "held": 5}


@pytest.mark.parametrize("seed", range(40))
def test_the_figures_add_up_and_each_step_of_the_path_shares_something_with_the_next(seed):
    plant = floor_plant(seed, part=1 + seed % 2, replanned=seed % 3 == 0, operations=14, fine=seed % 5 == 0)
    result = dispatched(plant)
    check_result(plant, result)
    rows = {(one["job"], one["operation"]): one for one in result["operations"]}
    steps = [rows[one["job"], one["operation"]] for one in result["critical_path"]]
    assert steps[-1]["end"] == result["makespan"]

    def ties(own):
        load = [
            one for one in rows.values() if (one["machine"], one["start"]) == (own["machine"], own["start"])
        ]
        used = {use["resource"] for one in load for use in one.get("uses", ())}
        return used | {own["job"], own["machine"]}

    for first, second in pairwise(steps):
        [order] = [one for one in plant["jobs"] if one["id"] == second["job"]]
        parts = {part for one in (order, *order["operations"]) for part in one.get("after") or ()}
        assert ties(first) & (ties(second) | parts)
