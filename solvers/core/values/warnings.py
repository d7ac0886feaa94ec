"""Warnings: a sentence for people, with a code for programs."""

from collections.abc import Sequence
from typing import Any, Literal, Self

# A code is never renamed, nor used for another thing. docs/using/api.md says what each means.
Code = Literal[
    "from_request",
    "times_rounded",
    "weights_rounded",
    "quantities_rounded",
    "shifts_rounded",
    "now_rounded",
    "digits_cut",
    "no_timestamps",
    "timezone_assumed",
    "search_cut",
    "proof_skipped",
    "zero_durations",
    "initial_plan_late",
    "initial_plan_earlier",
    "no_gap_fits",
    "unused_calendar",
    "unused_changeovers",
    "unused_machine",
    "unused_resource",
    "unused_material",
    "idle_overtime",
    "idle_family",
    "idle_freeze",
    "idle_operation_field",
    "idle_term",
    "unknown_family",
    "unreachable_rule",
    "due_before_release",
    "quantity_assumed",
    "row_field_ignored",
    "uses_ignored",
    "started_ignored",
    "origin_moved",
    "fixed_row_slipped",
    "report_breaks_rule",
    "rework_held_back",
    "new_machine",
    "other",
]


class Coded(str):
    """A warning's text, which carries its code."""

    code: Code

    def __new__(cls, code: Code, text: str) -> Self:
        warning = super().__new__(cls, text)
        warning.code = code
        return warning

    def __getnewargs__(self) -> tuple[Code, str]:  # type: ignore[override]
        return self.code, str(self)


def warning_fields(warnings: Sequence[Coded]) -> dict[str, Any]:
    """The two lists that an answer has."""
    return {"warnings": [*map(str, warnings)], "warning_codes": [warning.code for warning in warnings]}
