"""Machines and jobs that share a name with a detail."""

import pytest

from tests.support.files import FLOW, PLANT, assumed, following, matrix, reading, refusal

DOWN = "Job,Saw,{},Drill\nA,5,7,4\nB,8,3,6\nC,4,9,7\nD,6,5,2\n"
ACROSS = "Machine,A,B,C,D\nSaw,5,8,4,6\n{},7,3,9,5\nDrill,4,6,7,2\n"
TIMES = {"A": [5, 7, 4], "B": [8, 3, 6], "C": [4, 9, 7], "D": [6, 5, 2]}


def beside(header, cells, machines="Saw,Drill"):
    rows = zip(("A,5,4", "B,8,6", "C,4,7", "D,6,2"), cells, strict=True)
    return f"Job,{machines},{header}\n" + "".join(f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize("layout", [DOWN, ACROSS])
@pytest.mark.parametrize(
    "name",
    [
        *(
            "Family",
            "Done",
            "Rank",
            "After",
            "Model",
            "Start",
            "Lead",
            "Type",
            "Setup",
            "Changeover",
            "Batch",
        ),
        *("Part", "Step", "Operation", "Set-up station", "Weight check", "Component placement"),
    ],
)
def test_values_that_rule_out_a_detail_make_a_machine_with_a_warning(layout, name):
    assert matrix(layout.format(name)) == (["Saw", name, "Drill"], TIMES)
    found = reading(layout.format(name))
    assert list(found.body) == ["machines", "jobs", "warnings"]
    assert repr(name) in found.body["warnings"][0]


@pytest.mark.parametrize("name", ["Rate", "Speed"])
def test_a_machine_may_be_called_as_a_rate_is(name):
    assert matrix(DOWN.format(name)) == (["Saw", name, "Drill"], TIMES)
    two = f"Job,Saw,{name}\nA,5,7\nB,8,3\n"
    assert matrix(two, **following(refusal(two))) == (["Saw", name], {"A": [5, 7], "B": [8, 3]})


@pytest.mark.parametrize(
    "text",
    [
        beside("Family", [3, 7, 3, 7]),
        beside("Type", [3, 1, 3, 2]),
        beside("Start", [2, 5, 7, 9]),
        beside("Rank", [2, 4, 1, 3]),
        beside("Ready", [7, 3, 9, 5], "M1,M2"),
        beside("Model", [7, 3, 9, 5], "M1,M2"),
        beside("Avail. at", [0, 8, 12, 3]),
        beside("Days late", [7, 3, 9, 5]),
        beside("Setup", [7, 3, 9, 5]),
        beside("Drawing", [40711, 40820, 51002, 40100]),
    ],
)
def test_values_that_fit_a_detail_are_asked_about(text):
    assert len(matrix(text, roles="4:times")[0]) == 3
    assert refusal(text).question.parameter == "roles"


@pytest.mark.parametrize(
    "text",
    [
        "Job,Setup,M1,M2\nA,7,5,4\nB,3,8,6\nC,9,4,7\n",
        "Job,Setup,Old press,New press\nA,7,5,4\nB,3,8,6\nC,9,4,7\n",
        "Job,Setup time,Saw,Drill\nA,7,5,4\nB,3,8,6\nC,9,4,7\n",
        "Job,Setup,Saw,Drill\nA,1,5,4\nB,2.5,8,6\nC,2,4,7\n",
        "Job,Setup,Saw,Drill\nA,5,5,4\nB,8,8,6\nC,5,4,7\n",
    ],
)
def test_a_setup_that_its_values_or_its_neighbours_bear_out_is_asked_about(text):
    assert refusal(text).question.choices[0].endswith(":setup")


def test_the_warning_on_a_station_called_setup_gives_the_other_reading():
    assert "roles=Setup:setup" in reading(DOWN.format("Setup")).warnings[0]
    assert matrix(DOWN.format("Setup"), roles="Setup:setup")[1]["A"] == [12, 11]


@pytest.mark.parametrize("name", ["Inspection", "Cure", "Operation 1", "Step 2", "Unit A", "Weigh"])
def test_a_plain_station_is_an_assumption_unless_its_name_is_known(name):
    assert matrix(DOWN.format(name))[1] == TIMES
    assert assumed(reading(DOWN.format(name))) == ["column_as_machine"] * (name != "Inspection")


def test_a_doubt_that_is_not_worth_a_question_is_a_warning():
    assert "roles=Cost:times" in reading(beside("Cost", [7, 3, 9, 5])).warnings[0]
    assert "roles=Hermle:skip" in reading(beside("Hermle", [7, 3, 9, 5], "M1,M2")).warnings[0]


@pytest.mark.parametrize("name", ["Wait", "Queue"])
def test_a_wait_like_the_machines_is_a_station_whose_warning_gives_the_other_reading(name):
    text = DOWN.format(name)
    roles = reading(text, None).warnings[0].partition("roles=")[2].rstrip(".")
    waiting = reading(text, None, roles=roles)
    assert (waiting.view.problem, waiting.body["jobs"][0]["operations"][1]["wait_before"]) == (PLANT, 7)
    assert matrix(text, None)[1] == TIMES


@pytest.mark.parametrize(
    "text",
    [
        DOWN.format("Wait time"),
        DOWN.format("Wait").replace("Saw", "M1").replace("Drill", "M2"),
        beside("Wait", [70, 90, 60, 80]),
        beside("Ready", [2, 3, 5, 9]),
        beside("Flour in store from", [0, 0, 9, 5]),
    ],
)
def test_a_second_sign_beside_the_name_makes_it_a_question(text):
    assert refusal(text).question.parameter == "roles"


@pytest.mark.parametrize("name", ["Machines", "Setup", "Available from"])
def test_a_last_row_may_tell_of_the_machines(name):
    text = DOWN.format("Mill") + f"{name},2,1,1\n"
    error = refusal(text, FLOW)
    assert matrix(text, **following(error))[1] == TIMES
    assert name in matrix(text, **following(error, 1))[1]


def test_late_numbers_beside_the_whole_time_may_be_due_dates():
    text = "Job,Hours,Must ship\nA,5,12\nB,3,6\n"
    jobs = reading(text, None, **following(refusal(text, None))).body["jobs"]
    assert [job["deadline"] for job in jobs] == [12, 6]
