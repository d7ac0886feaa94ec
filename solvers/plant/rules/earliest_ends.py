"""How early each operation could end if its job, with its parts, had the plant to itself."""

from solvers.plant.rules.open_time import PastTheLimit
from solvers.plant.rules.precedence import in_order
from solvers.plant.rules.shop import Shop


def earliest_ends(shop: Shop) -> list[int]:
    """[operation]. No schedule ends one sooner: changeovers are left out, and no machine is ever taken."""
    first_operation, first_choice = shop.first_operation.data, shop.first_choice.data
    machines, durations, waits = shop.machine.data, shop.duration.data, shop.wait.data
    unbroken, free_from = shop.unbroken.data, shop.free_from.data
    shortest = shop.shortest.tolist()
    ends = [0] * shop.operations
    for job in in_order(shop.after):
        ready = max(
            [int(shop.release[job]), *(ends[first_operation[part + 1] - 1] for part in shop.after[job])]
        )
        for operation in range(first_operation[job], first_operation[job + 1]):
            ready += waits[operation]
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
            ready = ends[operation] = best
    return ends
