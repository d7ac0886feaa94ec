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
