"""Reads changeovers, from a list or from a matrix."""

import re
from collections.abc import Iterator
from typing import Any

from app.files import words
from app.files.cells.grid import Series
from app.files.cells.numbers import Number
from app.files.errors import Unreadable
from app.files.notes import Notes, some
from app.files.requests.plant.shop import Shop
from app.files.requests.plant.values import Values
from app.files.tables.table import Table, name_of
from app.files.words.values import means_everything
from solvers.core.values.faults import quoted

Rules = dict[tuple[str, str], Number]
"""By the keys of the families before and after. An empty one is any."""

_MOST_RULES = 400
"""More than these are shorter as a matrix."""


def matrix_columns(table: Table) -> list[Series]:
    """A unit in the top left cell, or in the title, holds for all of them."""
    corner = table.label(table.having("from")[0]) if table.having("from") else ""
    unit = (
        words.unit_within(corner) or words.unit_within(table.title) or words.unit_within(name_of(table.sheet))
    )
    return [series._replace(unit=series.unit or unit) for series in map(table.series, table.having("times"))]


_NO_TRANSPORT = "Those are machines. Give times of transport in a column Wait after, beside each step."


class Changeovers:
    def __init__(self, shop: Shop, values: Values, notes: Notes) -> None:
        self._shop, self._values, self._notes = shop, values, notes
        self._rules: dict[str, Rules] = {}
        """By the name of a machine or a group, or by nothing for all machines."""
        self.families: dict[str, str] = {}

    def read(self, table: Table) -> None:
        names = [
            one or other for one, other in zip(table.texts("machine"), table.texts("group"), strict=True)
        ]
        titled = "" if any(names) else self._in_the_title(table)
        for at, before, after, time in self._entries(table):
            name, place = names[at] or titled, table.place(table.rows[at])
            if not self._shop.find(name) and not means_everything(name):
                self._values.fault(place, self._shop.unknown(name))
                continue
            rules = self._rules.setdefault(name if self._shop.find(name) else "", {})
            if rules.setdefault((self._family(before), self._family(after)), time) != time:
                self._values.fault(
                    place,
                    f"the changeover from {quoted(before)} to {quoted(after)} already has another time.",
                )

    def _in_the_title(self, table: Table) -> str:
        """A sheet such as `Changeovers Paint` is for that machine or work centre."""
        corner = table.label(table.having("from")[0]) if table.having("times") else ""
        for text in (corner, table.title, name_of(table.sheet)):
            parts = re.findall(r"[^\s_:,()]+", text[:200])
            runs = (
                " ".join(parts[at : at + n]).strip("- ") for n in (4, 3, 2, 1) for at in range(len(parts))
            )
            if found := next(
                (run for run in runs if words.key(run) in self._shop.keys and not run.isdecimal()), None
            ):
                return found
        return ""

    def _entries(self, table: Table) -> Iterator[tuple[int, str, str, Number]]:
        before = table.texts("from")
        corner = words.plain(table.label(table.having("from")[0])) if table.having("from") else ""
        turned = bool(table.having("times") and re.match(r"(to|nach)\b.*\b(from|von)\b", corner))
        if table.having("times"):
            columns = [
                ([one.label] * len(before), self._values.durations(one, positive=False))
                for one in matrix_columns(table)
            ]
            first, second = ("column", "row") if turned else ("row", "column")
            self._notes.add(
                f"Read the changeovers as from the family of the {first} to that of the {second}."
            )
        else:
            columns = [(table.texts("to"), self._values.summed(table, "duration"))]
        for at, name in enumerate(before):
            for after, times in columns:
                if (time := times[at]) is not None:
                    yield (at, after[at], name, time) if turned else (at, name, after[at], time)
                elif not table.having("times"):
                    self._values.fault(table.place(table.rows[at]), "the changeover has no time.")

    def _family(self, name: str) -> str:
        if means_everything(name):
            return ""
        self.families.setdefault(words.key(name), name)
        return words.key(name)

    def build(self, jobs: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """A machine's own rules come before those of its group, and those before the rules for all."""
        shop = self._shop
        owners = {name: shop.find(name) or list(shop.machines) for name in self._rules}
        tables: dict[tuple[str, ...], dict[str, Any]] = {}
        used = {one.get("family", job["family"]) for job in jobs for one in job["operations"]}
        for entry in shop.machines.values():
            if "family" in entry:
                entry["family"] = self.families.get(words.key(entry["family"]), entry["family"])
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
        unnamed = sorted(family for family in used if words.key(family) not in self.families)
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
            times, keys = dict(reversed(pairs)), [words.key(family) for family in families]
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
