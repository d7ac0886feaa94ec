"""Reads what ties an operation to moments and to other work: parts, releases, batches, pins and limits."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.plant.fields import Fields
from solvers.plant.names import Names, all_operations
from solvers.plant.request.floor.quantities import exact
from solvers.plant.request.times import Times
from solvers.plant.rules.features import Feature
from solvers.plant.rules.objective import NO_DUE

MOST_BATCHES = 100


class Routings:
    """Its arrays are by operation, and are to be read once the times have settled."""

    def __init__(self, fields: Fields, names: Names, times: Times, features: Feature) -> None:
        self._fields, self._names, self._features = fields, names, features
        self._operations: list[Any] = list(all_operations(fields))
        self._releases = self._given(Feature.OPERATION_RELEASES, "release")
        self._pins = {
            number: pin["start"]
            for number, pin in self._given(Feature.PINS, "pin").items()
            if pin.get("start") is not None
        }
        self._max_waits = self._given(Feature.LONGEST_WAITS, "max_wait")
        for first in names.first_operation:
            self._max_waits.pop(first, None)
        self._release = self._moments(times, self._releases, "release")
        self._pin = self._moments(times, self._pins, "pin", "start")
        self._max_wait = times.lengths([*self._max_waits.values()])

    @property
    def pin(self) -> Ints:
        return self._column(self._pins, self._pin, NO_DUE)

    @property
    def max_wait(self) -> Ints:
        return self._column(self._max_waits, self._max_wait, NO_DUE)

    @property
    def not_before(self) -> Ints:
        """By its own release and its pin."""
        release = self._column(self._releases, self._release, 0)
        return np.asarray(np.maximum(release, self._column(self._pins, self._pin, 0)).clip(0))

    def parts(self, after: list[list[int]]) -> dict[int, list[int]]:
        """`after` is by job."""
        names = self._names
        parts = {names.first_operation[job]: own for job, own in enumerate(after) if own}
        for number, own in self._given(Feature.OPERATION_PARTS, "after").items():
            if own:
                parts[number] = sorted({*parts.get(number, ()), *(names.job_places[part] for part in own)})
        return parts

    def batches(self) -> tuple[Ints, Ints]:
        """In how many batches each operation's pieces arrive, and the share of the pieces in a full one."""
        names = self._names
        batches = np.ones(len(self._operations), np.int64)
        shares = np.ones((len(self._operations), 2), np.int64)
        for number, pieces in self._given(Feature.TRANSFER_BATCHES, "transfer_quantity").items():
            job = names.job_of[number]
            share = exact(pieces) / exact(self._fields["jobs"][job].get("quantity") or 1)
            share = max(share, Fraction(1, MOST_BATCHES))
            if share < 1 and number + 1 < names.first_operation[job + 1]:
                batches[number + 1], shares[number + 1] = math.ceil(1 / share), share.as_integer_ratio()
        return batches, shares

    def _given(self, feature: Feature, field: str) -> dict[int, Any]:
        operations = enumerate(self._operations if feature in self._features else ())
        return {number: one[field] for number, one in operations if one.get(field) is not None}

    def _moments(self, times: Times, given: dict[int, Any], *path: str) -> Ints:
        names, numbers = self._names, list(given)
        return times.moments(
            [*given.values()],
            lambda at: (
                (*names.location(numbers[at]), *path),
                f"The {path[0]} of {names.operation(numbers[at])}",
            ),
        )

    def _column(self, given: dict[int, Any], ticks: Ints, default: int) -> Ints:
        column = np.full(len(self._operations), default, np.int64)
        column[list(given)] = ticks
        return column
