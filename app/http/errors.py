"""Every error as an RFC 9457 problem document."""

import json
import logging
import time
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ConfigDict, Field
from redis import RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.files.errors import Detail, TooLarge, Unreadable
from app.files.profiles.model import Profile
from app.files.view import QuestionView, ReadingView
from solvers.core.requests.parsing import Malformed
from solvers.core.values.faults import MOST_FAULTS, Location, Refusal, quoted
from workers.logs import log
from workers.store.runs import NewerFormat
from workers.store.troubles import diagnosis

MEDIA_TYPE = "application/problem+json"

_QUIET_UNTIL: dict[tuple[type, str], float] = {}

_MEANINGS = {
    400: "The request cannot be read.",
    401: "The service has API keys, and the request has none of them.",
    403: "A service without API keys was asked by another site's page, or under a name not its own.",
    404: "There is no such run: it never was, has expired, was deleted or belongs to another key.",
    409: "The run has no schedule, or not the one of the page before.",
    413: "The body is too large.",
    422: "The request has faults, which `errors` lists, or needs more time or memory than is allowed.",
    429: "This key's queue is full. Try again after `Retry-After` seconds.",
    503: "The service cannot answer just now. Try again after `Retry-After` seconds.",
}


class ProblemFault(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    pointer: str
    """A JSON pointer into the body. It is empty for the body as a whole, and for a parameter or header."""
    detail: str
    code: str | None = None
    """On import: a stable name for the kind of fault, such as `missing_column` or `unknown_status`."""
    table: str | None = None
    row: int | None = None
    column: str | None = None
    """On import: where it is. The row counts from 1, and the column goes by its header."""


class Problem(BaseModel):
    """An error, as RFC 9457 describes it."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[ProblemFault] | None = None
    parameter: str | None = Field(None, description="On import: the query parameter that settles a doubt.")
    choices: list[str] | None = Field(None, description="The values that `parameter` can have, if few.")
    questions: list[QuestionView] | None = Field(None, description="On import: all that are open.")
    profile: Profile | None = Field(None, description="On import: what the likeliest answers would give.")
    reading: ReadingView | None = Field(None, description="On import: how far the file was read.")


class ApiError(Exception):
    """Answers the request with a problem document. It may also be raised in offloaded work."""

    def __init__(self, status: int, detail: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(status, detail, headers)
        self.status = status
        self.detail = detail
        self.headers = headers


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """A route's `responses` for the errors that it can give."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def pointer(location: Location) -> str:
    return "".join("/" + str(step)[:200].replace("~", "~0").replace("/", "~1") for step in location)


def document(
    status: int,
    detail: str,
    headers: Mapping[str, str] | None = None,
    errors: list[ProblemFault] | None = None,
    **question: Any,
) -> Response:
    if status == 422 and errors is None:
        errors = [ProblemFault.model_construct(pointer="", detail=detail)]
    title = HTTPStatus(status).phrase
    profile = {"profile": found} if (found := question.pop("profile", None)) else {}
    problem = Problem.model_construct(title=title, status=status, detail=detail, errors=errors, **question)
    # Escaped to ASCII, since a field's name may hold half a surrogate pair.
    return Response(json.dumps(problem.model_dump(exclude_none=True) | profile), status, headers, MEDIA_TYPE)


def _refused(faults: Iterable[tuple[Location, str]], **question: Any) -> Response:
    errors = [
        ProblemFault.model_construct(pointer=pointer(at), detail=str(text), **_cell(text))
        for at, text in faults
    ]
    more = " `errors` lists the other faults too." if len(errors) > 1 else ""
    return document(422, errors[0].detail + more, errors=errors[:MOST_FAULTS], **question)


def _cell(text: str) -> dict[str, Any]:
    return vars(text) if isinstance(text, Detail) else {}


def _parameter_fault(error: Mapping[str, Any]) -> tuple[Location, str]:
    place, *names = error["loc"]
    if error["type"] == "extra_forbidden":
        return (), f"There is no {place} parameter {quoted(names[0])}."
    subject = f"The {place} parameter {quoted(names[0])}" if names else f"The {place}"
    return (), f"{subject}: {error['msg'].removeprefix('Value error, ').rstrip('.')}."


def _store_failed(request: Request, error: RedisError) -> Response:
    """Each cause is logged once a minute."""
    sentence = diagnosis(error, request.app.state.service.settings)
    cause, now = (type(error), sentence), time.monotonic()
    if now >= _QUIET_UNTIL.get(cause, now):
        _QUIET_UNTIL[cause] = now + 60
        log("Answering 503 for want of the store", logging.WARNING, cause=error)
    return document(503, f"{sentence} Try again shortly.", {"Retry-After": "2"})


async def _answer(request: Request, error: Exception) -> Response:
    match error:
        case ApiError():
            return document(error.status, error.detail, error.headers)
        case Refusal():
            return _refused(error.faults)
        case TooLarge():
            return document(413, str(error))
        case Unreadable():
            question = error.question._asdict() if error.question else {}
            question |= {"questions": error.questions or None, "profile": error.profile}
            return _refused((((), detail) for detail in error.details), **question, reading=error.view)
        case Malformed():
            return document(400, str(error))
        case RequestValidationError():
            return _refused(map(_parameter_fault, error.errors()))
        case ClientDisconnect():
            return document(400, "The connection closed before the answer was ready.")
        case HTTPException(status_code=404):
            return document(404, "There is no such route. /docs lists them.")
        case HTTPException():
            return document(error.status_code, f"{error.detail}.", error.headers)
        case NewerFormat():
            return document(503, "A later version of Taktline stored this run.", {"Retry-After": "30"})
        case RedisError():
            return _store_failed(request, error)
    log("A request failed", logging.ERROR, error, run_id=request.path_params.get("id"))
    return document(500, "The service failed. Its log has the details.")


def answer_errors(app: FastAPI) -> None:
    expected = (
        ApiError,
        Refusal,
        Malformed,
        Unreadable,
        RequestValidationError,
        ClientDisconnect,
        HTTPException,
        RedisError,
    )
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, _answer)
