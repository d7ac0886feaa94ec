"""Where one load can go, with all else left where it is."""

from tests.support.floor.blocks import Block, Changeover
from tests.support.floor.plan import Plan
from tests.support.plant_oracle import NEVER


def earliest(plan, load):
    """The block with the first start that keeps every rule and the load's place on its machine."""
    ready, duration = plan.ready(load), plan.changeover(load)
    if not duration:
        return _first_run(plan, load, ready)
    run = None
    for moment in plan.chances(load, plan.free(load)):
        changeover = Changeover.at(load, duration, moment)
        if not run or run.start < changeover.end:
            run = _first_run(plan, load, max(ready, changeover.end))
        if not plan.overload(block := run._replace(changeover=changeover)):
            return block
    raise AssertionError(f"{load} fits nowhere.")


def with_latest_changeover(plan, block):
    """It ends at the run's start, or where another takes one of its resources, or it stays."""
    if not block.changeover:
        return block
    load, (duration, start, end) = block.load, block.changeover
    ends = {block.start, *(hold.start for hold in plan.rivals(load) if end < hold.start < block.start)}
    for moment in sorted(ends, reverse=True):
        later = load.changeover_hours.resumed(load.changeover_hours.worked(moment) - duration)
        moved = block._replace(changeover=Changeover.at(load, duration, later))
        if later > start and not plan.overload(moved):
            return moved
    return block


def facts(floor, loads):
    """The blocks of these reported loads. Those under way take their resources by start, and then by row."""
    past, plan = floor.past, Plan(floor)
    rows = {key: (past.starts[key], place) for place, key in enumerate(past.rows)}
    for load in sorted(loads, key=lambda load: min(rows[key] for key in load.keys)):
        start, (moment, remaining) = past.starts[load.keys[0]], past.reports[load.keys[0]]
        blocks = [Block(load, start, moment, resumed=moment)]
        if remaining:
            resumed = map(load.hours.first, plan.chances(load, moment))
            blocks = (Block(load, start, load.hours.end(one, remaining), resumed=one) for one in resumed)
        plan = plan.having(next(block for block in blocks if not plan.overload(block)))
    return plan.blocks


def in_order(floor, blocks):
    """Their plan: the fixed ones in their rows' order, and then the others by start."""
    places = {key: place for place, key in enumerate(floor.past.order) if key in floor.past.fixed}

    def place(block):
        return min(places.get(key, NEVER) for key in block.load.keys), block.start

    return Plan(floor, sorted(blocks, key=place))


def _first_run(plan, load, ready):
    assert ready < NEVER, f"The material of {load} never suffices."
    blocks = (Block.at(load, moment) for moment in plan.chances(load, ready))
    return next(block for block in blocks if not plan.overload(block))
