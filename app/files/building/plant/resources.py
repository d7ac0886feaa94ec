"""A plant's people, tools and materials, and the names by which its tables speak of them."""

from collections.abc import Iterable
from typing import Any

from app.files.building.plant.floor_rules import metadata_in
from app.files.building.plant.values import Values
from app.files.building.plant.work import Need
from app.files.cells.lists import names_in
from app.files.notation.names import name_key
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted, suggestion

Json = dict[str, Any]


class Resources:
    def __init__(self, tables: list[Mapped], values: Values) -> None:
        self.entries: dict[str, Json] = {}
        """As the request has them, by key."""
        self.calendars: dict[str, list[str]] = {}
        self._values, self._listed = values, bool(tables)
        self._names: dict[str, str] = {}
        for table in tables:
            self._read(table)

    def _read(self, table: Mapped) -> None:
        counts, metadata = self._values.amounts(table, "count"), metadata_in(table, table.having("metadata"))
        skills, calendars = [table.series(c).texts() for c in table.having("skills")], table.texts("calendar")
        series = table.needed("resource")
        for at, name in enumerate(series.texts()):
            if not name:
                self._values.fault(series.place(at), "the resource has no id.", "missing_value")
            entry = self.entries.setdefault(name_key(name), {"id": self._spelt(name)})
            if counts[at] is not None and entry.setdefault("count", counts[at]) != counts[at]:
                self._values.fault(
                    series.place(at), f"{quoted(name)} already has another count.", "repeated_id"
                )
            if own := [self._spelt(skill) for cells in skills for skill in names_in(cells[at])]:
                entry["skills"] = list(dict.fromkeys([*entry.get("skills", ()), *own]))
            entry |= {"metadata": metadata[at]} if metadata[at] else {}
            self.calendars.setdefault(name_key(name), []).extend(names_in(calendars[at].replace("+", ",")))

    def _spelt(self, name: str) -> str:
        return self._names.setdefault(name_key(name), name)

    def needs(self, needs: Iterable[Need], place: str) -> list[Json]:
        """With no table of resources, each name is one resource."""
        found = []
        for name, quantity, during in needs:
            if name_key(name) not in self._names and self._listed:
                cause = (
                    f"there is no resource or skill {quoted(name)}.{suggestion(name, self._names.values())}"
                )
                self._values.fault(place, cause, "unknown_name")
            elif name_key(name) not in self._names:
                self.entries[name_key(name)] = {"id": self._spelt(name)}
            need: Json = {"resource": self._names.get(name_key(name), name)}
            need |= {"quantity": quantity} if quantity != 1 else {}
            found.append(need | ({"during": during} if during != "run" else {}))
        return found


def read_materials(tables: list[Mapped], values: Values) -> dict[str, Json]:
    """By key. Each row is a stock, or with a date a delivery."""
    materials: dict[str, Json] = {}
    for table in tables:
        series, quantities = table.needed("material"), values.amounts(table, "quantity")
        moments, unlimited = values.points(table, "release"), values.points(table, "unlimited_from")
        for at, name in enumerate(series.texts()):
            if not name:
                values.fault(series.place(at), "the material has no id.", "missing_value")
            entry = materials.setdefault(name_key(name), {"id": name, "supplies": []})
            if quantities[at]:
                when = {} if moments[at] is None else {"at": moments[at]}
                entry["supplies"].append(when | {"quantity": quantities[at]})
            entry |= {} if unlimited[at] is None else {"unlimited_from": unlimited[at]}
    return materials
