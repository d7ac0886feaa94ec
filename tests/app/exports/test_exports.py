import io
import json
import zipfile
from datetime import datetime

import pytest

from app.exports.formats import FORMATS
from solvers import FlowShop, SingleMachine, UnrelatedMachines, evaluate, solve
from tests.support.exports import AWKWARD, SVG, Page, book, boxes, chart, marked, rows, texts

NIGHT = {"origin": "2026-03-29T00:00:00+01:00", "unit": "hours", "timezone": "Europe/Berlin"}


def line(durations, ids=None, **fields):
    """A flow shop and the result of its own order."""
    ids = ids or [f"J{place + 1}" for place in range(len(durations))]
    jobs = [{"id": name, "durations": row} for name, row in zip(ids, durations, strict=True)]
    request = FlowShop(jobs=jobs, initial_sequence=ids, **fields)
    return request, evaluate(request)


def awkward():
    machines = [{"id": AWKWARD[0]}, {"id": AWKWARD[1]}]
    return line([[2, 3]] * len(AWKWARD), AWKWARD, name=AWKWARD[0], machines=machines)


def late():
    request = SingleMachine(
        jobs=[{"id": "<A>", "duration": 5, "deadline": 6}, {"duration": 4, "deadline": 8}]
    )
    return request, solve(request)


def test_the_chart_is_to_scale_with_its_path_and_bound():
    # J1 runs 0-4 and 4-5, J2 4-5 and 5-9. The second machine's work after the shortest head is 1 + 5.
    request, result = line([[4, 1], [1, 4]])
    root = chart((request, result))
    found = boxes(root)
    first, last = found["J1 on M1: 0 to 4"], found["J2 on M2: 5 to 9"]

    def time(x):
        return round(9 * (float(x) - first[0]) / (last[1] - first[0]), 2)

    assert (time(first[1]), time(last[0])) == (4, 5)
    assert first[2] == found["J2 on M1: 4 to 5"][2] != last[2]
    assert first[3] == found["J1 on M2: 4 to 5"][3] != last[3]
    assert time(marked(root, "bound")[0].get("x1")) == result.lower_bound == 6
    path = marked(root, "critical-path")[0].get("points").split()
    assert [time(point.split(",")[0]) for point in (path[0], path[-1])] == [0, 9]


def test_downtime_is_joined_and_hatched():
    stops = [{"start": 3, "end": 5}, {"start": 2, "end": 4}, {"start": 90, "end": 99}]
    request = UnrelatedMachines(
        machines=[{"downtime": stops}], jobs=[{"durations": [3]}], initial_sequence=["J1"]
    )
    found = boxes(chart((request, evaluate(request))))
    assert set(found) == {"Downtime: 2 to 5", "J1 on M1: 5 to 8"}
    assert found["Downtime: 2 to 5"][3] == "url(#hatch)"


def test_deadlines_are_marked_with_or_without_a_schedule():
    jobs = [{"duration": 2, "deadline": 5}, {"duration": 1, "deadline": 10**9}]
    request = SingleMachine(jobs=jobs, initial_sequence=["J1", "J2"])
    assert len(marked(chart((request, evaluate(request))), "deadline")) == 2
    root = chart(late())
    assert [mark[0].text for mark in marked(root, "deadline")] == ["<A>: due 6", "J2: due 8"]
    assert "late" in texts(root)


def test_the_axis_repeats_the_hour_that_the_clocks_repeat():
    shown = texts(chart(line([[6]], clock=NIGHT | {"origin": "2026-10-25T00:00:00+02:00"})))
    assert [shown.count(label) for label in ("01:00", "02:00", "03:00")] == [1, 2, 1]


def test_the_axis_skips_the_hour_that_the_clocks_skip():
    shown = texts(chart(line([[6]], clock=NIGHT)))
    assert {"Sun 29 Mar", "01:00", "03:00", "07:00"} <= set(shown)
    assert "02:00" not in shown


def test_500_jobs_have_landmarks_and_a_wide_chart_names_them_all():
    pair = line([[5, 5]] * 500)

    def named(**style):
        return len({text for text in texts(chart(pair, **style)) if text.startswith("J")})

    assert 10 <= named() <= 30
    assert named(width=20_000) == 500


def test_a_huge_schedule_gives_a_chart_of_bounded_size():
    assert len(list(chart(line([[1] * 20] * 2500)).iter(f"{SVG}rect"))) < 25_000


@pytest.mark.parametrize("clock", [None, NIGHT], ids=["numbers", "clock"])
@pytest.mark.parametrize("durations", [[[0]], [[0.000001]], [[2**60, 1]], [[10**7], [1]]], ids=str)
def test_extreme_times_export(durations, clock):
    pair = line(durations, clock=clock)
    assert chart(pair).tag == f"{SVG}svg"
    assert "Makespan" in Page(pair).text
    assert len(rows(pair)) == book(pair)["Schedule"].max_row == 1 + len(pair[1].operations)


def test_ids_are_no_markup():
    pair = awkward()
    root = chart(pair)
    assert f"{SVG}script" not in {element.tag for element in root.iter()}
    assert AWKWARD[0] in texts(root)
    page = Page(pair)
    assert not page.tags & {"script", "r", "t", "link", "img", "a"}
    assert not page.attributes & {"src", "href"}
    assert AWKWARD[0] in page.text
    assert "\x1b" not in page.text


def test_ids_are_no_formulas_in_csv():
    jobs = [row[0] for row in rows(awkward())[1::2]]
    assert jobs[1:8] == ["'=1+1", "'+1", "'-2", "'@SUM(A1)", "'\t'=1", "a;'=1", "007"]
    assert (jobs[0], jobs[-2]) == (AWKWARD[0], AWKWARD[-2])


def test_ids_are_text_in_a_workbook():
    pair = awkward()
    cells = book(pair)["Schedule"]["A"][1::2]
    assert [cell.value for cell in cells[:10]] == AWKWARD[:10]
    assert {cell.data_type for cell in cells[:-1]} == {"s"}
    with zipfile.ZipFile(io.BytesIO(FORMATS[".xlsx"](*pair))) as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert b"<f>" not in content
    assert b"<hyperlink" not in content


def test_csv_has_exact_numbers_and_timestamps():
    pair = line([[0.1, 2.2]], clock=NIGHT)
    header, _, second = rows(pair)
    assert header == ["job", "machine", "start", "end", "duration", "start_at", "end_at", "critical"]
    assert second[2:7] == ["0.1", "2.3", "2.2", "2026-03-29T00:06:00+01:00", "2026-03-29T03:18:00+02:00"]


def test_csv_for_decimal_commas():
    content = FORMATS[".csv"](*line([[0.000001]]), delimiter="semicolon")
    assert content.endswith(b"\r\nJ1;M1;0;0,000001;0,000001;yes\r\n")


def test_a_workbook_has_numbers_and_local_dates():
    sheets = book(line([[0.1, 2.2]], clock=NIGHT))
    *_, last = sheets["Schedule"].values
    assert last[2:7] == (0.1, 2.3, 2.2, datetime(2026, 3, 29, 0, 6), datetime(2026, 3, 29, 3, 18))
    assert {("makespan", 2.3), ("time zone", "Europe/Berlin")} <= set(sheets["Summary"].values)


def test_the_report_puts_moves_into_words():
    request, result = line([[4, 1], [1, 4]])
    better = line([[1, 4], [4, 1]], ["J2", "J1"])[1]
    better = better.model_copy(update={"baseline": result.value, "moves": [{"job": "J2", "after": None}]})
    text = Page((request, better)).text
    assert "It saves 3 (33.3%) on the initial plan, by moving 1 job." in text
    assert "Move J2 to the front." in text
    assert "best schedule" in text


def test_every_export_tells_of_a_conflict():
    pair = late()
    message = pair[1].conflict.message
    assert message in Page(pair).text
    assert ("conflict", message) in book(pair)["Summary"].values
    assert json.loads(FORMATS[".json"](*pair))["conflict"]["message"] == message
    assert len(rows(pair)) == 1
