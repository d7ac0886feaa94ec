"""The rule `same_order`."""

from itertools import pairwise

from tests.support.plant_oracle import is_an_order, leads


def keeps_one_order(plan, is_whole=True):
    """A reported fact is excused where the fixed work alone leaves no order, or the plan is not whole."""
    floor, past = plan.floor, plan.floor.past
    if not floor.request.get("same_order"):
        return True
    orders = [[block.load.keys[0] for block in order] for order in plan.orders.values()]
    parts = {(part, key[0]) for key, own in floor.parts.items() for part in own}
    steps = [step for order in orders for step in pairwise(order) if step[0][0] != step[1][0]]
    pairs = parts | {(one[0], other[0]) for one, other in steps if other not in past.reports}
    reported = {(one[0], other[0]) for one, other in steps if other in past.reports}
    if reported and is_whole:
        forced = parts | {(one[0], other[0]) for one, other in steps if other in past.fixed}
        for order in orders:
            fixed = [key for key in order if key in past.fixed]
            forced |= {(one[0], other[0]) for one in fixed[-1:] for other in order[len(fixed) :]}
        pairs |= {pair for pair in reported if not leads(forced, *pair[::-1])}
    return is_an_order(pairs)
