"""Our own rows under the headers of SAP, Odoo, ERPNext and frePPLe, and workbooks with unusual cells."""

from datetime import datetime
from pathlib import Path

import pytest

from app.files.cells.uploads import File
from app.files.profiles.checking import check_profile
from app.files.systems.shipped import shipped
from tests.support.files import PLANT, files, in_short, plain, reading, refusal, routes, workbook

CLOCK = {"origin": "2027-03-01T06:00:00", "timezone": "Europe/Berlin", "unit": "minutes"}
WEEK = ["mon", "tue", "wed", "thu", "fri"]


def case(name):
    paths = sorted((Path(__file__).parent / "exports").glob(f"{name}*"))
    paths = sorted(paths[0].iterdir()) if paths[0].is_dir() else paths
    return [File(path.name, path.read_bytes()) for path in paths]


def read(name, profile=None, **hints):
    return reading(case(name), PLANT, profile, **CLOCK, **hints)


def hours(body):
    return [(one["days"], one["start"], one["end"]) for own in body["calendars"] for one in own["shifts"]]


ROUTES = {
    "xlsx-merged-matrix": {
        "A": "Saw 3 > Mill 9 > Paint 4",
        "B": "Saw 5 > Mill 9 > Paint 2",
        "C": "Saw 6 > Mill 7 > Paint 8",
    },
    "xlsx-H-only": {"A": "Saw 1800", "B": "Saw 720"},
    "xlsx-hmm-over": {"A": "Saw 1800", "B": "Saw 720"},
    "xlsx-unit-format": {"A": "Saw 90", "B": "Saw 30"},
    "xlsx-strict-time": {"A": "Saw 90", "B": "Saw 1800"},
    "xlsx-percent-done": {"B": "Saw 50", "C": "Saw 100"},
    "xlsx-percent-over": {"C": "Saw 9"},
    "xlsx-escape": {"A": "Saw 1 30 > Mill 20", "B": "Saw 1 500", "C": "Mill 15"},
    "sap-export": {"A": "Saw 30 > Mill 20", "B": "Saw 500", "C": "Mill 15"},
    "sap-table-order": {"1": "SAW 150 > MILL 72"},
    "sap-teco": {"1": "Saw 90"},
    "sap-sequence": {"1": "SAW 20 > MILL 20 > LATHE 36"},
    "sap-labour": {"1": "SAW 45 > ASSY 245", "2": "SAW 35"},
    "sap-loekz": {"1": "SAW 21"},
    "odoo-sequence": {"MO1": "Saw 25 > Mill 30 > Booth 40"},
    "odoo-batch": {"MO1": "Oven 60", "MO2": "Oven 120"},
    "odoo-to-close": {"MO1": "Saw 25 > Mill 30"},
    "odoo-status": {"MO1": "Saw 25 > Mill 30", "MO2": "Mill 30"},
    "erpnext-sequence": {"WO1 / Cutting": "Saw 50", "WO1 / Drilling": "Drill 20", "WO1": "Booth 30"},
    "erpnext-v15": {"WO1": "Booth 15", "WO2": "Saw 50"},
    "frepple-days": {"S1": "Saw 2880"},
    "frepple-efficiency-fixed": {"S1": "Saw 240"},
    "frepple-fixed-time": {"S1": "Saw 30"},
    "frepple-hard-lead-time": {"S1 / Glue": "Saw 10", "S1": "wait 480 > Saw 90"},
    **{
        f"frepple-{name}": {"S1": "Saw 90"}
        for name in ("field-names", "alternate", "expired-operation", "inquiry")
    },
}
SHIPPED = {"odoo-batch": "odoo-boms", "odoo-status": "odoo-work-orders", "odoo": "odoo-orders"}


@pytest.mark.parametrize("name", ROUTES)
def test_the_work_with_and_without_a_profile(name):
    found = read(name)
    assert in_short(found.body) == ROUTES[name]
    assert plain(read(name, found.profile.as_json()).body) == plain(found.body)


@pytest.mark.parametrize("name", [name for name in ROUTES if not name.startswith(("xlsx", "sap-export"))])
def test_the_shipped_profile_alone_reads_it(name):
    system = name.partition("-")[0]
    assert in_short(read(name, SHIPPED.get(name) or SHIPPED.get(system, system)).body) == ROUTES[name]


def test_the_shipped_profiles_are_valid():
    assert len([check_profile(profile) for profile in shipped().values()]) == 6


def test_a_merged_cell_holds_for_all_its_rows():
    assert [job["due"] for job in read("xlsx-merged-due").body["jobs"]] == [100, 100, 400]
    assert [len(one["downtime"]) for one in read("xlsx-merged-downtime").body["machines"]] == [2, 1]
    assert [one.get("changeovers") for one in read("xlsx-merged-changeover").body["machines"]] == [
        "Saw",
        None,
    ]
    shifts = [(WEEK, "06:00", "14:00"), (WEEK, "14:00", "22:00"), (WEEK, "08:00", "16:00")]
    assert hours(read("xlsx-merged-shifts").body) == shifts


def test_what_is_hidden_is_named():
    assert "Sheet 'Downtime' is hidden" in read("xlsx-hidden-sheet").body["warnings"][0]
    assert "Read the hidden column 3 of sheet 'Ops' too." in read("xlsx-hidden-column").notes
    assert "Read the hidden row 4 of sheet 'Ops' too." in read("xlsx-filtered-row").notes


def test_east_asian_formats_are_dates_and_times():
    assert read("xlsx-cjk-date").body["jobs"][0]["due"] == "2027-03-05T00:00:00+01:00"
    assert hours(read("xlsx-cjk-shift").body) == [(WEEK, "08:00", "17:00")]


def test_an_old_xml_workbook_is_refused():
    assert "Save it as xlsx" in str(refusal(case("xml2003"), None))


def test_a_tick_that_is_not_kept_gets_its_warning():
    assert "'LOEKZ'" in read("sap-loekz", roles="LOEKZ:unkept").body["warnings"][0]


def test_odoos_work_centres_count():
    centres = files(centres="name,time_efficiency,time_start,time_stop,default_capacity\nOven,50,5,2,4\n")
    # 3 and 11 chairs are 1 and 3 cycles of 60, at half speed.
    assert routes(case("odoo-batch") + centres) == {"MO1": "Oven 127", "MO2": "Oven 367"}


def test_erpnexts_steps_of_0_run_in_turn():
    text = case("erpnext-sequence")[0].data.decode().replace(",1\n", ",0\n").replace(",2\n", ",0\n")
    assert routes(text) == {"WO1": "Saw 50 > Drill 20 > Booth 30"}


@pytest.mark.parametrize("name", ["csv", "expired-bucket", "location-and-resource", "bucket-priority"])
def test_frepples_calendars(name):
    assert hours(read(f"frepple-{name}").body) == [(WEEK, "08:00", "16:00")]


def test_frepples_short_buckets_and_default_values():
    saturday = {"start": "2027-03-13T06:00:00+01:00", "end": "2027-03-13T22:00:00+01:00"}
    assert read("frepple-csv").body["calendars"][0]["overtime"] == [saturday]
    assert hours(read("frepple-default-value").body) == [
        (WEEK, "00:00", "00:00"),
        (["sat"], "08:00", "12:00"),
    ]


def test_frepples_resources_and_due_dates():
    assert [one["id"] for one in read("frepple-maximum-0").body["machines"]] == ["Saw A"]
    assert read("frepple-unconstrained").body["machines"] == [{"id": "Saw", "unlimited": True}]
    assert read("frepple-midnight").body["jobs"][0]["due"] == "2027-03-12T00:00:00+01:00"


def test_frepples_plain_durations_are_asked_about():
    model = workbook(
        **{
            "sales order": [["Name", "Item", "Due", "Quantity"], ["S1", "Box", datetime(2027, 3, 12), 1]],
            "operation": [["Name", "Type", "Item", "Duration"], ["Make", "fixed_time", "Box", 2]],
            "operation resource": [["Operation", "Resource"], ["Make", "Saw"]],
        }
    )
    assert refusal(model, PLANT, **CLOCK).question == ("plain_durations", ["days", "seconds"])
    assert routes(model, plain_durations="days", **CLOCK) == {"S1": "Saw 2880"}
