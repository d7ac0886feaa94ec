"""Writes the OpenAPI files, as 3.1 and as 3.0.3, or checks that they are up to date."""

import argparse
import json
import sys
from copy import deepcopy
from pathlib import Path
from typing import Any

from app.http.application import create_app
from app.http.description.completion import Schema, all_schemas

DIRECTORY = Path(__file__).resolve().parents[1] / "openapi"


def as_3_0(document: dict[str, Any]) -> dict[str, Any]:
    """The same API for the tools that do not read 3.1, such as SAP's and NSwag."""
    document = deepcopy(document) | {"openapi": "3.0.3"}
    for schema in all_schemas(document):
        _null_as_flag(schema, document["components"]["schemas"])
        _older_keywords(schema)
    return document


def _null_as_flag(schema: Schema, components: dict[str, Schema]) -> None:
    if {"type": "null"} not in schema.get("anyOf", []):
        return
    choices = [choice for choice in schema.pop("anyOf") if choice != {"type": "null"}]
    if len(choices) == 1:
        schema |= choices[0] | schema
    else:
        schema["anyOf"] = choices
    # The flag counts only beside a type and does not reach through a reference, so that is spelt out.
    if "$ref" in schema:
        named = deepcopy(components[schema.pop("$ref").rpartition("/")[2]])
        del named["title"]
        schema |= named | schema
    (schema["anyOf"][0] if "anyOf" in schema else schema)["nullable"] = True
    if "enum" in schema:
        schema["enum"] = [*schema["enum"], None]


def _older_keywords(schema: Schema) -> None:
    if "$ref" in schema and len(schema) > 1:
        schema["allOf"] = [{"$ref": schema.pop("$ref")}]
    schema.pop("propertyNames", None)
    if "const" in schema:
        schema["enum"] = [schema.pop("const")] + [None] * ("nullable" in schema)
    if "examples" in schema:
        schema["example"] = schema.pop("examples")[0]
    if schema.pop("contentMediaType", None):
        schema["format"] = "binary"
    for exclusive, inclusive in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in schema:
            schema[inclusive], schema[exclusive] = schema[exclusive], True
    if not schema.keys() & {"type", "$ref", "allOf", "anyOf"}:
        schema["nullable"] = True


def files() -> dict[str, str]:
    document = create_app(None).openapi()
    versions = {"openapi.json": document, "openapi-3.0.json": as_3_0(document)}
    return {name: json.dumps(one, indent=2, ensure_ascii=False) + "\n" for name, one in versions.items()}


def outdated(directory: Path) -> list[str]:
    return [
        name
        for name, text in files().items()
        if not (directory / name).exists() or (directory / name).read_text(encoding="utf-8") != text
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file is outdated")
    if not parser.parse_args().check:
        for name, text in files().items():
            (DIRECTORY / name).write_text(text, encoding="utf-8")
    elif names := outdated(DIRECTORY):
        sys.exit(f"Outdated in openapi/: {', '.join(names)}. Run `python -m app.openapi`.")


if __name__ == "__main__":
    main()
