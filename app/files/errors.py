"""Why a file was not read."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from app.files.view import QuestionView, ReadingView
from solvers.core.values.faults import MOST_FAULTS

FLOW_SHOP, UNRELATED, SINGLE, PLANT = "flow-shop", "unrelated-machines", "single-machine", "plant"


class Place(str):
    """Words such as `Row 3, column 2 ('Due')`, which also know the cell."""

    table: str | None = None
    row: int | None = None
    column: str | None = None


class Detail(Place):
    """A fault's sentence, with a stable code for programs."""

    code: str | None = None


def detail(code: str, sentence: str, place: str = "", column: str | None = None) -> Detail:
    found = Detail(f"{place}: {sentence}" if place else sentence)
    found.code, found.column = code, column
    if isinstance(place, Place):
        found.table, found.row, found.column = place.table, place.row, column or place.column
    return found


def fault(place: str, sentence: str, code: str = "invalid_value") -> "Unreadable":
    """The error for one cell or row."""
    return Unreadable(detail(code, sentence, place))


class Question(NamedTuple):
    """The hint that settles a doubt, and the values that would, the likeliest first."""

    parameter: str
    choices: list[str]


class Unreadable(Exception):
    """Each detail is a whole sentence, which names the row and column where there is one."""

    def __init__(self, details: str | Sequence[str], question: Question | None = None) -> None:
        super().__init__(details, question)
        self.details = [details] if isinstance(details, str) else list(details[:MOST_FAULTS])
        self.question = question
        self.better_problem: str | None = None
        """One that can hold what the file says."""
        self.view: ReadingView | None = None
        """How far the reader had come."""
        self.example = ""
        """An answer to a question that has no choices."""
        self.causes: dict[str, str] = {}
        """Where it asks about several columns at once: the sentence about each, by its key."""
        self.may_skip_all = False
        """Whether `*:skip` answers it."""
        self.questions: list[QuestionView] = []
        """Its own question, and all that are open behind it."""
        self.profile: dict[str, Any] | None = None
        """What the likeliest answers would give."""
        self.cause = str(self)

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
    error = Unreadable(f"{cause} Set {advice}.", Question(parameter, known))
    error.cause, error.example = cause, example
    return error


def needs(problem: str, cause: str) -> Unreadable:
    """The error for a file that says what only another problem can hold."""
    return suited_to(problem, Unreadable(f"{cause} For that, the problem is {problem}."))


def suited_to(problem: str, error: Unreadable) -> Unreadable:
    error.better_problem = problem
    return error
