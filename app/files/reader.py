"""The one reader behind the import routes, the page and `taktline solve`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from app.files.cells.grid import Allowance, Sheet
from app.files.cells.uploads import File, files_in
from app.files.errors import FLOW_SHOP, PLANT, SINGLE, Unreadable, needs
from app.files.guessing import Guess, problem_of_json, problem_of_tables
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.opening import open_files
from app.files.requests import classic
from app.files.requests.benchmarks import read_benchmark
from app.files.requests.built import Built
from app.files.requests.job_shops import build_job_shop, read_job_shop
from app.files.requests.plant import building
from app.files.roles import TABLE_ROLES, WORK
from app.files.tables.choice import choose_jobs, note_the_rest, settle_periods, tables_of
from app.files.tables.frepple.sheets import in_our_terms
from app.files.tables.orientation import turned_list
from app.files.tables.settings import take_settings
from app.files.tables.showing import views_of
from app.files.tables.strays import settle_unknown_tables
from app.files.tables.table import Table
from app.files.tables.tidying import tidy
from app.files.tables.unknowns import settle_unknown_columns, warn_of_remarks
from app.files.tables.wide.stacking import note_stacking
from app.files.view import ReadingView
from solvers.core.requests.base import MOST_WARNINGS, Request
from solvers.core.requests.parsing import Malformed, parse
from solvers.core.requests.reading import check
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS

_ASSUMED = "Took it for a flow shop. If each job runs on only one machine, the problem is unrelated-machines."
_READ_BY_A_PLANT = TABLE_ROLES.keys() - {"unused", "schedule"}


class Reading(NamedTuple):
    body: dict[str, Any]
    """The request as JSON values. Its `warnings` name the rules that were not kept."""
    request: Request
    notes: list[str]
    """How the file was read, and what was left out."""
    view: ReadingView
    warnings: list[str]
    """Those of the body, and then the wishes that the problem takes no heed of."""

    @property
    def warned_body(self) -> dict[str, Any]:
        return self.body | {"warnings": self.warnings} if self.warnings else self.body


def read(
    data: bytes | Sequence[File],
    problem: str | None = None,
    hints: Hints | None = None,
    limits: Limits | None = None,
    unpacked_bytes: int | None = None,
) -> Reading:
    """Raises Unreadable, or Refusal for a file that is a faulty JSON request.

    Without `problem`, it is taken from the file.
    """
    hints = hints or Hints()
    opened = open_files(files_in(data) if isinstance(data, bytes) else data, hints, limits, unpacked_bytes)
    if opened.json is not None:
        return _from_json(opened.json, opened.sheets, problem, hints, limits)
    sheets, hints = take_settings(in_our_terms(opened.sheets, Allowance(limits), opened.notes), hints)
    if problem:
        return _Attempt(sheets, hints, limits, opened.notes).read(Guess(problem, None))
    guess: Guess | None = None
    tried = []
    while True:
        attempt = _Attempt(sheets, hints, limits, opened.notes)
        try:
            reading = attempt.read(guess)
            if reading.view.better_problem is None or not attempt.notes.rules:
                return reading
            guess = Guess(PLANT, "it has rules that only a plant keeps")
        except Unreadable as error:
            tried.append(attempt.guess.problem)
            if error.better_problem in (None, *tried):
                raise
            guess = Guess(error.better_problem or PLANT, "the simpler problems cannot hold it")


class _Attempt:
    """Reads the sheets as one problem. Tables change as they get their roles, so each attempt has its own."""

    def __init__(self, sheets: list[Sheet], hints: Hints, limits: Limits | None, notes: Notes) -> None:
        self._sheets, self._hints, self._limits = sheets, hints, limits
        self._tables: list[Table] = []
        self._name = hints.name
        self.guess = Guess(FLOW_SHOP, None)
        self.notes = notes.copied()

    def read(self, guess: Guess | None) -> Reading:
        self.guess = guess or self.guess
        try:
            built = self._benchmark(guess) or self._from_tables(guess)
            notes, problem = self.notes, self.guess.problem
            kept = notes.rules + notes.wishes * (problem == PLANT)
            body = ({"name": self._name} if self._name else {}) | built.body
            body |= {"warnings": _shortened(kept)} if kept else {}
            request = built._replace(body=body).checked(problem, self._limits)
        except Unreadable as error:
            error.view = self._view(error.better_problem)
            raise
        warnings = _shortened(notes.rules + notes.wishes)
        better = PLANT if problem != PLANT and any("problem is plant" in one for one in warnings) else None
        # What is not kept comes first, since a header has room for only so many notes.
        others = [note for note in notes if note not in notes.rules]
        return Reading(body, request, [built.summary, *notes.rules, *others], self._view(better), warnings)

    def _view(self, better: str | None) -> ReadingView:
        problem, evidence = self.guess
        return ReadingView(
            problem=problem, evidence=evidence, better_problem=better, tables=views_of(self._tables)
        )

    def _benchmark(self, guess: Guess | None) -> Built | None:
        sheet, hints = self._sheets[0], self._hints
        if len(self._sheets) > 1 or (guess and guess.problem == SINGLE):
            return None
        if shop := read_job_shop(sheet, hints):
            if guess and guess.problem != PLANT:
                raise needs(PLANT, shop.own_routes())
            self.guess, self._name = guess or Guess(PLANT, f"it is in {shop.layout}"), self._name or shop.name
            return build_job_shop(shop)
        found = read_benchmark(sheet, hints)
        if found is None:
            return None
        self._name = self._name or found.name
        self.guess = guess or self._or_assumed(
            Guess(found.problem, "its format is for that") if found.problem else None
        )
        if self.guess.problem == PLANT:
            return building.from_benchmark(found, hints, self._limits, self.notes, sheet)
        if found.details:
            self.notes.wish(
                "Left out the block of due dates, which are not kept. To keep them, the problem is plant."
            )
        return classic.from_draft(
            found.draft, [], self.guess.problem, hints, self._limits, self.notes, Table(sheet)
        )

    def _or_assumed(self, guess: Guess | None) -> Guess:
        if guess is None:
            self.notes.append(_ASSUMED)
        return guess or Guess(FLOW_SHOP, "nothing in it says otherwise")

    def _from_tables(self, guess: Guess | None) -> Built:
        hints, notes = self._hints, self.notes
        tables = self._tables = tables_of(self._sheets, hints, Allowance(self._limits))
        jobs = choose_jobs(self._sheets, tables, hints)
        note_stacking(jobs, notes)
        settle_periods(tables)
        note_the_rest(self._sheets, tables, notes)
        for table in tables:
            if table.role != "unused":
                tidy(table, hints.totals, notes)
        place = tables.index(jobs)
        jobs = tables[place] = turned_list(jobs, hints, one_machine=bool(guess and guess.problem == SINGLE))
        self.guess = guess or self._or_assumed(problem_of_tables(jobs, tables, hints))
        plant = self.guess.problem == PLANT
        if plant:
            built = building.from_tables(jobs, tables, hints, self._limits, notes)
        else:
            built = classic.from_tables(jobs, tables, self.guess.problem, hints, self._limits, notes)
        read = [one for one in tables if one.role in (_READ_BY_A_PLANT if plant else WORK) and one.rows]
        any_role = plant or self.guess.evidence is not None
        settle_unknown_tables(tables[place], tables, hints, notes, any_role=any_role)
        settle_unknown_columns(read, notes, any_role=any_role)
        warn_of_remarks(read, notes)
        return built


def _shortened(warnings: list[str]) -> list[str]:
    return [warning[:1000].encode(errors="replace").decode() for warning in warnings[:MOST_WARNINGS]]


def _from_json(
    content: str, sheets: list[Sheet], problem: str | None, hints: Hints, limits: Limits | None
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
        *(("roles", "delimiter", "decimal", "dates", "now", "freeze_until") if sheets else ()),
    }
    if given := sorted(hints.model_dump(exclude_none=True).keys() - usable):
        raise Unreadable(f"The file is a JSON request, to which {', '.join(given)} cannot apply.")
    notes, shown = Notes(), problem_of_json(body)
    if problem is None and shown is None:
        notes.append(_ASSUMED)
    guess = Guess(problem, None) if problem else shown or Guess(FLOW_SHOP, "nothing in it says otherwise")
    if hints.name:
        body["name"] = hints.name
    request = check(PROBLEMS[guess.problem], body, limits)
    tables = []
    if sheets:
        tables = tables_of(sheets, hints, Allowance(limits))
        body = building.with_schedule(body, request, tables, hints, notes)
        request = check(PROBLEMS[guess.problem], body, limits)
    view = ReadingView(problem=guess.problem, evidence=guess.evidence, tables=views_of(tables))
    return Reading(body, request, notes, view, request.warnings or [])
