"""How early each operation could end if its job, with its parts, had the plant to itself."""

from contextlib import suppress

from solvers.plant.rules.open_time import PastTheLimit
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop


def earliest_ends(shop: Shop) -> list[int]:
    """[operation]. No schedule ends one sooner: changeovers are left out, and no machine is ever taken."""
    first_operation, first_choice = shop.first_operation.data, shop.first_choice.data
    machines, durations, waits = shop.machine.data, shop.duration.data, shop.wait.data
    unbroken, free_from = shop.unbroken.data, shop.free_from.data
    ends = [0] * shop.operations
    for job in in_order(shop.after):
        ready = max(
            [int(shop.release[job]), *(ends[first_operation[part + 1] - 1] for part in shop.after[job])]
        )
        for operation in range(first_operation[job], first_operation[job + 1]):
            ready += waits[operation]
            best, tried = 2**63, None
            for choice in range(first_choice[operation], first_choice[operation + 1]):
                time, duration = shop.open_times[machines[choice]], durations[choice]
                start = max(ready, free_from[machines[choice]])
                if start + duration < best and tried != (tried := (time, start, duration)):
                    with suppress(PastTheLimit):
                        best = min(best, time.run(time.open_before(start), duration, unbroken[operation])[1])
            ready = ends[operation] = best
    return ends
