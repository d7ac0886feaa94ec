"""Finding small keys in the first cells of an array, without allocating: a min-heap, and selection."""

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper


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


@helper
def select(values: Ints, count: int, rank: int) -> int:
    """Hoare's selection: the value of that rank, which ends up with no greater one before it."""
    low = 0
    high = count - 1
    while low < high:
        pivot = values[rank]
        left = low
        right = high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return int(values[rank])
