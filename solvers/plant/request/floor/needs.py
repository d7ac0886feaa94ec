"""Finds resources that can serve a list of needs together, or says why none can."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from solvers.core.values.faults import quoted
from solvers.core.values.scaling import Scale
from solvers.plant.fields import resources as sent
from solvers.plant.names import Names, listing
from solvers.plant.request.floor.quantities import Quantities
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.resources import CHANGEOVER, DURING, RUN, Need, NeedList, Resources, holds, shown

_MOST_TRIES = 20_000
"""For one list of needs. Only many needs for skills that few resources share come near it."""


class Undecided(Exception):
    """There are too many ways to try. To leave the choice out could make a proof false."""


class Named(NamedTuple):
    """A need with the name that the request gave it."""

    name: str
    quantity: int
    during: int


class Way(NamedTuple):
    """All that decides whether a choice could ever work."""

    time: OpenTime
    start_time: OpenTime | None
    needs: tuple[Named, ...]
    stretch: int
    """How long it must be able to work without a pause. 0 for work that is done."""
    has_changeovers: bool


class NeedLists:
    def __init__(self, names: Names, resources: Resources, quantities: Quantities) -> None:
        self._names, self._resources, self._quantities = names, resources, quantities
        self._places = {own: place for place, own in enumerate(resources.need_lists)}
        self._providers = {name: tuple(own) for name, own in names.providers.items()}
        self._members = {name: set(own) for name, own in names.providers.items()}
        self._week = [None if time.usual is None else time.usual.tobytes() for time in resources.open_times]
        self._tries = 0
        self.number = cache(self._number)

    def named(self, needs: Sequence[sent.Need] | None) -> tuple[Named, ...]:
        taken = self._quantities.taken
        return tuple(
            Named(need["resource"], taken(need.get("quantity")), DURING[need.get("during") or "run"])
            for need in needs or ()
        )

    def _number(self, way: Way) -> int | None:
        """The place of its list in the resources' `need_lists`, or None if it could never work."""
        needs = self._needs(way)
        uses = self._first_uses(way._replace(stretch=way.stretch or 1), needs)
        if uses is None:
            if way.stretch:
                return None
            uses = tuple(need.providers[0] for need in needs)
        own = NeedList(needs, uses)
        if own not in self._places:
            self._places[own] = len(self._resources.need_lists)
            self._resources.need_lists.append(own)
        return self._places[own]

    def hindrance(self, way: Way, machine: str, scale: Scale) -> str:
        """Why a way could never work, as the rest of a sentence about its operation."""
        try:
            return self._hindrance(way, machine, scale)
        except Undecided:
            return (
                f"needs {self._together(way)} at once on {machine}, but no resources can serve them together"
            )

    def _together(self, way: Way) -> str:
        counts = Counter(map(self._name, way.needs))
        return listing([name if count == 1 else f"{name} {count} times" for name, count in counts.items()])

    def _hindrance(self, way: Way, machine: str, scale: Scale) -> str:
        resources, needs = self._resources, self._needs(way)
        for named, need in zip(way.needs, needs, strict=True):
            most = max(resources.count[resource] for resource in need.providers)
            if need.quantity > most and (need.during & RUN or way.has_changeovers):
                lack = "no resource with that skill has a count above"
                lack = lack if named.name in self._names.skills else "its count is"
                return f"needs {shown(need.quantity):,} of {self._name(named)}, but {lack} {shown(most):,}"
        if not resources.longest(way.time, way.start_time, ()):
            return f"cannot start on {machine}, whose shifts never meet those of its start_calendar"
        for named, need in zip(way.needs, needs, strict=True):
            if self._first_uses(way._replace(stretch=1, needs=(named,)), (need,)) is None:
                return f"needs {self._name(named)} on {machine}, but their calendars never meet"
        together = self._together(way)
        if self._first_uses(way._replace(stretch=1), needs) is None:
            always = Resources(resources.count, [way.time] * len(resources.count))
            if NeedLists(self._names, always, self._quantities)._first_uses(way._replace(stretch=1), needs):
                return f"needs {together} at once on {machine}, but their calendars never meet"
            return f"needs {together} at once on {machine}, which is more than the count allows"
        shared = f" and {together} have no joint stretch" if needs else " have no stretch from a start on"
        return (
            f"is unbroken and takes {scale.number(way.stretch)}, "
            f"but the weekly shifts of {machine}{shared} that long"
        )

    def _name(self, need: Named) -> str:
        return f"{'skill' if need.name in self._names.skills else 'resource'} {quoted(need.name)}"

    def _needs(self, way: Way) -> tuple[Need, ...]:
        return tuple(Need(self._providers[name], quantity, during) for name, quantity, during in way.needs)

    def _first_uses(self, way: Way, needs: tuple[Need, ...]) -> tuple[int, ...] | None:
        """Raises Undecided."""
        self._tries = 0
        return next(self._uses(way, needs, ()), None) if self._can_work(way, needs, ()) else None

    def _uses(self, way: Way, needs: tuple[Need, ...], chosen: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        """Backtracks over the needs. Of unused resources that are alike to all later needs, it tries one."""
        if len(chosen) == len(needs):
            yield chosen
            return
        tried = set()
        later = [self._members[name] for name in {need.name for need in way.needs[len(chosen) :]}]
        for resource in needs[len(chosen)].providers:
            serves = tuple(resource in members for members in later)
            kind = (self._resources.count[resource], self._week[resource], serves)
            if resource not in chosen:
                if kind in tried:
                    continue
                tried.add(kind)
            self._tries += 1
            if self._tries > _MOST_TRIES:
                raise Undecided
            if self._can_work(way, needs, (*chosen, resource)):
                yield from self._uses(way, needs, (*chosen, resource))

    def _can_work(self, way: Way, needs: tuple[Need, ...], uses: tuple[int, ...]) -> bool:
        longest = self._resources.longest
        if longest(way.time, way.start_time, holds(needs, uses, RUN)) < way.stretch:
            return False
        return not way.has_changeovers or longest(way.time, None, holds(needs, uses, CHANGEOVER)) > 0
