"""Parses a request's JSON in bounded memory, and loses nothing on the way."""

import gc
import json
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from solvers.core.requests.as_sent import listed
from solvers.core.values.faults import MOST_FAULTS, Fault, Location, Refusal, quoted
from solvers.core.values.limits import Limits

_MOST_FIELDS = 64

_NEED_IDS = {"resource": None}
_OPERATION_IDS: dict[str, Any] = {
    **dict.fromkeys(["id", "machine", "family"]),
    "alternatives": {"machine": None, "needs": _NEED_IDS},
    "needs": _NEED_IDS,
    "after": [],
    "consumes": {"material": None},
    "pin": {"machine": None},
}
_IDS: dict[str, Any] = {
    "jobs": {"id": None, "family": None, "after": [], "operations": _OPERATION_IDS},
    "machines": {
        **dict.fromkeys(["id", "group", "calendar", "start_calendar", "changeovers", "family"]),
        "needs": _NEED_IDS,
    },
    "resources": {"id": None, "calendar": None, "skills": []},
    "materials": {"id": None},
    "calendars": {"id": None},
    "changeovers": {"id": None, "families": [], "rules": dict.fromkeys(["from_family", "to_family"])},
    "initial_sequence": [],
    "initial_assignment": dict.fromkeys(["job", "machine"]),
    "initial_schedule": {
        **dict.fromkeys(["job", "operation", "machine", "reported_machine"]),
        "uses": _NEED_IDS,
    },
    "progress": {**dict.fromkeys(["job", "operation", "machine"]), "uses": _NEED_IDS},
}
"""Where requests have ids: None is an id, [] a list of them, and a dict such an object or a list of them."""


class Malformed(ValueError):
    """The bytes are not JSON."""


class Bulk(NamedTuple):
    """The most that the JSON of a request within the limits can hold."""

    containers: int
    values: int
    words: str
    """The limits, for a refusal."""


def matrix_bulk(limits: Limits) -> Bulk:
    """For the problems whose jobs have a duration on each machine."""
    rows = max(limits.max_jobs, limits.max_single_machine_jobs) + limits.max_machines
    rows += limits.max_downtime_periods
    words = (
        f"{limits.max_jobs:,} jobs ({limits.max_single_machine_jobs:,} on a single machine), "
        f"{limits.max_machines:,} machines, {limits.max_durations:,} durations and "
        f"{limits.max_downtime_periods:,} downtime periods"
    )
    return Bulk(3 * rows + 10_000, 2 * (limits.max_durations + 3 * rows) + 10_000, words)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of containers and no garbage. Looking for it would take a fifth of the time."""
    if was_on := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@collector_paused()
def parse(body: bytes, limits: Limits | None = None, bulk: Callable[[Limits], Bulk] = matrix_bulk) -> Any:
    """Raises Malformed, or Refusal for JSON that no request could be."""
    try:
        text = body.decode(json.detect_encoding(body))
        if limits:
            _check_bulk(text, bulk(limits))
        sent = _load(text)
        _restore_ids(sent, text)
    except UnicodeDecodeError as error:
        raise Malformed(f"The request is not UTF-8 text: see byte {error.start + 1:,}.") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise Malformed(f"The request is not JSON. {error.msg.removesuffix(' at')} at {where}.") from None
    except RecursionError:
        raise Malformed("The request is nested too deeply.") from None
    except Refusal:
        raise
    except ValueError:
        raise Malformed("The request holds a number with thousands of digits.") from None
    return sent


def _check_bulk(text: str, most: Bulk) -> None:
    """Refuse what is far past the limits by its punctuation: parsed, it would take 20 times its size."""

    def fits(text: str) -> bool:
        return text.count("{") + text.count("[") <= most.containers and text.count(",") <= most.values

    if not fits(text) and not fits(_outside_strings(text)):
        raise Refusal(Fault((), f"The request holds far more values than the limits allow: {most.words}."))


def _outside_strings(text: str) -> str:
    codes = np.frombuffer(text.encode().replace(b"\\\\", b"").replace(b'\\"', b""), np.uint8)
    inside = np.logical_xor.accumulate(codes == ord('"'))
    return codes[~inside].tobytes().decode("latin-1")


class _Flawed(str):
    """Stands where an object was, and says what was wrong with it."""


def _load(text: str) -> Any:
    flawed = False

    def build(pairs: list[tuple[str, Any]]) -> Any:
        nonlocal flawed
        if len(pairs) > _MOST_FIELDS:
            flawed = True
            return _Flawed(f"This object has {len(pairs):,} fields, far more than any part of a request.")
        if len(fields := dict(pairs)) < len(pairs):
            flawed = True
            [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
            return _Flawed(f"The field {quoted(name)} is given more than once.")
        return fields

    sent = json.loads(text, object_pairs_hook=build)
    if flawed:
        raise Refusal(*(fault for fault, _ in zip(_flaws(sent, ()), range(MOST_FAULTS), strict=False)))
    return sent


def _flaws(value: Any, location: Location) -> Iterator[Fault]:
    if isinstance(value, _Flawed):
        yield Fault(location, str(value))
        return
    for key, part in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(part, dict | list | _Flawed):
            yield from _flaws(part, (*location, key))


def _id_places(sent: Any, layout: dict[str, Any] = _IDS) -> Iterator[tuple[Any, str | int]]:
    """Each container that holds an id, with the id's key in it."""
    for field, inner in layout.items() if isinstance(sent, dict) else ():
        if field not in sent:
            continue
        if inner is None:
            yield sent, field
        elif inner:
            for item in [sent[field]] if type(sent[field]) is dict else listed(sent, field):
                yield from _id_places(item, inner)
        else:
            yield from ((sent[field], place) for place in range(len(listed(sent, field))))


def _ids(holders: list[Any], layout: dict[str, Any] = _IDS) -> Iterator[Any]:
    """The values at `_id_places`, in another order that is several times as quick."""
    holders = [holder for holder in holders if type(holder) is dict]
    for field, inner in layout.items() if holders else ():
        values = [holder[field] for holder in holders if field in holder]
        if inner is not None:
            objects = [value for value in values if inner and type(value) is dict]
            values = objects + [item for value in values if type(value) is list for item in value]
        yield from _ids(values, inner) if inner else values


def _restore_ids(sent: Any, text: str) -> None:
    """Give ids such as 1.50, 1e3 and -0 the text that they were sent as."""
    signed_zero = "-0" in text

    def respelt(value: Any) -> bool:
        return type(value) is float or (signed_zero and type(value) is int and value == 0)

    if any(respelt(value) for value in _ids([sent]) if type(value) is not str):
        spelt = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
        for (holder, key), (twin, _) in zip(_id_places(sent), _id_places(spelt), strict=True):
            if respelt(holder[key]):
                holder[key] = twin[key]
