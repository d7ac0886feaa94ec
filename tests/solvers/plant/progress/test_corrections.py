"""The corrections to the released replanning, and to how dates are read."""

from tests.support.by_hand import by_hand
from tests.support.progress import CLOCK, baseline, job, row, times


def test_a_change_says_its_kind():
    jobs = [job("A", ("m", 10), due=99), job("B", ("m", 10), due=0), job("C", ("n", 10))]
    rows = [row("A", 1, "m", 0), row("B", 1, "m", 10), row("C", 1, "n", 5)]
    result = by_hand({"jobs": jobs, "initial_schedule": rows})
    assert {one["job"]: one["kind"] for one in result["changed"]} == {"A": "order", "B": "order", "C": "time"}


def test_a_first_wait_counts_from_a_release_before_the_origin():
    jobs = [job("A", ("m", 10, {"wait_before": 100}), release=-70), job("B", ("n", 10, {"wait_before": 100}))]
    assert times(baseline(jobs=jobs, progress=[])) == {"A1": (30, 40), "B1": (100, 110)}


def test_the_last_day_of_the_year_9999_is_no_due_date():
    jobs = [job("A", ("m", 10), due="9999-12-31"), job("B", ("m", 10), deadline="9999-12-31T23:59:59Z")]
    result = baseline(clock=CLOCK, jobs=jobs, progress=[])
    assert (result["objective"], [one["due"] for one in result["jobs"]]) == ("makespan", [None, None])


def test_a_now_with_seconds_is_rounded_only_where_it_would_be_refused():
    jobs = [job(str(at), ("m", 600), due=0, weight=10_000 - at) for at in range(500)]
    request = {"clock": CLOCK, "now": "2027-03-02T06:10:07", "progress": []}
    assert baseline(**request, jobs=jobs[:2])["start"] == 10.116667
    result = baseline(**request, jobs=jobs)
    assert (result["start"], "rounded up" in result["warnings"][0]) == (11, True)
