"""Against plain loops over every tick."""

from random import Random

import numpy as np
import pytest

from solvers.plant.rules.open_time import OpenTime, PastTheLimit, merged, without


def periods(random, count, until, longest):
    starts = [random.randint(-3, until) for _ in range(count)]
    return np.array([[start, start + random.randint(0, longest)] for start in starts], np.int64).reshape(
        -1, 2
    )


def ticks(listed):
    return {tick for start, end in listed.tolist() for tick in range(max(0, start), end)}


def test_periods_without_others():
    for seed in range(300):
        random = Random(seed)
        kept, removed = (periods(random, random.randint(0, 6), 40, 9) for _ in range(2))
        left = without(merged(kept), removed, 35)
        assert ticks(left) == (ticks(kept) - ticks(removed)) & set(range(35))
        assert left.tolist() == merged(left).tolist()


@pytest.mark.parametrize("seed", range(5))
def test_unbroken_work_finds_the_nearest_long_stretch_among_many_short_ones(seed):
    random, until = Random(seed), 3_000
    short = [[start, start + random.randint(1, 3)] for start in range(0, until, 5)]
    opened = merged(np.concatenate([short, periods(random, 4, until, 30)]))
    time = OpenTime(lambda reach: without(opened, opened[:0], reach), 100, until)
    is_open = ticks(opened) & set(range(until))
    for duration in (2, 4, 9, 15, 99):
        starts = [start for start in range(until) if is_open.issuperset(range(start, start + duration))]
        for moment in sorted(random.sample(range(until), 40)):
            count = time.open_before(moment)
            earlier = [(start, start + duration) for start in starts if start + duration <= moment]
            assert time.run_back(count, duration, True) == max(earlier, default=None)
            if later := [start for start in starts if start >= moment]:
                assert time.run(count, duration, True)[:2] == (later[0], later[0] + duration)
            else:
                with pytest.raises(PastTheLimit):
                    time.run(count, duration, True)
