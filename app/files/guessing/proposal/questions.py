"""Gathers all open questions in one round, by going on with the likeliest answer to each."""

from collections.abc import Callable
from typing import Any

from pydantic import ValidationError

from app.files.cells.grid import Cell, is_date, is_value
from app.files.errors import Unreadable
from app.files.hints import Parameters, listed
from app.files.profiles.roles import ANYWHERE, COLUMN_ROLES, LENGTHS, MOMENTS, READ_IN, TABLE_ROLES
from app.files.view import ColumnView, QuestionView, TableView
from solvers.core.values.faults import Refusal

_MOST_ROUNDS, _MOST_QUESTIONS = 12, 200
_NUMBERS = (
    *(*LENGTHS, "times", "rate", "per", "quantity", "done", "weight", "rank", "count", "efficiency", "crew"),
    *("resource_quantity", "consumption", "piece_consumption", "transfer_quantity", "oven_capacity", "size"),
    *("cost", "open_hours"),
)


def ask_all(
    first: Unreadable, hints: Parameters, read: Callable[[Parameters], dict[str, Any] | None]
) -> None:
    """Fills in the error's `questions`. `read` gives the profile of a reading with these hints, or raises."""
    error, asked = first, dict[tuple[str, str | None], QuestionView]()
    for _ in range(_MOST_ROUNDS):
        new = [one for one in _questions(error, hints) if (one.parameter, one.key) not in asked]
        asked |= {(one.parameter, one.key): one for one in new}
        answer = next(iter(error.question.choices), error.example) if error.question else ""
        if not new or not error.question or not answer:
            break
        try:
            hints = Parameters.model_validate(hints.model_dump() | {error.question.parameter: answer})
            first.profile = read(hints)
            break
        except (ValidationError, Refusal):
            break
        except Unreadable as following:
            error = following
    first.questions = list(asked.values())[:_MOST_QUESTIONS]
    if first.profile:
        # The examples were only a way to go on.
        first.profile = _without_examples(
            first.profile, {one.parameter for one in first.questions if not one.choices}
        )


def _without_examples(profile: dict[str, Any], parameters: set[str]) -> dict[str, Any]:
    parts = {name: one for name, one in profile.items() if name not in parameters}
    return parts | {
        "clock": {name: one for name, one in profile.get("clock", {}).items() if name not in parameters}
    }


def _questions(error: Unreadable, hints: Parameters) -> list[QuestionView]:
    if error.question is None:
        return []
    parameter, choices = error.question
    earlier = set(listed(hints.roles))
    likeliest = {entry.rpartition(":")[0] for choice in choices[:1] for entry in listed(choice)}
    roles: dict[str, list[str]] = {key: [] for key in error.causes}
    for entry in (entry for choice in choices if parameter == "roles" for entry in listed(choice)):
        key, _, role = entry.rpartition(":")
        if key not in likeliest and key not in roles and entry not in earlier:
            # The likeliest answer gives the role to another column.
            roles[key] = ["skip"]
        if entry not in earlier and role not in roles.setdefault(key, []):
            roles[key].append(role)
    if not roles:
        return [QuestionView(message=_text(error.cause), parameter=parameter, choices=choices)]
    tables = error.view.tables if error.view else []
    columns = {column.key: (table, column) for table in tables for column in table.columns}
    questions = []
    for key, own in roles.items():
        question = QuestionView(
            message=_text(error.causes.get(key, error.cause)), parameter=parameter, choices=[], key=key
        )
        if key in columns and not set(own) - set(COLUMN_ROLES):
            table, column = columns[key]
            question.table, question.column, question.values = table.key, column.header, column.cells
            own = [*own, *_fitting(table, column)]
        elif table_view := next((table for table in tables if table.key == key), None):
            question.table, question.values = key, [column.header for column in table_view.columns]
            own = [*own, *TABLE_ROLES]
        question.roles = list(dict.fromkeys(own))
        question.choices = [f"{key}:{role}" for role in question.roles] + ["*:skip"] * error.may_skip_all
        questions.append(question)
    return questions


def _text(text: str) -> str:
    return text.encode(errors="replace").decode()


def _fitting(table: TableView, column: ColumnView) -> list[str]:
    """The roles that its table reads, and that its first cells allow."""
    cells: list[Cell] = [cell for cell in column.cells if cell]
    roles = [*(READ_IN.get(table.role) or READ_IN["jobs"]), *ANYWHERE[:2]]
    if cells and all(map(is_date, cells)):
        return [role for role in roles if role in (*MOMENTS, "metadata", *ANYWHERE)]
    return (
        roles if all(map(is_value, cells)) else [role for role in roles if role not in (*_NUMBERS, *MOMENTS)]
    )
