"""Small files with the layouts of public shops' files. Each has its optimum, at once or after one round."""

from pathlib import Path

import pytest

from app.files.cells.uploads import File
from solvers import solve
from tests.support.files import FLOW, SINGLE, assumed, plain, reading, refusal, routes

APRIL = {"origin": "2027-04-05T00:00:00+00:00"}
HOURS = "available_hours:shifts,available_hours/Loom_A:open_hours,available_hours/Loom_B:open_hours"
LINKED = (
    "ord/ordno:job,ord/artno:product,ord/ordqty:quantity,proc/artno:product,proc/proccd:operation,"
    "proc/procseq:step,speed/artno:product,speed/proccd:operation,speed/linespeed:rate"
)


def case(name):
    [path] = (path for path in (Path(__file__).parent / "files").iterdir() if path.stem == name)
    return [File(one.name, one.read_bytes()) for one in (sorted(path.iterdir()) if path.is_dir() else [path])]


def answered(name, problem=None, **answers):
    """Each answer must be to a question of the first round."""
    if answers:
        questions = refusal(case(name), problem).questions
        assert answers.keys() <= {one.parameter for one in questions}
        offered = {choice for one in questions for choice in one.choices}
        assert set(filter(None, answers.get("roles", "").split(","))) <= offered
    return reading(case(name), problem, **answers)


VALUES = [
    ("total-time-includes-setup", {}, 13),
    ("availability-as-release", {"roles": "machines/Expected_availability:efficiency"}, 10),
    ("row-numbers-as-machine-names", {}, 7),
    ("legend-sheet-as-machines", {}, 6),
    ("parallel-steps-same-number", {}, 85),
    ("forbidden-changeover-x", {}, 82),
    ("forbidden-changeover-minus-one", {}, 90),
    ("allowed-transitions-yes-no", {}, 513),
    ("symbols-beside-changeovers", {}, 111),
    ("machine-list-in-brackets", {}, 11),
    ("machine-type-match", {"roles": "baths:details,baths/Bath:machine"}, 70),
    ("linked-tables-unknown-headers", {"roles": LINKED}, 20),
    (
        "hours-by-date",
        APRIL | {"roles": HOURS},
        52,
    ),
    ("order-limits-its-machines", {}, 40),
    ("work-centre-setup-and-cleanup", {}, 130),
    ("machine-free-from", {"roles": "tools:machines"}, 75),
    ("rate-per-person", {"roles": "person_hour_rate:rate"}, 5),
    ("orders-name-a-job-code", {}, 11),
    ("second-table-of-orders", {}, 60),
    ("times-by-operation-id", {}, 9),
    ("lines-list-their-products", {}, 5),
    ("task-pieces-and-machine-speeds", {}, 55),
    ("camel-case-duration", {"roles": "RackSlots:skip", "machines": 2}, 55),
    ("area-and-speed", {"roles": "Orders/Area:quantity,Machines/Speed:rate"}, 4),
    ("material-twice-with-due-dates", {}, 15),
    ("sap-portuguese-quantity", {"roles": "Centro:skip,Semana:skip"}, 5),
    ("many-unknown-columns", {"roles": "*:skip"}, 7),
]


@pytest.mark.parametrize(("name", "answers", "value"), VALUES, ids=[one[0] for one in VALUES])
def test_the_optimum(name, answers, value):
    request = answered(name, **answers).request
    options = request.options.model_copy(update={"threads": 1, "work_limit": 100_000})
    assert solve(request.model_copy(update={"options": options})).value == value


@pytest.mark.parametrize(("name", "answers"), [one[:2] for one in VALUES], ids=[one[0] for one in VALUES])
def test_its_profile_gives_the_same_request_and_assumes_nothing(name, answers):
    first = answered(name, **answers)
    again = reading(case(name), None, first.profile.as_json(), origin=answers.get("origin"))
    assert (plain(again.body), again.assumptions) == (plain(first.body), ())


@pytest.mark.parametrize(
    ("name", "problem", "words"),
    [
        ("chinese-orders-no-times", None, "has no times"),
        ("quantity-with-suffix", FLOW, "has no times"),
        ("numeric-work-centres", None, "has no quantities"),
    ],
)
def test_a_file_that_is_not_complete_is_refused_with_the_cause(name, problem, words):
    assert words in str(refusal(case(name), problem))


@pytest.mark.parametrize(
    ("name", "machines"),
    [
        ("row-numbers-as-machine-names", ["410", "420", "430"]),
        ("legend-sheet-as-machines", ["Drill", "Punch"]),
        ("machine-with-gt", ["Press >100t", "Paint"]),
    ],
)
def test_the_machines(name, machines):
    assert [machine["id"] for machine in answered(name).body["machines"]] == machines


def test_a_bar_in_a_name_parts_no_machines():
    assert routes("Order,Step,Machine,Time\nA,1,DMU 50|2,4\nA,2,Paint,2\n") == {"A": "DMU 50|2 4 > Paint 2"}


def test_work_centres_may_be_numbers():
    text = case("numeric-work-centres")[0].data.decode().replace("\n", ",10\n").replace("EA,10", "EA,QTY")
    assert routes(text)["WO-1"] == "110 0.7 > 220 1.5"


def test_a_terse_time_for_each_piece():
    assert routes(case("time-per-piece-terse"), **APRIL)["WO-1"] == "SAW 1.2 > MILL 3"


def test_shift_times_with_four_digits():
    [calendar] = answered("military-shift-times", **APRIL).body["calendars"]
    assert [(shift["start"], shift["end"]) for shift in calendar["shifts"]] == [("07:00", "15:30")]


def test_a_first_line_gives_the_size_for_one_machine():
    jobs = answered("size-line-comment-header", SINGLE).body["jobs"]
    assert [(job["duration"], job["deadline"]) for job in jobs] == [(20, 90), (15, 40), (30, 120)]


def test_machine_codes_are_no_jobs():
    found = answered(
        "equipment-code-as-job", roles="Output:rate,Key:skip,People:skip,Planned:skip", unit="hours", **APRIL
    )
    assert [job["operations"][0]["machine"] for job in found.body["jobs"]] == ["BAG-1", "BAG-1", "WRAP"]


def test_the_second_day_needs_no_question():
    first = answered("terse-headers-day-1", roles="WO_HDR/PRTY_CD:rank", **APRIL)
    assert [machine["id"] for machine in first.body["machines"]] == ["SAW", "MILL 1", "MILL 2", "LATHE"]
    assert assumed(first) == ["column_role"]
    renamed = [File(f"{at}.csv", file.data) for at, file in enumerate(case("terse-headers-day-2")[::-1])]
    second = routes(renamed, profile=first.profile.as_json(), **APRIL)
    assert second["WO-10240"] == "SAW 0.85 > LATHE 3 > MILL 1.3"
