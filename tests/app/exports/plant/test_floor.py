import csv
import io
import json
import zipfile
from datetime import datetime

import pytest

from app.exports.formats import FORMATS
from app.exports.plant.plan import PlantPlan
from app.exports.plant.stock import stocks
from app.exports.plant.weeks import load_by_week
from solvers import Plant, solve
from tests.app.exports.plant.test_chart import bands, bars, time
from tests.support.exports import AWKWARD, MONDAY, SVG, Page, book, chart, evaluated, marked, row, rows, texts
from tests.support.floor import floor_plant
from tests.support.floor_exports import floor_request
from tests.support.plant_requests import job, period, step


@pytest.fixture(scope="module")
def pair():
    return evaluated(floor_request())


def dispatched(request):
    plant = Plant(**request | {"options": {"algorithm": "dispatch"}})
    return plant, solve(plant)


def boxes(root, kind, words):
    """The start, the end, the top and the height of each bar with these words in its tooltip."""
    found = [one.find(f"{SVG}rect") for one in marked(root, kind) if words in one[0].text]
    edges = ([float(box.get(name)) for name in ("x", "width", "y", "height")] for box in found)
    return [(time(root, x), time(root, x + width), y, height) for x, width, y, height in edges]


def test_work_at_the_same_time_lies_side_by_side(pair):
    root = chart(pair)
    for machine in "oven", "floor":
        (*_, top, height), (*_, below, _) = boxes(root, "bar", f"on {machine}")
        assert top + height <= below
    small, large = (box[3] for box in boxes(root, "bar", "on oven"))
    assert large == pytest.approx(2 * small, rel=0.1)
    assert len(marked(root, "oven-load")) == 1


def test_a_part_of_the_chart_has_the_same_rows(pair):
    whole, part = chart(pair), chart(pair, start=0, end=3)
    for name in "data-lanes", "data-bar-tops", "data-bottom":
        assert whole.get(name) == part.get(name)


def test_resources_have_rows_and_a_changeover_may_end_before_its_run(pair):
    root = chart(pair)
    assert {"People and tools", "setter", "mould"} <= set(texts(root))
    assert bands(root, "changeover") == [[(0.5, 1)]]
    assert [box[:2] for box in boxes(root, "hold", "")] == [(0.5, 1), (0.5, 3), (3, 4)]


def test_a_run_pauses_for_an_absent_person():
    away = {"resources": [{"id": "Ann", "downtime": [period(1, 3)]}]}
    root = chart(dispatched(away | {"jobs": [job("A", step("m", 2, needs=[{"resource": "Ann"}]))]}))
    assert list(bars(root).values()) == [[(0, 1), (3, 4)]]


def test_pins_and_broken_limits_are_marked(pair):
    root = chart(pair)
    [pin], [broken] = marked(root, "pin"), marked(root, "broken")
    assert time(root, pin.find(f"{SVG}line").get("x1")) == 7
    assert broken[0].text == "Job 'B' ends 1 h after its deadline."
    assert [time(root, broken.find(f"{SVG}line").get(end)) for end in ("x1", "x2")] == [9, 10]


def test_the_report_opens_with_a_broken_limit(pair):
    text = " ".join(Page(pair).text.split())
    parts = [
        "1 limit not kept",
        "Job 'B' ends 1 h after its deadline.",
        "Orders on time",
        "3 h for material 'PP'",
        "By week",
        "PP: 20 consumed",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


def test_the_stock_falls_and_rises_and_names_who_waits(pair):
    [stock] = stocks(PlantPlan(*pair))
    assert stock.levels == [(0, 15), (2, 5), (3, 5)]
    assert [(wait.step.row["job"], wait.since, wait.until) for wait in stock.waits] == [("B", 0, 3)]


def test_the_load_by_week_counts_work_side_by_side_once():
    # The first week has 162 hours from Monday 06:00, so 42 of the 204 are in the second.
    jobs = [job(name, step("m", 204)) for name in "AB"]
    plan = PlantPlan(
        *dispatched({"clock": MONDAY, "machines": [{"id": "m", "unlimited": True}], "jobs": jobs})
    )
    weeks = load_by_week(plan)
    assert ([day.day for day in weeks.mondays], weeks.loads) == ([1, 8], {"m": pytest.approx([1, 0.25])})


def test_a_bottleneck_may_be_a_resource_or_absent():
    jobs = [job(name, step(name, needs=[{"resource": "crane"}])) for name in "AB"]
    assert (
        "Bottleneckcrane, 100% loaded"
        in Page(dispatched({"resources": [{"id": "crane"}], "jobs": jobs})).text
    )
    pair = dispatched({"machines": [{"id": "m", "unlimited": True}], "jobs": [job("A")]})
    assert "Bottleneck" not in Page(pair).text
    assert "bottleneck" not in dict(book(pair)["Summary"].values)


def test_each_person_and_tool_has_a_page(pair):
    sheet = book(pair)["Resource list"]
    header, *lines = sheet.values
    assert header[-3:] == ("job.part", "operation.drawing", "done")
    assert [(line[0], f"{line[1]:%H:%M}", f"{line[2]:%H:%M}", line[4], line[6]) for line in lines] == [
        ("setter", "06:30", "07:00", "A", "changeover"),
        ("mould", "06:30", "09:00", "A", "changeover and run"),
        ("mould", "09:00", "10:00", "B", "run"),
    ]
    assert [page.id for page in sheet.row_breaks.brk] == [2]


def test_the_sheets_have_the_floor_rules(pair):
    header, first, *_ = rows(pair)
    assert dict(zip(header[11:], first[11:], strict=True)) == {
        "changeover_end": "1",
        "oven_load": "",
        "uses": "setter (changeover), mould (both)",
        "job.part": "Cap",
        "operation.drawing": "'=1+1",
    }
    sheets = book(pair)
    late = dict(zip(*list(sheets["Orders"].values)[:2], strict=True))
    assert (late["material"], late["end"]) == (3, datetime(2027, 3, 1, 16))
    assert list(sheets["Broken limits"].values)[1][:4] == ("B", "3", "deadline", 1)


def test_the_work_of_a_row_is_that_of_its_own_alternative():
    ways = [step("m", length, needs=[{"resource": tool}]) for tool, length in (("slow", 5), ("quick", 2))]
    plant = {"resources": [{"id": "slow"}, {"id": "quick"}], "jobs": [job("A", {"alternatives": ways})]}
    assert [one.work for one in PlantPlan(*dispatched(plant)).steps] == [2]


def test_metadata_keeps_its_values_and_stays_text():
    awkward = {text[:20]: text for text in AWKWARD if text}
    values = {"start": "x", "a;=b": 1e-9, "less": -2, "long": 2**60, "flag": True}
    jobs = [job("A", metadata=awkward), job("B", metadata=values)]
    pair = evaluated({"jobs": jobs, "initial_schedule": [row("A", "1", "m", 0), row("B", "1", "m", 1)]})
    header, first, second = rows(pair)
    assert list(zip(header, second, strict=True))[-5:] == [
        ("job.start", "x"),
        ("job.a;'=b", "0.000000001"),
        ("job.less", "-2"),
        ("job.long", str(2**60)),
        ("job.flag", "yes"),
    ]
    assert [cell for cell in header + first if cell.lstrip().startswith(("=", "+", "@"))] == []
    assert list(book(pair)["Schedule"].values)[2][-5:] == ("x", 1e-9, -2, str(2**60), "yes")
    with zipfile.ZipFile(io.BytesIO(FORMATS[".xlsx"](*pair))) as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert b"<f>" not in content
    assert b"<hyperlink" not in content


def test_no_metadata_is_lost_where_it_has_very_many_names():
    pair = dispatched({"jobs": [job(str(at), metadata={f"k{at}": at}) for at in range(101)]})
    *_, last = csv.DictReader(io.StringIO(FORMATS[".csv"](*pair).decode()))
    assert json.loads(last["job metadata"]) == {"k100": 100}


@pytest.mark.parametrize("seed", range(12))
def test_any_mix_of_the_rules_exports(seed):
    pair = dispatched(floor_plant(seed, part=2, replanned=seed % 2 == 0, operations=14, fine=seed % 3 == 0))
    count = len(pair[1].operations)
    assert len(rows(pair)) == book(pair)["Schedule"].max_row == 1 + count
    assert len(marked(chart(pair), "broken")) <= len(pair[1].violations or ())
    assert ("not kept" in Page(pair).text) == bool(pair[1].violations)
