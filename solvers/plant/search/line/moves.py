"""Draws a move on a line: two blocks of jobs, of which one may be empty, change places."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import below, uniform
from solvers.core.kernels.records import item
from solvers.core.kernels.vectors import at, put
from solvers.plant.search.guide import mostly_small
from solvers.plant.search.line.positions import Positions
from solvers.plant.search.packing import Packed

_NEAR, _FAR = 16, 256
"""How many positions away most moves go, and the others."""
_ANYWHERE = 4
"""One move in so many is drawn with no regard to what a delay costs there."""
_LONGEST_BLOCK = 8
_LONGEST_BATCH = 24


@helper
def _is_kin(plant: Packed, line: Positions, position: int, operation: int) -> bool:
    """Whether the job at a position has an operation of the same family on the same machine."""
    if not 0 <= position < len(line.sequence):
        return False
    job = item(plant.jobs, at(line.sequence, position))
    for other in range(job.first_operation, job.last_operation + 1):
        if line.by_family[1, other] == line.by_family[1, operation]:
            return True
    return False


@helper
def _batch_edge(plant: Packed, line: Positions, position: int, operation: int, direction: int) -> int:
    for _ in range(_LONGEST_BATCH):
        if not _is_kin(plant, line, position + direction, operation):
            break
        position += direction
    return position


@helper
def _relative(plant: Packed, line: Positions, operation: int, first: int, end: int) -> int:
    """The position of a job outside the block with the operation's family, the nearest of a few; or −1."""
    low, high = line.by_family[1, operation], line.by_family[2, operation]
    found, distance = -1, len(line.sequence)
    for _ in range(min(high - low, 4 + below(line.random, 24))):
        other = item(plant.operations, line.by_family[0, low + below(line.random, high - low)])
        position = item(line.jobs, other.job).position
        if not first <= position < end and abs(position - first) < distance:
            found, distance = position, abs(position - first)
    return found


@helper
def _keeps_order(plant: Packed, line: Positions, low: int, high: int) -> bool:
    """Leaves the positions as they were."""
    keeps = True
    for position in range(low, high):
        item(line.jobs, at(line.trial, position)).position = position
    for position in range(low, high):
        job = item(plant.jobs, at(line.trial, position))
        for link in range(job.first_earlier, job.first_later):
            keeps &= item(line.jobs, at(plant.links, link)).position < position
    for position in range(low, high):
        item(line.jobs, at(line.sequence, position)).position = position
    return keeps


@helper
def _draw_position(line: Positions) -> int:
    """Mostly one where a delay costs much."""
    low, high = 0, len(line.sequence)
    if below(line.random, _ANYWHERE):
        # The flows fall along the line, and the first position below a drawn share of them ends the range.
        least = uniform(line.random) ** 2 * item(line.totals, 0).flow
        while high - low > 1:
            middle = (low + high) >> 1
            is_above = item(line.totals, middle // line.stride).flow >= least
            low, high = (middle, high) if is_above else (low, middle)
    return below(line.random, high)


@helper
def _draw_operation(plant: Packed, line: Positions, position: int) -> int:
    """Mostly one that has changeovers: only those say what a batch is."""
    job = item(plant.jobs, at(line.sequence, position))
    for _ in range(6):
        operation = job.first_operation + below(line.random, job.last_operation + 1 - job.first_operation)
        if item(plant.choices, operation).row:
            break
    return int(operation)


@helper
def draw_move(plant: Packed, line: Positions) -> tuple[int, int, bool]:
    """Writes it into the trial. Returns the range of positions that it changes, and whether it is allowed."""
    random, count = line.random, len(line.sequence)
    bits, operation = below(random, 1 << 30), _draw_operation(plant, line, _draw_position(line))
    first = last = int(item(line.jobs, item(plant.operations, operation).job).position)
    kind, exchange, forwards = bits & 7, (bits >> 3) & 3 == 0, (bits >> 5) & 1
    if kind == 4 or kind == 5:
        first = _batch_edge(plant, line, first, operation, -1)
    if kind == 5 or kind == 6:
        last = _batch_edge(plant, line, last, operation, 1)
    if kind == 7:
        last = min(last + mostly_small(random, _LONGEST_BLOCK), count - 1)
    end = last + 1
    other = _relative(plant, line, operation, first, end) if (bits >> 6) & 3 == 0 else -1
    if other < 0:
        distance = mostly_small(random, min(count, _NEAR if (bits >> 8) & 7 else _FAR))
        other = last + distance if forwards else first - distance
        if not 0 <= other < count:
            return 0, 0, False
    other_first = other + (forwards and not exchange)
    other_end = other_first + exchange
    if exchange and (bits >> 11) & 1:
        other_end = min(other_first + end - first, count)
    if other_first < first or other_end == first:
        first, end, other_first, other_end = other_first, other_end, first, end
    if other_first < end or (other_first == end and not exchange):
        return 0, 0, False
    position = first
    for low, high in ((other_first, other_end), (end, other_first), (first, end)):
        for source in range(low, high):
            put(line.trial, position, at(line.sequence, source))
            position += 1
    return first, other_end, len(plant.links) == 0 or _keeps_order(plant, line, first, other_end)
