"""The ways to do an operation, and the loads that a machine takes at once."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from tests.support.floor.numbers import amount
from tests.support.plant_oracle import MILLION, exact, length


class Use(NamedTuple):
    resource: str
    quantity: Fraction
    during: str

    @classmethod
    def of(cls, sent):
        return cls(sent["resource"], amount(sent.get("quantity", 1)), sent.get("during", "run"))


def of_run(uses):
    return tuple(use for use in uses if use.during != "changeover")


def of_changeover(uses):
    return tuple(use for use in uses if use.during != "run")


@dataclass(eq=False)
class Way:
    """A machine, an alternative, and one resource for each need."""

    key: tuple
    machine: str
    alternative: int
    run: int
    setup: int
    cost: Fraction
    uses: tuple


def ways_of(floor, key):
    """All that the request names, whether they could work or not."""
    operation, pieces = floor.operations[key], exact(floor.jobs[key[0]].get("quantity", 1))
    for place, sent in enumerate(operation.get("alternatives", [operation])):
        run = round((exact(sent.get("duration", 0)) + pieces * exact(sent.get("per_piece", 0))) * MILLION)
        setup, cost = length(sent.get("setup", operation.get("setup", 0))), amount(sent.get("cost", 0))
        for name, machine in floor.machines.items():
            if sent["machine"] in (name, machine.get("group")):
                owners = [machine, operation] if sent is operation else [machine, operation, sent]
                needs = [Use.of(need) for owner in owners for need in owner.get("needs", [])]
                for uses in product(*(_met_by(floor, need) for need in needs)):
                    yield Way(key, name, place, run, setup, cost, uses)


def _met_by(floor, need):
    return [
        need._replace(resource=name)
        for name, resource in floor.resources.items()
        if need.resource in (name, *resource.get("skills", []))
    ]


class Load:
    """What a machine does at once: one operation, or on an oven several. `Floor.load` makes each once."""

    def __init__(self, floor, ways):
        self.floor, self.ways, self.keys = floor, ways, [way.key for way in ways]
        self.operations = [floor.operations[key] for key in self.keys]
        self.machine, self.uses = ways[0].machine, ways[0].uses
        self.run, self.setup = max(way.run for way in ways), max(way.setup for way in ways)
        self.family = self.operations[0]["family"]
        self.unbroken = any(operation.get("unbroken") for operation in self.operations)
        self.hours = floor.hours(self.machine, of_run(self.uses))
        self.changeover_hours = floor.hours(self.machine, of_changeover(self.uses))
        self.start_hours = floor.start_hours[self.machine]
        self.consumes = Counter()
        for operation in self.operations:
            for taken in operation.get("consumes", []):
                self.consumes[taken["material"]] += amount(taken["quantity"])

    def __repr__(self):
        return f"{' + '.join('/'.join(key) for key in self.keys)} on {self.machine}"

    def first_start(self, moment):
        """The first moment from this one on at which the calendars let it start."""
        while True:
            start = self.hours.first(moment)
            moment = self.start_hours.first(start)
            if moment == start:
                if not self.unbroken or self.hours.end(start, self.run) == start + self.run:
                    return start
                moment = self.hours.closes(start)

    def flaw(self):
        """Why it could never work, or None."""
        machine = self.floor.machines[self.machine]
        pinned = {operation["pin"].get("machine") for operation in self.operations if "pin" in operation}
        if pinned - {None, self.machine, machine.get("group")}:
            return "its pin names another machine"
        if len({operation["family"] for operation in self.operations}) > 1:
            return "a load has one family"
        sizes = sum(amount(operation.get("size", 1)) for operation in self.operations)
        if "capacity" in machine and sizes > amount(machine["capacity"]):
            return "the sizes pass the oven's capacity"
        may_change_over = self.setup or "changeovers" in machine
        if self._too_many(of_run(self.uses)) or (
            may_change_over and self._too_many(of_changeover(self.uses))
        ):
            return "it needs more of a resource than its count"
        if may_change_over and not self.floor.usual(self.changeover_hours):
            return "the calendars of its changeover never meet"
        need = self.run if self.unbroken else 1
        if not any(
            max(start, opens) < min(end - need + 1, closes)
            for start, end in self.floor.usual(self.hours)
            for opens, closes in self.floor.usual(self.start_hours)
        ):
            return "the weekly shifts never meet, or have no stretch for an unbroken run"
        return None

    def _too_many(self, uses):
        return any(
            sum(use.quantity for use in uses if use.resource == name) > self.floor.counts[name]
            for name, _, _ in uses
        )
