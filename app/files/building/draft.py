"""What the readers of all layouts give: jobs whose times are still cells."""

from collections.abc import Callable
from dataclasses import dataclass, field
from unicodedata import normalize

from app.files.cells.grid import Series
from app.files.errors import Unreadable, detail
from solvers.core.values.faults import MOST_FAULTS, quoted


@dataclass
class Draft:
    layout: str
    """For a note: "one row for each job"."""
    jobs: list[str] | None
    """Their ids, if the file has any."""
    machines: list[str] | None
    durations: list[Series]
    """One for each machine, with a cell for each job."""
    place: Callable[[int], str]
    """Where a job is."""
    deadlines: Series | None = None
    setups: list[list[Series]] = field(default_factory=list)
    """For each machine, the times to add."""
    quantities: Series | None = None
    """What multiplies the durations."""


def id_list(series: Series, what: str, *, unique: bool = True) -> list[str]:
    """The ids in these cells. Labels such as `M1:` lose their colon."""
    ids = series.texts()
    if all(text.endswith(":") and len(text) > 1 for text in ids):
        ids = [text[:-1].rstrip() for text in ids]
    # An accent may be stored apart from its letter, which no one can see or mend.
    spellings: dict[str, str] = {}
    ids = [text if text.isascii() else spellings.setdefault(normalize("NFC", text), text) for text in ids]
    first: dict[str, int] = {}
    faults: list[str] = []
    for at, text in enumerate(ids):
        if not text:
            faults.append(detail("missing_value", f"the {what} has no id.", series.place(at)))
        elif first.setdefault(text, at) != at and unique:
            earlier = series.place(first[text])
            earlier = earlier[0].lower() + earlier[1:]
            cause = f"the {what} {quoted(text)} is already in {earlier}."
            faults.append(detail("repeated_id", cause, series.place(at)))
        if len(faults) > MOST_FAULTS:
            break
    if faults:
        raise Unreadable(faults)
    return ids
