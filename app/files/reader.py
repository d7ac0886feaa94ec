"""The one reader behind the import routes, the page and `taktline solve`."""

from collections.abc import Sequence
from typing import Any

from app.files.building.plant.request import with_schedule
from app.files.by_guess import read_by_guess
from app.files.by_profile import map_sheets, read_by_profile
from app.files.cells.grid import Allowance, Sheet
from app.files.cells.uploads import File, form_in
from app.files.errors import FLOW_SHOP, PLANT, Unreadable
from app.files.guessing.attempt import Attempt
from app.files.guessing.problem import Guess, or_flow_shop, problem_of_json
from app.files.guessing.proposal.questions import ask_all
from app.files.hints import Hints, Parameters
from app.files.notes import Notes
from app.files.opening import open_files
from app.files.profiles.checking import check_profile
from app.files.profiles.mapping import mapped
from app.files.profiles.model import Profile, invalid, parsed
from app.files.profiles.settings import with_format
from app.files.profiles.showing import views_of
from app.files.reading import Reading
from app.files.systems.shipped import shipped
from app.files.tables.table import Table
from app.files.view import ReadingView
from solvers.core.requests.parsing import Malformed, parse
from solvers.core.requests.reading import check
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS


def read(
    data: bytes | Sequence[File],
    problem: str | None = None,
    hints: Hints | None = None,
    limits: Limits | None = None,
    unpacked_bytes: int | None = None,
    profile: bytes | None = None,
) -> Reading:
    """Raises Unreadable, or Refusal for a file that is a faulty JSON request.

    `profile` is JSON, or the name of a shipped profile. It may also be a part of a form in `data`.
    With neither it nor `problem`, the problem is taken from the file.
    """
    files, sent = form_in(data, Allowance(limits)) if isinstance(data, bytes) else (data, None)
    text = profile if sent is None else sent
    stored = None if text is None else _profile(text, problem)

    def with_hints(own: Parameters) -> Reading:
        own = with_format(own, stored) if stored else own
        sheets, json, notes = open_files(files, own, limits, unpacked_bytes, stored)
        if json is not None:
            return _from_json(json, sheets, problem, own, limits, stored)
        if stored:
            return read_by_profile(sheets, stored, own, limits, notes)
        return read_by_guess(sheets, problem, own, limits, notes)

    def proposed(own: Parameters) -> dict[str, Any] | None:
        found = with_hints(own).profile
        return found.as_json() if found and not stored else None

    parameters = Parameters(**(hints or Hints()).model_dump())
    try:
        return with_hints(parameters)
    except Unreadable as error:
        ask_all(error, parameters, proposed)
        raise


def _profile(text: bytes, problem: str | None) -> Profile:
    profile = shipped().get(text[:100].strip().decode(errors="replace")) or parsed(text)
    if problem not in (None, profile.problem):
        raise Unreadable(
            invalid("problem", f"It is for the problem {profile.problem}, and not for {problem}")
        )
    check_profile(profile)
    return profile


def _from_json(
    content: str,
    sheets: list[Sheet],
    problem: str | None,
    hints: Parameters,
    limits: Limits | None,
    profile: Profile | None,
) -> Reading:
    """Any sheets beside it hold a plant's schedule."""
    plant = problem == PLANT or (problem is None and '"operations"' in content)
    try:
        body = parse(
            content.encode(errors="surrogatepass"), limits, PROBLEMS[PLANT if plant else FLOW_SHOP].bulk
        )
    except Malformed as error:
        raise Unreadable(str(error)) from None
    if not isinstance(body, dict):
        raise Unreadable("The JSON must be one request: an object with jobs.")
    usable = {
        "name",
        "encoding",
        *(("roles", "delimiter", "decimal", "dates", "day_first", "now", "freeze_until") if sheets else ()),
    }
    if given := sorted(hints.model_dump(exclude_none=True).keys() - usable):
        raise Unreadable(f"The file is a JSON request, to which {', '.join(given)} cannot apply.")
    notes = Notes()
    guess = Guess(problem, None) if problem else or_flow_shop(problem_of_json(body), notes)
    if hints.name:
        body["name"] = hints.name
    request = check(PROBLEMS[guess.problem], body, limits)
    shown: list[Table] = []
    if (sheets or profile) and (request.problem != PLANT or not sheets):
        raise Unreadable("Beside a JSON request there can be one other file: the schedule of a plant.")
    if sheets:
        if profile:
            tables = map_sheets(sheets, profile, hints, limits, notes, shown)[0]
        else:
            attempt = Attempt(sheets, hints, limits, notes)
            profile, pairs = attempt.propose_a_schedule()
            tables, shown = mapped(pairs, Allowance(limits), guessed=True), attempt.tables
        if [table.role for table in tables] != ["schedule"]:
            raise Unreadable(invalid("tables", "Beside a JSON request it can have one table: the schedule"))
        body = with_schedule(body, request, tables[0], hints, notes)
        request = check(PROBLEMS[guess.problem], body, limits)
    view = ReadingView(problem=guess.problem, evidence=guess.evidence, tables=views_of(shown))
    return Reading(body, request, notes, view, request.warnings or [], profile)
