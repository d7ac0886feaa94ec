"""Plans that are valid, and no more: the fixed work alone, and a plan of chance behind it."""

from itertools import pairwise
from random import Random

from tests.support.floor.blocks import Block, Changeover
from tests.support.floor.placing import earliest, facts, in_order, with_latest_changeover
from tests.support.plant_oracle import NEVER, leads


def kept_ways(floor, key):
    """Those that its fixed row leaves open."""
    ways = [way for way in floor.ways[key] if floor.past.keeps(way)]
    return [way for way in ways if way in floor.choices[key]] or ways


def fixed_plan(floor):
    """The fixed work, timed. A row that leaves several ways open takes the first."""
    past, loads = floor.past, {}
    for key in filter(past.fixed.__contains__, past.order):
        mates = [one for one in past.mates(key) if past.reports.get(one) == past.reports.get(key)]
        loads[floor.load(*(kept_ways(floor, one)[0] for one in mates))] = None
    blocks = [*facts(floor, [load for load in loads if load.keys[0] in past.reports])]
    for load in loads:
        if load.keys[0] not in past.reports:
            # A block with no times gives it its place, ahead of the facts that follow it on its machine.
            plan = in_order(floor, [*blocks, Block(load, NEVER, NEVER)])
            blocks.append(_with_planned_changeover(plan, earliest(plan, load)))
    return in_order(floor, blocks)


def some_plan(floor, random=None):
    """A tight plan behind the fixed work."""
    random, plan = random or Random(0), fixed_plan(floor)
    while left := [key for key in floor.operations if key not in plan.of]:
        ready = [key for key in left if all(one in plan.of for one in floor.waits_for[key])]
        if floor.request.get("same_order"):
            ready = [next(key for key in ready if _may_go_next(plan, key[0], left))]
        load = floor.load(random.choice(floor.choices[random.choice(ready)]))
        for key in ready if floor.is_oven(load.machine) else ():
            like = [way for way in floor.choices[key] if (way.machine, way.uses) == (load.machine, load.uses)]
            if like and key not in load.keys and random.random() < 0.7:
                fuller = floor.load(*load.ways, like[0])
                load = load if fuller.flaw() else fuller
        plan = plan.having(with_latest_changeover(plan, earliest(plan, load)))
    return plan


def _may_go_next(plan, job, left):
    """Under same_order: whether all its work can be placed now, and each other job can still follow it."""
    floor = plan.floor
    own = [key for key in left if key[0] == job]
    if any(one[0] != job and one not in plan.of for key in own for one in floor.waits_for[key]):
        return False
    pairs = {(part, key[0]) for key, parts in floor.parts.items() for part in parts}
    for order in plan.orders.values():
        jobs = [block.load.keys[0][0] for block in order]
        pairs |= set(pairwise(jobs))
        waiting = [key for key in left if jobs and floor.choices[key][0].machine == order[0].load.machine]
        pairs |= {(jobs[-1], key[0]) for key in waiting}
    return not any(leads(pairs, other, job) for other in {key[0] for key in left} - {job})


def _with_planned_changeover(plan, block):
    floor, load = plan.floor, block.load
    for row in (floor.past.rows[key] for key in load.keys if block.changeover):
        if "changeover_start" in row:
            start = floor.moment(row["changeover_start"])
            planned = block._replace(changeover=Changeover.at(load, block.changeover.duration, start))
            is_there = plan.free(load) <= start == planned.changeover.start
            if is_there and planned.changeover.end <= block.start and not plan.overload(planned):
                return planned
    return with_latest_changeover(plan, block)
