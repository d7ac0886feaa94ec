"""A binary min-heap in the first `size` cells of an array."""

from solvers.core.arrays import Ints
from solvers.core.jit import helper


@helper
def push(heap: Ints, size: int, key: int) -> None:
    """Add a key to a heap of `size` keys."""
    at = size
    while at > 0 and heap[(at - 1) >> 1] > key:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = key


@helper
def pop(heap: Ints, size: int) -> int:
    """Take the least key from a heap of `size` keys."""
    least: int = heap[0]
    last = size - 1
    key = heap[last]
    at = 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += heap[child + 1] < heap[child]
        if heap[child] >= key:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = key
    return least
