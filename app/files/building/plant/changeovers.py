"""Reads changeovers, from a list or from a matrix."""

import math
from collections.abc import Iterator
from typing import Any

from app.files.building.plant.shop import ANY, Shop
from app.files.building.plant.values import Values
from app.files.cells.grid import Series
from app.files.cells.numbers import Number
from app.files.errors import Unreadable
from app.files.notation.names import name_key
from app.files.notes import Notes, some
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted

BARRED = "barred"
"""In place of a time: the change must not be made."""
Rules = dict[tuple[str, str], Number]
"""By the keys of the families before and after. An empty one is any."""

_MOST_RULES = 400
"""More than these are shorter as a matrix."""


_NO_TRANSPORT = "Those are machines. Give times of transport in a column Wait after, beside each step."


class Changeovers:
    def __init__(self, shop: Shop, values: Values, notes: Notes) -> None:
        self._shop, self._values, self._notes = shop, values, notes
        self._rules: dict[str, Rules] = {}
        """By the name of a machine or a group, or by nothing for all machines."""
        self.families: dict[str, str] = {}

    def read(self, table: Mapped) -> None:
        names = [
            one or other for one, other in zip(table.texts("machine"), table.texts("group"), strict=True)
        ]
        titled = "" if any(names) else table.profile.machine or ""
        for at, before, after, time in self._entries(table):
            name, place = names[at] or titled, table.place(table.rows[at])
            if not self._shop.find(name) and name not in ANY:
                self._values.fault(place, self._shop.unknown(name), "unknown_name")
                continue
            rules = self._rules.setdefault(name if self._shop.find(name) else "", {})
            if rules.setdefault((self._family(before), self._family(after)), time) != time:
                self._values.fault(
                    place,
                    f"the changeover from {quoted(before)} to {quoted(after)} already has another time.",
                )

    def _times(self, series: Series) -> list[Number | None]:
        """Infinite where the change is barred."""
        barred = [cell == BARRED for cell in series.cells]
        cells = ["" if bar else cell for bar, cell in zip(barred, series.cells, strict=True)]
        times = self._values.durations(series._replace(cells=cells), positive=False)
        return [math.inf if bar else time for bar, time in zip(barred, times, strict=True)]

    def _entries(self, table: Mapped) -> Iterator[tuple[int, str, str, Number]]:
        turned = bool(table.having("times") and table.having("to"))
        before = table.texts("to" if turned else "from")
        if table.having("times"):
            matrix = map(table.series, table.having("times"))
            columns = [([one.label] * len(before), self._times(one)) for one in matrix]
            first, second = ("column", "row") if turned else ("row", "column")
            self._notes.add(
                f"Read the changeovers as from the family of the {first} to that of the {second}."
            )
        else:
            columns = [(table.texts("to"), self._times(table.needed("duration")))]
        for at, name in enumerate(before):
            for after, times in columns:
                time = times[at]
                if time == math.inf and name_key(name) == name_key(after[at]):
                    continue
                if time is not None:
                    yield (at, after[at], name, time) if turned else (at, name, after[at], time)
                elif not table.having("times"):
                    self._values.fault(table.place(table.rows[at]), "the changeover has no time.")

    def _family(self, name: str) -> str:
        if name in ANY:
            return ""
        self.families.setdefault(name_key(name), name)
        return name_key(name)

    def build(self, jobs: list[dict[str, Any]], horizon: float) -> list[dict[str, Any]]:
        """A machine's own rules come before those of its group, and those before the rules for all."""
        shop = self._shop
        self._price_barred(horizon, sum(len(job["operations"]) for job in jobs))
        owners = {name: set(shop.find(name) or shop.machines) for name in self._rules}
        tables: dict[tuple[str, ...], dict[str, Any]] = {}
        used = {one.get("family", job["family"]) for job in jobs for one in job["operations"]}
        for entry in shop.machines.values():
            if "family" in entry:
                entry["family"] = self.families.get(name_key(entry["family"]), entry["family"])
        initial = {entry["family"] for entry in shop.machines.values() if "family" in entry}
        for machine, entry in shop.machines.items():
            if names := tuple(
                sorted(
                    (name for name, ids in owners.items() if machine in ids),
                    key=lambda name: (not name, len(owners[name])),
                )
            ):
                if names not in tables:
                    tables[names] = {"id": " + ".join(name or "Plant" for name in names)} | self._table(
                        names, used | initial
                    )
                entry["changeovers"] = tables[names]["id"]
        if set(self._rules) == {""} and len(shop.machines) > 1:
            self._notes.append("The changeovers name no machine, so they hold on all.")
        unnamed = sorted(family for family in used if name_key(family) not in self.families)
        if unnamed and not any("" in pair for rules in self._rules.values() for pair in rules):
            if len(unnamed) == len(used):
                moves = all(map(shop.find, self.families.values()))
                advice = _NO_TRANSPORT if moves else "Add a column of families to the orders."
                raise Unreadable(
                    "The changeovers are between "
                    f"{some([*map(quoted, list(self.families.values())[:4])], 3)}, but no "
                    f"job has such a family, product or id. {advice}"
                )
            self._notes.wish(f"No changeover names {some([*map(quoted, unnamed[:7])])}, so they need none.")
        return list(tables.values())

    def _price_barred(self, horizon: float, operations: int) -> None:
        """A plant cannot bar a change, so such a change takes longer than all other work together."""
        times = [time for rules in self._rules.values() for time in rules.values()]
        if math.inf in times:
            longest = max((time for time in times if time != math.inf), default=0)
            steep = 10 ** math.ceil(math.log10(10 * (horizon + operations * longest)))
            for rules in self._rules.values():
                rules.update({pair: steep for pair, time in rules.items() if time == math.inf})
            self._notes.warn(
                f"A changeover cannot be barred, so each barred one takes {steep:,}. "
                "A plan has one only if the search found no way around it."
            )

    def _table(self, names: tuple[str, ...], used: set[str]) -> dict[str, Any]:
        pairs = [
            (pair, time)
            for name in names
            for pair, time in sorted(self._rules[name].items(), key=lambda rule: rule[0].count(""))
        ]
        families = list(dict.fromkeys([*self.families.values(), *sorted(used)]))
        if len(pairs) > max(_MOST_RULES, len(families) ** 2 // 4) and not any(
            "" in pair for pair, _ in pairs
        ):
            times, keys = dict(reversed(pairs)), [name_key(family) for family in families]
            return {
                "families": families,
                "durations": [[times.get((one, other), 0) for other in keys] for one in keys],
            }
        sides = ("from_family", "to_family")
        named = (
            {side: self.families[key] for side, key in zip(sides, pair, strict=True) if key}
            | {"duration": time}
            for pair, time in pairs
        )
        return {"rules": list(named)}
