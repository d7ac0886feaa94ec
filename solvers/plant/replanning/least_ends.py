"""Jobs whose last step is running while an earlier one is still to be planned, as with rework.

Such a job ends with the later of the two. Searches know only the planned work, so the job gets the due date
and the rates under which that work alone gives the same value.
"""

from dataclasses import replace

from solvers.plant.rules.objective import NO_DUE
from solvers.plant.rules.shop import Shop


def with_least_ends(shop: Shop, ends: dict[int, int], now: int) -> tuple[Shop, bool]:
    """`ends` are by job. Also returns whether any job has no such rates, and so is held back instead."""
    if not ends:
        return shop, False
    costs, due, deadline, not_before = (
        shop.costs,
        shop.due.copy(),
        shop.deadline.copy(),
        shop.not_before.copy(),
    )
    tardiness, late, per_end, earliness = (
        rates.copy() for rates in (costs.tardiness, costs.late, costs.end, costs.earliness)
    )
    constant, most_late, is_narrowed = costs.constant, costs.least_max_tardiness, False
    for job, end in ends.items():
        last, late_by = int(shop.first_operation[job + 1]) - 1, end - int(due[job])
        soonest = max(now, int(not_before[last])) + int(shop.shortest[last])
        if soonest >= end:
            continue
        is_late, has_due = late_by > 0, due[job] != NO_DUE
        moves_due = bool(per_end[job] or (is_late and tardiness[job]))
        needs_due = costs.max_tardiness or (not is_late and has_due and (tardiness[job] or late[job]))
        if (moves_due and needs_due) or (earliness[job] and not is_late):
            not_before[last], is_narrowed = end - shop.shortest[last], True
            continue
        constant += costs.excess * max(0, end - int(deadline[job]))
        deadline[job] = max(deadline[job], end)
        if is_late:
            constant += int(late[job]) + int(tardiness[job]) * late_by
            late[job], earliness[job], most_late = 0, 0, max(most_late, late_by)
        if moves_due:
            # Flow time up to this end is a constant, and beyond it is like tardiness.
            constant += int(per_end[job]) * end
            due[job], tardiness[job], per_end[job] = end, tardiness[job] + per_end[job], 0
    costs = replace(
        costs,
        tardiness=tardiness,
        late=late,
        end=per_end,
        earliness=earliness,
        constant=constant,
        least_makespan=max(costs.least_makespan, *ends.values()),
        least_max_tardiness=most_late,
    )
    return replace(shop, due=due, deadline=deadline, not_before=not_before, costs=costs), is_narrowed
