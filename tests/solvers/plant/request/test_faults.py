"""Each fault of a plant's request, with its pointer and its sentence."""

import pytest
from pydantic import ValidationError

from solvers import evaluate
from tests.support.plant_requests import MONDAY, checked, job, on_shifts, period, refused, row, step

SAWS = [{"id": "saw 1", "group": "saws"}, {"id": "saw 2", "group": "saws"}]
DAY = on_shifts(("06:00", "14:00"))
OPERATION = "/jobs/0/operations/0"


def table(**fields):
    return {"changeovers": [{"id": "t", **fields}], "machines": [{"id": "m", "changeovers": "t"}]}


def shifts(*listed):
    return DAY | {"calendars": [{"id": "c", "shifts": list(listed)}]}


def rows(*listed, **fields):
    return {"initial_schedule": list(listed), **fields}


NAMES = [
    (
        {"machines": SAWS, "jobs": [job("A", step("sawz"))]},
        f"{OPERATION}/machine",
        "'1' of job 'A' cannot be placed: there is no machine or group 'sawz'. Did you mean 'saws'?",
    ),
    ({"machines": SAWS, "jobs": [job("A", step("SAWS "))]}, f"{OPERATION}/machine", "Did you mean 'saws'?"),
    (
        {"calendars": [{"id": "day"}], "machines": [{"id": "m", "calendar": "days"}]},
        "/machines/0/calendar",
        "Machine 'm': there is no calendar 'days'. Did you mean 'day'?",
    ),
    (
        table(rules=[]) | {"machines": [{"id": "m", "changeovers": "tt"}]},
        "/machines/0/changeovers",
        "Machine 'm': there is no changeover table 'tt'. Did you mean 't'?",
    ),
    (
        {"jobs": [job("pump", after=["shaf"]), job("shaft")]},
        "/jobs/0/after/0",
        "Job 'pump', in `after`: there is no job 'shaf'. Did you mean 'shaft'?",
    ),
    (
        {"jobs": [job("pump", after=["order 4711x"]), *(job(f"order {n}") for n in range(4000, 5000))]},
        "/jobs/0/after/0",
        "Did you mean 'order 4711'?",
    ),
    (
        {"jobs": [job("A", after=["B"]), job("B", after=["C"]), job("C", after=["A"])]},
        "/jobs/0/after",
        "Job 'A' comes after itself, through 'B' and 'C': `after` goes in a circle.",
    ),
    ({"jobs": [job("A", after=["A"])]}, "/jobs/0/after", "Job 'A' comes after itself:"),
    ({"jobs": [job("A"), job("A")]}, "/jobs/1/id", "Jobs 1 and 2 both have the id 'A'."),
    (
        {"jobs": [job("A", step(id="2"), step())]},
        "/jobs/0/operations/1",
        "Operations 1 and 2 of job 'A' both have the id '2'.",
    ),
    ({"calendars": [{"id": "c"}] * 2}, "/calendars/1", "Calendars 1 and 2 both have the id 'c'."),
    ({"changeovers": [{"id": "t", "rules": []}] * 2}, "/changeovers/1", "tables 1 and 2 both have the id"),
    (
        {"machines": [{"id": "m"}, {"id": "n", "group": "m"}]},
        "/machines/1/group",
        "Machine 'n' is in the group 'm', but that is the id of a machine.",
    ),
]

OPERATIONS = [
    (
        {"jobs": [job("A", {"machine": "m"})]},
        OPERATION,
        "needs either a machine and a duration, or alternatives.",
    ),
    ({"jobs": [job("A", step(alternatives=[step()]))]}, OPERATION, "needs either a machine and a duration"),
    (
        {"machines": SAWS, "jobs": [job("A", {"alternatives": [step("saws"), step("saw 2")]})]},
        f"{OPERATION}/alternatives/1/machine",
        "has machine 'saw 2' in more than one of its alternatives.",
    ),
    (
        {"machines": SAWS, "same_order": True, "jobs": [job("A", step("saws"))]},
        OPERATION,
        "has a choice of 2 machines, and with same_order no operation may have one.",
    ),
    (
        {"jobs": [job("A", step(duration=0, id="20"))]},
        f"{OPERATION}/duration",
        "Operation '20' of job 'A' takes no time. Its run must last at least 0.000001.",
    ),
    (
        {"jobs": [job("A", step(wait_befor=1))]},
        f"{OPERATION}/wait_befor",
        "Operation '1' of job 'A': There is no field 'wait_befor'. Did you mean 'wait_before'?",
    ),
    ({"jobs": [{"operations": []}]}, "/jobs/0/operations", "List should have at least 1 item, not 0."),
    ({"jobs": [job("A", weight=-1)]}, "/jobs/0/weight", "Job 'A', weight: Input should be a number from 0"),
]

CALENDARS = [
    (
        DAY | {"clock": None},
        "/calendars/0/shifts",
        "Calendar 'c' has shifts, which need the request's clock.",
    ),
    (
        DAY | {"jobs": [job("A", step(duration=9, unbroken=True))]},
        f"{OPERATION}/unbroken",
        "Operation '1' of job 'A' is unbroken and takes 9, but the weekly shifts of machine 'm' have no "
        "stretch longer than 8.",
    ),
    (
        on_shifts(("06:40", "14:20")) | {"jobs": [job("A", step(duration=7.666667, unbroken=True))]},
        f"{OPERATION}/unbroken",
        "no stretch longer than 7.666666.",
    ),
    (
        DAY | {"jobs": [job("A", step(duration=26 * 365 * 8))]},
        OPERATION,
        "Operation '1' of job 'A' would not end on machine 'm' within the 25 years that a calendar covers.",
    ),
    (DAY | {"now": "2060-01-01T00:00:00"}, OPERATION, "within the 25 years"),
    (
        shifts(period("06:00", "25:00")),
        "/calendars/0/shifts/0/end",
        "Calendar 'c', shift 1, end: Input should be a time of day from 00:00 to 24:00, such as 06:30.",
    ),
    (shifts(period("06:00", "14:00") | {"days": []}), "/calendars/0/shifts/0/days", "at least 1 item"),
    (
        {"machines": [{"id": "m", "downtime": [period(5, 5)]}]},
        "/machines/0/downtime/0/end",
        "Downtime 1 of machine 'm' must end after it starts.",
    ),
    (
        {"calendars": [{"id": "c", "closed": [period(5, 4)]}]},
        "/calendars/0/closed/0/end",
        "Closed period 1 of calendar 'c' must end after it starts.",
    ),
    (
        {"jobs": [job("A", due="2027-03-01T12:00:00Z")]},
        "/jobs/0/due",
        "The due date of job 'A': '2027-03-01T12:00:00Z' is not a number, and a timestamp needs",
    ),
    (DAY | {"jobs": [job("A", due="2027-03-28T02:30:00")]}, "/jobs/0/due", "does not exist in Europe/Berlin"),
    (DAY | {"jobs": [job("A", release="2027-10-31T02:30:00")]}, "/jobs/0/release", "happens twice"),
    (DAY | {"now": ""}, "/now", "now: '' is not a timestamp"),
]

CHANGEOVERS = [
    (
        table(families=["white"], durations=[[0]]) | {"jobs": [job("A", family="whyte")]},
        "/changeovers/0/families",
        "Changeover table 't' lacks the family 'whyte', which operation '1' of job 'A' can bring to "
        "machine 'm'. Did you mean 'white'?",
    ),
    (
        table(families=["A"], durations=[[0]])
        | {"machines": [{"id": "m", "changeovers": "t", "family": "x"}]},
        "/changeovers/0/families",
        "lacks the family 'x', which machine 'm' is set up for.",
    ),
    (table(), "/changeovers/0", "Changeover table 't' needs either rules, or families and durations."),
    (table(rules=[], families=["A"], durations=[[0]]), "/changeovers/0", "needs either rules, or"),
    (
        table(families=["A", "B"], durations=[[0, 1]]),
        "/changeovers/0/durations",
        "not 2, one for each family",
    ),
    (table(families=["A"], durations=[[0, 1]]), "/changeovers/0/durations/0", "has 2 durations, not 1"),
    (table(families=["A", "A"], durations=[[0, 1]] * 2), "/changeovers/0/families/1", "Families 1 and 2 of"),
    (table(families=["A"], durations=[[-1]]), "/changeovers/0/durations/0/0", "'t', row 1, column 1: Input"),
]

OBJECTIVES = [
    ({"objective": {"makespan": 0}}, "/objective", "The objective needs a term with a weight above 0."),
    (
        {"jobs": [job("A", due=0, weight=2**62), job("B", due=0, weight=1e-6)]},
        "/objective",
        "could pass 2^62",
    ),
    ({"jobs": [job("A", step(duration=2**62), step())]}, "/jobs", "add up to more than 2^62"),
]

TWO_STEPS = {"jobs": [job("A", step(), step("n")), job("B", step(), step("n"))]}
ROW = "/initial_schedule/0"

ROWS = [
    (rows(row("a", 0)), f"{ROW}/job", "Row 1 of initial_schedule: there is no job 'a'. Did you mean 'A'?"),
    (rows(row("A", 0, operation="10")), f"{ROW}/operation", "job 'A' has no operation '10'. It has '1'."),
    (rows(row("A", 0, "mm")), f"{ROW}/machine", "there is no machine 'mm'. Did you mean 'm'?"),
    (rows(row("A", 0, "saws"), machines=[*SAWS, {"id": "m"}]), f"{ROW}/machine", "'saws' is a group."),
    (rows(row("A", 0), row("A", 1)), "/initial_schedule/1", "Rows 1 and 2 of initial_schedule are both for"),
    (rows(row("A", True)), f"{ROW}/start", "Row 1 of initial_schedule, start: Input should be a number"),
    (
        TWO_STEPS | rows(row("A", 0, "n")),
        f"{ROW}/machine",
        "Operation '1' of job 'A' does not have machine 'n' among its choices.",
    ),
    (
        TWO_STEPS | rows(row("A", 1, "n", "2"), now=2),
        ROW,
        "Operation '2' of job 'A' is fixed, and waits for operation '1' of job 'A', which has no row",
    ),
    (
        {"jobs": [job("A", after=["B"]), job("B")]} | rows(row("A", 1, fixed=True)),
        ROW,
        "waits for operation '1' of job 'B', which has no row",
    ),
    *(
        (
            {"jobs": [job("A", after=["B"]), job("B")]} | rows(row("A", 0), row("B", 1), now=now),
            ROW,
            "operation '1' of job 'A' (row 1) and operation '1' of job 'B' (row 2) wait for each other",
        )
        for now in (0, 5)
    ),
    (
        TWO_STEPS
        | rows(row("A", 0), row("B", 1), row("B", 2, "n", "2"), row("A", 3, "n", "2"), same_order=True),
        "/initial_schedule",
        "No one order of the jobs, as same_order asks, keeps the rows of jobs 'A' and 'B'.",
    ),
    (
        rows(row("A", -1)),
        f"{ROW}/start",
        "starts before the origin, as only one with actual_end, remaining",
    ),
    (rows(row("A", -(10**9), actual_end=0), clock=MONDAY), f"{ROW}/start", "starts before the year 1900"),
    (rows(row("A", 0, actual_end=3), now=2), f"{ROW}/actual_end", "has an actual_end after now."),
    (rows(row("A", 2, actual_end=1), now=2), f"{ROW}/actual_end", "has an actual_end before its start."),
    (rows(row("A", 3, remaining=1), now=2), f"{ROW}/start", "is reported as under way before its start."),
    (rows(row("A", 0, remaining=1, started=False)), f"{ROW}/remaining", "reports at most one of"),
    (
        rows(row("A", 0, reported_at=1)),
        f"{ROW}/reported_at",
        "reported_at and reported_remaining go together",
    ),
]


@pytest.mark.parametrize(
    ("fields", "pointer", "words"), [*NAMES, *OPERATIONS, *CALENDARS, *CHANGEOVERS, *OBJECTIVES, *ROWS]
)
def test_a_fault_is_the_only_one_and_says_what_is_wrong(fields, pointer, words):
    [(found, detail)] = refused({"jobs": [job("A")]} | fields).items()
    assert found == pointer
    assert words in detail


def test_one_answer_lists_faults_of_several_kinds():
    request = {"machines": [{"id": "m", "calendar": "x"}], "jobs": [job("A", step("y"), after=["Z"])]}
    assert list(refused(request)) == ["/machines/0/calendar", f"{OPERATION}/machine", "/jobs/0/after/0"]


def test_a_plan_to_evaluate_needs_every_row():
    with pytest.raises(ValidationError, match="It lacks operation '1' of job 'B'"):
        evaluate(checked({"jobs": [job("A"), job("B")]} | rows(row("A", 0))))


def test_numbers_as_ids_keep_their_spelling_wherever_they_stand():
    request = checked(
        b"""{"calendars": [{"id": 0.10}], "changeovers": [{"id": 1e0, "families": [2.0, 3.0],
             "durations": [[0, 1], [2, 0]]}, {"id": -0, "rules": [{"to_family": 2.0, "duration": 1}]}],
           "machines": [{"id": 1.50, "group": 1.500, "calendar": 0.10, "changeovers": 1e0, "family": 3.0}],
           "jobs": [{"id": 7.10, "family": 2.0, "operations": [{"id": 1e1, "machine": 1.500, "duration": 1}]},
                    {"id": 7.1, "after": [7.10], "operations": [
                      {"family": 3.0, "alternatives": [{"machine": 1.50, "duration": 1}]}]}],
           "initial_schedule": [{"job": 7.10, "operation": 1e1, "machine": 1.50, "start": 2}]}"""
    )
    assert (request.instance.job_ids, request.instance.machine_ids) == (["7.10", "7.1"], ["1.50"])
    assert (request.instance.names.operations, request.changeovers[1]["id"]) == (["1e1", "1"], "-0")
    assert request.instance.dispatched.value == 2 + 1 + 1 + 1
