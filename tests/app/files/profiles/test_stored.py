"""Reading tomorrow's files by today's profile."""

import pytest

from app.files.cells.uploads import File
from tests.support.files import (
    FLOW,
    PLANT,
    files,
    plain,
    profile_of,
    reading,
    refusal,
    routes,
    table,
    workbook,
)

ORDERS = (
    "Order,Product,Quantity,Due,Status\nÄ1,Hub,10,13/03/2027,Open\nB2,Pin,4,04/05/2027,Open\nC3,Pin,1,,Done\n"
)
ROUTINGS = "Product,Step,Machine,Time per piece (min)\nHub,10,Saw,1.5\nHub,20,Mill,2\nPin,10,Saw,3\n"
ORIGIN = {"origin": "2027-03-01T06:00:00"}


@pytest.fixture(scope="module")
def first():
    return reading(files(orders=ORDERS, routings=ROUTINGS), None, timezone="Europe/Berlin", **ORIGIN)


def again(first, content):
    return reading(content, None, first.profile.as_json(), **ORIGIN)


def faults(first, content):
    error = refusal(content, None, profile=first.profile.as_json(), **ORIGIN)
    return [(one.code, one.table, one.row, one.column) for one in error.details]


def test_the_profile_has_the_clock_but_not_its_origin(first):
    profile = first.profile.as_json()
    assert (profile["version"], profile["clock"]) == (1, {"unit": "minutes", "timezone": "Europe/Berlin"})
    assert profile["tables"][0]["columns"][4]["values"] == {"Open": "open", "Done": "done"}


def turned_round(text):
    return "".join(",".join(line.split(",")[::-1]) + "\n" for line in text.splitlines())


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace(",", ";").replace("1.5", "1,5").encode(),
        lambda text: (
            text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2].replace("Open", "OPEN")
        ).encode(),
        lambda text: text.replace("13/03/2027", "2027-03-13").replace("04/05/2027", "4 May 2027").encode(),
        lambda text: text.replace("13/03/2027", "3/13/2027").replace("04/05/2027", "5/4/2027").encode(),
        lambda text: text.replace("13/03/2027", "13 Mar 2027").encode(),
        lambda text: text.replace("\n", "\n\n").encode(),
        lambda text: f"Export of Monday\n\n{text}\nPrinted by the ERP\n".encode(),
        lambda text: (text + text.partition("\n")[0]).encode(),
        lambda text: turned_round(text).encode(),
    ],
)
def test_another_spelling_and_other_names_give_the_same_plant(first, change):
    assert (
        again(first, [File("b_0302.csv", change(ROUTINGS)), File("a_0302.csv", change(ORDERS))]).body
        == first.body
    )


def test_the_tables_may_be_sheets_or_stand_below_one_another(first):
    sheets = {
        name: [line.split(",") for line in text.splitlines()]
        for name, text in (("x", ORDERS), ("y", ROUTINGS))
    }
    assert (
        again(first, workbook(**sheets)).body
        == again(first, f"{ORDERS}\nRoutings\n{ROUTINGS}").body
        == first.body
    )


def test_a_new_column_or_table_changes_nothing_and_is_named(first):
    routings = ROUTINGS.replace("\n", ",30\n").replace("(min),30", "(min),Setup")
    found = again(first, files(orders=ORDERS, routings=routings, stops="Machine,From,To\nSaw,0,600\n"))
    assert plain(found.body) == first.body
    assert ["stops.csv" in one or "'Setup'" in one for one in found.body["warnings"]] == [True, True]


def test_each_fault_has_its_code_and_its_cell(first):
    def of(orders):
        return faults(first, files(a=orders, b=ROUTINGS))

    assert of(ORDERS.replace("Quantity", "Qty")) == [("missing_column", "orders", 1, "Quantity")]
    assert of(ORDERS.replace("Done", "Parked")) == [("unknown_status", "orders", 4, "Status")]
    assert of(ORDERS.replace(",10,", ",ten,")) == [("invalid_value", "orders", 2, "Quantity")]
    assert of(ORDERS.replace("Hub", "Cog")) == [("missing_routing", "orders", 2, None)]
    assert faults(first, files(b=ROUTINGS)) == [("missing_table", "orders", None, None)]
    assert faults(first, files(a=ORDERS, b=ROUTINGS, c=ORDERS))[0][0] == "ambiguous_table"


def test_a_column_that_was_empty_is_read_or_named_once_it_has_values():
    text = "Order,Step,Machine,Time,Release,Rack\nA,1,Saw,4,{},{}\n"
    found = reading(text.format(7, 3), PLANT, reading(text.format("", ""), PLANT).profile.as_json())
    assert found.body["jobs"][0]["release"] == 7
    assert "'Rack'" in found.body["warnings"][0]


def test_no_word_of_a_header_counts():
    columns = {
        "Machine": "job",
        "Setup (h)": "machine",
        "Order": ("piece_time", {"per": 10}),
        "Due": "quantity",
    }
    profile = profile_of(table("Work", "routings", columns))
    assert routes("Machine,Setup (h),Order,Due\nA,Wait,5,40\n", profile=profile) == {"A": "Wait 20"}


def test_a_star_stands_for_the_other_columns_and_rows_can_be_left_out():
    profile = profile_of(
        table("Jobs", "jobs", {"Job": "job", "*": "times"}, skip_rows=["* Total"]), problem=FLOW
    )
    body = reading("Job,Saw,Mill\nA,1,2\nGrand Total,1,2\n", None, profile).body
    assert body == {"machines": [{"id": "Saw"}, {"id": "Mill"}], "jobs": [{"id": "A", "durations": [1, 2]}]}


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        ("Machine,A,B\nSaw,5,8\nMill,7,3\nTotal,12,11\n", {}),
        ("3 5\n4 1\n9 2\n", {"layout": "machines-down"}),
        ("Job,Machine,Time,Machine,Time\nA,Saw,1,Mill,2\nB,Mill,3,Saw,4\n", {}),
        ("Job,Saw,,Mill,\n,Setup,Run,Setup,Run\nA,1,4,2,1\n", {}),
        ("Job,Op 1,Op 2\nA,M1(5),M2(3)/M3(4)\nB,M2(1),M1(2)\n", {}),
        ("Job,Old,New,,Machine,Start,End\nA,3,5,,New,2,4\nB,,1,,,,\n", {}),
        ("Job,Old,New\nA,3,5\nB,,1\n\nDowntime\nNew,2,4\n", {}),
        ("Plan start,2027-03-01 06:00\nTime zone,UTC\n\nJob,Hours,Deadline\nA,3,2027-03-02 06:00\n", {}),
    ],
)
def test_each_layout_has_a_profile(text, hints):
    first = reading(text, None, **hints)
    assert reading(text, None, first.profile.as_json()).body == plain(first.body)


WORK = {"Order": "job", "Machine": "machine", "Time": "duration"}


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        ("{", "Invalid JSON"),
        (profile_of(table("A", "jobs", WORK), version=2), "at version"),
        (profile_of(table("A", "jobs", WORK | {"X": "quantty"})), "Did you mean 'quantity'"),
        (profile_of(table("A", "jobs", WORK | {"X": "skills"})), "does not read"),
        (profile_of(table("A", "jobs", WORK | {"X": "job"})), "Several columns have the role job"),
        (profile_of(table("A", "jobs", WORK | {"X": ("setup", {"unit_column": "U"})})), "not listed"),
        (profile_of(table("A", "jobs", {"Order": "job"})), "needs a column with the role times or duration"),
        (profile_of(table("A", "orders", {"Order": "job"})), "Exactly one table"),
        (profile_of(table("A", "jobs", WORK), table("B", "details", {"X": "due"})), "needs joins"),
        (profile_of(table("A", "jobs", WORK), problem=FLOW), "It is for the problem flow-shop"),
    ],
)
def test_a_faulty_profile_is_refused_with_the_cause(profile, words):
    [fault] = refusal("Order,Machine,Time\nA,Saw,1\n", PLANT, profile=profile).details
    assert (fault.code, words in fault) == ("invalid_profile", True)


def test_a_parameter_that_guides_the_guess_cannot_apply():
    error = refusal(
        "Order,Machine,Time\nA,Saw,1\n", PLANT, profile=profile_of(table("A", "jobs", WORK)), ignore="2"
    )
    assert "ignore cannot apply" in str(error)


def test_orders_find_their_steps_by_a_routings_id():
    orders = table("Orders", "orders", {"No": "job", "Item": "product", "Plan": "routing"})
    steps = table("Steps", "routings", {"Plan": "routing", "Seq": "step", "At": "machine", "T": "duration"})
    content = files(a="No,Item,Plan\n1,Hub,R2\n2,Hub,R1\n", b="Plan,Seq,At,T\nR1,1,Saw,4\nR2,1,Mill,6\n")
    assert routes(content, profile=profile_of(orders, steps)) == {"1": "Mill 6", "2": "Saw 4"}


def test_a_fault_in_a_table_of_details_names_its_own_cell():
    steps = table("Steps", "routings", {"No": "job", "Op": "key", "Seq": "step"}, same_step="alternatives")
    times = {"Id": ("key", {"joins": "Op"}), "At": "machine", "T": "duration"}
    profile = profile_of(steps, table("Times", "details", times, joins="Steps"))
    texts = {"a": "No,Op,Seq\nA,x,2\nA,y,1\n", "b": "Id,At,T\nx,Saw,4\ny,Mill,6\ny,Lathe,7\n"}
    assert routes(files(**texts), profile=profile) == {"A": "Mill 6 | Lathe 7 > Saw 4"}
    [fault, *_] = refusal(
        files(a=texts["a"], b=texts["b"].replace("7", "-7")), PLANT, profile=profile
    ).details
    assert (fault.table, fault.row, fault.column) == ("Times", 4, "T")


@pytest.mark.parametrize(
    ("same_step", "jobs"),
    [
        ("alternatives", {"A": "Saw 1 > Mill 2 | Lathe 3", "B": "Saw 4"}),
        ("in_turn", {"A": "Saw 1 > Mill 2 > Lathe 3", "B": "Saw 4"}),
        ("side_by_side", {"A / 1": "Saw 1", "A": "Mill 2", "A / 3": "Lathe 3", "B": "Saw 4"}),
    ],
)
def test_rows_of_one_step(same_step, jobs):
    text = "Order,Step,Machine,Time,After\nA,1,Saw,1,\nA,2,Mill,2,\nA,2,Lathe,3,\nB,1,Saw,4,A\n"
    profile = profile_of(
        table("A", "routings", WORK | {"Step": "step", "After": "after"}, same_step=same_step)
    )
    assert routes(text, profile=profile) == jobs
    waits = [job.get("after") for job in reading(text, PLANT, profile).body["jobs"]]
    assert waits == ([None, ["A / 1"], ["A / 1"], ["A", "A / 3"]] if len(jobs) == 4 else [None, ["A"]])
