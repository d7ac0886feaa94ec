"""The changeovers that any plan must pay."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.rules.shop import Shop

_MOST_CELLS = 4_000_000
"""No more of the tables is read. A machine that would need more counts as having no changeovers."""
_UNREACHED = 2**62


class LeastChangeovers:
    """On a machine each operation pays its `each`, and one operation of each family also its `entry`.

    Only the first of a run of operations can pay less, and by no more than the machine's rebate. An oven's
    loads share their changeovers, which count as 0 here.
    """

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self.each, self.entry = np.zeros((2, len(shop.machine)), np.int64)
        """[choice]"""
        self.rebate, self.first_rebate = np.zeros((2, shop.machines), np.int64)
        """[machine]: for a run from any moment on, and for one from the machine's `free_from`."""
        self._cells_left = _MOST_CELLS
        self._known: dict[bytes, Ints] = {}
        choices = np.flatnonzero((shop.changeovers.row != 0) & shop.ordered[shop.machine])
        machines = shop.machine[choices].astype(np.min_scalar_type(shop.machines))
        choices = choices[np.argsort(machines, kind="stable")]
        for own in np.split(choices, np.flatnonzero(np.diff(shop.machine[choices])) + 1):
            if len(own):
                self._add_machine(shop.machine[own[0]], own)
        setups, longest = shop.setup * (shop.capacity[shop.machine] == 0), np.zeros_like(self.rebate)
        np.maximum.at(longest, shop.machine, setups)
        self.each += setups
        self.rebate += longest

    def total(self, components: Ints) -> int:
        """`components` numbers the machines so that all choices of an operation have one number."""
        shop, firsts = self._shop, self._shop.first_choice[:-1]
        component = components[shop.machine[firsts]]
        families, family = np.unique(shop.family * shop.machines + component, return_inverse=True)
        entries = least_by(family, np.minimum.reduceat(self.entry, firsts))
        sums = np.zeros(shop.machines, np.int64)
        np.add.at(sums, component, np.minimum.reduceat(self.each, firsts))
        np.add.at(sums, families % shop.machines, entries)
        np.subtract.at(sums, components, self.first_rebate)
        return int(np.maximum(sums, 0).sum())

    def _add_machine(self, machine: int, choices: Ints) -> None:
        shop, table = self._shop, self._shop.changeovers
        families, firsts, family, counts = np.unique(
            shop.family[shop.operation_of[choices]],
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        rows, columns, stay = (array[choices[firsts]] for array in (table.row, table.column, table.stay))
        entering = self._entering(rows, columns) if len(families) > 1 else stay
        each = np.where(counts > 1, np.minimum(stay, entering), entering)
        first = np.where(
            families == shop.first_family[machine], stay, table.cells[shop.first_row[machine] + columns]
        )
        self.each[choices], self.entry[choices] = each[family], (entering - each)[family]
        self.rebate[machine], self.first_rebate[machine] = entering.max(), max(0, (entering - first).max())

    def _entering(self, rows: Ints, columns: Ints) -> Ints:
        """[family]: the shortest changeover into it from another."""
        key = rows.tobytes() + columns.tobytes()
        if key not in self._known:
            sources, source, sharers = np.unique(rows, return_inverse=True, return_counts=True)
            targets, target = np.unique(columns, return_inverse=True)
            if len(sources) * len(targets) > self._cells_left:
                return np.zeros_like(rows)
            self._cells_left -= len(sources) * len(targets)
            cells = self._shop.changeovers.cells[targets[:, None] + sources]
            nearest = np.arange(len(targets)), cells.argmin(axis=1)
            shortest, cells[nearest] = cells[nearest], _UNREACHED
            is_own = (nearest[1][target] == source) & (sharers[source] == 1)
            self._known[key] = np.where(is_own, cells.min(axis=1)[target], shortest[target])
        return self._known[key]


def least_by(groups: Ints, figures: Ints) -> Ints:
    """[group], for groups that are numbered without a gap."""
    least = np.full(groups.max() + 1, _UNREACHED)
    np.minimum.at(least, groups, figures)
    return least
