"""A load with its times, and what it holds."""

from fractions import Fraction
from typing import NamedTuple

from tests.support.floor.ways import Load


class Hold(NamedTuple):
    resource: str
    quantity: Fraction
    start: int
    end: int
    owner: Load


class Changeover(NamedTuple):
    duration: int
    start: int
    end: int

    @classmethod
    def at(cls, load, duration, moment):
        """From the first open moment on."""
        start = load.changeover_hours.first(moment)
        return cls(duration, start, load.changeover_hours.end(start, duration))


class Block(NamedTuple):
    """Reported work holds its resources from `resumed`, which for work that is done is its end."""

    load: Load
    start: int
    end: int
    changeover: Changeover | None = None
    resumed: int | None = None

    @classmethod
    def at(cls, load, moment, changeover=None):
        """From the first moment on that the calendars allow."""
        start = load.first_start(moment)
        return cls(load, start, load.hours.end(start, load.run), changeover)

    def holds(self):
        start = self.start if self.resumed is None else self.resumed
        spans = {"run": (start, self.end), "both": (start, self.end), "changeover": (0, 0)}
        if self.changeover:
            spans |= {"both": (self.changeover.start, self.end), "changeover": self.changeover[1:]}
        holds = [Hold(name, quantity, *spans[during], self.load) for name, quantity, during in self.load.uses]
        return [hold for hold in holds if hold.start < hold.end]
