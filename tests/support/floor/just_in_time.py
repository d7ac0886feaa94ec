"""Where earliness counts, no work could start later."""

from math import gcd

from tests.support.floor.blocks import Block
from tests.support.floor.schedule import check_blocks
from tests.support.floor.terms import breaches, job_ends, times, value
from tests.support.plant_oracle import number


def check_late(plan):
    """No load can take its next start and keep every rule, limit and date, the value, and the final ends."""
    floor = plan.floor
    # A start_calendar has no last open moment, so there the step is the grid that the plan's times lie on.
    grid = gcd(*(moment for block in plan.blocks for moment in (block.start, block.end)))
    for block in plan.blocks:
        if block.load.keys[0] not in floor.past.fixed:
            step = grid if "start_calendar" in floor.machines[block.load.machine] else floor.tick
            later = Block.at(block.load, block.start + step, block.changeover)
            is_free = _costs_nothing(plan, plan.having(later))
            assert not is_free, f"{block.load}: it could start later, at {number(later.start)}"


def _costs_nothing(plan, moved):
    try:
        check_blocks(moved)
    except AssertionError:
        return False
    before = _overruns(plan)
    passes_more = any(by > before.get(limit, 0) for limit, by in _overruns(moved).items())
    return _final_ends(moved) == _final_ends(plan) and value(moved) <= value(plan) and not passes_more


def _overruns(plan):
    """By how much each limit and each due date is passed."""
    floor, (starts, ends) = plan.floor, times(plan)
    last = job_ends(floor, ends)
    return breaches(floor, starts, ends) | {name: last[name] - due for name, due in floor.due.items()}


def _final_ends(plan):
    floor, (_, ends) = plan.floor, times(plan)
    parts = {part for own in floor.parts.values() for part in own}
    return {name: end for name, end in job_ends(floor, ends).items() if name not in parts}
