"""Joins the caller's parameters, the file's own rows and the profile, in that order of precedence."""

from typing import Any

from app.files.cells.grid import Sheet, is_value, own_unit
from app.files.cells.numbers import as_number
from app.files.errors import fault
from app.files.hints import Parameters
from app.files.notation.names import plain
from app.files.notation.units import unit_of
from app.files.profiles.model import Profile
from app.files.profiles.rows import without_settings
from solvers.core.values.clock import SECONDS

_SAID_BY_A_PROFILE = ("layout", "header", "ids", "totals", "columns", "roles", "ignore", "sheet", "instance")


def setting_value(name: str, text: str) -> str | float | None:
    """None if the text cannot be that setting."""
    if name == "unit":
        return next((unit for unit, seconds in SECONDS.items() if seconds == unit_of(text)), None)
    if name == "shift_hours":
        digits, seconds = own_unit(text) or (text, 3600)
        hours = min(as_number(digits) or 0, 10**6) * seconds / 3600
        return hours if 0 < hours <= 24 else None
    return text if name == "timezone" or is_value(text) else None


def with_format(hints: Parameters, profile: Profile) -> Parameters:
    """What is needed to open the files."""
    if given := [name for name in _SAID_BY_A_PROFILE if getattr(hints, name) is not None]:
        cause = f"With a profile, {', '.join(given)} cannot apply. Say it in the profile."
        raise fault("", cause, "invalid_profile")
    return with_defaults(hints, profile.format.model_dump(exclude={"side_by_side"}))


def take_settings(sheets: list[Sheet], hints: Parameters, profile: Profile) -> tuple[list[Sheet], Parameters]:
    names = {plain(label): name for label, name in profile.settings.items()}
    sheets, rows = without_settings(
        sheets, lambda label, text: label in names and setting_value(names[label], text)
    )
    own: dict[str, Any] = {names[plain(one)]: setting_value(names[plain(one)], rows[one]) for one in rows}
    stored = profile.clock.model_dump() | {"machines": profile.machines, "route": profile.route}
    return sheets, with_defaults(with_defaults(hints, own), stored)


def with_defaults(hints: Parameters, defaults: dict[str, Any]) -> Parameters:
    return hints.model_copy(
        update={name: one for name, one in defaults.items() if getattr(hints, name) in (None, "")}
    )
