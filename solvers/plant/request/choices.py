"""Spells out each operation's machines."""

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.values.faults import MOST_FAULTS, Fault, Refusal
from solvers.core.values.scaling import Scale
from solvers.plant.fields import Fields
from solvers.plant.names import Names, all_operations, places, sentence, ways
from solvers.plant.request.times import Times
from solvers.plant.rules.shop import ranges


class Choices:
    def __init__(self, fields: Fields, names: Names, times: Times) -> None:
        self._names = names
        listed = [ways(operation) for operation in all_operations(fields)]
        pools = places(names.pools)
        self._operation = np.repeat(np.arange(len(listed)), [*map(len, listed)])
        self._pool = np.array([pools[way["machine"]] for own in listed for way in own], np.int64)
        self._duration = times.lengths([way["duration"] for own in listed for way in own])

    def spelt_out(self, unbroken: NDArray[np.bool_], longest: Ints, scale: Scale) -> tuple[Ints, Ints, Ints]:
        """[choice]: the operation, the machine and the duration. Raises Refusal if an operation has none.

        A machine is no choice for an unbroken operation that is longer than its `longest` stretch.
        """
        members = np.concatenate([*self._names.pools.values()])
        edges = np.append(0, np.cumsum([*map(len, self._names.pools.values())]))
        sizes = np.diff(edges)[self._pool]
        machine = members[ranges(edges[self._pool], edges[self._pool + 1])]
        operation, duration = np.repeat(self._operation, sizes), np.repeat(self._duration, sizes)
        fits = ~unbroken[operation] | (duration <= longest[machine])
        faults = []
        for lost in np.flatnonzero(np.bincount(operation[fits], minlength=len(unbroken)) == 0)[:MOST_FAULTS]:
            own = np.flatnonzero(operation == lost)
            nearest = own[np.argmin(duration[own] - longest[machine[own]])]
            detail = (
                f"{sentence(self._names.operation(lost))} is unbroken and takes "
                f"{scale.number(duration[nearest])}, but the weekly shifts of "
                f"{self._names.machine(machine[nearest])} have no stretch longer than "
                f"{scale.number(longest[machine[nearest]])}"
            )
            others = ", and no other machine holds it." if len(own) > 1 else "."
            faults.append(Fault((*self._names.location(int(lost)), "unbroken"), detail + others))
        if faults:
            raise Refusal(*faults)
        kept = np.flatnonzero(fits)
        kept = kept[np.argsort(operation[kept] * len(longest) + machine[kept], kind="stable")]
        return operation[kept], machine[kept], duration[kept]
