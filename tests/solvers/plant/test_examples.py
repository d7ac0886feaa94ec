"""The requests in the plant's pages and in examples/."""

import json
import re

import pytest

from benchmarks.deployment import ROOT
from solvers import Plant, Result
from tests.support import floor
from tests.support.plant_oracle import check_result
from tests.support.plant_requests import solved


def read(*names):
    return {name: (ROOT / f"docs/problems/{name}.md").read_text(encoding="utf-8") for name in names}


BASIC_PAGES = read("plant", "plant-replanning")
FLOOR_PAGES = read("plant-resources", "plant-routings", "plant-ovens", "plant-workarounds")
PAGES = [*BASIC_PAGES.values(), *FLOOR_PAGES.values()]


def requests_in(page):
    """Each with the value that the page gives. One with no jobs adds to the one before."""
    request = {}
    blocks = re.findall(r"```json\n(.*?)```\n\n(.*?)\n\n", page + "\n", re.DOTALL)
    assert len(blocks) == page.count("```json") > 0
    for block, paragraph in blocks:
        fields = json.loads(block)
        request = fields if "jobs" in fields else request | fields
        yield request, int(re.search(r"`value`\sis\s(\d+)", paragraph)[1])


@pytest.mark.parametrize("page", FLOOR_PAGES.values(), ids=FLOOR_PAGES)
def test_each_request_with_floor_rules_has_the_value_that_its_page_gives(page):
    for request, value in requests_in(page):
        result = solved(request, work_limit=50_000, time_limit=600)
        assert (floor.check_result(request, result), result["warnings"]) == (value, []), request


@pytest.mark.parametrize("page", BASIC_PAGES.values(), ids=BASIC_PAGES)
def test_each_request_in_a_page_has_the_value_and_the_reason_that_it_gives(page):
    reasons = []
    for request, value in requests_in(page):
        result = solved(request, time_limit=600)
        assert (result["value"], result["status"]) == (value, "optimal")
        reasons += [job.get("reason") for job in result["jobs"]]
    assert set(re.findall(r"^> (.*)", page, re.MULTILINE)) <= set(reasons)


def test_the_pages_name_every_field_that_only_a_plant_has():
    released = (ROOT / "tests/promises/releases/851701a/openapi.json").read_text(encoding="utf-8")
    schemas = [Plant.model_json_schema(), Result.model_json_schema()]
    parts = [part for schema in schemas for part in (schema, *schema["$defs"].values())]
    fields = {name for part in parts for name in part.get("properties", ()) if f'"{name}"' not in released}
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", "".join(PAGES)))))
    assert len(fields) > 50
    assert {name for name in fields - words if name.removesuffix("_at") not in words} == set()


@pytest.mark.parametrize("name", ["plant", "plant-conveyor", "plant-replanning"])
def test_an_example_is_solved_with_no_warning_and_beats_the_plan_made_by_hand(name):
    request = json.loads((ROOT / f"examples/{name}.json").read_text(encoding="utf-8"))
    result = solved(request, work_limit=50_000, time_limit=600)
    assert check_result(request, result) < result["dispatch"]["value"]
    assert result["warnings"] == []


@pytest.mark.parametrize("name", ["plant-moulding", "plant-hardening"])
def test_an_example_with_floor_rules_keeps_its_limits_and_beats_both_hand_rules(name):
    request = json.loads((ROOT / f"examples/{name}.json").read_text(encoding="utf-8"))
    result = solved(request, work_limit=300_000, time_limit=600)
    assert floor.check_result(request, result) < result["gain"]["by_hand"]["value"]
    assert (result["warnings"], result.get("violations", [])) == ([], [])
