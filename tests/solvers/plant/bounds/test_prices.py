import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import isotonic_regression

from benchmarks.instances.small_plants import generate
from solvers import Plant
from solvers.core.solver import Solver
from solvers.plant.bounds import prices
from solvers.plant.bounds.price_kernels import make_falling
from tests.support.plant_oracle import optimum
from tests.support.plants import solved, tiny_plants


def priced(request, **options):
    """The bound and its work."""
    plant = Plant(**request, options={"time_limit": 300, "threads": 1, **options})
    instance, search = plant.instance, Solver(plant).search
    search.lower_bound = instance.shop.costs.constant
    work = sum(prices.steps(instance.shop, instance.earliest_ends, instance.horizon, search))
    return instance.value_scale.number(search.lower_bound), work


def adds_over_jobs(request):
    return Plant(**request).instance.shop.costs.adds_over_jobs


@pytest.mark.parametrize("periods", [5, 100])
def test_no_plan_is_below_the_bound(monkeypatch, periods):
    monkeypatch.setattr(prices, "_FEWEST_PERIODS", periods)
    monkeypatch.setattr(prices, "_MOST_PERIODS", periods)

    @settings(max_examples=40)
    @given((tiny_plants(operations=5) | tiny_plants(operations=5, fine=True)).filter(adds_over_jobs))
    def check(request):
        assert priced(request)[0] <= optimum(request)

    check()


@pytest.mark.parametrize("objective", ["tardiness and changeover", "flow time"])
def test_it_gains_on_the_root_bound_for_a_small_share_of_the_work(objective):
    request = generate("four lines", 10, 0, objective)
    bound, work = priced(request, work_limit=2_000_000)
    assert solved(request, algorithm="dispatch").lower_bound < bound <= solved(request).value
    assert work < 100_000


@given(st.lists(st.floats(-9, 9), min_size=1, max_size=9))
def test_the_nearest_falling_prices_are_an_isotonic_regression(figures):
    falling = np.array([figures, figures])
    make_falling(falling, np.zeros(len(figures), np.int64))
    assert falling[1] == pytest.approx(isotonic_regression(figures, increasing=False).x.clip(0))
    assert (np.diff(falling) <= 0).all()
