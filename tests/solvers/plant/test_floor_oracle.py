"""The oracle of the floor rules is itself held to known optima, spoiled schedules and the older oracle."""

import json
from copy import deepcopy
from pathlib import Path
from random import Random

import pytest

from tests.support import plant_oracle
from tests.support.floor import check_result, check_schedule, floor_plant, optimum
from tests.support.floor.just_in_time import check_late
from tests.support.floor.model import Floor
from tests.support.floor.plans import some_plan
from tests.support.floor.result import check_tight
from tests.support.floor.rows import write_rows
from tests.support.floor.schedule import checked_plan
from tests.support.plants import tiny_plant

CASES = json.loads(Path(__file__).with_name("floor_cases.json").read_text())


def plant(*jobs, **fields):
    """Jobs A, B and so on, each a list of operations."""
    return {"jobs": [{"id": "ABC"[place], "operations": own} for place, own in enumerate(jobs)], **fields}


def step(machine="M", duration=2, **fields):
    return {"machine": machine, "duration": duration, **fields}


def row(name, machine, start, end, changeover=None, **fields):
    """The name is the job's letter and the operation's number, and a changeover is its start and end."""
    shown = {"job": name[0], "operation": name[1], "machine": machine, "start": start, "end": end}
    if changeover:
        begins, ends = changeover
        shown |= {"changeover": ends - begins, "changeover_start": begins, "changeover_end": ends}
    return {"changeover": 0, "fixed": False} | shown | fields


def needs(during="run", resource="R", quantity=1):
    return [{"resource": resource, "quantity": quantity, "during": during}]


def period(start, end):
    return [{"start": start, "end": end}]


def with_first_job(request, **fields):
    return request | {"jobs": [request["jobs"][0] | fields, *request["jobs"][1:]]}


def shared(during):
    """Two machines that set up for 1 and run for 2, with one resource."""
    jobs = ([step(machine, setup=1, needs=needs(during))] for machine in "MN")
    return plant(*jobs, resources=[{"id": "R"}])


def in_turn(during, start):
    uses = needs(during)
    second = row("B1", "N", start, start + 2, (start - 1, start), uses=uses)
    return [row("A1", "M", 1, 3, (0, 1), uses=uses), second]


def moved(start, changeover=None):
    times = {"start": start, "end": start + 2}
    return times | (
        {"changeover_start": changeover, "changeover_end": changeover + 1} if changeover is not None else {}
    )


ONE = [row("A1", "M", 3, 5)]
TWO = [row("A1", "M", 0, 2), row("B1", "M", 2, 4)]
AWAY = [{"id": "R", "downtime": period(0, 3)}]
OVEN = {"machines": [{"id": "M", "capacity": 2}]}
LOADS = [row("A1", "M", 0, 2, oven_load=1), row("B1", "M", 2, 4, oven_load=2)]
ONE_LOAD = [LOADS[0], row("B1", "M", 0, 2, oven_load=1)]
SKILLED = [{"id": "R", "skills": ["weld"]}, {"id": "S", "skills": ["weld"]}, {"id": "T"}]
WELDING = plant([step(needs=needs(resource="weld"))], resources=SKILLED)
FIXED = [row("A1", "M", 3, 5, uses=needs(), fixed=True)]
RESIN = [{"material": "resin", "quantity": 1}]

# The words of the refusal, a request, a valid schedule, and what spoils its last row.
SPOILED = [
    ("has one row", plant([step()], [step()]), TWO, {"job": "A"}),
    ("not among its choices", plant([step()], machines=[{"id": "M"}, {"id": "N"}]), ONE, {"machine": "N"}),
    ("machine's earlier work", plant([step()], [step()]), TWO, moved(1)),
    ("or now", plant([step()], now=3), ONE, moved(2)),
    ("run ends at 5", with_first_job(plant([step(duration=1, per_piece=0.25)]), quantity=4), ONE, {"end": 4}),
    ("job's release", with_first_job(plant([step(wait_before=1)]), release=2), ONE, moved(2)),
    ("own release", plant([step(release=3)]), ONE, moved(2)),
    ("job's earlier work", plant([step(), step("N")]), [TWO[0], row("A2", "N", 2, 4)], moved(1)),
    ("in its after", plant([step()], [step("N", after=["A"])]), [TWO[0], row("B1", "N", 2, 4)], moved(1)),
    (
        "transfer batches",
        with_first_job(plant([step(duration=8, transfer_quantity=2), step("N")]), quantity=4),
        [row("A1", "M", 0, 8), row("A2", "N", 7, 9)],
        moved(6),
    ),
    (
        "unbroken",
        plant([step(unbroken=True)], machines=[{"id": "M", "downtime": period(1, 3)}]),
        ONE,
        {"start": 0, "end": 4},
    ),
    (
        "resource is closed",
        plant([step(needs=needs())], resources=AWAY),
        [ONE[0] | {"uses": needs()}],
        {"start": 2},
    ),
    ("held at 2", shared("run"), in_turn("run", 3), moved(2, changeover=1)),
    ("held at 2", shared("both"), in_turn("both", 4), moved(3, changeover=2)),
    ("held at 0", shared("changeover"), in_turn("changeover", 2), moved(2, changeover=0)),
    ("changeover takes 1", shared("run"), in_turn("run", 3), {"changeover": 0.5}),
    ("changeover ends after", shared("run"), in_turn("run", 3), moved(3, changeover=3)),
    ("changeover_end", shared("run"), in_turn("run", 3), {"changeover_start": 1}),
    (
        "changeover starts at a closed",
        plant([step(setup=1, needs=needs("changeover"))], resources=AWAY),
        [row("A1", "M", 4, 6, (3, 4), uses=needs("changeover"))],
        {"changeover_start": 2},
    ),
    (
        "machine is free",
        plant([step()], [step(setup=1)]),
        [TWO[0], row("B1", "M", 3, 5, (2, 3))],
        moved(3, 1),
    ),
    ("do not meet its needs", WELDING, [ONE[0] | {"uses": needs()}], {"uses": needs(resource="T")}),
    (
        "than its count",
        plant([step(needs=needs() + needs(resource="weld"))], resources=SKILLED),
        [ONE[0] | {"uses": needs() + needs(resource="S")}],
        {"uses": needs() * 2},
    ),
    (
        "same_order",
        plant([step(), step("N")], [step(), step("N")], same_order=True),
        [*TWO, row("B2", "N", 4, 6), row("A2", "N", 2, 4)],
        moved(6),
    ),
    ("one family", plant([step()], [step()], **OVEN), LOADS, ONE_LOAD[1]),
    ("capacity", plant([step(family="x")], [step(family="x", size=2)], **OVEN), LOADS, ONE_LOAD[1]),
    ("end together", plant([step(family="x")], [step("M", 1, family="x")], **OVEN), ONE_LOAD, {"end": 1}),
    ("oven_load of its own", plant([step()], [step()], **OVEN), LOADS, {"oven_load": 1}),
    (
        "start_calendar",
        plant(
            [step()],
            machines=[{"id": "M", "start_calendar": "c"}],
            calendars=[{"id": "c", "closed": period(4, 9)}],
        ),
        ONE,
        moved(4),
    ),
    (
        "material resin",
        plant(
            [step(consumes=RESIN)],
            [step(consumes=RESIN)],
            materials=[{"id": "resin", "supplies": [{"quantity": 1}, {"at": 3, "quantity": 1}]}],
        ),
        [TWO[0], row("B1", "M", 3, 5)],
        moved(2),
    ),
    ("against its pin", plant([step(pin={"start": 3})]), ONE, moved(2)),
    (
        "pin names another",
        plant([{"alternatives": [step(), step("N")], "pin": {"machine": "M"}}]),
        ONE,
        {"machine": "N"},
    ),
    ("fixed start", WELDING | {"initial_schedule": FIXED}, FIXED, moved(2)),
    ("fixed row keeps", WELDING | {"initial_schedule": FIXED}, FIXED, {"uses": needs(resource="S")}),
    ("should be True", WELDING | {"initial_schedule": FIXED}, FIXED, {"fixed": False}),
    (
        "its report",
        WELDING | {"initial_schedule": [FIXED[0] | {"remaining": 1}], "now": 4},
        FIXED,
        {"end": 6},
    ),
]

LATE = with_first_job(shared("both"), due=2, deadline=2) | {"objective": {"makespan": 1}}
RESULT = {
    "status": "optimal",
    "value": 10_006,
    "lower_bound": 10_006,
    "operations": in_turn("both", 4),
    "kpis": {"makespan": 6, "flow_time": 9, "changeover": 2, "changes": 0, "cost": 0, "earliness": 0}
    | dict.fromkeys(("tardiness", "late_jobs", "max_tardiness", "excess"), 1),
    "violations": [{"job": "A", "operation": "1", "limit": "deadline", "by": 1, "message": "It is 1 late."}],
    "resources": [{"id": "R", "busy": 6, "load": 1}],
    "jobs": [
        {"id": "A", "end": 3, "tardiness": 1, "delay": {"allowed": 2, "work": 2, "changeover": 1}},
        {"id": "B", "end": 6, "tardiness": 0},
    ],
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_it_finds_a_cases_optimum_and_accepts_its_schedule(case):
    assert optimum(case["request"]) == check_schedule(case["request"], case["schedule"]) == case["optimum"]


@pytest.mark.parametrize(("words", "sent", "rows", "spoiler"), SPOILED, ids=[one[0] for one in SPOILED])
def test_a_spoiled_schedule_is_refused_by_its_rule(words, sent, rows, spoiler):
    assert check_schedule(sent, rows) == max(one["end"] for one in rows)
    with pytest.raises(AssertionError, match=words):
        check_schedule(sent, [*rows[:-1], rows[-1] | spoiler])


@pytest.mark.parametrize(
    ("words", "spoil"),
    [
        ("the value is", lambda result: result.update(value=10_007)),
        ("lower_bound", lambda result: result.update(lower_bound=10_007)),
        ("kpi excess", lambda result: result["kpis"].update(excess=0)),
        ("kpis should be", lambda result: result["kpis"].pop("cost")),
        ("violations", lambda result: result["violations"].clear()),
        ("busy", lambda result: result["resources"][0].update(busy=4)),
        ("add up", lambda result: result["jobs"][0]["delay"].update(resource=1)),
        ("no changeover_end", lambda result: result["operations"][0].pop("changeover_end")),
    ],
)
def test_a_spoiled_result_is_refused(words, spoil):
    result = deepcopy(RESULT)
    assert check_result(LATE, result) == 10_006
    spoil(result)
    with pytest.raises(AssertionError, match=words):
        check_result(LATE, result)


@pytest.mark.parametrize(
    ("words", "spoiler"), [("start earlier, at 3", moved(4, 3)), ("lie later, at 2", moved(3, 0))]
)
def test_slack_is_refused(words, spoiler):
    first, second = in_turn("run", 3)
    with pytest.raises(AssertionError, match=words):
        check_tight(checked_plan(Floor(shared("run")), [first, second | spoiler]))


def test_a_setter_prepares_a_machine_long_before_its_job_is_there():
    setter = needs("changeover")
    request = plant(
        [step(duration=5, setup=2, needs=setter, release=6)],
        [step("N", 5, setup=4, needs=setter, release=6)],
        resources=[{"id": "R"}],
    )
    assert optimum(request) == 11


def test_a_broken_machine_does_not_keep_its_operator():
    request = plant(
        [step(needs=needs())],
        [step("N", 3, needs=needs())],
        machines=[{"id": "M", "downtime": period(1, 4)}, {"id": "N"}],
        resources=[{"id": "R"}],
        initial_schedule=[row("A1", "M", 0, 2, remaining=1)],
        now=1,
    )
    assert optimum(request) == 5


def test_the_optimum_of_late_starts_needs_whole_numbers():
    with pytest.raises(ValueError, match="whole numbers"):
        optimum(plant([step(), step(max_wait=0.5)]))


@pytest.mark.parametrize("fine", [False, True])
def test_it_agrees_with_the_older_oracle(fine):
    for seed in range(40):
        request = tiny_plant(seed, operations=5, fine=fine)
        assert optimum(request) == plant_oracle.optimum(request), seed


@pytest.mark.parametrize("part", [1, 2])
@pytest.mark.parametrize("replanned", [False, True])
def test_a_plan_of_chance_is_valid_and_tight_and_no_better_than_the_optimum(part, replanned):
    for seed in range(30):
        request = floor_plant(seed, part=part, replanned=replanned, fine=seed % 3 == 0)
        floor = Floor(request)
        rows = write_rows(some_plan(floor, Random(seed)))
        check_tight(checked_plan(floor, rows))
        assert optimum(request, rows) <= float(check_schedule(request, rows)), seed


def test_work_that_could_start_later_is_refused_where_earliness_counts():
    steps = [{"machine": "m", "duration": 1}, {"machine": "n", "duration": 1}]
    request = {"jobs": [{"id": "A", "due": 9, "operations": steps}], "objective": {"earliness": 1}}

    def plan(first):
        rows = [("1", "m", first), ("2", "n", 8)]
        rows = [{"job": "A", "operation": n, "machine": m, "start": at, "end": at + 1} for n, m, at in rows]
        return checked_plan(Floor(request), [one | {"changeover": 0} for one in rows])

    check_late(plan(7))
    with pytest.raises(AssertionError, match="could start later, at 7"):
        check_late(plan(6))
