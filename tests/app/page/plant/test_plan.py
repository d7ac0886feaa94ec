"""A plant's finished plan on the page, which finds all that it needs by the run's id."""

import pytest
from playwright.sync_api import expect

from tests.support.exports import workshop_request
from tests.support.floor_exports import floor_request

MARKUP = "<img src=x onerror=fail()>"


@pytest.fixture
def opened(service, page):
    def open_plan(request, prefix=""):
        run = service.solve("plant", request | {"options": {"time_limit": 1}})
        page.goto(f"{service.url}{prefix}/#{run['id']}")
        expect(page.locator("#chart .bar").first).to_be_attached()

    return open_plan


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def replanned(page):
    """The request that the page posts."""
    with page.expect_response("**/v1/plant/runs") as answer:
        press(page, "Replan")
    assert answer.value.status == 202
    expect(page.get_by_role("button", name="Back to the plan before")).to_be_visible()
    return answer.value.request.post_data_json


def test_the_chart_zooms_and_scrolls_under_a_path_prefix(service, page, opened):
    outside = []

    def proxy(route):
        if "/tools/plan/" not in route.request.url:
            outside.append(route.request.url)
        route.continue_(url=route.request.url.replace("/tools/plan/", "/"))

    page.route(f"{service.url}/**", proxy)
    opened(workshop_request(freeze_until=99), "/tools/plan")
    name, last = page.locator("#chart .names text", has_text="saw"), page.locator("#chart .bar rect").nth(1)
    before = name.bounding_box()["x"]
    expect(page.locator("#chart .bar")).to_have_count(4)
    for _ in range(5):
        press(page, "Zoom in")
    # The middle of the plan is a night.
    expect(page.locator("#chart .bar")).to_have_count(1)
    expect(page.locator("#chart .bar rect")).to_have_count(0)
    page.locator("#chart .pane").evaluate("(pane) => pane.scrollTo(pane.scrollWidth * 0.95, 0)")
    expect(page.locator("#chart .bar rect")).to_be_in_viewport()
    assert name.bounding_box()["x"] == before
    press(page, "All")
    expect(last).to_be_in_viewport()
    expect(page.locator("#chart .bar")).to_have_count(4)
    assert outside == []


def test_an_order_shows_its_way_and_its_reason(page, opened):
    opened(workshop_request(freeze_until=99))
    expect(page.locator("#figures")).to_contain_text("Orders on time1 of 2")
    page.locator("#chart .bar[data-job='1'] rect").first.click()
    expect(page.locator("#way")).to_contain_text("It is on time.")
    press(page, "A")
    expect(page.locator("#way")).to_contain_text("Due Mon 1 Mar, 14:00. It is 18 h late")
    expect(page.locator("#way tr").last).to_have_text("20booth 11 hMon 1 Mar, 11:00Tue 2 Mar, 08:00fixed")
    expect(page.locator("#chart .bar.chosen")).to_have_count(2)
    expect(page.locator("#chart .way rect")).to_have_count(2)
    press(page, "Close")
    expect(page.locator("#chart .way")).to_have_count(0)


def test_a_breakdown_is_replanned_and_what_moved_is_shown(page, opened):
    jobs = [{"id": "A", "due": 3, "operations": [{"machine": "paint", "duration": 2}], "release": 1}]
    opened(workshop_request(jobs=jobs, changeovers=[{"id": "colours", "rules": []}], initial_schedule=None))
    press(page, "A")
    machine = page.locator("#way td").nth(1).inner_text()
    page.get_by_label("It is now").fill("2027-03-01T06:30")
    press(page, "Take a machine down")
    page.get_by_role("combobox", name="Machine").select_option(machine)
    page.get_by_label("Until", exact=True).fill("2027-03-01T06:10")
    press(page, "Replan")
    expect(page.locator("#replan-error")).to_contain_text(machine)
    page.get_by_label("Until", exact=True).fill("2027-03-02T12:00")
    sent = replanned(page)
    assert sent["objective"] == {"tardiness": 100, "makespan": 1, "changes": 800}
    assert (sent["now"], sent["initial_schedule"][0]["machine"]) == ("2027-03-01T06:30", machine)
    expect(page.locator("#moved")).to_contain_text("1 to another machine")
    expect(page.locator("#moved tr").last).to_contain_text(f"{machine} → booth")
    page.get_by_label("In the chart, show").select_option("what has a new machine or place")
    expect(page.locator("#chart .bar")).to_have_css("opacity", "1")
    expect(page.locator("#chart .now")).to_have_count(1)
    expect(page.get_by_label("It is now")).to_have_value("2027-03-01T06:30")
    press(page, "Back to the plan before")
    expect(page.get_by_label("It is now")).to_have_value("2027-03-01T06:00")


def test_orders_are_hurried_and_added_with_no_clock_and_ids_stay_text(page, opened):
    route = [{"machine": MARKUP, "duration": 4}]
    opened({"jobs": [{"id": MARKUP, "operations": route}, {"id": 10**18 + 1, "operations": route}]})
    page.locator("#chart div.dates").click()
    assert 3.9 < float(page.get_by_label("It is now").input_value()) < 4.2
    page.get_by_label("It is now").fill("0")
    press(page, MARKUP)
    press(page, "Hurry this order")
    page.locator("#replan").get_by_label("Due").fill("5")
    press(page, "Add an order")
    page.get_by_label("Its id").fill("rush")
    page.get_by_label("Duration", exact=True).fill("1.5")
    page.get_by_label("Make a change only if it saves").fill("0.5")
    expect(page.locator("#replan")).to_contain_text("The objective had no tardiness")
    sent = replanned(page)
    assert sent["objective"] == {"makespan": 1, "tardiness": 100, "changes": 50}
    assert sent["jobs"][0] == {"id": MARKUP, "operations": route, "due": 5, "weight": 10}
    expect(page.locator("#figures")).to_contain_text("Orders on time1 of 1Last end9.5")
    expect(page.locator("#moved")).to_contain_text("New:rush")
    page.get_by_label("Find an order").fill("RU")
    expect(page.locator("#orders .link")).to_have_text(["rush"])
    assert page.locator("main img").count() == 0


@pytest.mark.parametrize(
    ("zone", "shown", "typed"),
    [
        ("Europe/Berlin", "2027-03-28T05:00", "2027-03-28T07:00"),
        (None, "2027-03-28T04:00", "2027-03-28T07:00+01:00"),
    ],
)
def test_times_are_on_the_plants_clock_and_not_the_browsers(page, opened, zone, shown, typed):
    clock = {"origin": "2027-03-28T00:00:00+01:00", "unit": "hours", "timezone": zone}
    opened({"clock": clock, "now": 4, "jobs": [{"operations": [{"machine": "saw", "duration": 9}]}]})
    expect(page.get_by_label("It is now")).to_have_value(shown)
    page.get_by_label("It is now").fill("2027-03-28T07:00")
    assert replanned(page)["now"] == typed
    expect(page.get_by_label("It is now")).to_have_value("2027-03-28T07:00")


def test_a_plant_with_floor_rules_is_shown_and_replanned_with_its_uses(page, opened):
    opened(floor_request(freeze_until=99))
    expect(page.locator("#figures")).to_contain_text("Broken limits1Against planning by hand")
    expect(page.locator("#broken")).to_contain_text("Job 'B' ends 1 h after its deadline.")
    expect(page.locator("#chart div.names")).to_contain_text("People and tools")
    for kind, count in {"hold": 3, "oven-load": 1, "pin": 1, "broken": 1}.items():
        expect(page.locator(f"#chart .rows .{kind}")).to_have_count(count)
    press(page, "B")
    expect(page.locator("#way")).to_contain_text("with mould")
    # The order's way is traced around its own lane.
    traced, bar = page.locator("#chart .way rect").last, page.locator("#chart .bar.chosen rect").last
    expect(traced).to_have_attribute("y", bar.get_attribute("y"))
    press(page, "Take a person or tool out")
    page.get_by_role("combobox", name="Resource").select_option("mould")
    page.get_by_label("Until", exact=True).fill("2027-03-01T06:15")
    sent = replanned(page)
    assert sent["resources"][1]["downtime"] == [{"start": 0, "end": "2027-03-01T06:15"}]
    assert [use["resource"] for use in sent["initial_schedule"][0]["uses"]] == ["setter", "mould"]


def test_a_new_order_keeps_the_needs_and_times_a_piece_of_its_model(page, opened):
    way = {"machine": "press", "per_piece": 2, "needs": [{"resource": "mould"}], "cost": 5}
    jobs = [{"id": "A", "quantity": 3, "operations": [{"alternatives": [way], "pin": {"start": 1}}]}]
    opened({"resources": [{"id": "mould"}], "jobs": jobs})
    press(page, "Add an order")
    page.get_by_label("Its id").fill("rush")
    page.get_by_label("Quantity").fill("4")
    sent = replanned(page)
    new = sent["jobs"][1]
    assert (new["quantity"], new["operations"]) == (4, [{"id": None, "alternatives": [way]}])
    assert sent["objective"]["cost"] == 1


@pytest.mark.parametrize("free", [0, 1])
def test_blocked_orders_and_repairs_are_listed_even_if_the_plan_is_empty(service, page, free):
    step = {"machine": "m", "duration": 5}
    short = step | {"consumes": [{"material": "steel", "quantity": 1}]}
    request = {
        "materials": [{"id": "steel", "supplies": []}],
        "jobs": [{"id": MARKUP, "operations": [step] * free + [short]}, *[{"operations": [step]}] * free],
        "progress": [
            {"job": job, "operation": "1", "state": "running"} for job in ["gone"] + [MARKUP] * free
        ],
        "options": {"algorithm": "dispatch"},
    }
    page.goto(f"{service.url}/#{service.solve('plant', request)['id']}")
    expect(page.locator("#blocked td")).to_have_text([MARKUP, "steel", ""])
    expect(page.locator("#repairs")).to_contain_text("There is no job 'gone'")
    expect(page.locator("#figures")).to_contain_text("Blocked orders1")
    expect(page.locator("#chart .bar")).to_have_count(2 * free)
    for bar in page.locator("#chart .bar").all():
        bar.click()
    expect(page.locator("#run-error")).to_be_hidden()
