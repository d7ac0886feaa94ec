"""Reads files by the caller's profile. Nothing here guesses."""

from app.files.cells.grid import Allowance, Sheet
from app.files.cells.numbers import as_number, is_blank
from app.files.errors import Unreadable
from app.files.hints import Parameters
from app.files.notes import Notes
from app.files.profiles.finding import find_tables
from app.files.profiles.mapping import Mapped, mapped, matches_of
from app.files.profiles.model import Profile
from app.files.profiles.settings import take_settings
from app.files.profiles.showing import views_of
from app.files.reading import Reading, build, reading_of
from app.files.systems.frepple.sheets import adapted
from app.files.tables.table import Table
from app.files.view import ReadingView
from solvers.core.values.limits import Limits

_BY_THE_PROFILE = "profile"


def read_by_profile(
    sheets: list[Sheet], profile: Profile, hints: Parameters, limits: Limits | None, notes: Notes
) -> Reading:
    shown: list[Table] = []
    try:
        tables, hints = map_sheets(sheets, profile, hints, limits, notes, shown)
        built = build(tables, profile.problem, hints, limits, notes)
        view = ReadingView(problem=profile.problem, tables=views_of(shown))
        return reading_of(built, view, hints.name, limits, notes, profile)
    except Unreadable as error:
        error.view = ReadingView(problem=profile.problem, tables=views_of(shown))
        raise


def map_sheets(
    sheets: list[Sheet],
    profile: Profile,
    hints: Parameters,
    limits: Limits | None,
    notes: Notes,
    shown: list[Table],
) -> tuple[list[Mapped], Parameters]:
    """Also adds each table to `shown`, with its roles."""
    allowance = Allowance(limits)
    if profile.adapter:
        sheets = adapted(sheets, hints, allowance, notes) or sheets
    sheets, hints = take_settings(sheets, hints, profile)
    pairs = find_tables(sheets, profile, allowance, notes)
    for own, table in pairs:
        shown.append(table)
        table.give(table.all_columns(), "skip", "not in the profile")
        for column, place in matches_of(table.headers(), own)[0]:
            table.give(place, column.role, _BY_THE_PROFILE)
            cells = set(table.cells_of(place).cells) if column.role == "unkept" else ()
            if not all(is_blank(cell) or as_number(cell) == 0 for cell in cells):
                notes.rule(f"Left out {table.named(place)}: its rule is not kept.")
    return mapped(pairs, allowance, guessed=False), hints
