"""The sheets of a frePPLe model, as records."""

from collections import defaultdict
from datetime import datetime

from app.files.cells.dates import Dates
from app.files.cells.grid import Cell, Row, Sheet, as_text, row_of
from app.files.notation.names import spelling
from app.files.tables.table import name_of

Record = dict[str, Cell]
"""A row by its headers' spellings."""

_NUMBER = "#"


def moment(cell: Cell) -> datetime | None:
    """On the plant's own clock."""
    try:
        return Dates([], "day-first").read(cell, "").replace(tzinfo=None)
    except ValueError:
        return None


class Model:
    def __init__(self, sheets: list[Sheet], origin: str | None) -> None:
        self.sheets = {spelling(name_of(sheet)).removesuffix("s"): sheet for sheet in sheets if sheet.rows}

        self.parameters = {as_text(one["name"]): one["value"] for one in self.records("parameter")}
        self.origin = moment(origin or self.parameters.get("currentdate", ""))

    def in_effect(self, record: Record) -> bool:
        """When the plan begins."""
        first, last = moment(record["effectivestart"]), moment(record["effectiveend"])
        return self.origin is None or (first or self.origin) <= self.origin < (last or datetime.max)

    def records(self, *names: str) -> list[Record]:
        for sheet in (self.sheets[name] for name in names if name in self.sheets):
            labels = [spelling(as_text(cell)) for cell in sheet.rows[0].cells]
            rows = sheet.rows[1:]
            return [
                defaultdict(str, zip(labels, row.cells, strict=False), **{_NUMBER: row.number})
                for row in rows
            ]
        return []

    def sheet(
        self, names: tuple[str, ...], header: list[Cell], rows: list[tuple[Record, list[Cell]]]
    ) -> list[Sheet]:
        """In place of the first of these, whose name and numbers of rows its messages keep."""
        found = [self.sheets[name] for name in names if name in self.sheets][:1] if rows else []
        cells = [row_of(int(as_text(record[_NUMBER])), own) for record, own in rows]
        return [
            one._replace(rows=[Row(one.rows[0].number, header), *cells], adapter="frepple") for one in found
        ]

    def by(self, name: str, field: str) -> dict[Cell, list[Record]]:
        groups: dict[Cell, list[Record]] = defaultdict(list)
        for record in self.records(name):
            groups[record[field]] += [record] * self.in_effect(record)
        return groups
