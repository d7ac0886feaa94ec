import re

import pytest

from app.exports.plant.chart import periods, work
from app.exports.plant.chart.frame import NoSuchSpan
from tests.support.exports import (
    MONDAY,
    SVG,
    chart,
    evaluated,
    marked,
    row,
    texts,
    workshop,
    workshop_request,
)


def time(root, x):
    begin, end, left, right = (float(root.get(f"data-{name}")) for name in ("begin", "end", "left", "right"))
    return round(begin + (float(x) - left) / (right - left) * (end - begin), 1)


def bands(root, kind):
    """The periods of each row that has any, from the top down."""
    return [
        [
            (time(root, left), time(root, right))
            for left, right in re.findall(r"M(\S+) \S+?H(\S+?)v", path.get("d"))
        ]
        for path in marked(root, kind)
        if path.tag == f"{SVG}path"
    ]


def bars(root):
    """The pieces of each operation, by its tooltip."""
    return {
        bar[0].text: [
            (time(root, box.get("x")), time(root, float(box.get("x")) + float(box.get("width"))))
            for box in bar.iter(f"{SVG}rect")
        ]
        for bar in marked(root, "bar") + marked(root, "bar moved")
    }


def queue(durations, **fields):
    """One machine that does these, in this order."""
    jobs = [{"operations": [{"machine": "M1", "duration": duration}]} for duration in durations]
    rows = [row(f"J{at + 1}", "1", "M1", 0) for at in range(len(jobs))]
    return evaluated({"jobs": jobs, "initial_schedule": rows, **fields})


def test_machines_stand_under_their_work_centres_with_their_load():
    [names] = marked(chart(workshop()), "names")
    assert " ".join(texts(names)) == "load paint 40% booth 1 60% booth 2 20% saw 50% Late orders A"
    assert marked(names, "bottleneck")[0].text == "50%"


def test_an_operation_pauses_while_its_machine_is_closed():
    root = chart(workshop())
    tip = (
        "A, operation 20, on booth 1: Mon 1 Mar, 11:00 to Tue 2 Mar, 08:00. Family white. Changeover 1 h. "
        "The order is 18 h late"
    )
    assert bars(root)[tip] == [(5, 8), (24, 26)]
    assert bands(root, "closed") == [[(8, 24)]] * 3
    assert bands(root, "paused") == [[(5, 26)]]
    assert bands(root, "changeover") == [[(4, 5)]]
    assert bands(root, "late") == [[(5, 8), (24, 26)], [(2, 5)]]
    assert not marked(root, "now") + marked(root, "fixed") + marked(root, "shifted")


def test_a_replan_shows_now_fixed_work_downtime_and_what_moved():
    request = workshop_request(now=1)
    request["machines"][2]["downtime"] = [{"start": 1, "end": "2027-03-01T09:00:00"}]
    root = chart(evaluated(request))
    assert time(root, marked(root, "now")[0].get("x1")) == 1
    assert bands(root, "fixed") == [[(0, 2)]]
    assert bands(root, "downtime") == [[(1, 3)]]
    [moved] = marked(root, "bar moved")
    assert moved[0].text.endswith("Was on booth 2 at Mon 1 Mar, 08:00")
    assert {"white", "black", "fixed", "downtime", "new time"} <= set(texts(marked(root, "legend")[0]))


def test_the_pointers_of_a_new_order_of_work_are_the_changes():
    swapped = [
        row("A", "10", "saw", 0),
        row("B", "10", "saw", 3),
        *workshop_request()["initial_schedule"][2:],
    ]
    request, _ = workshop(initial_schedule=swapped)
    assert len(marked(marked(chart((request, workshop()[1])), "work")[0], "reordered")) == 2


def test_work_that_was_reported_in_closed_time_is_drawn():
    day = {
        "calendars": [{"id": "day", "closed": [{"start": 0, "end": 5}]}],
        "machines": [{"calendar": "day"}],
    }
    root = chart(queue([2], **day, now=4, initial_schedule=[row("J1", "1", "M1", 1, actual_end=3)]))
    assert list(bars(root).values()) == [[(1, 3)]]


def test_a_part_of_the_plan_has_only_its_own_bars():
    root = chart(workshop(), start=6, end=25)
    assert list(bars(root).values()) == [[(6, 8), (24, 25)]]
    with pytest.raises(NoSuchSpan, match="from Mon 1 Mar 2027, 06:00 to Tue 2 Mar 2027, 08:00"):
        chart(workshop(), start=40)


@pytest.mark.parametrize(
    ("hours", "labels"),
    [
        (30, {"Mon 1 Mar", "Tue 2 Mar", "12:00"}),
        (400, {"Week 10, 8 Mar", "Tue 9"}),
        (2000, {"Apr 2027", "22"}),
    ],
)
def test_the_dates_suit_the_span(hours, labels):
    assert labels <= set(texts(chart(queue([hours], clock=MONDAY))))


def test_days_begin_at_midnight_when_the_clocks_go_forward():
    root = chart(queue([60], clock=MONDAY | {"origin": "2027-03-27T00:00:00+01:00"}))
    days = {text.text: time(root, float(text.get("x")) - 4) for text in root.iter(f"{SVG}text")}
    assert (days["Sun 28 Mar"], days["Mon 29 Mar"]) == (24, 47)


def test_a_crowd_is_joined_until_a_part_is_asked_for(monkeypatch):
    monkeypatch.setattr(work, "MOST_BARS", 50)
    pair = queue([1] * 100)
    root = chart(pair)
    assert (bars(root), bands(root, "load")) == ({}, [[(0, 100)]])
    assert len(bars(chart(pair, start=10.5, end=20))) == 10


def test_of_too_many_closed_periods_the_longest_are_shaded(monkeypatch):
    monkeypatch.setattr(periods, "_MOST_CLOSED", 3)
    week = {
        "id": "day",
        "shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00"}],
    }
    root = chart(queue([48], clock=MONDAY, calendars=[week], machines=[{"calendar": "day"}]))
    assert bands(root, "closed") == [[(104, 168)]]
