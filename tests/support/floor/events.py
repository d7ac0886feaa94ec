"""What can happen next in a plan that is built in the order of time.

An event is the start of a run, or of a changeover that holds resources. From such a changeover until its
run is placed, its block starts and ends at NEVER, and so keeps its machine and what it needs for `both`.

Among the best schedules, take one with the least sum of its events' times. None of its events could be
earlier alone, unless its lateness pays. So these are all the events that need be tried:

- Each at the first moment that the events before it allow. If that is before the last of them, it belongs
  in another order of the events. All later holds begin later, so only those begun so far can be in its way.
- The same from each moment at which fixed work takes a resource, since those are events too.
- A run whose lateness can pay, at every multiple of the finest decimal place.
"""

from itertools import combinations, product

from tests.support.floor.blocks import Block, Changeover
from tests.support.floor.ways import of_changeover
from tests.support.plant_oracle import NEVER


def all_loads(floor):
    """Each choice of each operation that is not fixed, and each set of them that an oven could take."""
    free = [key for key in floor.operations if key not in floor.past.fixed]
    loads = [floor.load(way) for key in free for way in floor.choices[key]]
    for oven in filter(floor.is_oven, floor.machines):
        ways = {key: [way for way in floor.choices[key] if way.machine == oven] for key in free}
        for keys in (keys for size in range(2, len(free) + 1) for keys in combinations(free, size)):
            if not any(one in floor.waits_for[key] for key in keys for one in keys):
                like = [own for own in product(*map(ways.get, keys)) if len({way.uses for way in own}) == 1]
                loads += [floor.load(*own) for own in like if not floor.load(*own).flaw()]
    return loads


def is_timed(plan, key):
    return key in plan.of and plan.of[key].start < NEVER


def next_events(plan, load, clock, latest):
    """Rows of (moment, block) for the load's next event from `clock` on, each row in the order of time.

    `latest` gives the last start that is worth trying for the sake of a `max_wait`.
    """
    begun = plan.of.get(load.keys[0])
    if begun and begun.load is load and begun.start == NEVER:
        changeover = begun.changeover
    elif any(key in plan.of for key in load.keys) or (free := plan.free(load)) == NEVER:
        return
    elif not (duration := plan.changeover(load)):
        changeover = None
    elif not of_changeover(load.uses):
        changeover = Changeover.at(load, duration, free)
    else:

        def changing(moment):
            return Block(load, NEVER, NEVER, Changeover.at(load, duration, moment))

        yield from ([event] for event in _first_events(plan, load, changing, free, clock))
        return
    if not all(is_timed(plan, one) for key in load.keys for one in plan.floor.waits_for[key]):
        return
    if (ready := max(plan.ready(load), changeover.end if changeover else 0)) >= NEVER:
        return

    def running(moment):
        return Block.at(load, moment, changeover)

    yield from ([event] for event in _first_events(plan, load, running, ready, clock))
    yield _late_runs(plan, load, running, max(ready, clock), latest)


def _moment(block):
    return block.start if block.start < NEVER else block.changeover.start


def _fits(plan, block, clock):
    return not plan.overload(block, until=max(_moment(block), clock) + 1)


def _first_events(plan, load, block_at, ready, clock):
    fixed = {hold.start for hold in plan.rivals(load) if max(ready, clock) < hold.start}
    for since in (ready, *sorted(fixed)):
        blocks = map(block_at, plan.chances(load, since))
        block = next((block for block in blocks if _fits(plan, block, clock)), None)
        if block and _moment(block) >= clock:
            yield _moment(block), block


def _late_runs(plan, load, block_at, moment, latest):
    floor = plan.floor
    is_awaited = any(floor.earlier[key][-1] in load.keys for key in floor.max_wait)
    dues = [floor.due[job] for job in floor.just_in_time if floor.routes[job][-1] in load.keys]
    until = latest(plan) if is_awaited else -1
    is_early = bool(dues)
    while is_early or moment <= until:
        block = block_at(moment)
        if _fits(plan, block, block.start):
            yield block.start, block
            is_early = is_early and block.end < max(dues)
        elif is_early and block.start > latest(plan):
            return
        moment = block.start + floor.tick
