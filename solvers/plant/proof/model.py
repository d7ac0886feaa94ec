"""The relaxation of a plant without floor rules, as a CP-SAT model.

Each machine counts in its open ticks, where durations and changeovers are fixed lengths. Moments enter only
where a job waits, changes calendars or ends. No term gains by a delay, so nothing forces an early start.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain

from solvers.core.arrays import Ints, Plan
from solvers.core.search.shared_state import Search
from solvers.plant.proof.constraints import Infeasible, moment_of, one_order, succession, terms_of_ends
from solvers.plant.proof.relaxation import Relaxation, offer
from solvers.plant.replanning.rows import waits_for
from solvers.plant.rules.open_time import Stretches
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import NONE


class _Visit:
    """An operation on the machines that share a calendar."""

    def __init__(self, model: Any, calendar: Stretches, starts: Any, choices: list[tuple[Any, int]]) -> None:
        """Each choice is its literal and its duration."""
        self._model, self.calendar = model, calendar
        literals, lengths = zip(*choices, strict=True)
        self._first, self._last = starts.min(), starts.max()
        self._shortest, self._longest = min(lengths), max(lengths)
        self.start = model.new_int_var_from_domain(starts, "")
        self.end = self.start + self._shortest
        if self._shortest < self._longest:
            self.end = model.new_int_var(self._first + self._shortest, self._last + self._longest, "")
            for chosen, duration in choices:
                model.add(self.end == self.start + duration).only_enforce_if(chosen)
            model.add(self.end >= self.start + self._shortest)
        self.chosen = literals[0]
        if len(choices) > 1:
            self.chosen = model.new_bool_var("")
            model.add_exactly_one(~self.chosen, *literals)

    @cached_property
    def start_moment(self) -> Any:
        return moment_of(self._model, self.calendar, self.start, self._first, self._last)

    @cached_property
    def end_moment(self) -> Any:
        least, most = self._first + self._shortest - 1, self._last + self._longest - 1
        return moment_of(self._model, self.calendar, self.end - 1, least, most) + 1


class Model:
    """Its objective is a plan's value less the shop's constant, and is below the incumbent's."""

    def __init__(self, relaxation: Relaxation, deadlines: Ints) -> None:
        self.model = CpModel()
        self._relaxation = relaxation
        self._shop = relaxation.shop
        self._latest = relaxation.paths.latest_ends(deadlines).tolist()
        self._chosen: dict[int, Any] = {}
        """By choice, like `_visit`, for those that can be in time."""
        self._visit: dict[int, _Visit] = {}
        self._visits: list[list[_Visit]] = []
        """[operation]"""
        self._ends: dict[int, Any] = {}
        self._changeovers: list[Any] = []
        self._unchanged: list[Any] = []

    def build(self) -> Iterator[None]:
        """Yields every few milliseconds. Raises Infeasible."""
        shop = self._shop
        for operation in range(shop.operations):
            self._visits.append(self._add_operation(operation))
            yield
        for operation in range(shop.operations):
            for earlier in waits_for(shop, operation):
                self._add_wait(earlier, operation)
                yield
        for machine in np.unique(shop.machine).tolist():
            self._add_machine(machine)
            yield
        for machines in self._relaxation.like_machines():
            self._add_like_machines(machines)
        if shop.same_order:
            self._add_one_order()
        objective = self._value()
        self.model.add(objective < self._relaxation.incumbent - shop.costs.constant)
        self.model.minimize(objective)

    def offer(self, solution: Any, search: Search, algorithm: str) -> None:
        offer(self._shop, search, self._plan(solution), algorithm)

    def _plan(self, solution: Any) -> Plan:
        shop = self._shop
        choices = [choice for choice, chosen in self._chosen.items() if solution.boolean_value(chosen)]
        waits = [waits_for(shop, operation) for operation in range(shop.operations)]
        running = sorted((shop.machine[one], solution.value(self._visit[one].start), one) for one in choices)
        for (machine, _, earlier), (same, _, later) in pairwise(running):
            if machine == same:
                waits[shop.operation_of[later]].append(int(shop.operation_of[earlier]))
        order = np.array(in_order(waits), np.int64)
        if shop.same_order:
            order = shop.operations_of(np.argsort([solution.value(rank) for rank in self._ranks]))
        return shop.plan(order, np.array(choices, np.int64))

    def _add_operation(self, operation: int) -> list[_Visit]:
        shop, model, calendars = self._shop, self.model, self._relaxation.calendars
        groups: dict[int, dict[int, Any]] = {}
        for choice in range(shop.first_choice[operation], shop.first_choice[operation + 1]):
            if not (starts := self._starts(operation, choice)).is_empty():
                groups.setdefault(id(calendars[shop.machine[choice]]), {})[choice] = starts
                self._chosen[choice] = model.new_bool_var("")
        if not groups:
            raise Infeasible
        model.add_exactly_one(self._chosen[choice] for group in groups.values() for choice in group)
        visits = []
        for group in groups.values():
            anywhere = Domain.from_values([])
            for starts in group.values():
                anywhere = anywhere.union_with(starts)
            durations = [(self._chosen[choice], int(shop.duration[choice])) for choice in group]
            visits.append(_Visit(model, calendars[shop.machine[next(iter(group))]], anywhere, durations))
            for choice, starts in group.items():
                self._visit[choice] = visits[-1]
                model.add_linear_expression_in_domain(visits[-1].start, starts).only_enforce_if(
                    self._chosen[choice]
                )
        return visits

    def _starts(self, operation: int, choice: int) -> Any:
        """The open ticks at which it can start."""
        shop, relaxation, machine = self._shop, self._relaxation, self._shop.machine[choice]
        calendar, duration = relaxation.calendars[machine], int(shop.duration[choice])
        ready = max(relaxation.paths.heads[operation], shop.free_from[machine])
        first, last = calendar.open_before(np.array([ready, self._latest[operation]])).tolist()
        spans = pairwise(calendar.counts.tolist()) if shop.unbroken[operation] else [(first, last)]
        rooms = [[max(start, first), min(end, last) - duration] for start, end in spans]
        return Domain.from_intervals([room for room in rooms if room[0] <= room[1]])

    def _end(self, operation: int) -> Any:
        """A moment by which it has ended."""
        if operation not in self._ends:
            earliest = int(self._relaxation.paths.earliest_ends[operation])
            if earliest > self._latest[operation]:
                raise Infeasible
            end = self._ends[operation] = self.model.new_int_var(earliest, self._latest[operation], "")
            for visit in self._visits[operation]:
                self.model.add(end >= visit.end_moment).only_enforce_if(visit.chosen)
        return self._ends[operation]

    def _add_wait(self, earlier: int, later: int) -> None:
        wait = int(self._shop.wait[later])
        for visit in self._visits[later]:
            alike = [before for before in self._visits[earlier] if before.calendar is visit.calendar]
            for before in alike:
                self.model.add(visit.start >= before.end).only_enforce_if(before.chosen, visit.chosen)
            if wait or len(alike) < len(self._visits[earlier]):
                self.model.add(visit.start_moment >= self._end(earlier) + wait).only_enforce_if(visit.chosen)

    def _add_machine(self, machine: int) -> None:
        shop, model, relaxation = self._shop, self.model, self._relaxation
        places = [at for at, choice in enumerate(relaxation.choices[machine]) if choice in self._chosen]
        choices = relaxation.choices[machine][places].tolist()
        table = relaxation.changeovers[machine][np.ix_([*places, -1], places)]
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(
                self._visit[choice].start, int(shop.duration[choice]), self._chosen[choice], ""
            )
            for choice in choices
        )
        if table.any():
            follows = self._add_succession(machine, choices, table)
            self._changeovers += [int(table[pair]) * literal for pair, literal in follows.items()]
        with_rows = [choice for choice in choices if shop.old_machine[shop.operation_of[choice]] != NONE]
        if shop.costs.changes and with_rows:
            if not table.any() or with_rows != choices:
                no_changeovers = np.zeros((len(with_rows) + 1, len(with_rows)), np.int64)
                follows = self._add_succession(machine, with_rows, no_changeovers)
            operations = [*shop.operation_of[with_rows].tolist(), NONE]
            for (before, after), literal in follows.items():
                old = shop.old_machine[operations[after]], shop.old_previous[operations[after]]
                if old == (machine, operations[before]):
                    self._unchanged.append(literal)

    def _add_succession(self, machine: int, choices: list[int], gaps: Ints) -> dict[tuple[int, int], Any]:
        """For two places in the list, whether the second is next. One more place is the origin."""
        shop, model = self._shop, self.model
        free = int(self._relaxation.calendars[machine].open_before(shop.free_from[[machine]])[0])
        starts = [self._visit[choice].start for choice in choices]
        ends = [*(start + int(shop.duration[one]) for start, one in zip(starts, choices, strict=True)), free]
        present = [self._chosen[choice] for choice in choices]
        return succession(
            model, present, lambda one, other: starts[other] >= ends[one] + int(gaps[one, other])
        )

    def _add_like_machines(self, machines: list[int]) -> None:
        """They may as well be in the order of their lowest operations."""
        lists = [
            [one for one in self._relaxation.choices[machine].tolist() if one in self._chosen]
            for machine in machines
        ]
        for earlier, later in pairwise(lists):
            for place, choice in enumerate(later):
                self.model.add_bool_or(
                    [~self._chosen[choice], *(self._chosen[one] for one in earlier[:place])]
                )

    def _add_one_order(self) -> None:
        """An operation has one choice here, with its own number."""
        shop, model = self._shop, self.model
        self._ranks, ahead = one_order(model, shop)
        for own in self._relaxation.choices:
            for one, other in permutations(own.tolist(), 2):
                if (literal := ahead.get((shop.job_of[one], shop.job_of[other]))) is not None:
                    model.add(self._visit[other].start >= self._visit[one].end).only_enforce_if(literal)

    def _value(self) -> Any:
        shop, model, costs = self._shop, self.model, self._shop.costs
        rows = int((shop.old_machine != NONE).sum())
        terms = [costs.changeover * sum(self._changeovers), costs.changes * (rows - sum(self._unchanged))]
        terms += terms_of_ends(model, shop, self._end, self._latest)
        return sum(terms, model.new_constant(0))
