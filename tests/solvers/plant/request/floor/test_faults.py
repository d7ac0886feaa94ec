"""Each refusal under the floor rules names its place and its cause."""

import pytest

from tests.support.plant_requests import MONDAY, checked, dispatched, job, need, period, refused, row, step

OPERATION = "/jobs/0/operations/0"
SHIFTS = {"early": ("06:00", "14:00"), "middle": ("10:00", "18:00"), "night": ("22:00", "05:00")}
CALENDARS = {
    "clock": MONDAY,
    "calendars": [{"id": name, "shifts": [period(*shift)]} for name, shift in SHIFTS.items()],
}


def needing(*needs, resources, machine=None, **operation):
    fields = {"resources": resources, "machines": [{"id": "m", **(machine or {})}]}
    return CALENDARS | fields | {"jobs": [job("A", step(needs=list(needs), **operation))]}


def person(name, calendar=None, *skills, **fields):
    return {"id": name, "calendar": calendar, "skills": list(skills), **fields}


def operation(**fields):
    return {"jobs": [job("A", step(**fields))]}


def machine(**fields):
    return {"machines": [{"id": "m", **fields}]}


def consuming(quantity, *supplies, name="PP"):
    materials = [{"id": "PP", "supplies": list(supplies)}]
    return operation(consumes=[{"material": name, "quantity": quantity}]) | {"materials": materials}


ANN = person("Ann", None, "TIG")
FOR_GOOD = [period(0, "2199-01-01T00:00:00")]

RESOURCES = [
    (needing(need("Anne"), resources=[ANN]), f"{OPERATION}/needs/0/resource", "'Anne'", "mean 'Ann'?"),
    (machine(needs=[need("setter")]), "/machines/0/needs/0/resource", "Machine 'm'", "'setter'"),
    (
        {"jobs": [job("A", {"alternatives": [step(needs=[need("M07")])]})]},
        f"{OPERATION}/alternatives/0/needs/0/resource",
        "job 'A'",
        "'M07'",
    ),
    ({"resources": [ANN, ANN]}, "/resources/1", "'Ann'"),
    ({"resources": [ANN, person("TIG")]}, "/resources/0/skills/0", "Resource 'Ann' has the skill 'TIG'"),
    ({"resources": [person("Ann", "day")]}, "/resources/0/calendar", "Resource 'Ann'", "'day'"),
    ({"resources": [person("Ann", count=0)]}, "/resources/0/count", "Resource 'Ann', count"),
    ({"resources": [person("Ann", downtime=[period(2, 1)])]}, "/resources/0/downtime/0/end", "'Ann'"),
    (needing(need("Ann", 2), resources=[ANN]), OPERATION, "job 'A' needs 2 of resource 'Ann'", "count is 1"),
    (needing(need("TIG", 2), resources=[ANN]), OPERATION, "2 of skill 'TIG'", "has a count above 1"),
    (needing(need("TIG"), need("TIG"), resources=[ANN]), OPERATION, "skill 'TIG' 2 times", "count allows"),
    (needing(need("Ann", 0), resources=[ANN]), f"{OPERATION}/needs/0/quantity", "job 'A', need 1, quantity"),
    (needing(*[need("Ann")] * 51, resources=[ANN]), f"{OPERATION}/needs", "job 'A'", "50"),
    (
        needing(need("Ann"), resources=[person("Ann", "night")], machine={"calendar": "early"}),
        OPERATION,
        "job 'A' needs resource 'Ann' on machine 'm', but their calendars never meet",
    ),
    (
        needing(need("Ann"), need("TIG"), resources=[person("Ann", "night"), person("Bo", "early", "TIG")]),
        OPERATION,
        "resource 'Ann' and skill 'TIG' at once on machine 'm', but their calendars never meet",
    ),
    (
        needing(
            need("Ann"),
            resources=[person("Ann", "middle")],
            machine={"calendar": "early"},
            duration=5,
            unbroken=True,
        ),
        OPERATION,
        "job 'A' is unbroken and takes 5",
        "machine 'm' and resource 'Ann' have no joint stretch",
    ),
    (
        needing(need("Ann"), resources=[person("Ann", "early", downtime=FOR_GOOD)]),
        OPERATION,
        "within the 25 years",
        "resource 'Ann'",
    ),
    (
        needing(need("TIG"), resources=[ANN]) | {"initial_schedule": [row("A", 0, uses=[need("Bo")])]},
        "/initial_schedule/0/uses",
        "'Bo'",
    ),
]

ROUTINGS = [
    (operation(after=["Z"]), f"{OPERATION}/after/0", "Job 'A'", "'Z'"),
    (
        {"jobs": [job("A", step(), step(after=["B"])), job("B", after=["A"])]},
        "/jobs/",
        "'A'",
        "'B'",
        "circle",
    ),
    (operation(duration=0, per_piece=0), f"{OPERATION}/per_piece", "job 'A' takes no time"),
    ({"jobs": [job("A", {"alternatives": [{"machine": "m"}]})]}, OPERATION, "a duration or a per_piece"),
    ({"jobs": [job("A", {"alternatives": [step(), step(duration=2)]})]}, OPERATION, "job 'A'", "'m'"),
    (
        machine(unlimited=True, changeovers="t") | {"changeovers": [{"id": "t", "rules": []}]},
        "/machines/0/changeovers",
        "Machine 'm' is unlimited",
    ),
    (operation(metadata={"a": [1]}), f"{OPERATION}/metadata", "job 'A'", "metadata is flat"),
    (operation(metadata={"a": "x" * 1_001}), f"{OPERATION}/metadata", "more than 1,000 characters"),
    (operation(metadata={"a": "\ud800"}), f"{OPERATION}/metadata", "half of a character"),
    ({"metadata": {"a": 2**70}}, "/metadata", "Send it as a text"),
    ({"metadata": dict.fromkeys(map(str, range(51)))}, "/metadata", "at most 50 entries"),
]

OVENS_AND_LIMITS = [
    (machine(capacity=6) | operation(size=7), f"{OPERATION}/size", "job 'A' has a size of 7", "'m', holds 6"),
    (machine(capacity=6, unlimited=True), "/machines/0/capacity", "Machine 'm' is unlimited"),
    (machine(capacity=6) | {"same_order": True}, "/machines/0/capacity", "same_order has no ovens"),
    (needing(need("Ann"), resources=[ANN], machine={"capacity": 2}), f"{OPERATION}/needs", "the oven 'm'"),
    (machine(start_calendar="day"), "/machines/0/start_calendar", "Machine 'm'", "'day'"),
    (CALENDARS | machine(calendar="early", start_calendar="night"), OPERATION, "'m'", "its start_calendar"),
    (consuming(1, name="PE"), f"{OPERATION}/consumes/0/material", "job 'A'", "'PE'"),
    (consuming(80, {"quantity": 30}, {"at": 9, "quantity": 20}), "/materials/0", "'PP'", "shortfall is 30"),
    (consuming(1, {"quantity": -1}), "/materials/0/supplies/0/quantity", "Material 'PP'"),
    (consuming(1, *[{"quantity": 1}] * 10_001), "/materials/0/supplies", "Material 'PP'", "10000"),
    (
        CALENDARS | machine(calendar="early") | consuming(1, {"at": "2199-01-01T00:00:00", "quantity": 1}),
        OPERATION,
        "within the 25 years",
        "material 'PP'",
    ),
    (
        {"machines": [{"id": "m"}, {"id": "n"}]} | operation(pin={"machine": "n"}),
        f"{OPERATION}/pin/machine",
        "job 'A' is pinned to 'n', but only 'm' can do it",
    ),
    (operation(pin={"machine": "x"}), f"{OPERATION}/pin/machine", "job 'A'", "'x'"),
    (operation(pin={"start": "2027-03-01T06:00:00"}), f"{OPERATION}/pin/start", "job 'A'", "clock"),
    (
        {"jobs": [job("A", step(), step(wait_before=5, max_wait=4))]},
        "/jobs/0/operations/1/max_wait",
        "job 'A' has a max_wait of 4, which is below its wait_before of 5",
    ),
]


@pytest.mark.parametrize("case", [*RESOURCES, *ROUTINGS, *OVENS_AND_LIMITS])
def test_a_fault_is_the_only_one_and_names_its_cause(case):
    fields, pointer, *words = case
    [(found, detail)] = refused({"jobs": [job("A")]} | fields).items()
    assert found.startswith(pointer)
    assert [one for one in words if one not in detail] == [], detail


def test_a_way_that_could_never_work_is_only_left_out():
    ways = [step(needs=[need("Ann", 2)]), step("oven", 2), step("n", 3)]
    machines = [{"id": "m"}, {"id": "n"}, {"id": "oven", "capacity": 1}]
    request = {
        "resources": [ANN],
        "machines": machines,
        "jobs": [job("A", {"alternatives": ways, "size": 2})],
    }
    assert dispatched(request)["operations"][0]["machine"] == "n"


def test_needs_with_too_many_ways_to_try_are_refused_by_name():
    people = [person(f"p{n}", None, *(f"s{(n + k) % 12}" for k in range(8))) for n in range(11)]
    [detail] = refused(needing(*(need(f"s{n}") for n in range(12)), resources=people)).values()
    assert "job 'A' has too many needs for skills" in detail


def test_numbers_as_ids_keep_their_spelling_wherever_they_stand():
    request = checked(
        b"""{"calendars": [{"id": 0.10}], "materials": [{"id": 4.0, "unlimited_from": 0}],
           "resources": [{"id": 2.50, "count": 3, "calendar": 0.10, "skills": [3.10]}],
           "machines": [{"id": 1.50, "start_calendar": 0.10, "needs": [{"resource": 2.50}]}],
           "jobs": [{"id": 7.10, "operations": [{"machine": 1.50, "duration": 1}]},
                    {"id": 8, "operations": [
                      {"after": [7.10], "needs": [{"resource": 3.10}], "pin": {"machine": 1.50},
                       "consumes": [{"material": 4.0, "quantity": 1}],
                       "alternatives": [{"machine": 1.50, "duration": 1, "needs": [{"resource": 2.50}]}]}]}],
           "initial_schedule": [{"job": 7.10, "operation": 1, "machine": 1.50, "start": 0,
                                 "uses": [{"resource": 2.50}]}]}"""
    )
    names = request.instance.names
    assert (names.resources, names.materials, [*names.skills]) == (["2.50"], ["4.0"], ["3.10"])
