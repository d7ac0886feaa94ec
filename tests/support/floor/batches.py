"""Transfer batches."""

from fractions import Fraction
from math import ceil

from tests.support.plant_oracle import exact

MOST = 100


def overlaps(floor, key, machine, next_machine):
    """Whether the job's next operation may start before this one ends."""
    if "transfer_quantity" not in floor.operations[key]:
        return False
    return not floor.is_oven(machine) and not floor.is_oven(next_machine) and len(shares(floor, key)) > 2


def shares(floor, key):
    """The share of the pieces at each batch's edge, from 0 to 1."""
    share = exact(floor.operations[key]["transfer_quantity"]) / exact(floor.jobs[key[0]].get("quantity", 1))
    share = max(share, Fraction(1, MOST))
    return [min(1, batch * share) for batch in range(ceil(1 / share) + 1)]


def never_dry(floor, giver, taker):
    """The first start from which the load `taker` need not wait for a batch of the block `giver`."""
    edges, tick, wait = shares(floor, giver.load.keys[0]), floor.tick, floor.wait[taker.keys[0]]
    leaves = [_leaves(floor, giver, ceil(giver.load.run * share / tick) * tick) for share in edges[1:-1]]
    begins = [taker.run * share // tick * tick for share in edges[:-1]]
    # Until a batch is there, the taker may have had no more open time than the batches before it take.
    idle = max(
        taker.hours.worked(left + wait) - work
        for left, work in zip([*leaves, giver.end], begins, strict=True)
    )
    return taker.hours.resumed(idle)


def _leaves(floor, block, work):
    hours, report = block.load.hours, floor.past.reports.get(block.load.keys[0])
    planned = hours.end(block.start, work)
    if not report:
        return planned
    if report.remaining is not None and (more := report.remaining - (block.load.run - work)) > 0:
        return hours.end(block.resumed, more)
    return min(report.moment, planned)
