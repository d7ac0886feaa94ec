"""How early each operation could end if its job, with its parts, had the plant to itself."""

from solvers.plant.rules.features import BASIC, FLOOR_RULES
from solvers.plant.rules.open_time import FOREVER, PastTheLimit
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop


def earliest_ends(shop: Shop) -> list[int]:
    """[operation]. No schedule ends one sooner: changeovers and resources are left out, and no machine is
    taken.
    """
    assert shop.keeps_to(BASIC | FLOOR_RULES)
    first_operation, first_choice = shop.first_operation.data, shop.first_choice.data
    machines, durations, waits = shop.machine.data, shop.duration.data, shop.wait.data
    unbroken, free_from = shop.unbroken.data, shop.free_from.data
    shortest, not_before, batches = shop.shortest.tolist(), shop.not_before.data, shop.batches.data
    ends = [0] * shop.operations
    for job in in_order(shop.predecessors):
        end = start_before = -FOREVER
        for operation in range(first_operation[job], first_operation[job + 1]):
            parts = (ends[first_operation[part + 1] - 1] for part in shop.parts.get(operation, ()))
            # With transfer batches it may start once the one before has, but it still ends after that one.
            ready = max([start_before if batches[operation] > 1 else end, *parts]) + waits[operation]
            start_before = ready = max(ready, not_before[operation])
            best, tried = 2**63, None
            for choice in range(first_choice[operation], first_choice[operation + 1]):
                machine, duration = machines[choice], durations[choice]
                start = free_from[machine] if free_from[machine] > ready else ready
                time = shop.open_times[machine]
                if start + duration >= best or tried == (time, start, duration):
                    continue
                tried = time, start, duration
                try:
                    best = min(best, time.run(time.open_before(start), duration, unbroken[operation])[1])
                except PastTheLimit:
                    continue
                if best == ready + shortest[operation]:
                    break
            end = ends[operation] = max(best, end + waits[operation] + 1)
    return ends
