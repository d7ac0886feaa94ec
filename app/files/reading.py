"""A file as a checked request, with how it was read."""

from typing import Any, NamedTuple

from app.files.building import classic
from app.files.building.built import Built
from app.files.building.plant import request as plant
from app.files.errors import PLANT
from app.files.hints import Parameters
from app.files.notes import Notes
from app.files.profiles.mapping import Mapped
from app.files.profiles.model import Profile
from app.files.view import Assumption, ReadingView
from solvers.core.requests.base import MOST_WARNINGS, Request
from solvers.core.values.limits import Limits


class Reading(NamedTuple):
    body: dict[str, Any]
    """The request as JSON values. Its `warnings` name the assumptions, and the rules that were not kept."""
    request: Request
    notes: list[str]
    """How the file was read, and what was left out."""
    view: ReadingView
    warnings: list[str]
    """Those of the body, and the wishes that the problem ignores."""
    profile: Profile | None = None
    """None for a JSON request and a published format, which need none."""
    assumptions: tuple[Assumption, ...] = ()

    @property
    def warned_body(self) -> dict[str, Any]:
        return self.body | {"warnings": self.warnings} if self.warnings else self.body


def build(
    tables: list[Mapped], problem: str, hints: Parameters, limits: Limits | None, notes: Notes
) -> Built:
    if problem == PLANT:
        return plant.from_tables(tables, hints, limits, notes)
    return classic.from_tables(tables, problem, hints, limits, notes)


def reading_of(
    built: Built,
    view: ReadingView,
    name: str | None,
    limits: Limits | None,
    notes: Notes,
    profile: Profile | None,
) -> Reading:
    kept = _shortened(notes.rules + notes.wishes * (view.problem == PLANT) + notes.warnings)
    body = ({"name": name} if name else {}) | built.body | ({"warnings": kept} if kept else {})
    request = built._replace(body=body).checked(view.problem, limits)
    # What is not kept comes first, since a header has room for only so many notes.
    sentences = [built.summary, *notes.rules, *(note for note in notes if note not in notes.rules)]
    warnings = _shortened(notes.rules + notes.wishes + notes.warnings)
    return Reading(body, request, sentences, view, warnings, profile, tuple(notes.assumptions))


def _shortened(warnings: list[str]) -> list[str]:
    if len(warnings) > MOST_WARNINGS:
        more = len(warnings) - MOST_WARNINGS + 1
        warnings = [*warnings[:-more], f"The notes of the import have {more:,} more warnings."]
    return [warning[:1000].encode(errors="replace").decode() for warning in warnings]
