"""The insertion kernels against the makespan of each sequence, worked out plainly."""

import random

import numpy as np
import pytest

from solvers.core.kernels.jit import kernel
from solvers.flow_shop.insertion import pricing
from solvers.flow_shop.prepared_shop import make_shop
from tests.support.lanes import EDGE_SIZES, LANE_FACTORS, stretched
from tests.support.sequences import makespan, random_shop


@kernel
def reinsert(line, position, slot):
    job = pricing.remove(line, position)
    without = pricing.update_times(line)
    least = pricing.price(line, job)
    pricing.insert(line, job, slot)
    return without, least


@pytest.mark.parametrize("lane", LANE_FACTORS)
@pytest.mark.parametrize("jobs", [1, 2, 7, 8, 9, 15, 16, 17, *EDGE_SIZES])
def test_every_price_is_the_makespan_with_the_job_there(lane, jobs):
    rows = stretched(random_shop(jobs, 4, seed=jobs), lane)
    shop = make_shop(np.array(rows))
    assert shop.narrow.dtype == lane
    draw = random.Random(jobs)
    order = draw.sample(range(jobs), jobs)
    line = pricing.empty_line(shop)
    pricing.fill(line, np.array(order), jobs)
    ends = [(0, jobs - 1), (jobs - 1, 0), (jobs - 1, jobs - 1)]
    for position, slot in ends + [(draw.randrange(jobs), draw.randrange(jobs)) for _ in range(4)]:
        without, least = reinsert(line, position, slot)
        job = order.pop(position)
        expected = [makespan(rows, [*order[:at], job, *order[at:]]) for at in range(jobs)]
        assert line.prices[:jobs].tolist() == expected
        assert (without, least) == (makespan(rows, order), min(expected))
        order.insert(slot, job)
        assert line.sequence.tolist() == order
