"""A plant's machines, and the names by which its tables speak of them."""

import re
from collections.abc import Iterable
from typing import Any

from app.files.building.plant.floor_rules import metadata_in, needs_in
from app.files.building.plant.values import Values
from app.files.building.plant.work import Need
from app.files.cells.lists import names_in
from app.files.cells.numbers import Number
from app.files.errors import Unreadable
from app.files.notation.names import name_key
from app.files.notes import Notes, capital, some
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted, suggestion

ANY = ("", "*")
"""In a cell that names a machine, a calendar or a family."""


class Shop:
    def __init__(self, most: int) -> None:
        self.machines: dict[str, dict[str, Any]] = {}
        """As the request has them, by id."""
        self.speeds: dict[str, float] = {}
        self.calendars: dict[str, list[str]] = {}
        """The names of each machine's shifts."""
        self.start_calendars: dict[str, list[str]] = {}
        self.setups: dict[str, Number] = {}
        """What each operation on a machine takes beside its own times."""
        self.batches: dict[str, Number] = {}
        self.needs: dict[str, tuple[tuple[Need, ...], str]] = {}
        """With the place that says so."""
        self._most = most
        self._members: dict[str, list[str]] = {}
        self._joined: set[tuple[str, str]] = set()
        self._spellings: dict[str, str] = {}
        self._ids: dict[str, list[str]] = {}

    @property
    def keys(self) -> set[str]:
        return {*self._members, *self._ids}

    def add(self, name: str, count: int = 1) -> list[str]:
        """Like machines are numbered, and go by their common name as a group."""
        if known := self._ids.get(name_key(name)):
            return known
        if len(self.machines) + count > self._most:
            raise Unreadable(f"The file has more than {self._most:,} machines, which is the limit.")
        ids = [name] if count == 1 else [f"{name}{' ' * (name != 'M')}{at + 1}" for at in range(count)]
        for one in ids:
            if one in self.machines:
                raise Unreadable(
                    f"{quoted(one)} is a machine, and would also be one of those called {quoted(name)}."
                )
            self.machines[one] = {"id": one}
            self._ids[name_key(one)] = [one]
        self._ids[name_key(name)] = ids
        self._spellings.setdefault(name_key(name), name)
        return ids

    def join(self, group: str, ids: list[str]) -> None:
        members = self._members.setdefault(name_key(group), [])
        members += [one for one in ids if (name_key(group), one) not in self._joined]
        self._joined.update((name_key(group), one) for one in ids)
        self._spellings.setdefault(name_key(group), group)

    def read(self, table: Mapped, values: Values) -> list[list[str]]:
        """Takes in a table that tells of machines. Returns those of each row."""
        columns = [table.series(column).texts() for column in table.having("machine")]
        groups = [table.series(column).texts() for column in table.having("group")]
        counts, speeds = values.amounts(table, "count"), _speeds(table, values)
        calendars = table.texts("calendar")
        families = table.texts("family") if table.role == "machines" else [""] * len(table.rows)
        rows = []
        for at, row in enumerate(table.rows):
            names, count = [own[at] for own in columns + groups if own[at]], counts[at]
            if count is not None and (not isinstance(count, int) or count < 1):
                raise Unreadable(
                    f"{table.place(row, table.having('count')[0])}: a count of machines is a whole number "
                    "from 1."
                )
            own_name = any(own[at] for own in columns)
            ids = (self._members.get(name_key(names[0])) if names and not own_name else None) or (
                self.add(names[0], count or 1) if names else []
            )
            for alias in (own[at] for own in columns[1:] if own[at]):
                self.join(alias, ids)
            for group in (name for own in groups for name in names_in(own[at]) if own_name):
                self.join(group, ids)
                for one in ids:
                    self.machines[one].setdefault("group", self._spellings[name_key(group)])
            for one in ids:
                if (speed := speeds[at]) and self.speeds.setdefault(one, speed) != speed:
                    column = table.having("efficiency")[0]
                    cause = f"gives {quoted(one)} several efficiencies, and a machine has one."
                    choices = ({table.column_key(column): role} for role in ("unkept", "skip"))
                    raise table.ask(f"{capital(table.named(column))} {cause}", *choices)
                if calendars[at]:
                    self.calendars[one] = list(
                        dict.fromkeys(
                            [*self.calendars.get(one, ()), *names_in(calendars[at].replace("+", ","))]
                        )
                    )
                self.machines[one] |= {"family": families[at]} if families[at] else {}
            rows.append(ids)
        if table.role == "machines":
            self._read_rules(table, rows, values)
        return rows

    def _read_rules(self, table: Mapped, rows: list[list[str]], values: Values) -> None:
        unlimited = values.flags(series) if (series := table.first("unlimited")) else [None] * len(rows)
        fields: dict[str, list[Any]] = {
            "capacity": values.amounts(table, "oven_capacity"),
            "unlimited": unlimited,
            "metadata": metadata_in(table, table.having("metadata")),
        }
        setups, batches = values.summed(table, "setup"), values.amounts(table, "per")
        needs, starts = needs_in(table, values), table.texts("start_calendar")
        for at, one in ((at, one) for at, ids in enumerate(rows) for one in ids):
            self.machines[one] |= {name: cells[at] for name, cells in fields.items() if cells[at]}
            if setup := setups[at]:
                self.setups[one] = setup
            if batch := batches[at]:
                self.batches[one] = batch
            if needs[at]:
                self.needs[one] = needs[at], table.place(table.rows[at])
            if starts[at]:
                self.start_calendars[one] = names_in(starts[at].replace("+", ","))

    def find(self, name: str) -> list[str] | None:
        """The machines that a cell names: one, a group, or a list of either."""
        key = name_key(name)
        if found := self._members.get(key) or self._ids.get(key):
            return found
        for parts in (names_in(name), [part.strip() for part in name.split("/")]):
            each = [self._members.get(name_key(part)) or self._ids.get(name_key(part)) for part in parts]
            if parts and all(each):
                return list(dict.fromkeys(one for own in each for one in own or ()))
        return None

    def add_named(self, names: Iterable[str], notes: Notes, *, split: bool = True) -> None:
        """With no table of machines, each name that the operations give is one."""
        distinct = [name for name in dict.fromkeys(names) if name]
        for name in () if split else distinct:
            self.add(name)
        for name in sorted(distinct, key=lambda name: "/" in name):
            # `M1/M2` are two, but `Cut/Trim` and `A/C` may be one.
            parts = [part.strip() for part in name.split("/")]
            stems = {part.rstrip("0123456789") for part in parts}
            numbered = all(re.fullmatch(r"\D+\d+", part) for part in parts) and len(stems) == 1
            for part in () if self.find(name) else parts if numbered else names_in(name):
                if not self.find(part):
                    self.add(part)
        self._note_lists(distinct, notes)

    def _note_lists(self, names: list[str], notes: Notes) -> None:
        """`Mill, large` may be one machine. A part that is numbered, or stands alone elsewhere, is a name."""
        lists = {name: parts for name in names if len(parts := names_in(name)) > 1}
        alone = {name_key(name) for name in names if name not in lists}
        if unsure := [
            quoted(name)
            for name, parts in lists.items()
            if name_key(name) not in self.keys
            and not all(name_key(part) in alone or part[-1].isdigit() for part in parts)
        ]:
            notes.assume(
                "value",
                f"Read {some(unsure)} as a choice of machines. "
                "If that is one machine's name, list it in a table of machines.",
            )

    def unknown(self, name: str) -> str:
        return (
            f"there is no machine or work centre {quoted(name)}.{suggestion(name, self._spellings.values())}"
        )

    def settle_groups(self) -> dict[tuple[str, ...], str]:
        """The request's groups, by their members. No name is both a machine's and a group's."""
        for key, ids in self._ids.items():
            for one in ids if len(ids) > 1 else ():
                self.machines[one].setdefault("group", self._spellings[key])
        members: dict[str, list[str]] = {}
        for one, machine in self.machines.items():
            if machine.get("group") in self.machines:
                del machine["group"]
            elif "group" in machine:
                members.setdefault(machine["group"], []).append(one)
        return {tuple(ids): group for group, ids in members.items()}


def _speeds(table: Mapped, values: Values) -> list[Number | None]:
    """With no unit, a number above 5 is in per cent."""
    for column in table.having("efficiency"):
        series, unit = table.series(column), table.columns[column].unit
        return [
            speed / 100
            if speed and ("%" in str(cell) or unit == "percent" or (speed > 5 and not unit))
            else speed
            for speed, cell in zip(values.counts(series), series.cells, strict=True)
        ]
    return [None] * len(table.rows)
