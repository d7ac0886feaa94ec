"""How a file was read, in the form that the API answers with and that the page and the command show."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class _View(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


AssumptionCode = Literal[
    "column_as_machine", "column_role", "column_left_out", "table_role", "table_left_out", "row_left_out",
    "layout", "rows_of_a_step", "empty_as_zero", "value", "unused_quantity",
]  # fmt: skip


class Assumption(_View):
    """A guess that shapes the plan, and that the file does not prove. A profile settles it."""

    code: AssumptionCode
    message: str
    table: str | None = None
    columns: list[str] = []
    """The table and the columns go by the keys that the parameter `roles` takes."""


class QuestionView(_View):
    """One thing that the reader must know. Answer it in the query, or in a profile."""

    message: str
    parameter: str
    """The query parameter that takes the answer. Answers in `roles` are joined with commas."""
    choices: list[str]
    """Whole answers, the likeliest first. It is empty where any value may be right."""
    table: str | None = None
    column: str | None = None
    """The header."""
    key: str | None = None
    """What names the column, row or table in the parameter `roles`."""
    values: list[str] = []
    """The column's first cells, or the table's headers."""
    roles: list[str] = []
    """Every role that could fit, the likeliest first."""


class ColumnView(_View):
    key: str
    """What names it in the parameter `roles`."""
    header: str
    role: str | None = None
    """Left out while it is in doubt."""
    evidence: str
    """What the role rests on."""
    cells: list[str]
    """The first few."""


class TableView(_View):
    key: str
    """What names it in the parameter `roles`."""
    place: str
    role: str
    rows: int
    columns: list[ColumnView]
    """At most the first 60."""


class ReadingView(_View):
    problem: str
    """What the file was read as."""
    evidence: str | None = None
    """What showed the problem, if the caller named none."""
    better_problem: str | None = None
    """One that can hold a rule of the file that this one cannot."""
    tables: list[TableView]
    """At most the first 30."""
