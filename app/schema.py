"""Adds to FastAPI's OpenAPI document what it cannot see, since routes read their bodies as bytes."""

from inspect import getdoc
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.errors import Problem
from solvers.problems import PROBLEMS


def complete(document: dict[str, Any]) -> dict[str, Any]:
    models: list[type[BaseModel]] = [*PROBLEMS.values(), Problem]
    _, added = models_json_schema(
        [(model, "validation") for model in models],
        ref_template="#/components/schemas/{model}",
    )
    schemas = document["components"]["schemas"] | added["$defs"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    document["components"]["schemas"] = dict(sorted(schemas.items()))
    for path in document["paths"].values():
        for operation in path.values():
            _tidy(operation)
    document["tags"] = [{"name": name, "description": getdoc(model)} for name, model in PROBLEMS.items()]
    document["tags"].append(
        {"name": "runs", "description": "Follow, stop and delete the runs of any problem."}
    )
    return document


def _tidy(operation: dict[str, Any]) -> None:
    answers = operation["responses"]
    # FastAPI lists its own form of 422 wherever there is a parameter, even one that cannot be wrong.
    if "application/json" in answers.get("422", {}).get("content", {}):
        del answers["422"]
    operation["responses"] = dict(sorted(answers.items()))
    if "security" in operation:
        # Keys are needed only where the operator has set some.
        operation["security"] = [{"Bearer": []}, {"ApiKey": []}, {}]
    for parameter in operation.get("parameters", []):
        # A parameter can be left out, but it cannot be null.
        choices = [choice for choice in parameter["schema"].get("anyOf", []) if choice != {"type": "null"}]
        if len(choices) == 1:
            del parameter["schema"]["anyOf"]
            parameter["schema"] |= choices[0]
