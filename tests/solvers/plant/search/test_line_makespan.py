"""The tables and the beam for a plain line's makespan, against the plain timing."""

from random import Random

import numpy as np
import pytest

from solvers.plant.search.incumbent import Incumbent
from solvers.plant.search.line.makespan import beam_search
from solvers.plant.search.line.makespan.times import times_of
from tests.solvers.plant.search.test_walks import plain_plant, started


def test_a_window_has_the_whole_lines_makespan_from_either_end():
    for seed in range(6):
        instance, _ = started(plain_plant("insertion", Random(seed), 5))
        shop, sequence = instance.shop, np.random.default_rng(seed).permutation(5)
        value = instance.value(shop.plan(shop.operations_of(sequence), np.arange(shop.operations)))
        for first in range(5):
            for end in range(first + 1, 6):
                window, order = times_of(shop).window(sequence, first, end), np.arange(end - first)
                assert shop.costs.by_makespan(window.makespan(order)) == value
                assert shop.costs.by_makespan(window.mirrored().makespan(order[::-1])) == value


@pytest.mark.parametrize("longest", [8, 40])
@pytest.mark.parametrize("changeover", [None, 0, 10**9])
def test_the_beam_alone_betters_the_dispatched_plan(monkeypatch, longest, changeover):
    monkeypatch.setattr(beam_search, "_MOST_JOBS", longest)
    sent = plain_plant("insertion", Random(1), 35)
    if changeover == 0:
        sent["changeovers"] = [table | {"durations": [[0] * 3] * 3} for table in sent["changeovers"]]
    elif changeover:
        sent["changeovers"][1]["durations"][0][1] = changeover
    instance, search = started(sent, work_limit=25_000)
    beam = beam_search.BeamSearch(instance.shop, times_of(instance.shop), Incumbent(instance.shop, search), 0)
    search.run(beam.steps(search.budget.remaining))
    assert instance.value(search.plan) == search.value < instance.dispatched.value
