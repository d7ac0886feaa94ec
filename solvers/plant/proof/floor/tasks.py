"""The variables of one operation."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from solvers.plant.proof.constraints import Infeasible
from solvers.plant.proof.floor.modes import Mode
from solvers.plant.proof.floor.relaxation import FloorRelaxation

Key = TypeVar("Key", bound=Hashable)


class Period(NamedTuple):
    start: Any
    size: Any
    """Pauses included."""
    end: Any


class Task:
    """It has one of its modes, or else it joins the oven load of an operation with a lower number."""

    def __init__(self, model: Any, relaxation: FloorRelaxation, operation: int) -> None:
        shop, paths = relaxation.shop, relaxation.paths
        self._model, self.operation = model, operation
        self.head, self.latest = int(paths.heads[operation]), relaxation.latest_ends[operation]
        earliest_end, self._shortest = int(paths.earliest_ends[operation]), int(shop.shortest[operation])
        if earliest_end > self.latest:
            raise Infeasible
        self.modes = [(mode, model.new_bool_var("")) for mode in relaxation.modes[operation]]
        self.joins: dict[tuple[int, int], Any] = {}
        """By the load's leader and its own choice."""
        self._any: dict[frozenset[int], Any] = {}

        self.start = model.new_int_var(self.head, self.latest - self._shortest, "")
        self.end = model.new_int_var(earliest_end, self.latest, "")
        longest = max(
            shop.duration[shop.machine == mode.machine].max()
            if shop.capacity[mode.machine]
            else shop.duration[mode.choice]
            for mode, _ in self.modes
        )
        self.work = model.new_int_var(self._shortest, int(longest), "")
        """The working time of its run, or of its load's."""
        self.run = Period(
            self.start, model.new_int_var(self._shortest, self.latest - self.head, ""), self.end
        )
        model.add(self.start + self.run.size == self.end)
        model.add(self.run.size >= self.work)

        self.free = min(int(shop.free_from[mode.machine]) for mode, _ in self.modes)
        self.changeover_work = model.new_int_var(0, relaxation.longest_changeover[operation], "")
        self.changeover: Period | None = None
        self.changes_over = model.new_bool_var("")
        model.add(self.changeover_work > 0).only_enforce_if(self.changes_over)
        model.add(self.changeover_work == 0).only_enforce_if(~self.changes_over)
        if relaxation.longest_changeover[operation]:
            self.changeover = self._new_changeover()

    @cached_property
    def whole(self) -> Period:
        """From its changeover's start, if it has one, to its end."""
        if self.changeover is None:
            return self.run
        size = self._model.new_int_var(self._shortest, self.latest - self.free, "")
        self._model.add(self.changeover.start + size == self.end)
        self._model.add(size >= self.work + self.changeover_work)
        return Period(self.changeover.start, size, self.end)

    @cached_property
    def leads(self) -> dict[int, Any]:
        """By machine: whether it has a mode there."""
        return self.by(lambda mode: mode.machine)

    def by(self, key: Callable[[Mode], Key]) -> dict[Key, Any]:
        """For each key, whether it has a mode with that key."""
        groups = defaultdict[Key, list[Any]](list)
        for mode, literal in self.modes:
            groups[key(mode)].append(literal)
        return {one: self.any_of(literals) for one, literals in groups.items()}

    def any_of(self, literals: Iterable[Any]) -> Any:
        """Of its own modes and joins, of which at most one holds."""
        literals = list(literals)
        if len(literals) == 1:
            return literals[0]
        key = frozenset(literal.index for literal in literals)
        if key not in self._any:
            self._any[key] = self._model.new_bool_var("")
            self._model.add_exactly_one(~self._any[key], *literals)
            if len(key) == len(self.modes) + len(self.joins):
                self._model.add_bool_or([self._any[key]])
        return self._any[key]

    def choices(self) -> dict[int, Any]:
        """By choice: whether it takes that one, with a mode or in another's load."""
        groups = defaultdict[int, list[Any]](list)
        for mode, literal in self.modes:
            groups[mode.choice].append(literal)
        for (_, choice), literal in self.joins.items():
            groups[choice].append(literal)
        return {choice: self.any_of(literals) for choice, literals in groups.items()}

    def _new_changeover(self) -> Period:
        """If there is none, it is an empty period at the run's start."""
        model = self._model
        start, end = (model.new_int_var(self.free, self.latest - self._shortest, "") for _ in range(2))
        size = model.new_int_var(0, self.latest - self.free, "")
        model.add(start + size == end)
        model.add(size >= self.changeover_work)
        model.add(end <= self.start)
        model.add(start == self.start).only_enforce_if(~self.changes_over)
        return Period(start, size, end)
