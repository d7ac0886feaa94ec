"""Why a file was not read."""

from collections.abc import Iterable
from typing import NamedTuple

from app.files.view import ReadingView
from solvers.core.values.faults import MOST_FAULTS

FLOW_SHOP, UNRELATED, SINGLE, PLANT = "flow-shop", "unrelated-machines", "single-machine", "plant"


class Question(NamedTuple):
    """The hint that settles a doubt, and the values that would, the likeliest first."""

    parameter: str
    choices: list[str]


class Unreadable(Exception):
    """Each detail is a whole sentence, which names the row and column where there is one."""

    def __init__(self, details: str | list[str], question: Question | None = None) -> None:
        super().__init__(details, question)
        self.details = [details] if isinstance(details, str) else details[:MOST_FAULTS]
        self.question = question
        self.better_problem: str | None = None
        """One that can hold what the file says."""
        self.view: ReadingView | None = None
        """How far the reader had come."""

    def __str__(self) -> str:
        return " ".join(self.details)


class TooLarge(Unreadable):
    """A workbook that unpacks or expands to more than the limit."""


def ask(cause: str, parameter: str, choices: Iterable[str] = (), *, example: str = "") -> Unreadable:
    """The error for a file that can be read in two ways."""
    known = [choice[:2_000] for choice in choices][:MOST_FAULTS]
    if example:
        advice = f"{parameter}, as in {parameter}={example}"
    elif len(known) > 4 and not any("," in choice for choice in known):
        advice = f"{parameter} to one of {', '.join(choice[:100] for choice in known)}"
    else:
        advice = " or ".join(f"{parameter}={choice}" for choice in known[:4])
    return Unreadable(f"{cause} Set {advice}.", Question(parameter, known))


def needs(problem: str, cause: str) -> Unreadable:
    """The error for a file that says what only another problem can hold."""
    return suited_to(problem, Unreadable(f"{cause} For that, the problem is {problem}."))


def suited_to(problem: str, error: Unreadable) -> Unreadable:
    error.better_problem = problem
    return error
