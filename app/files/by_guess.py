"""Reads files that come with no profile: guesses one, and builds the request from it."""

from typing import Any

from app.files.building import classic
from app.files.building.benchmarks import read_benchmark
from app.files.building.built import Built
from app.files.building.job_shops import build_job_shop, read_job_shop
from app.files.building.plant.request import from_benchmark
from app.files.cells.grid import Allowance, Sheet
from app.files.errors import PLANT, SINGLE, Unreadable, needs
from app.files.guessing.attempt import Attempt
from app.files.guessing.layout.settings import take_settings
from app.files.guessing.problem import Guess, or_flow_shop
from app.files.hints import Parameters
from app.files.notes import Notes
from app.files.profiles.mapping import mapped
from app.files.profiles.model import Profile
from app.files.profiles.settings import with_defaults
from app.files.profiles.showing import views_of
from app.files.reading import Reading, build, reading_of
from app.files.systems.frepple.sheets import adapted
from app.files.view import ReadingView
from solvers.core.values.limits import Limits


def read_by_guess(
    sheets: list[Sheet], problem: str | None, hints: Parameters, limits: Limits | None, notes: Notes
) -> Reading:
    """With no `problem`, it tries the simplest one first, and goes on to one that can hold the file."""
    model = adapted(sheets, hints, Allowance(limits), notes)
    sheets, hints, settings = take_settings(model or sheets, hints)
    fields = {"settings": settings, "adapter": "frepple" if model else None}
    guess, tried = Guess(problem, None) if problem else None, []
    while True:
        one = _Try(sheets, hints, limits, notes.copied())
        try:
            reading = one.read(guess, fields)
            if problem or reading.view.better_problem is None or not one.notes.rules:
                return reading
            guess = Guess(PLANT, "it has rules that only a plant keeps")
        except Unreadable as error:
            tried.append(one.attempt.guess.problem)
            if problem or error.better_problem in (None, *tried):
                raise
            guess = Guess(error.better_problem or PLANT, "the simpler problems cannot hold it")


class _Try:
    def __init__(self, sheets: list[Sheet], hints: Parameters, limits: Limits | None, notes: Notes) -> None:
        self._sheets, self._hints, self._limits, self._name = sheets, hints, limits, hints.name
        self.attempt, self.notes = Attempt(sheets, hints, limits, notes), notes

    def read(self, guess: Guess | None, fields: dict[str, Any]) -> Reading:
        """`fields` are those of the profile that are already known."""
        self.attempt.guess, profile = guess or self.attempt.guess, None
        try:
            built = self._benchmark(guess)
            if built is None:
                built, profile = self._from_tables(guess)
                profile = profile.model_copy(update=fields)
            better = PLANT if self.notes.needs_a_plant and self.attempt.guess.problem != PLANT else None
            return reading_of(built, self._view(better), self._name, self._limits, self.notes, profile)
        except Unreadable as error:
            error.view = self._view(error.better_problem)
            raise

    def _view(self, better: str | None) -> ReadingView:
        problem, evidence = self.attempt.guess
        tables = views_of(self.attempt.tables)
        return ReadingView(problem=problem, evidence=evidence, better_problem=better, tables=tables)

    def _from_tables(self, guess: Guess | None) -> tuple[Built, Profile]:
        proposal = self.attempt.propose(guess)
        profile = proposal.profile
        tables = mapped(proposal.pairs, Allowance(self._limits), guessed=True)
        hints = with_defaults(self._hints, {"shift_hours": profile.clock.shift_hours})
        built = build(tables, profile.problem, hints, self._limits, self.notes)
        self.attempt.account_for_the_rest(proposal)
        profile.format.day_first = None if hints.dates else built.day_first
        if not any(column.unit == "days" for table in profile.tables for column in table.columns):
            profile.clock.unit = profile.clock.unit or built.body.get("clock", {}).get("unit")
        return built, profile

    def _benchmark(self, guess: Guess | None) -> Built | None:
        """A published format has a fixed layout, and needs no profile."""
        sheet, hints, attempt = self._sheets[0], self._hints, self.attempt
        if len(self._sheets) > 1 or (guess and guess.problem == SINGLE):
            return None
        if shop := read_job_shop(sheet, hints):
            if guess and guess.problem != PLANT:
                raise needs(PLANT, shop.own_routes())
            attempt.guess, self._name = (
                guess or Guess(PLANT, f"it is in {shop.layout}"),
                self._name or shop.name,
            )
            return build_job_shop(shop)
        found = read_benchmark(sheet, hints)
        if found is None:
            return None
        self._name = self._name or found.name
        shown = Guess(found.problem, "its format is for that") if found.problem else None
        attempt.guess = guess or or_flow_shop(shown, self.notes)
        if attempt.guess.problem == PLANT:
            return from_benchmark(found, hints, self._limits, self.notes, sheet)
        if found.details:
            said = "Left out the block of due dates, which are not kept. To keep them, the problem is plant."
            self.notes.wish(said, plant=True)
        return classic.from_draft(
            found.draft, [], attempt.guess.problem, hints, self._limits, self.notes, sheet
        )
