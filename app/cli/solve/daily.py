"""A plant's daily loop on the command line: an earlier Result, progress, and a promise."""

import argparse
import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from app.exports.wording import moment
from app.files.errors import Unreadable
from solvers import Plant, Promise
from solvers.core.requests.base import Request
from solvers.core.requests.reading import check
from solvers.plant.promising.schema import PromiseRequest

Files = Callable[[str], bytes]
"""Reads a file by its name."""

_FLAGS = ("previous", "progress", "promise", "may_delay")


def moments(flags: argparse.Namespace) -> list[str]:
    """The flags that are the request's fields here, and are otherwise hints for reading a file."""
    is_daily = flags.previous is not None or flags.progress is not None
    return [name for name in ("now", "freeze_until") if is_daily and getattr(flags, name) is not None]


def daily_fields(flags: argparse.Namespace, request: Request, read: Files) -> dict[str, Any]:
    """The fields of the request that the flags replace. Raises Unreadable."""
    given = [name for name in _FLAGS if getattr(flags, name) is not None]
    if not isinstance(request, Plant):
        if given:
            raise Unreadable(
                f"--{given[0].replace('_', '-')} is only for a plant, and this is {request.problem}."
            )
        return {}
    fields: dict[str, Any] = {name: _moment(getattr(flags, name)) for name in moments(flags)}
    if "previous" in given:
        fields["initial_schedule"] = _list(flags.previous, "operations", read)
        fields["progress"] = request.progress or []
    if "progress" in given:
        fields["progress"] = _list(flags.progress, "progress", read)
    return fields


def question(flags: argparse.Namespace, read: Files) -> PromiseRequest | None:
    """Raises Unreadable or Refusal."""
    if flags.promise is None:
        if flags.may_delay:
            raise Unreadable("--may-delay needs --promise.")
        return None
    sent = _json(flags.promise, read)
    sent = sent if isinstance(sent, dict) else {"jobs": sent}
    return check(PromiseRequest, sent | ({"may_delay": flags.may_delay} if flags.may_delay else {}))


def promise_lines(request: Request, promise: Promise) -> Iterator[str]:
    for job in promise.jobs:
        yield f"{job['id']} can end at {moment(request, job['end'])}, limited by {job['limited_by']}."
    for later in promise.displaced:
        yield (
            f"  {later['job']} then ends at {moment(request, later['end'])}, "
            f"not {moment(request, later['old_end'])}."
        )
    yield from (f"{job['job']} is blocked by {job['by']}." for job in promise.blocked)
    yield from (broken["message"] for broken in promise.violations)
    yield from (f"Warning: {warning}" for warning in promise.warnings)


def _moment(text: str) -> int | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _json(name: str, read: Files) -> Any:
    try:
        return json.loads(read(name))
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"{name} is not JSON: {error}.") from None


def _list(name: str, field: str, read: Files) -> list[Any]:
    """The file is the list itself, an object with it, or a run whose `result` has it."""
    found = _json(name, read)
    for step in ("result", field):
        found = found.get(step, found) if isinstance(found, dict) else found
    if not isinstance(found, list):
        raise Unreadable(f"{name} has no list of {field}.")
    return found
