"""The API only adds to the OpenAPI file of each release."""

import json
from copy import deepcopy

import pytest

from app.openapi import DIRECTORY
from tests.promises.openapi_losses import losses
from tests.promises.records import GONE, RELEASES, change, recorded

SCHEMAS = "components schemas"
OPTIONS = f"{SCHEMAS} FlowShopOptions properties"
RUN = f"{SCHEMAS} Run properties"
SUBMIT = "paths /v1/flow-shop/runs post"
LIST = "paths /v1/runs get"
EVALUATED = "paths /v1/plant/evaluate post responses 200 content application/json schema"
TEXT, NULL = {"type": "string"}, {"type": "null"}


def losses_after(path, value, release="851701a"):
    changed = recorded(release, "openapi.json")
    change(changed, path.split(), value)
    return losses(recorded(release, "openapi.json"), changed)


@pytest.mark.parametrize("release", RELEASES)
def test_nothing_released_is_lost_or_narrowed(release):
    present = json.loads((DIRECTORY / "openapi.json").read_text(encoding="utf-8"))
    assert losses(recorded(release, "openapi.json"), present) == []


@pytest.mark.parametrize(
    ("path", "value", "loss"),
    [
        ("paths /healthz", GONE, "the route GET /healthz is gone"),
        ("paths /v1/runs/{id} delete", GONE, "the route DELETE /v1/runs/{id} is gone"),
        (f"{LIST} operationId", "runs", "the operation id list_runs is gone"),
        (f"{LIST} tags", ["other"], "the first tag"),
        (f"{LIST} security #2", GONE, "a way to be let in is gone"),
        ("components securitySchemes ApiKey name", "Key", "ApiKey: the security scheme has changed"),
        (f"{LIST} parameters #1", GONE, "the input limit in query is gone"),
        (f"{LIST} parameters #1 required", True, "limit in query is newly required"),
        (f"{LIST} parameters #1 schema maximum", 10, "limit in query: the maximum is tighter"),
        (f"{LIST} parameters +", {"name": "a", "in": "query", "required": True}, "a in query is newly"),
        (f"{SUBMIT} requestBody content application/json", GONE, "the media type application/json is gone"),
        (f"{SUBMIT} responses 202", GONE, "the response 202 is gone"),
        (f"{SCHEMAS} Move", GONE, "the schema Move is gone"),
        (f"{SCHEMAS} FlowShop required +", "name", "FlowShop: name is newly required"),
        (f"{SCHEMAS} FlowShop properties jobs minItems", 2, "jobs: the minItems is tighter"),
        (f"{SCHEMAS} FlowShop properties jobs maxItems", 9, "jobs: the maxItems is tighter"),
        (f"{SCHEMAS} FlowShop properties jobs items", TEXT, "jobs items: FlowShopJob is gone"),
        (f"{OPTIONS} seed", GONE, "the field seed is gone"),
        (f"{OPTIONS} threads anyOf #1", GONE, "threads: null is gone"),
        (f"{OPTIONS} threads anyOf #0 minimum", 2, "threads: the minimum is tighter"),
        (f"{OPTIONS} target_gap exclusiveMinimum", 0, "target_gap: the minimum is tighter"),
        (f"{OPTIONS} time_limit type", "integer", "time_limit: number is gone"),
        (f"{OPTIONS} time_limit default", 5, "time_limit: the default has changed"),
        (f"{OPTIONS} algorithm enum", ["auto"], "algorithm: only listed values are left"),
        (f"{OPTIONS} algorithm pattern", "^a", "algorithm: the pattern is tighter"),
        (f"{SCHEMAS} FlowShopParameters properties crossover enum #0", GONE, "the value order is gone"),
        (f"{SCHEMAS} Run required #0", GONE, "Run: id may now be missing"),
        (f"{SCHEMAS} Run additionalProperties", False, "additionalProperties are no longer allowed"),
        (f"{SCHEMAS} Operation properties start", GONE, "Operation: the field start is gone"),
        (f"{RUN} status enum #0", GONE, "the value queued is gone"),
        (f"{RUN} created_at format", "date", "created_at: the format has changed"),
        (f"{RUN} id", {"anyOf": [TEXT, NULL]}, "Run id: the answer may now be null"),
    ],
)
def test_the_check_finds(path, value, loss):
    [found] = losses_after(path, value)
    assert loss in found


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("paths /new", {"get": {}}),
        (f"{LIST} parameters +", {"name": "a", "in": "query", "schema": TEXT}),
        (f"{LIST} description", "Other words."),
        (f"{SCHEMAS} New", TEXT),
        (f"{SUBMIT} requestBody required", False),
        (f"{SCHEMAS} Run required +", "name"),
        (f"{OPTIONS} new", TEXT),
        (f"{OPTIONS} target_gap maximum", GONE),
        (f"{OPTIONS} threads anyOf #0 type", "number"),
        (f"{LIST} parameters #0 schema", {"anyOf": [TEXT, NULL]}),
        (f"{RUN} status enum +", "paused"),
        (
            f"{RUN} result",
            {"anyOf": [{"$ref": f"#/components/schemas/{name}"} for name in ("New", "Result")]},
        ),
    ],
)
def test_the_check_allows(path, value):
    assert losses_after(path, value) == []


@pytest.mark.parametrize(
    ("path", "value", "found"),
    [
        ("Alternative required #1", GONE, []),
        ("Alternative properties duration", {"anyOf": [{"type": "number"}, NULL]}, []),
        ("Alternative properties duration", GONE, ["Alternative: the field duration is gone"]),
        ("Plant required +", "machines", ["Plant: machines is newly required"]),
        ("Imported required #3", GONE, ["Imported: request may now be missing"]),
    ],
)
def test_a_request_keeps_the_rules_of_a_request_though_imports_answer_with_it(path, value, found):
    assert losses_after(f"{SCHEMAS} {path}", value, "48d4baa") == found


@pytest.mark.parametrize(
    ("path", "value", "found"),
    [
        ("properties new", TEXT, []),
        ("required +", "kpis", []),
        ("properties kpis", GONE, ["PlantResult: the field kpis is gone"]),
        ("required #0", GONE, ["PlantResult: status may now be missing"]),
        ("properties operations items", TEXT, ["PlantResult operations items: Operation is gone"]),
    ],
)
def test_an_answer_may_get_a_schema_of_its_own_with_the_same_fields(path, value, found):
    released = recorded("48d4baa", "openapi.json")
    changed = deepcopy(released)
    change(changed, f"{SCHEMAS} PlantResult".split(), deepcopy(released["components"]["schemas"]["Result"]))
    change(changed, EVALUATED.split(), {"$ref": "#/components/schemas/PlantResult"})
    change(changed, f"{SCHEMAS} PlantResult {path}".split(), value)
    assert losses(released, changed) == found
