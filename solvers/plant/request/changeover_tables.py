"""Turns a request's changeover tables into cells that each choice can look up."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.values.faults import MOST_FAULTS, Fault, Refusal, quoted, suggestion
from solvers.plant.fields import Fields
from solvers.plant.fields.changeovers import ChangeoverTable
from solvers.plant.names import Names, families, places
from solvers.plant.request.times import Times
from solvers.plant.rules.changeovers import ANY, Changeovers, Table, by_table, from_matrix, from_rules, packed


class ChangeoverTables:
    def __init__(self, fields: Fields, names: Names, times: Times) -> None:
        self._names = names
        self._tables = fields["changeovers"]
        self._numbers: dict[str, int] = {}
        self.family = np.array([self._number(text) for text in families(fields, names)], np.int64)
        """[operation]"""
        self.first_family = np.array(
            [self._number(one.get("family")) for one in fields["machines"]], np.int64
        )
        known = {None: -1} | places(table["id"] for table in self._tables)
        self._table_of = np.array([known[one.get("changeovers")] for one in fields["machines"]], np.int64)
        self._durations = [
            times.lengths(
                [rule["duration"] for rule in table.get("rules") or ()]
                or list(chain.from_iterable(table.get("durations") or ()))
            )
            for table in self._tables
        ]

    def changeovers(self, operation_of: Ints, machine: Ints, past: list[int]) -> tuple[Changeovers, Ints]:
        """For these choices, and each machine's first row. Raises Refusal.

        No changeover leads to or from the `past` operations, so a table need not have their families.
        """
        machines = np.concatenate([machine, np.arange(len(self._table_of))])
        family = np.concatenate([self.family[operation_of], self.first_family])
        needed = family.copy()
        needed[np.flatnonzero(np.isin(operation_of, past))] = ANY
        if faults := list(islice(self._missing(operation_of, machines, needed), MOST_FAULTS)):
            raise Refusal(*faults)
        tables = [self._table(*pair) for pair in zip(self._tables, self._durations, strict=True)]
        cells, row, column, stay = packed(tables, self._table_of[machines], family)
        count = len(machine)
        return Changeovers(cells, row[:count], column[:count], stay[:count]), row[count:]

    def _number(self, family: str | None) -> int:
        return ANY if family is None else self._numbers.setdefault(family, len(self._numbers))

    def _table(self, table: ChangeoverTable, durations: Ints) -> Table:
        if (listed := table.get("families")) is not None:
            return from_matrix([*map(self._number, listed)], durations.reshape(len(listed), len(listed)))
        rules = table.get("rules") or ()
        pairs = [
            (self._number(rule.get("from_family")), self._number(rule.get("to_family"))) for rule in rules
        ]
        return from_rules(pairs, durations.tolist())

    def _missing(self, operation_of: Ints, machines: Ints, family: Ints) -> Iterator[Fault]:
        texts = list(self._numbers)
        table_of = self._table_of[machines]
        for place, (table, own) in enumerate(
            zip(self._tables, by_table(table_of, len(self._tables)), strict=True)
        ):
            if (listed := table.get("families")) is None:
                continue
            own = own[~np.isin(family[own], [ANY, *(self._numbers.get(text, ANY) for text in listed)])]
            for at in own[np.unique(family[own], return_index=True)[1]].tolist():
                text, machine = texts[family[at]], self._names.machine(machines[at])
                use = f"{machine} is set up for"
                if at < len(operation_of):
                    use = f"{self._names.operation(operation_of[at])} can bring to {machine}"
                detail = (
                    f"Changeover table {quoted(table['id'])} lacks the family {quoted(text)}, which {use}."
                )
                yield Fault(("changeovers", place, "families"), detail + suggestion(text, listed))
