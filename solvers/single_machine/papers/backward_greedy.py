"""Algorithm A1 of Zgurovsky, Pavlov and Khalus: a good first record but, against their claim, not exact."""

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.kernels.jit import kernel
from solvers.single_machine.ranking import pop, push
from solvers.single_machine.schedule import SingleMachineInstance


def backward_greedy(instance: SingleMachineInstance) -> Plan:
    order = instance.by_deadline[::-1]
    # Of equally long jobs the one that is due last goes last.
    by_rank = order[np.argsort(instance.durations[order], kind="stable")]
    ranks = np.empty_like(by_rank)
    ranks[by_rank] = np.arange(len(order))
    sequence, heap = np.empty((2, len(order)), np.int64)
    end = instance.start + int(instance.durations.sum())
    _fill(instance.durations[by_rank], instance.deadlines[by_rank], ranks[order], end, heap, sequence)
    return by_rank[sequence]


@kernel
def _fill(durations: Ints, deadlines: Ints, latest_first: Ints, end: int, heap: Ints, sequence: Ints) -> None:
    """Jobs are numbered from the shortest. Feasible jobs stay feasible whichever on-time one goes last."""
    jobs = len(sequence)
    released = 0
    waiting = 0
    for position in range(jobs - 1, -1, -1):
        while released < jobs and deadlines[latest_first[released]] >= end:
            push(heap, waiting, latest_first[released])
            waiting += 1
            released += 1
        sequence[position] = pop(heap, waiting)
        waiting -= 1
        end -= durations[sequence[position]]
