"""The moves that are worth pricing around one job, and a random one."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, routine
from solvers.core.kernels.random import Random, below
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import at
from solvers.plant.search.parallel.alike.chain import Chain

_MOVE = layout(wide="a b c d")
_SUCCESSORS = 8
_LONGEST_SWAP = 3
_NEAR = 6


class Moves(NamedTuple):
    listed: Records
    successors: Ints
    """[job, rank]: the jobs with the shortest changeovers after it. None if there are no changeovers."""
    reach: int
    """Between machines, blocks and tails change places only if they begin within this time."""
    longest_kick: int
    most_changeover: int
    """A move that adds more is not priced."""


def make_moves(chain: Chain, longest_kick: int, most_changeover: int) -> Moves:
    size, jobs = len(chain.order), chain.jobs
    lengths = chain.changeovers.reshape(size, size)[:jobs, :jobs].astype(float)
    count = min(_SUCCESSORS, jobs - 1) if lengths.any() else 0
    np.fill_diagonal(lengths, np.inf)
    # Among equals, as within a family, those that are due at about the same time.
    due = chain.nodes["due"][:jobs].astype(float)
    successors = np.lexsort((np.abs(due[:, None] - due), lengths))[:, :count].copy()
    room = size * (2 * _SUCCESSORS + 12) + 2 * _SUCCESSORS * _LONGEST_SWAP**2
    reach = int(chain.nodes["duration"][:jobs].mean())
    return Moves(records(_MOVE, room), successors, reach, longest_kick, most_changeover)


@helper
def _add(chain: Chain, moves: Moves, count: int, a: int, b: int, c: int, d: int) -> int:
    """Lists it, unless the stretches overlap or hold a head. Returns the new count."""
    if c < a or d < b:
        a, b, c, d = c, d, a, b
    if a < 1 or b > c or (b == c and (a == b or c == d)) or d >= len(chain.order):
        return count
    move = item(moves.listed, count)
    move.a, move.b, move.c, move.d = a, b, c, d
    return count + int((b <= item(chain.links, a - 1).stop) & (d <= item(chain.links, c - 1).stop))


@helper
def _new_join(chain: Chain, before: int, after: int) -> int:
    """The changeover that it adds to put the node at one position right before that at another."""
    link = item(chain.links, after)
    added: int = (
        at(chain.changeovers, at(chain.order, before) * len(chain.order) + link.node) - link.changeover
    )
    return added


@helper
def _add_shift(chain: Chain, moves: Moves, count: int, low: int, high: int, cut: int) -> int:
    """For a stretch with no head and a place outside it. Most add too much, which takes no branch to see."""
    move, is_back = item(moves.listed, count), cut < low
    move.a, move.b = (cut, cut) if is_back else (low, high)
    move.c, move.d = (low, high) if is_back else (cut, cut)
    added = _new_join(chain, cut - 1, low) + _new_join(chain, high - 1, cut) + _new_join(chain, low - 1, high)
    return count + int(added <= moves.most_changeover)


@helper
def _list_joins(chain: Chain, moves: Moves, count: int, cut: int, other: int) -> int:
    """Those that bring the job at `other` right behind the one before `cut`."""
    for end in range(other + 1, min(item(chain.links, other).stop, cut - 1 if other < cut else 2**31) + 1):
        count = _add_shift(chain, moves, count, other, end, cut)
    # Further back on the same machine, these would be the same exchanges again.
    low, is_new = cut - 1, other > cut or item(chain.links, other).stop < cut
    while is_new and at(chain.order, low) < chain.jobs:
        count = _add_shift(chain, moves, count, low, cut, other)
        low -= 1
    for own in range(1, _LONGEST_SWAP + 1):
        for theirs in range(1, _LONGEST_SWAP + 1):
            count = _add(chain, moves, count, cut, cut + own, other, other + theirs)
            count = _add(chain, moves, count, cut - own, cut, other - theirs, other)
    return count


@routine
def list_moves(chain: Chain, moves: Moves, job: int) -> int:
    """Returns how many."""
    here, count = item(chain.nodes, job).position, 0
    before = item(chain.links, here - 1)
    for rank in range(moves.successors.shape[1]):
        other = item(chain.nodes, moves.successors[job, rank]).position
        if other != here + 1:
            count = _list_joins(chain, moves, count, here + 1, other)
    for other in range(1, len(chain.order)):
        link = item(chain.links, other - 1)
        for length in range(2):
            count = _add(chain, moves, count, here, here + 1, other, other + length)
        if link.stop != before.stop and abs(link.end - before.end) <= moves.reach:
            for own, theirs in ((before.stop - here, link.stop - other), (2, 0), (2, 1), (1, 2), (2, 2)):
                count = _add(chain, moves, count, here, here + own, other, other + theirs)
    return count


@routine
def draw_move(chain: Chain, moves: Moves, random: Random) -> bool:
    """Lists one, unless it has no luck."""
    for _ in range(50):
        first = 1 + below(random, len(chain.order) - 1)
        end = first + 1 + below(random, moves.longest_kick)
        other = 1 + below(random, len(chain.order) - 1)
        if moves.successors.shape[1] and below(random, 2):
            other = end + below(random, _NEAR)
        if _add(chain, moves, 0, first, end, other, other + 1 + below(random, moves.longest_kick)):
            return True
    return False
