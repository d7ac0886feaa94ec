"""Reads the cells of all a plant's tables with one unit, one decimal mark and one clock."""

from collections.abc import Sequence
from functools import cached_property

from app.files.building.plant.work import Share
from app.files.building.times import Moment, Times
from app.files.cells.grid import Series, Sheet
from app.files.cells.numbers import Number
from app.files.errors import Unreadable, ask
from app.files.hints import Parameters
from app.files.notation.values import yes_or_no
from app.files.profiles.mapping import Mapped
from app.files.profiles.roles import LENGTHS, MOMENTS
from solvers.core.values.clock import SECONDS, Clock, as_number
from solvers.core.values.faults import quoted

_COUNTS = (
    "quantity",
    "done",
    "per",
    "rate",
    "weight",
    "efficiency",
    "consumption",
    "piece_consumption",
    "cost",
)


class Values(Times):
    _DAY_BEGINS = "Read a release or a first day with no time of day as beginning at 00:00."

    def __init__(
        self, tables: list[Mapped], matrices: Sequence[Series], hints: Parameters, sheet: Sheet
    ) -> None:
        """`matrices` are the times under the names of machines or families."""
        spans = [
            *matrices,
            *(table.series(column) for table in tables for column in table.having(*LENGTHS)),
        ]
        points = [series for table in tables for role in MOMENTS if (series := table.moments(role))]
        self._present = {
            name: Series(name, [text], lambda _, name=name: f"The parameter {name}")  # type: ignore[misc]
            for name, text in (("now", hints.now), ("freeze_until", hints.freeze_until))
            if text
        }
        self.decimal = hints.decimal
        counts = [table.series(column) for table in tables for column in table.having(*_COUNTS)]
        self._shift_hours = hints.shift_hours
        rates = [table.series(column).unit for table in tables for column in table.having("rate")]
        if rates and not spans and not hints.unit:
            spans = [Series("", [], str, min(rates[0] or 3600, 3600))]
        weekly = next((table for table in tables if table.having("days", "weekday", "hours")), None)
        need = f"{weekly.top} starts a table of weekly hours" if weekly else ""
        super().__init__(spans, [*points, *self._present.values()], hints, sheet, counts, need)
        if rates and self.seconds is None:
            raise ask("The file has a rate, and does not say in which unit its times are.", "unit", SECONDS)

    @cached_property
    def checked_clock(self) -> Clock | None:
        return Clock.model_validate(self.clock) if self.clock else None

    def number(self, moment: Moment) -> Number:
        try:
            return as_number(moment, self.checked_clock)
        except ValueError as error:
            raise Unreadable(str(error)) from None

    def present(self) -> dict[str, Moment | None]:
        """`now` and `freeze_until`, where they are given."""
        return {name: self.moments(series)[0] for name, series in self._present.items()}

    def summed(self, table: Mapped, role: str) -> list[Number | None]:
        """The sum of the columns with this role. None where all are empty."""
        columns = [self.durations(table.series(column), positive=False) for column in table.having(role)]
        if len(columns) < 2:
            return columns[0] if columns else [None] * len(table.rows)
        rows = zip(*columns, strict=True)
        return [None if all(one is None for one in row) else sum(filter(None, row)) for row in rows]

    def rate_seconds(self, table: Mapped, column: int) -> float:
        """The time in which the pieces of a rate are made."""
        own = table.columns[column]
        if own.unit == "shifts" and not self._shift_hours:
            raise ask(f"The rates in {table.named(column)} are for a shift.", "shift_hours", example="8")
        hours = self._shift_hours if own.unit == "shifts" else None
        return (own.per or 1) * (table.series(column).unit or 3600 * (hours or 1))

    def done(self, table: Mapped, column: int) -> list[Number | None]:
        """Pieces, or a `Share` of them."""
        series, unit = table.series(column), table.columns[column].unit
        counts = self.counts(series)
        if unit not in ("percent", "fraction"):
            return counts
        wholes = (100 if unit == "percent" or "%" in str(cell) else 1 for cell in series.cells)
        return [count and Share(count / whole) for count, whole in zip(counts, wholes, strict=True)]

    def amounts(self, table: Mapped, role: str) -> list[Number | None]:
        series = table.first(role)
        return self.counts(series) if series else [None] * len(table.rows)

    def points(self, table: Mapped, role: str, day_ends: str = "") -> list[Moment | None]:
        series = table.moments(role)
        return self.moments(series, optional=True, day_ends=day_ends) if series else [None] * len(table.rows)

    def flags(self, series: Series) -> list[bool | None]:
        """None for an empty cell."""
        texts = series.texts()
        for at, text in enumerate(texts):
            if yes_or_no(text) is None:
                self.fault(series.place(at), f"{quoted(text)} is neither yes nor no.")
        return [yes_or_no(text) if text else None for text in texts]
