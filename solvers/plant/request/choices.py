"""Spells out each operation's choices, and leaves out those that could never work."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.values.faults import MOST_FAULTS, Fault, Refusal, quoted
from solvers.core.values.scaling import Scale
from solvers.plant.fields import Fields
from solvers.plant.fields.jobs import Alternative
from solvers.plant.names import Names, all_operations, places, sentence, ways
from solvers.plant.request.calendars import OpenTimes
from solvers.plant.request.floor.needs import Named, NeedLists, Undecided, Way
from solvers.plant.request.times import Times
from solvers.plant.rules.features import Feature
from solvers.plant.rules.resources import ENDLESS, MILLION, shown
from solvers.plant.rules.shop import NONE, ranges


class Work(NamedTuple):
    """What decides where each operation can run."""

    unbroken: NDArray[np.bool_]
    size: Ints
    capacity: Ints
    """[machine]"""
    begun: NDArray[np.bool_]
    """What is reported is kept, so it need not fit its shifts, its oven or its pin."""
    done: NDArray[np.bool_]
    stays_on: Ints
    """The machine that its progress ties it to, or NONE."""
    is_down: NDArray[np.bool_]
    """[machine]: until further notice."""


class NoChoice(Refusal):
    """Of these operations. There is a fault for each that has a machine which is not down."""

    def __init__(self, operations: list[int], *faults: Fault) -> None:
        super().__init__(*faults)
        self.operations = operations


class Columns(NamedTuple):
    """By choice, as in a shop."""

    operation: Ints
    machine: Ints
    duration: Ints
    setup: Ints
    cost: Ints
    needs: Ints
    alternative: Ints


def run_of(way: Alternative, quantity: int | float) -> int | float:
    duration, per_piece = way.get("duration") or 0, way.get("per_piece")
    if not per_piece:
        return duration
    run = Decimal(str(duration)) + Decimal(str(quantity)) * Decimal(str(per_piece))
    return int(run) if run == int(run) else float(run)


class Choices:
    def __init__(self, fields: Fields, names: Names, times: Times, features: Feature) -> None:
        self._fields, self._names, self._features = fields, names, features
        self._operations = list(all_operations(fields))
        listed = [ways(operation) for operation in self._operations]
        pools = places(names.pools)
        self._ways: list[Any] = [way for own in listed for way in own]
        self._operation = np.repeat(np.arange(len(listed)), [*map(len, listed)])
        self._pool = np.array([pools[way["machine"]] for way in self._ways], np.int64)
        self._duration = times.lengths(self._runs())
        self._setup = times.lengths(self._setups()) if Feature.SETUPS in features else None
        costs = [way.get("cost") or 0 for way in self._ways] if Feature.COSTS in features else []
        self.costs = set(costs)
        millionths = {cost: round(Decimal(str(cost)) * MILLION) for cost in self.costs}
        unit = gcd(*millionths.values()) or MILLION
        self.cost_unit = Fraction(unit, MILLION)
        self._costs = [millionths[cost] // unit for cost in costs]
        if Feature.TRANSFER_BATCHES in features:
            times.count_decimals([way["per_piece"] for way in self._ways if way.get("per_piece")])

    def spelt_out(self, work: Work, open_times: OpenTimes, need_lists: NeedLists, scale: Scale) -> Columns:
        """Raises NoChoice or another Refusal, and OverflowError if a cost passes 64 bits."""
        members = np.concatenate([*self._names.pools.values()])
        edges = np.append(0, np.cumsum([*map(len, self._names.pools.values())]))
        machine = members[ranges(edges[self._pool], edges[self._pool + 1])]
        way = np.repeat(np.arange(len(self._pool)), np.diff(edges)[self._pool])
        if Feature.PINS in self._features:
            allowed = self._on_pin(self._operation[way], machine) | work.begun[self._operation[way]]
            way, machine = way[allowed], machine[allowed]
        if work.is_down.any() or (work.stays_on != NONE).any():
            stays_on = work.stays_on[self._operation[way]]
            allowed = np.where(stays_on == NONE, ~work.is_down[machine], stays_on == machine)
            way, machine = way[allowed], machine[allowed]
        operation, duration = self._operation[way], self._duration[way]
        stretch = np.where(
            work.done[operation], 0, np.where((work.unbroken & ~work.begun)[operation], duration, 1)
        )
        longest = np.array([_longest(time.usual) for time in open_times.machines], np.int64)
        capacity = work.capacity[machine]
        too_large = (capacity > 0) & (work.size[operation] > capacity) & ~work.begun[operation]
        fits = (stretch <= longest[machine]) & ~too_large
        needs, distinct, which = np.broadcast_to(np.int64(0), len(way)), list[Way](), way
        if len(way) and self._features & (Feature.RESOURCES | Feature.START_CALENDARS):
            distinct, which = self._distinct(way, machine, stretch, work, open_times, need_lists)
            needs = self._numbers(distinct, which, operation, need_lists)
            fits &= needs != NONE

        def fault(lost: int) -> Fault:
            own = np.flatnonzero(operation == lost)
            subject, location = sentence(self._names.operation(lost)), self._names.location(lost)
            if too_large[own].all():
                oven = machine[own[np.argmax(capacity[own])]]
                detail = (
                    f"{subject} has a size of {shown(int(work.size[lost])):,}, but its largest oven, "
                    f"{quoted(self._names.machines[oven])}, holds "
                    f"{shown(int(work.capacity[oven])):,}. Split the lot."
                )
                return Fault((*location, "size"), detail)
            own = own[~too_large[own]]
            nearest = own[np.argmin(stretch[own] - longest[machine[own]])]
            name, most = self._names.machine(machine[nearest]), longest[machine[nearest]]
            if stretch[nearest] <= most:
                others = ", and no other machine can do it." if len(own) > 1 else "."
                return Fault(
                    location,
                    f"{subject} {need_lists.hindrance(distinct[which[nearest]], name, scale)}{others}",
                )
            detail = (
                f"{subject} is unbroken and takes "
                f"{scale.number(duration[nearest])}, but the weekly shifts of "
                f"{name} have no stretch longer than {scale.number(most)}"
            )
            return Fault(
                (*location, "unbroken"),
                detail + (", and no other machine holds it." if len(own) > 1 else "."),
            )

        if lost := np.flatnonzero(np.bincount(operation[fits], minlength=len(work.size)) == 0).tolist():
            raise NoChoice(lost, *map(fault, np.intersect1d(lost, operation)[:MOST_FAULTS].tolist()))
        keys = operation * len(longest) + machine
        kept = np.argsort(keys, kind="stable")
        twins = np.append(np.diff(keys[kept]) == 0, False)
        twins, kept = (twins | np.roll(twins, 1))[fits[kept]], kept[fits[kept]]
        way, zeros = way[kept], np.broadcast_to(np.int64(0), len(kept))
        return Columns(
            operation[kept],
            machine[kept],
            duration[kept],
            zeros if self._setup is None else self._setup[way],
            np.array(self._costs, np.int64)[way] if self._costs else zeros,
            needs[kept] if distinct else zeros,
            np.where(twins, way - np.searchsorted(self._operation, self._operation)[way], NONE)
            if twins.any()
            else np.broadcast_to(np.int64(NONE), len(kept)),
        )

    def _runs(self) -> list[int | float]:
        if not any(way.get("per_piece") for way in self._ways):
            return [way["duration"] for way in self._ways]
        jobs, job_of = self._fields["jobs"], self._names.job_of
        quantities = (jobs[job_of[operation]].get("quantity") or 1 for operation in self._operation.tolist())
        return [*map(run_of, self._ways, quantities)]

    def _setups(self) -> list[int | float]:
        owners = (self._operations[operation] for operation in self._operation.tolist())
        return [
            (owner if way.get("setup") is None else way).get("setup") or 0
            for way, owner in zip(self._ways, owners, strict=True)
        ]

    def _on_pin(self, operation: Ints, machine: Ints) -> NDArray[np.bool_]:
        """[choice]: its operation has no pinned machine, or this one."""
        kept = np.ones(len(operation), bool)
        for number, one in enumerate(self._operations):
            if (pinned := (one.get("pin") or {}).get("machine")) is not None:
                own = slice(*np.searchsorted(operation, [number, number + 1]))
                kept[own] = np.isin(machine[own], self._names.pools[pinned])
        return kept

    def _distinct(
        self, way: Ints, machine: Ints, stretch: Ints, work: Work, times: OpenTimes, need_lists: NeedLists
    ) -> tuple[list[Way], Ints]:
        """The different ways among the choices, and each choice's place among them."""
        machines = self._fields["machines"]
        of_machine = [need_lists.named(one.get("needs")) for one in machines]
        of_way: list[tuple[Named, ...]] = []
        for own, number in zip(self._ways, self._operation.tolist(), strict=True):
            owner = self._operations[number]
            of_way.append(
                need_lists.named(owner.get("needs"))
                + need_lists.named(None if own is owner else own.get("needs"))
            )
        changes = np.array([one.get("changeovers") is not None for one in machines])[machine]
        if self._setup is not None:
            changes |= self._setup[way] > 0
            # A load has the longest set-up of its operations, so any of them may have to serve one.
            changes |= np.isin(machine, machine[changes & (work.capacity[machine] > 0)])
        changes &= ~work.begun[self._operation[way]]
        kinds = list(zip(times.machines, times.starts, of_machine, strict=True))
        lengths = np.unique(stretch, return_inverse=True)[1]
        keys = (
            (lengths * len(of_way) + _numbered(of_way)[way]) * len(kinds) + _numbered(kinds)[machine]
        ) * 2 + changes
        _, examples, which = np.unique(keys, return_index=True, return_inverse=True)
        columns = (column[examples].tolist() for column in (machine, way, stretch, changes))
        distinct = [
            Way(times.machines[on], times.starts[on], of_machine[on] + of_way[own], length, has_changeovers)
            for on, own, length, has_changeovers in zip(*columns, strict=True)
        ]
        return distinct, which

    def _numbers(self, distinct: list[Way], which: Ints, operation: Ints, need_lists: NeedLists) -> Ints:
        """[choice]: its list of needs, or NONE if it could never work."""
        numbers: list[int] = []
        try:
            for way in distinct:
                numbers.append(NONE if (number := need_lists.number(way)) is None else number)
        except Undecided:
            hard = int(operation[np.argmax(which == len(numbers))])
            detail = (
                f"{sentence(self._names.operation(hard))} has too many needs for skills to tell whether any "
                "resources can serve them together. Make like people one resource with a count."
            )
            raise Refusal(Fault((*self._names.location(hard), "needs"), detail)) from None
        return np.array(numbers, np.int64)[which]


def _longest(usual: Ints | None) -> int:
    return ENDLESS if usual is None else max(1, int(np.diff(usual).max()))


def _numbered(items: Sequence[object]) -> Ints:
    """Equal items get equal numbers."""
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(item, len(numbers)) for item in items], np.int64)
