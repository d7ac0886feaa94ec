"""The exact search: passes of a growing width, until one cuts nothing that could beat the record."""

from solvers.core.search.shared_state import Search, Steps
from solvers.single_machine.beam.one_pass import Pass, widest
from solvers.single_machine.schedule import SingleMachineInstance

_NAME = "branch_and_bound"


def branch_and_bound(instance: SingleMachineInstance, search: Search, memory: int, share: float = 1) -> Steps:
    """Ends with a proof, after the widest pass that fits in `memory` bytes, or once its share is spent."""
    budget = search.budget
    spare = (1 - share) * budget.remaining
    end = instance.start + int(instance.durations.sum())
    most = widest(len(instance.durations), memory)
    width = 1
    while True:
        began = budget.clock
        beam = Pass(instance.durations, instance.deadlines, instance.by_deadline, end, width)
        while not beam.finished:
            if budget.remaining < spare:
                return
            work = beam.advance(search.value, budget.slice)
            search.count(nodes=beam.take_nodes())
            yield work
        if best := beam.best():
            search.offer(*best, _NAME)
        search.prove(min(search.value, beam.least_cut), _NAME)
        search.count(iterations=1)
        if width == most or search.lower_bound == search.value:
            return
        del beam
        width = min(most, _next_width(width, budget.clock - began, budget.remaining - spare))


def _next_width(width: int, took: float, left: float) -> int:
    """Spare width costs nothing, so the last pass is as wide as the time allows."""
    growth = 0.8 * left / max(took, 1e-6)
    return 4 * width if growth > 32 else int(width * max(2, growth))
