import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.flow_shop.bounds import johnson_order
from tests.support.sequences import makespan, optimum


@pytest.mark.parametrize("unit", [1, 2**58, 1.0, 0.1, 1e-9, 1e30])
def test_johnsons_order_is_the_same_in_any_unit(unit):
    # Jobs 4 and 2 are shorter on the first machine. The others go by the second, and 0 ties with 5.
    first, second = np.array([[9, 8, 3, 7, 1, 2], [2, 5, 4, 7, 6, 2]]) * unit
    assert johnson_order(first, second).tolist() == [4, 2, 3, 1, 0, 5]


@given(st.lists(st.lists(st.integers(0, 40), min_size=2, max_size=2), min_size=1, max_size=5))
def test_johnsons_order_is_optimal_on_fractions(eighths):
    assert makespan(eighths, johnson_order(*np.array(eighths).T / 8)) == optimum(eighths)
