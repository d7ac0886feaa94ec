"""The edges of transfer batches, in ticks of work."""

from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.shop import Shop


def overlaps(shop: Shop, operation: int, machine: int, machine_before: int) -> bool:
    """Whether an operation gets its pieces in batches, on these machines for it and the one before."""
    return bool(
        shop.batches[operation] > 1 and not shop.capacity[machine] and not shop.capacity[machine_before]
    )


def leaving_edges(shop: Shop, operation: int, run: int) -> list[int]:
    """For the run before an operation: its work by the time that each batch leaves."""
    part, whole = shop.batch_share[operation].tolist()
    return [*(-(-run * part * batch // whole) for batch in range(1, shop.batches[operation])), run]


def beginning_edges(shop: Shop, operation: int, run: int) -> list[int]:
    """For an operation's run: its work before it begins each batch."""
    part, whole = shop.batch_share[operation].tolist()
    return [run * part * batch // whole for batch in range(shop.batches[operation])]


def done_by(time: OpenTime, start: int, edges: list[int]) -> list[int]:
    """When so much work is done. Before the origin there is no calendar, and all time counts as open."""
    begun, early = time.open_before(start), max(0, -start)
    return [start + edge if edge <= early else time.run(begun, edge - early, False)[1] for edge in edges]
