"""Tries every way to move a set of jobs: takes them out, and puts them back one by one, depth first.

Miretsky's Lemma 2 prunes each step. A job that enters a critical path of the shorter sequence lengthens that
path by its time on the machine where it enters, whatever the other jobs do.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, kernel
from solvers.core.search.shared_state import NO_VALUE
from solvers.flow_shop.insertion.pricing import Line, insert, price, remove, update_times
from solvers.flow_shop.insertion.single_move import copy
from solvers.flow_shop.papers.few_moves.estimates import trace

_SET, _DEPTH = range(2)


class Walk(NamedTuple):
    line: Line
    """Holds the reference sequence between two sets."""
    reference: Ints
    shortest: Ints
    """[job]: its least duration."""
    jobs: Ints
    """[depth]: the jobs of the set, in the order in which they go back."""
    slots: Ints
    """[depth]: the slot tried last."""
    bounds: Ints
    """[depth, slot]: on the makespan with that depth's job there. Exact for the last job."""
    rows: Ints
    best: Ints
    cursor: Ints
    """The set at hand, and the depth in it, or −1 before it."""


def new_walk(line: Line, reference: Ints, shortest: Ints, s: int) -> Walk:
    """`s` must be less than the number of jobs."""
    slots = len(reference) + 1
    return Walk(
        line=line,
        reference=reference,
        shortest=shortest,
        jobs=np.empty(s, np.int64),
        slots=np.empty(s, np.int64),
        bounds=np.empty((s, slots), np.int64),
        rows=np.empty(slots, np.int64),
        best=np.empty_like(reference),
        cursor=np.array([0, -1]),
    )


@kernel
def advance(walk: Walk, sets: Ints, ceiling: int, most: int) -> tuple[int, int]:
    """Go on through sets[set, rising positions] for about `most` pricings.

    Returns the pricings done and the new ceiling, which if it fell is the makespan of `best`.
    """
    line = walk.line
    current = walk.cursor[_SET]
    depth = walk.cursor[_DEPTH]
    pricings = 0
    while current < len(sets) and pricings < most:
        if depth < 0:
            for at in range(len(walk.jobs) - 1, -1, -1):
                walk.jobs[at] = remove(line, sets[current, at])
        elif not _next_slot(walk, depth, ceiling):
            depth -= 1
            if depth >= 0:
                remove(line, walk.slots[depth])
            else:
                for position in sets[current]:
                    insert(line, walk.reference[position], position)
                current += 1
            continue
        else:
            insert(line, walk.jobs[depth], walk.slots[depth])
        if depth == len(walk.jobs) - 1:
            ceiling = walk.bounds[depth, walk.slots[depth]]
            copy(line.sequence, walk.best)
            remove(line, walk.slots[depth])
        else:
            depth += 1
            pricings += _open(walk, depth, ceiling)
    walk.cursor[_SET] = current
    walk.cursor[_DEPTH] = depth
    return pricings, ceiling


@helper
def _next_slot(walk: Walk, depth: int, ceiling: int) -> bool:
    for slot in range(walk.slots[depth] + 1, walk.line.length[0] + 1):
        if walk.bounds[depth, slot] < ceiling:
            walk.slots[depth] = slot
            return True
    return False


@helper
def _open(walk: Walk, depth: int, ceiling: int) -> int:
    """Choose the job with the fewest slots to go back next, and bound its slots. Returns the pricings."""
    line = walk.line
    slots = line.length[0] + 1
    makespan = update_times(line)
    walk.slots[depth] = slots
    fewest = NO_VALUE
    on_path = 0
    anywhere = 0
    own_on_path = 0
    for at in range(depth, len(walk.jobs)):
        job = walk.jobs[at]
        if price(line, job) >= ceiling:
            return at - depth + 1
        if at == depth:
            trace(line, walk.rows, 0)
        count, least = _survivors(walk, job, ceiling)
        on_path += least
        anywhere += walk.shortest[job]
        if count < fewest:
            fewest = count
            own_on_path = least
            walk.jobs[at] = walk.jobs[depth]
            walk.jobs[depth] = job
            for slot in range(slots):
                walk.bounds[depth, slot] = line.prices[slot]
    job = walk.jobs[depth]
    for slot in range(slots):
        along_path = makespan + on_path - own_on_path + line.durations[job, walk.rows[slot]]
        walk.bounds[depth, slot] = max(along_path, walk.bounds[depth, slot] + anywhere - walk.shortest[job])
    walk.slots[depth] = -1
    return len(walk.jobs) - depth + 1


@helper
def _survivors(walk: Walk, job: int, ceiling: int) -> tuple[int, int]:
    """How many slots price the job below the ceiling, and the least that it adds to the path in them."""
    line = walk.line
    count = 0
    least = NO_VALUE
    for slot in range(line.length[0] + 1):
        if line.prices[slot] < ceiling:
            count += 1
            least = min(least, line.durations[job, walk.rows[slot]])
    return count, least
