"""A value below which no plan can be that goes on from a part of one."""

from tests.support.floor import terms
from tests.support.floor.batches import overlaps
from tests.support.floor.blocks import Block
from tests.support.floor.events import is_timed
from tests.support.plant_oracle import NEVER


def bound(plan, clock, last, order):
    """In millionths: the bound, and the same less what a later start of the load `last` could save.

    Each operation that is left, in the `order` of the routes, is timed from `clock` on as if it were alone.
    """
    floor, (starts, ends) = plan.floor, terms.times(plan)
    for key in order:
        if not is_timed(plan, key):
            starts[key], ends[key] = _soonest(plan, key, clock, starts, ends)
    job_ends = terms.job_ends(floor, ends)
    sure = terms.of_ends(floor, job_ends) | terms.of_choices(plan) | {"excess": 0, "earliness": 0}
    savable = {"excess": 0, "earliness": 0}
    for (key, limit), by in terms.breaches(floor, starts, ends).items():
        if limit != "max_wait":
            sure["excess"] += by
        elif is_timed(plan, before := floor.earlier[key][-1]):
            (savable if before in last.keys else sure)["excess"] += by
    for job in floor.just_in_time:
        if is_timed(plan, key := floor.routes[job][-1]):
            (savable if key in last.keys else sure)["earliness"] += terms.earliness(floor, job, job_ends[job])
    least = terms.weighted(floor, sure)
    return least + terms.weighted(floor, savable), least


def _soonest(plan, key, clock, starts, ends):
    floor, wait = plan.floor, plan.floor.wait[key]
    moments = [clock, floor.now, floor.own_release.get(key, 0), floor.pin.get(key, 0)]
    moments += [ends[floor.routes[part][-1]] + wait for part in floor.parts[key]]
    least_end = 0
    if not floor.earlier[key]:
        moments.append(floor.first_wait_from[key[0]] + wait)
    elif _may_overlap(floor, before := floor.earlier[key][-1], key):
        moments.append(min(starts[before], clock) if before in floor.past.reports else starts[before])
        least_end = ends[before]
    else:
        moments.append(ends[before] + wait)
    ready = max(moments)
    if begun := plan.of.get(key):
        blocks = [Block.at(begun.load, max(ready, begun.changeover.end))]
    else:
        loads = map(floor.load, floor.choices[key])
        blocks = [Block.at(load, max(ready, _free(plan, load))) for load in loads]
    return min(block.start for block in blocks), max(least_end, min(block.end for block in blocks))


def _may_overlap(floor, before, key):
    return "transfer_quantity" in floor.operations[before] and any(
        overlaps(floor, before, one, other)
        for one in {way.machine for way in floor.ways[before]}
        for other in {way.machine for way in floor.ways[key]}
    )


def _free(plan, load):
    """When its machine could have done its present work, and the load's setup."""
    order = plan.orders[load.machine]
    ends = [block.end if block.end < NEVER else block.changeover.end + block.load.run for block in order]
    return max([0, *ends]) + load.setup
