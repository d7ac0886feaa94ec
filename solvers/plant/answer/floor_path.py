"""What an operation's start hung on, under the floor rules."""

from solvers.plant.answer.obstacles import Obstacles
from solvers.plant.floor import batches
from solvers.plant.replanning.rows import waits_for
from solvers.plant.rules.shop import NONE


def steps_before(obstacles: Obstacles, operation: int) -> list[int]:
    """The operation that it waited for, if any. If its load waited for another member, that comes first."""
    schedule = obstacles.schedule
    shop, leader, machine = schedule.shop, schedule.times.leader, schedule.machine.item(operation)
    time, own = shop.open_times[machine], schedule.lists[machine]
    load = own[leader[own] == leader[operation]].tolist() if shop.capacity[machine] else [operation]
    allowed = {one: _allowed(obstacles, one) for one in load}
    member = max(load, key=lambda one: (allowed[one][0], one == operation))
    ready, earlier = allowed[member]
    steps = [one for one in (member, earlier) if one not in (operation, NONE)]
    reached, free = time.open_before(ready), obstacles.free.item(operation)
    by_machine = time.open_before(free) + schedule.changeover.item(leader[operation])
    # Where both are just in time, the operation before it in its job may have been put off for it.
    is_put_off = shop.holds_back or earlier == NONE
    if by_machine > reached or (by_machine == reached and is_put_off):
        previous = schedule.previous.item(operation)
        if previous != NONE and time.open_before(free) == time.open_before(schedule.free.item(operation)):
            steps = [previous]
        elif by_machine > reached:
            steps = []
    reached = max(reached, by_machine)
    for until, resource, freed_at in obstacles.before_start(leader.item(operation), ready):
        reached = until
        if freed_at != NONE and (holder := obstacles.holder(resource, freed_at)) != NONE:
            steps = [holder]
    return steps if reached >= time.open_before(schedule.start.item(operation)) else []


def _allowed(obstacles: Obstacles, operation: int) -> tuple[int, int]:
    """The first start that its job, parts and materials allow, with the operation that sets it, or NONE."""
    schedule, shop = obstacles.schedule, obstacles.schedule.shop
    moment = max(one.item(operation) for one in (shop.not_before, obstacles.stocked, obstacles.fixed_from))
    found, time = (moment, NONE), shop.open_times[schedule.machine[operation]]
    for earlier in reversed(waits_for(shop, operation)):
        moment = schedule.ended.item(earlier) + shop.wait.item(operation)
        is_route = shop.job_of[earlier] == shop.job_of[operation]
        if is_route and batches.overlaps(shop, operation, *schedule.machine[[operation, earlier]].tolist()):
            moment = min(moment, _never_dry_from(obstacles, operation))
        if time.open_before(moment) >= time.open_before(found[0]):
            found = moment, earlier
    return found


def _never_dry_from(obstacles: Obstacles, operation: int) -> int:
    schedule, shop = obstacles.schedule, obstacles.schedule.shop
    before, wait = operation - 1, shop.wait.item(operation)
    if (row := obstacles.fixed.get(before)) and row.is_fact:
        return schedule.start.item(operation)
    run_before, run = shop.duration[schedule.times.choice[[before, operation]]].tolist()
    leaving = batches.leaving_edges(shop, operation, run_before)
    left = batches.done_by(schedule.demands[before].run_time, schedule.start.item(before), leaving)
    time, edges = schedule.demands[operation].run_time, batches.beginning_edges(shop, operation, run)
    begun = max(time.open_before(moment + wait) - edge for moment, edge in zip(left, edges, strict=True))
    return time.moment_of(begun)
