"""Adds to FastAPI's OpenAPI document what it cannot see, since routes read their bodies as bytes."""

from collections.abc import Iterator
from copy import deepcopy
from inspect import getdoc
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.http.description.plant_answers import add_plant_answers
from app.http.errors import Problem
from solvers.plant.promising.schema import PromiseRequest
from solvers.problems import PROBLEMS

Schema = dict[str, Any]

_ALWAYS_ANSWERED = {
    "Result": ["sequence", "operations", "machines", "records", "warnings"],
    "Run": ["tags", "progress"],
    "RunSummary": ["tags", "progress"],
    "Callback": ["status", "attempts"],
}
"""Fields that have a default in Python, but that no answer lacks. A typed client need not test for them."""


def complete(document: dict[str, Any]) -> dict[str, Any]:
    document = deepcopy(document)
    models: list[type[BaseModel]] = [*PROBLEMS.values(), PromiseRequest, Problem]
    _, added = models_json_schema(
        [(model, "validation") for model in models],
        ref_template="#/components/schemas/{model}",
    )
    schemas = document["components"]["schemas"] | added["$defs"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    document["components"]["schemas"] = dict(sorted(schemas.items()))
    key = {"description": "One of `TAKTLINE_API_KEYS` or `TAKTLINE_NAMED_API_KEYS`."}
    document["components"]["securitySchemes"] = {
        "Bearer": {"type": "http", "scheme": "bearer", **key},
        "ApiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key", **key},
    }
    for path in document["paths"].values():
        for operation in path.values():
            _tidy(operation)
    for name, schema in schemas.items():
        if name.endswith("Parameters"):
            _describe_defaults(schema)
    for name, fields in _ALWAYS_ANSWERED.items():
        schemas[name]["required"] += fields
    for schema in all_schemas(document):
        _suit_generators(schema)
    add_plant_answers(document)
    document["tags"] = [{"name": name, "description": getdoc(model)} for name, model in PROBLEMS.items()]
    document["tags"].append({"name": "files", "description": "Read a file without naming its problem."})
    document["tags"].append(
        {"name": "runs", "description": "Follow, stop and delete the runs of any problem."}
    )
    return document


def _tidy(operation: dict[str, Any]) -> None:
    answers = operation["responses"]
    # FastAPI lists its own form of 422 wherever there is a parameter, even one that cannot be wrong.
    if "application/json" in answers.get("422", {}).get("content", {}):
        del answers["422"]
    if events := answers.get("200", {}).get("content", {}).get("text/event-stream"):
        # Tools disagree on whether this would describe the stream or one event.
        del events["schema"]
    operation["responses"] = dict(sorted(answers.items()))
    if "401" in answers:
        # Keys are needed only where the operator has set some.
        operation["security"] = [{"Bearer": []}, {"ApiKey": []}, {}]
    for parameter in operation.get("parameters", []):
        # A parameter can be left out, but it cannot be null.
        choices = [choice for choice in parameter["schema"].get("anyOf", []) if choice != {"type": "null"}]
        if len(choices) == 1:
            del parameter["schema"]["anyOf"]
            parameter["schema"] |= choices[0]


def _describe_defaults(parameters: Schema) -> None:
    """A generated client would send every default, and parameters of other algorithms are refused."""
    for field in parameters["properties"].values():
        if (default := field.pop("default", None)) is not None:
            field["description"] = f"{field.get('description', '')} By default {default}.".strip()


def _suit_generators(schema: Schema) -> None:
    """They make class names of titles, stumble over defaults that are not scalars, and assume 32 bits."""
    if "properties" not in schema:
        schema.pop("title", None)
    if not isinstance(schema.get("default"), str | int | float):
        schema.pop("default", None)
    if schema.get("type") == "integer" and schema.get("maximum", 2**63) >= 2**31:
        schema["format"] = "int64"
        if schema.get("exclusiveMaximum", 0) >= 2**63:
            del schema["exclusiveMaximum"]


def all_schemas(document: dict[str, Any]) -> Iterator[Schema]:
    """Each schema comes before those inside it, and may be changed in place."""
    outermost = list(document["components"]["schemas"].values())
    for path in document["paths"].values():
        for operation in path.values():
            holders = list(operation.get("parameters", []))
            for message in (operation.get("requestBody", {}), *operation["responses"].values()):
                holders += [*message.get("content", {}).values(), *message.get("headers", {}).values()]
            outermost += [holder["schema"] for holder in holders if "schema" in holder]
    for schema in outermost:
        yield from _with_inner(schema)


def _with_inner(schema: Schema) -> Iterator[Schema]:
    yield schema
    inner = [*schema.get("properties", {}).values(), *schema.get("anyOf", []), *schema.get("allOf", [])]
    for part in [*inner, schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(part, dict):
            yield from _with_inner(part)
