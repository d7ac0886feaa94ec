from datetime import datetime

from tests.support.exports import book, rows, workshop

COLUMNS = "job operation machine start end start_at end_at changeover changeover_start fixed actual_end"


def test_the_schedule_has_what_replanning_reads_back():
    pair = workshop({"actual_end": 2}, now=2)
    header, done, *_, last = rows(pair)
    assert " ".join(header) == COLUMNS
    assert (done[:5], done[7:]) == (["B", "10", "saw", "0", "2"], ["0", "", "yes", "2"])
    assert last[5:] == ["2027-03-01T11:00:00+01:00", "2027-03-02T08:00:00+01:00", "1", "4", "no", ""]
    header, *_, last = book(pair)["Schedule"].values
    assert " ".join(header) == COLUMNS
    assert last[:5] == ("A", "20", "booth 1", 5, 26)
    assert last[5:] == (datetime(2027, 3, 1, 11), datetime(2027, 3, 2, 8), 1, 4, "no", None)


def test_a_report_of_progress_is_kept():
    pair = workshop({"remaining": 1.5}, now=1)
    assert [line[-2:] for line in rows(pair)[:3]] == [
        ["reported_at", "reported_remaining"],
        ["1", "1.5"],
        ["", ""],
    ]
    assert list(book(pair)["Schedule"].values)[1][-2:] == (1, 1.5)


def test_the_orders_lead_with_the_late_ones_whose_time_adds_up():
    header, *orders = book(workshop())["Orders"].values
    late, punctual = (dict(zip(header, order, strict=True)) for order in orders)
    assert (late["order"], late["status"], late["tardiness"]) == ("A", "late", 18)
    assert (late["due"], late["end"]) == (datetime(2027, 3, 1, 14), datetime(2027, 3, 2, 8))
    assert (late["work"], late["queue"], late["closed"]) == (8, 2, 16)
    assert late["reason"].startswith("It is 18 h late")
    assert (punctual["order"], punctual["status"], punctual["reason"]) == ("B", "on time", None)


def test_the_dispatch_list_has_a_page_for_each_machine():
    sheet = book(workshop())["Dispatch list"]
    header, *lines = sheet.values
    assert [line[:2] for line in lines] == [("booth 1", "A"), ("booth 2", "B"), ("saw", "B"), ("saw", "A")]
    assert [page.id for page in sheet.row_breaks.brk] == [2, 3]
    assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("landscape", "$1:$1")
    first = dict(zip(header, lines[0], strict=True))
    assert (first["set up from"], first["work"]) == (datetime(2027, 3, 1, 10), "5 h")
    assert (first["comes from"], first["goes to"], first["note"]) == ("saw", None, "late")


def test_the_dispatch_list_leaves_out_what_has_ended():
    _, *lines = book(workshop(now=4))["Dispatch list"].values
    assert [(*line[:2], line[-2]) for line in lines] == [
        ("booth 1", "A", "late"),
        ("saw", "A", "under way, late"),
    ]


def test_the_changes_have_the_old_and_the_new():
    assert "Changes" not in book(workshop()).sheetnames
    *_, last = book(workshop({"remaining": 2}, now=1))["Changes"].values
    assert last == (
        "A",
        "20",
        "booth 1",
        datetime(2027, 3, 1, 11),
        "booth 1",
        datetime(2027, 3, 1, 12),
        "1 h later",
    )
