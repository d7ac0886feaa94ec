"""The requests in the plant's pages and in examples/."""

import json
import re

import pytest

from benchmarks.deployment import ROOT
from solvers import Plant, Result
from tests.support.plant_oracle import check_result
from tests.support.plant_requests import solved

PAGES = [
    (ROOT / f"docs/problems/{name}.md").read_text(encoding="utf-8") for name in ("plant", "plant-replanning")
]


@pytest.mark.parametrize("page", PAGES, ids=["plant", "replanning"])
def test_each_request_in_a_page_has_the_value_and_the_reason_that_it_gives(page):
    request, reasons = {}, []
    blocks = re.findall(r"```json\n(.*?)```\n\n(.*?)\n\n", page, re.DOTALL)
    assert len(blocks) == page.count("```json") > 0
    for block, paragraph in blocks:
        fields = json.loads(block)
        request = fields if "jobs" in fields else request | fields
        result = solved(request, time_limit=600)
        assert (str(result["value"]), result["status"]) == (
            re.search(r"`value`\sis\s(\d+)", paragraph)[1],
            "optimal",
        )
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
