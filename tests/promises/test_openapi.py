"""released_openapi.json is the OpenAPI file of commit 851701a. It never changes, and the API only adds."""

import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from app.openapi import DIRECTORY
from tests.promises.openapi_losses import losses

RELEASED = Path(__file__).with_name("released_openapi.json").read_text(encoding="utf-8")
GONE = object()

SCHEMAS = "components schemas"
OPTIONS = f"{SCHEMAS} FlowShopOptions properties"
RUN = f"{SCHEMAS} Run properties"
SUBMIT = "paths /v1/flow-shop/runs post"
LIST = "paths /v1/runs get"
TEXT, NULL = {"type": "string"}, {"type": "null"}


def losses_after(path, value):
    """Of the released document with one change. A + at the end of the path appends to a list."""
    changed = json.loads(RELEASED)
    *parents, last = (int(key[1:]) if key[0] == "#" else key for key in path.split())
    parent = reduce(getitem, parents, changed)
    if value is GONE:
        del parent[last]
    elif last == "+":
        parent.append(value)
    else:
        parent[last] = value
    return losses(json.loads(RELEASED), changed)


def test_nothing_released_is_lost_or_narrowed():
    present = json.loads((DIRECTORY / "openapi.json").read_text(encoding="utf-8"))
    assert losses(json.loads(RELEASED), present) == []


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
