"""The routes that turn a file into a request."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic_core import to_json

from app.files.hints import Hints
from app.files.reader import read
from app.http.answers import JSON, in_parts, parts_answer
from app.http.dependencies import RawBody, TheService
from app.http.errors import documented
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS

router = APIRouter()

NOTES = "Import-Notes"

_MOST_NOTE_BYTES = 3_000
"""Proxies commonly allow 4 KiB for all the headers of an answer."""

_SAMPLES = {
    "flow-shop": "Job,Saw,Lathe,Grinder\nAxle,5,9,4\nBush,7,2,1.5\nDowel,4,,3\n",
    "unrelated-machines": "Job,Press 1,Press 2\nCover,55,35\nPanel,,50\n\nMachine,Start,End\nPress 2,30,45\n",
    "single-machine": "Job,Duration,Deadline\nA,1,4\nB,3,8\nC,4,8\n",
}


def _imported(
    data: bytes, problem: str, hints: Hints, limits: Limits, unpacked_bytes: int
) -> tuple[list[bytes], str]:
    reading = read(data, problem, hints, limits, unpacked_bytes)
    notes = [note[:400] for note in reading.notes]
    # As ASCII JSON, no text of the file can end the header.
    while len(json.dumps(notes)) > _MOST_NOTE_BYTES:
        longest = max(range(len(notes)), key=lambda at: len(json.dumps(notes[at])))
        notes[longest : longest + 1] = [notes[longest][:-21] + "…"] if len(notes[longest]) > 40 else []
    return in_parts(to_json(reading.body)), json.dumps(notes)


def _described(problem: str) -> dict[str, Any]:
    file = {"schema": {"type": "string", "format": "binary"}}
    text = {"schema": {"type": "string"}, "example": _SAMPLES.get(problem, "")}
    return {
        "requestBody": {
            "description": "The file's bytes. Its kind is told from them, whatever `Content-Type` says.",
            "required": True,
            "content": {"application/octet-stream": file, "text/plain": text},
        }
    }


def _answered(problem: str) -> dict[int | str, dict[str, Any]]:
    notes = "How the file was read and what was left out, as a JSON list of sentences."
    return {
        200: {
            "description": "A request that can be posted to `/runs` as it is.",
            "content": {JSON: {"schema": {"$ref": f"#/components/schemas/{PROBLEMS[problem].__name__}"}}},
            "headers": {NOTES: {"description": notes, "schema": {"type": "string"}}},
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
        settles it, in `parameter`.
        """
        unpacked_bytes = service.settings.max_workbook_bytes
        parts, notes = await service.offload(_imported, body, problem, hints, service.limits, unpacked_bytes)
        return parts_answer(parts, headers={NOTES: notes})


for _problem in _SAMPLES:
    _add_route(_problem)
