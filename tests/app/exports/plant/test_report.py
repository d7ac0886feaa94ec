import io
import zipfile

import pytest

from app.exports.formats import FORMATS
from app.exports.plant.comparison import percentage
from tests.support.exports import AWKWARD, MONDAY, SVG, Page, book, chart, evaluated, row, rows, workshop


def test_the_report_answers_a_planner_before_it_speaks_of_the_gap():
    text = " ".join(Page(workshop({"remaining": 2}, now=1)).text.split())
    answers = [
        "Against planning by hand",
        "Orders on time1 of 2",
        "AMon 1 Mar, 14:00Tue 2 Mar, 09:0019 h",
        "saw bottleneck155%",
        "1 changeover takes 1 h, 7% of the time",
        "3 operations moved: 3 later. Every machine keeps its order of work.",
        "The objective, 100 × tardiness + makespan, is 1,927",
    ]
    places = [text.index(answer) for answer in answers]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("value", "other", "words"),
    [
        (25, 100, "75% better"),
        (1, 10**6, "99.9% better"),
        (0, 3, "100% better"),
        (0.2, 0.4, "50% better"),
        (9999, 10**4, "under 0.1% better"),
        (0, 0, "the same"),
        (150, 100, "50% worse"),
        (5, 0, "worse"),
    ],
)
def test_the_gain_is_never_overstated(value, other, words):
    assert percentage(value, other) == words


def one_machine(durations, job=None, **fields):
    jobs = [{"operations": [{"machine": "M", "duration": one}], **(job or {})} for one in durations]
    plan = [row(f"J{at + 1}", "1", "M", 0) for at in range(len(jobs))]
    return evaluated({"jobs": jobs, "initial_schedule": plan, **fields})


@pytest.mark.parametrize(
    ("duration", "clock", "part"),
    [
        (1, MONDAY, "Tuesday 2 March 2027"),
        (20, MONDAY, "Week 10, from 8 March 2027"),
        (1, None, "Part 3 of 3"),
    ],
)
def test_a_long_plan_is_also_drawn_in_parts(duration, clock, part):
    assert part in Page(one_machine([duration] * 60, clock=clock)).text


@pytest.mark.parametrize("clock", [None, MONDAY], ids=["numbers", "clock"])
@pytest.mark.parametrize(
    ("durations", "job", "fields"),
    [
        ([0.000001], {}, {}),
        ([2**50, 1], {}, {}),
        ([10**7, 1], {"due": 5}, {}),
        ([1], {"due": -(10**12)}, {}),
        ([1], {"due": 10**12}, {}),
        ([1], {}, {"now": 10**12}),
        ([1], {}, {"initial_schedule": [row("J1", "1", "M", -9, actual_end=-8)]}),
        ([1], {}, {"initial_schedule": [row("J1", "1", "M", -(10**6), actual_end=-(10**5))]}),
        ([1], {}, {"initial_schedule": [row("J1", "1", "M", 0, actual_end=0)]}),
    ],
    ids=str,
)
def test_extreme_times_export(durations, job, fields, clock):
    pair = one_machine(durations, job, clock=clock, **fields)
    assert chart(pair).tag == f"{SVG}svg"
    assert "Bottleneck" in Page(pair).text
    assert len(rows(pair)) == book(pair)["Schedule"].max_row == 1 + len(durations)


def test_with_no_due_dates_the_report_speaks_of_none():
    text = Page(one_machine([1, 2])).text
    assert "Against planning by handthe same" in text
    assert "due-date" not in text.lower()
    assert "on time" not in text


def test_ids_stay_text_in_every_export():
    names = [name for name in AWKWARD if name]
    jobs = [
        {"id": name, "family": name, "due": 0, "operations": [{"id": name, "machine": name, "duration": 2}]}
        for name in names
    ]
    machines = [{"id": f"{name}1", "group": name, "downtime": [{"start": 0, "end": 1}]} for name in names]
    plan = [row(name, name, f"{name}1", 0) for name in names]
    pair = evaluated({"name": names[0], "jobs": jobs, "machines": machines, "initial_schedule": plan})
    assert f"{SVG}script" not in {element.tag for element in chart(pair).iter()}
    page = Page(pair)
    assert not page.tags & {"script", "r", "t", "link", "img", "a"}
    assert names[0] in page.text
    assert "\x1b" not in page.text
    assert rows(pair)[2][:3] == ["'=1+1", "'=1+1", "'=1+11"]
    assert [cell.value for cell in book(pair)["Dispatch list"]["C"][1:11]] == names[:10]
    with zipfile.ZipFile(io.BytesIO(FORMATS[".xlsx"](*pair))) as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert b"<f>" not in content
    assert b"<hyperlink" not in content
