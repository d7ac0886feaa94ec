"""What is wrong with a request, in the form that pydantic reports."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from heapq import nlargest
from itertools import islice
from typing import Any, NamedTuple

from pydantic import ValidationError, ValidationInfo, ValidatorFunctionWrapHandler
from pydantic_core import InitErrorDetails, PydanticCustomError

from solvers.core.values.limits import Limits

MOST_FAULTS = 50

_SLICE = 32
_MOST_COMPARED = 64
_LONGEST_COMPARED = 80
_HINT_WORK = 600_000
"""In pairs of letters compared: about 0.2 s at worst. Unlike a time, it gives the same hints everywhere."""
_WORK_TO_SCAN_A_NAME = 5

_hint_work: ContextVar[list[int] | None] = ContextVar("hint_work", default=None)

Location = tuple[str | int, ...]


class Fault(NamedTuple):
    location: Location
    detail: str
    """A whole sentence, which names the job or machine."""


class Refusal(ValueError):
    """The faults of a request, each as a whole sentence."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(" ".join(fault.detail for fault in faults))
        self.faults = faults

    def __reduce__(self) -> tuple[type["Refusal"], tuple[Fault, ...]]:
        return Refusal, self.faults


def refuse(title: str, faults: Iterable[Fault], earlier: ValidationError | None = None) -> None:
    """Raise one ValidationError for pydantic's own errors and then the faults, if there are any of either.

    The faults have the error type `fault`, which tells a caller that the message is complete as it is.
    """
    errors = [
        _error(error["type"], error["loc"], error["msg"])
        for error in (earlier.errors(include_url=False, include_input=False) if earlier else [])[:MOST_FAULTS]
    ]
    errors += [_error("fault", *fault) for fault in islice(faults, MOST_FAULTS - len(errors))]
    if errors:
        raise ValidationError.from_exception_data(title, errors, hide_input=True)


def check_in_slices(value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    """Under limits, give up on a long list at MOST_FAULTS. Pydantic alone would collect every fault."""
    if isinstance(info.context, Limits) and isinstance(value, list) and len(value) > _SLICE:
        errors: list[InitErrorDetails] = []
        for first in range(0, len(value), _SLICE):
            try:
                handler(value[first : first + _SLICE])
            except ValidationError as error:
                for one in error.errors(include_url=False, include_input=False)[:MOST_FAULTS]:
                    match one["loc"]:
                        case (int(place), *rest):
                            errors.append(_error(one["type"], (first + place, *rest), one["msg"]))
                        case _:
                            return handler(value)
            if len(errors) >= MOST_FAULTS:
                break
        if errors:
            raise ValidationError.from_exception_data("list", errors, hide_input=True)
    return handler(value)


def _error(kind: str, location: Location, detail: str) -> InitErrorDetails:
    return InitErrorDetails(
        type=PydanticCustomError(kind, "{detail}", {"detail": detail}), loc=location, input=None
    )


def quoted(text: object) -> str:
    """A caller's text for a message: shortened, with its control codes spelt out."""
    shown = str(text)
    return repr(shown if len(shown) <= 80 else shown[:79] + "…")


@contextmanager
def hint_budget() -> Iterator[None]:
    """All calls of `suggestion` within it share one budget. Once that is spent, they give no hint."""
    token = _hint_work.set(_hint_work.get() or [_HINT_WORK])
    try:
        yield
    finally:
        _hint_work.reset(token)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence with the nearest known name and a space before it, or nothing."""
    work_left = _hint_work.get() or [_HINT_WORK]
    if work_left[0] <= 0:
        return ""
    name, known = name[:_LONGEST_COMPARED], list(known)
    work_left[0] -= _WORK_TO_SCAN_A_NAME * len(known)
    bare = name.strip().casefold()
    nearest = [text for text in known if text.strip().casefold() == bare]
    if not nearest:
        by_beginning = {text[:_LONGEST_COMPARED]: text for text in reversed(_likeliest(name, known))}
        work_left[0] -= len(name) * sum(map(len, by_beginning))
        nearest = [by_beginning[text] for text in get_close_matches(name, by_beginning, n=1)]
    return f" Did you mean {quoted(nearest[0])}?" if nearest else ""


def _likeliest(name: str, known: list[str]) -> list[str]:
    """The few names that are worth a full comparison: those with most of the name's last pairs of letters."""
    if len(known) <= _MOST_COMPARED:
        return known
    pairs = {name[place : place + 2] for place in range(max(0, len(name) - 16), len(name) - 1)}
    return nlargest(
        _MOST_COMPARED, known, key=lambda text: sum(map(text[:_LONGEST_COMPARED].__contains__, pairs))
    )
