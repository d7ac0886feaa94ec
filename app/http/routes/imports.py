"""The routes that turn a file into a request."""

import json
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field
from pydantic_core import to_json

from app.files.hints import Hints
from app.files.profiles.model import Profile
from app.files.reader import read
from app.files.view import Assumption, ReadingView
from app.http.answers import JSON, in_parts, parts_answer
from app.http.dependencies import RawBody, TheService
from app.http.errors import documented
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS

router = APIRouter()

NOTES, ROLES = "Import-Notes", "Import-Roles"

_MOST_NOTE_BYTES, _MOST_BYTES = 3_000, 3_500
"""Proxies commonly allow 4 KiB for all the headers of an answer."""

_SAMPLES = {
    "flow-shop": "Job,Saw,Lathe,Grinder\nAxle,5,9,4\nBush,7,2,1.5\nDowel,4,,3\n",
    "unrelated-machines": "Job,Press 1,Press 2\nCover,55,35\nPanel,,50\n\nMachine,Start,End\nPress 2,30,45\n",
    "single-machine": "Job,Duration,Deadline\nA,1,4\nB,3,8\nC,4,8\n",
    "plant": "Order,Step,Machine,Time\nPin,10,Lathe,4\nPin,20,Mill,2\nKey,10,Mill,5\nKey,20,Lathe,3\n",
}


class AnyProblem(Hints):
    problem: Literal["flow-shop", "unrelated-machines", "single-machine", "plant"] | None = None
    """By default it is worked out from the file."""


class Imported(ReadingView):
    """A file as a request, with how it was read."""

    notes: list[str]
    """How the file was read, and what was left out."""
    request: dict[str, Any]
    """It can be posted to the problem's `/runs` as it is."""
    profile: Profile | None = None
    """What the request was built by. A JSON request and a published format have none."""
    assumptions: list[Assumption] = Field(default_factory=list)
    """What was guessed, and shapes the plan. With the caller's own profile there are none."""


def _imported(
    data: bytes, problem: str, hints: Hints, limits: Limits, unpacked_bytes: int
) -> tuple[list[bytes], dict[str, str]]:
    reading = read(data, problem, hints, limits, unpacked_bytes)
    notes = [note[:400] for note in reading.notes]
    # As ASCII JSON, no text of the file can end the header.
    while len(json.dumps(notes)) > _MOST_NOTE_BYTES:
        longest = max(range(len(notes)), key=lambda at: len(json.dumps(notes[at])))
        notes[longest : longest + 1] = [notes[longest][:-21] + "…"] if len(notes[longest]) > 40 else []
    headers = {NOTES: json.dumps(notes)}
    headers[ROLES] = _roles(reading.view, _MOST_BYTES - len(headers[NOTES]))
    return in_parts(to_json(reading.body)), headers


def _roles(view: ReadingView, most_bytes: int) -> str:
    """As many tables, and of each as many columns, as there is room for."""
    tables: list[dict[str, Any]] = [
        {"table": table.key, "role": table.role, "columns": {one.key: one.role for one in table.columns}}
        for table in view.tables
    ]
    while len(text := json.dumps(tables, separators=(",", ":"))) > most_bytes:
        if len(tables) == 1 and tables[0]["columns"]:
            tables[0]["columns"].popitem()
        else:
            tables.pop()
    return text


def _explained(data: bytes, hints: AnyProblem, limits: Limits, unpacked_bytes: int) -> list[bytes]:
    reading = read(
        data, hints.problem, Hints(**hints.model_dump(exclude={"problem"})), limits, unpacked_bytes
    )
    notes = [note.encode(errors="replace").decode() for note in reading.notes]
    answer = reading.view.model_dump(exclude_none=True) | {"notes": notes, "request": reading.warned_body}
    answer |= {"profile": reading.profile.as_json()} if reading.profile else {}
    answer["assumptions"] = [one.model_dump(exclude_none=True) for one in reading.assumptions]
    return in_parts(to_json(answer))


def _described(problem: str) -> dict[str, Any]:
    file = {"schema": {"type": "string", "format": "binary"}}
    text = {"schema": {"type": "string"}, "example": _SAMPLES.get(problem, "")}
    profile = {"type": "string", "description": "A `Profile` as JSON, or the name of a shipped one."}
    form = {
        "type": "object",
        "properties": {"file": {"type": "array", "items": file["schema"]}, "profile": profile},
    }
    return {
        "requestBody": {
            "description": (
                "The file's bytes. Its kind is told from them, whatever `Content-Type` says. "
                "Several files, and a `profile`, go "
                "as the parts of a `multipart/form-data` body."
            ),
            "required": True,
            "content": {
                "application/octet-stream": file,
                "text/plain": text,
                "multipart/form-data": {"schema": form},
            },
        }
    }


def _answered(problem: str) -> dict[int | str, dict[str, Any]]:
    notes = "How the file was read and what was left out, as a JSON list of sentences."
    roles = (
        "The role of each table and column, as JSON. `/v1/import` gives them in full, with their evidence."
    )
    return {
        200: {
            "description": "A request that can be posted to `/runs` as it is.",
            "content": {JSON: {"schema": {"$ref": f"#/components/schemas/{PROBLEMS[problem].__name__}"}}},
            "headers": {
                name: {"description": text, "schema": {"type": "string"}}
                for name, text in ((NOTES, notes), (ROLES, roles))
            },
        }
    }


def _add_route(problem: str) -> None:
    @router.post(
        f"/{problem}/import",
        operation_id=f"import_{problem.replace('-', '_')}",
        summary="Read a file",
        tags=[problem],
        response_class=Response,
        responses=_answered(problem) | documented(400, 413, 422),
        openapi_extra=_described(problem),
    )
    async def import_file(service: TheService, body: RawBody, hints: Annotated[Hints, Query()]) -> Response:
        """Turns a CSV, TSV, xlsx or benchmark file into a request. Nothing is queued.

        No parameter is needed until a file can be read in two ways. The 422 then names the one that
        settles it, in `parameter`, and lists all open `questions`. With a `profile`, nothing is guessed.
        """
        unpacked_bytes = service.settings.max_workbook_bytes
        parts, headers = await service.offload(
            _imported, body, problem, hints, service.limits, unpacked_bytes
        )
        return parts_answer(parts, headers=headers)


@router.post(
    "/import",
    operation_id="import_any",
    summary="Read a file, and say how",
    tags=["files"],
    response_model=Imported,
    responses=documented(400, 413, 422),
    openapi_extra=_described("plant"),
)
async def import_any(service: TheService, body: RawBody, hints: Annotated[AnyProblem, Query()]) -> Response:
    """Works out the problem from the file, and answers with its request, its `profile`, its `assumptions`,
    its notes and the role of each table and column. Nothing is queued."""
    unpacked_bytes = service.settings.max_workbook_bytes
    return parts_answer(await service.offload(_explained, body, hints, service.limits, unpacked_bytes))


for _problem in PROBLEMS:
    _add_route(_problem)
