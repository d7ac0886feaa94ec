"""How a file was read, in the form that the API answers with and that the page and the command show."""

from pydantic import BaseModel, ConfigDict


class _View(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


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
