"""Small files with the layouts of real shops' files, each with its right answer."""

import json
from pathlib import Path

import pytest

from solvers import Plant, evaluate, solve
from tests.support.files import FLOW, PLANT, SINGLE, UNRELATED, following, reading, refusal

CASES = Path(__file__).parent / "cases"


def case(name):
    [path] = (path for path in CASES.glob(f"{name}.*") if path.suffix != ".json" or "shift" in name)
    return path.read_bytes()


def solved(name, problem, **hints):
    request = reading(case(name), problem, **hints).request
    options = request.options.model_copy(update={"threads": 1, "work_limit": 100_000})
    return solve(request.model_copy(update={"options": options}))


@pytest.mark.parametrize(
    ("name", "problems", "makespan"),
    [
        ("working-hours-sheet", [PLANT, None], 11),
        ("shifts-table", [PLANT, None], 11),
        ("daily-break-first-day-only", [PLANT, None], 31),
        ("wait-as-machine", [PLANT, None], 160),
        ("eligibility-flags", [UNRELATED, PLANT, None], 200),
        ("columns-advice-does-not-fit", [PLANT, None], 12.1),
        ("job-shop-route-advice", [PLANT, None], 8),
        ("routing-as-alternatives", [PLANT, None], 8),
        ("job-shop-two-sheets", [PLANT, None], 8),
        ("release-dates-dropped", [PLANT, None], 18),
        ("one-step-two-machines", [PLANT, None], 15),
        ("step-column-dropped", [PLANT, None], 11),
        ("skipped-machine-waits", [PLANT], 12),
        ("portuguese-sap-export", [FLOW, PLANT, None], 4.5),
        ("same-centre-twice", [PLANT, None], 10),
        ("pairs-then-due-dates", [FLOW, None], 19),
    ],
)
def test_the_optimum(name, problems, makespan):
    assert [solved(name, problem).value for problem in problems] == [makespan] * len(problems)


@pytest.mark.parametrize("problem", [FLOW, UNRELATED, SINGLE])
@pytest.mark.parametrize(
    "name",
    [
        "working-hours-sheet",
        "shifts-table",
        "job-shop-route-advice",
        "routing-as-alternatives",
        "job-shop-two-sheets",
        "one-step-two-machines",
        "step-column-dropped",
        "same-centre-twice",
        "orders-and-routings",
    ],
)
def test_what_only_a_plant_can_hold_is_refused_with_its_name(name, problem):
    error = refusal(case(name), problem)
    assert "the problem is plant" in str(error)
    assert (error.better_problem, error.question) == (PLANT, None)


def test_no_parameter_overrides_steps():
    assert refusal(case("job-shop-route-advice"), route="Lathe,Mill").better_problem == PLANT
    for sheet in ("Processing time", "Machine order"):
        assert refusal(case("job-shop-two-sheets"), sheet=sheet)


@pytest.mark.parametrize("problem", [FLOW, UNRELATED, SINGLE, PLANT, None])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("odoo-order-list", "has no times"),
        ("operation-numbers-as-times", "has no times"),
        ("rate-as-duration", "has no quantities"),
        ("fixed-and-per-unit", "has no quantities"),
        ("changeover-list", "a table of changeovers"),
    ],
)
def test_a_refusal_says_what_is_missing(name, words, problem):
    assert words in str(refusal(case(name), problem))


@pytest.mark.parametrize(
    ("name", "problem", "value"),
    [
        ("columns-advice-does-not-fit", FLOW, 12.1),
        ("table-and-results-beside", FLOW, 16),
        ("count-line-semicolons", FLOW, 32),
        ("wait-as-machine", FLOW, 40),
    ],
)
def test_following_the_advice(name, problem, value):
    assert solved(name, problem, **following(refusal(case(name), problem))).value == value


def test_advice_that_does_not_fit_is_refused_with_advice_that_does():
    error = refusal(case("columns-advice-does-not-fit"), columns="job,machine,duration")
    assert "makes durations of column 3 ('op_seq')" in str(error)
    assert solved("columns-advice-does-not-fit", FLOW, **following(error)).value == 12.1


@pytest.mark.parametrize("problem", [UNRELATED, PLANT, None])
def test_like_machines_are_counted_by_the_user(problem):
    assert refusal(case("identical-machines"), problem).question.parameter == "machines"
    assert solved("identical-machines", problem, machines=2).value == 11


def test_one_question_covers_both_columns():
    error = refusal(case("setup-and-constant-columns"))
    assert "'Run'" in str(error)
    assert "'SETUP'" in str(error)
    for hints, first in ((following(error), [17, 19]), ({"ignore": "Run,SETUP"}, [5, 7])):
        body = reading(case("setup-and-constant-columns"), **hints).body
        assert (body["machines"], body["jobs"][0]["durations"]) == ([{"id": "Saw"}, {"id": "Drill"}], first)


@pytest.mark.parametrize(
    ("name", "first"), [("arrival-as-machine", [40, 44]), ("times-in-one-cell", [14, 9])]
)
def test_an_arrival_is_no_machine(name, first):
    assert reading(case(name)).body["jobs"][0]["durations"] == first


def test_a_plant_keeps_family_release_due_and_weight():
    job = reading(case("arrival-as-machine"), PLANT).body["jobs"][0]
    assert (job["family"], job["release"], job["due"], len(job["operations"])) == ("3", 1, 150, 2)
    jobs = reading(case("pairs-then-due-dates"), PLANT).body["jobs"]
    assert [(job["due"], job["weight"]) for job in jobs] == [(20, 2), (15, 1), (25, 3)]


@pytest.mark.parametrize(("name", "jobs"), [("delivery-time-as-machine", 3), ("jobs-across-three-rows", 4)])
def test_due_dates_show_one_machine(name, jobs):
    found = reading(case(name), None)
    assert (found.request.problem, len(found.body["jobs"])) == (SINGLE, jobs)


@pytest.mark.parametrize(
    ("name", "problem", "words"),
    [
        ("release-dates-dropped", FLOW, "release dates are not kept"),
        ("release-dates-dropped", UNRELATED, "release dates are not kept"),
        ("daily-break-first-day-only", UNRELATED, "the plan may outlast it"),
        ("skipped-machine-waits", FLOW, "Some jobs skip a machine"),
        ("longer-than-a-shift", UNRELATED, "Job 'Frame' fits no gap"),
    ],
)
def test_the_result_warns_of_a_rule_that_was_not_kept(name, problem, words):
    assumptions = {one.message for one in reading(case(name), problem).assumptions}
    [warning] = set(solved(name, problem).warnings) - assumptions
    assert words in warning
    assert "the problem is plant" in warning


def test_late_orders_get_a_plan_as_a_plant():
    assert "the problem is plant" in solved("late-orders-no-schedule", SINGLE).conflict.message
    assert solved("late-orders-no-schedule", PLANT).model_dump()["kpis"]["tardiness"] == 8


def test_orders_and_routings_are_the_plant_of_their_json():
    result = solved("orders-and-routings", PLANT)
    sent = json.loads((CASES / "orders-and-routings.json").read_text())
    timed = evaluate(Plant.model_validate(sent | {"initial_schedule": result.operations}))
    assert (result.value, timed.value, timed.operations) == (1510, 1510, result.operations)


@pytest.mark.parametrize("name", ["uncalculated-xlsxwriter", "uncalculated-prefixed"])
def test_a_formula_that_was_never_calculated(name):
    assert "the formula '=B3*20' has no value" in str(refusal(case(name)))
