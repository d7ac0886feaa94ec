"""From JSON to a checked request, or to sentences that say what is wrong and name the job or machine."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from solvers.core.requests import as_sent
from solvers.core.requests.base import Request
from solvers.core.requests.parsing import collector_paused, parse
from solvers.core.values.faults import Fault, Location, Refusal, hint_budget, quoted, suggestion
from solvers.core.values.fields import Model
from solvers.core.values.limits import Limits

Problem = TypeVar("Problem", bound=Request)
Checked = TypeVar("Checked", bound=Model)

_IN_JSON_WORDS = {
    "dict_type": "Input should be an object",
    "model_type": "Input should be an object",
    "list_type": "Input should be a list",
    "string_unicode": "Input should be valid Unicode text",
}


def read(model: type[Problem], body: bytes, limits: Limits | None = None) -> Problem:
    """Raises Malformed or Refusal."""
    return check(model, parse(body, limits, model.bulk), limits)


@collector_paused()
def check(model: type[Checked], sent: Any, limits: Limits | None = None) -> Checked:
    """Raises Refusal."""
    try:
        return model.model_validate(sent, context=limits)
    except ValidationError as error:
        raise explained(error, model, sent) from None


@hint_budget()
def explained(error: ValidationError, model: type[Model], sent: Any) -> Refusal:
    errors = error.errors(include_url=False, include_input=False)
    return Refusal(*(Fault(details["loc"], _sentence(details, model, sent)) for details in errors))


def _sentence(error: ErrorDetails, model: type[Model], sent: Any) -> str:
    location = error["loc"]
    if error["type"] == "fault":
        return error["msg"]
    if error["type"] == "extra_forbidden":
        name = str(location[-1])
        known = _fields(model, location[:-1])
        hint = suggestion(name, known) or f" The fields here are {', '.join(known)}."
        text, location = f"There is no field {quoted(name)}.{hint}", location[:-1]
    elif error["type"] == "missing":
        text, location = f"The field {quoted(location[-1])} is required.", location[:-1]
    else:
        text = _IN_JSON_WORDS.get(error["type"], error["msg"]).removeprefix("Value error, ")
        text = text.replace(" after validation", "").rstrip(".") + "."
    subject = ", ".join(_subject(location, sent))
    return f"{subject}: {text}" if subject else text


def _subject(location: Location, sent: Any) -> Iterator[str]:
    match location:
        case ("jobs", int(job), "durations", int(machine)):
            yield f"Job {_name(sent, 'jobs', job)} on machine {_name(sent, 'machines', machine)}"
            return
        case ("jobs", int(job), "operations", int(place), *rest):
            text = _id(_item(_item(sent, "jobs", job), "operations", place))
            yield f"Operation {quoted(place + 1 if text is None else text)} of job {_name(sent, 'jobs', job)}"
            location = tuple(rest)
        case ("initial_schedule", int(place), *rest):
            yield f"Row {place + 1} of initial_schedule"
            location = tuple(rest)
        case ("progress", int(place), *rest):
            yield f"Entry {place + 1} of progress"
            location = tuple(rest)
        case ("jobs" | "machines" as field, int(place), *rest):
            yield f"{field.title()[:-1]} {_name(sent, field, place)}"
            location = tuple(rest)
        case ("calendars" | "changeovers" | "resources" | "materials" as field, int(place), *rest):
            kind = "Changeover table" if field == "changeovers" else field.title()[:-1]
            yield f"{kind} {_name(sent, field, place)}"
            location = tuple(rest)
    if location:
        path = " ".join(str(step + 1) if isinstance(step, int) else step for step in location)
        path = re.sub(r"^durations (\d+) (\d+)$", r"row \1, column \2", path)
        yield re.sub(r"\b(shift|day|rule|alternative|need|skill|use)s (\d+)( ?)", _one_of_a_list, path)


def _one_of_a_list(found: re.Match[str]) -> str:
    return f"{found[1]} {found[2]}{', ' * bool(found[3])}"


def _item(parent: Any, field: str, place: int) -> Any:
    items = as_sent.listed(parent, field)
    return items[place] if place < len(items) else None


def _id(item: Any) -> str | None:
    return as_sent.id_text(item.get("id")) if isinstance(item, dict) else None


def _name(sent: Any, field: str, place: int) -> str:
    text = _id(_item(sent, field, place))
    if text is None and field not in ("jobs", "machines"):
        return str(place + 1)
    return quoted(f"{field[0].upper()}{place + 1}" if text is None else text)


def _fields(model: type[Model], location: Location) -> list[str]:
    """The names that the object at a location may have."""
    root = _schema(model)

    def plain(schema: dict[str, Any]) -> dict[str, Any]:
        if "anyOf" in schema:
            return plain(schema["anyOf"][0])
        return plain(root["$defs"][schema["$ref"].rpartition("/")[2]]) if "$ref" in schema else schema

    schema = plain(root)
    for step in location:
        schema = plain(schema["items"] if isinstance(step, int) else schema["properties"][step])
    return list(schema["properties"])


@cache
def _schema(model: type[Model]) -> dict[str, Any]:
    return model.model_json_schema()
