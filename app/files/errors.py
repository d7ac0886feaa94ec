"""Why a file was not read."""

from collections.abc import Iterable
from typing import NamedTuple

from solvers.core.values.faults import MOST_FAULTS


class Question(NamedTuple):
    """The hint that settles a doubt, and the values that would."""

    parameter: str
    choices: list[str]


class Unreadable(Exception):
    """Each detail is a whole sentence, which names the row and column where there is one."""

    def __init__(self, details: str | list[str], question: Question | None = None) -> None:
        super().__init__(details, question)
        self.details = [details] if isinstance(details, str) else details[:MOST_FAULTS]
        self.question = question

    def __str__(self) -> str:
        return " ".join(self.details)


class TooLarge(Unreadable):
    """A workbook that unpacks to more than the limit."""


def ask(cause: str, parameter: str, choices: Iterable[str] = (), *, example: str = "") -> Unreadable:
    """The error for a file that can be read in two ways."""
    known = [choice[:100] for choice in choices][:MOST_FAULTS]
    if example:
        advice = f"{parameter}, as in {parameter}={example}"
    elif len(known) > 4:
        advice = f"{parameter} to one of {', '.join(known)}"
    else:
        advice = " or ".join(f"{parameter}={choice}" for choice in known)
    return Unreadable(f"{cause} Set {advice}.", Question(parameter, known))
