from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.core.values.faults import Refusal
from solvers.core.values.scaling import to_ticks


@given(st.lists(st.tuples(st.integers(0, 10**11), st.integers(0, 6)), min_size=1, max_size=20))
def test_up_to_six_decimals_come_back_exactly(parts):
    exact = [Decimal(digits).scaleb(-places) for digits, places in parts]
    ticks, scale = to_ticks([float(time) for time in exact])
    assert [Decimal(int(tick) * scale.numerator) / scale.denominator for tick in ticks] == exact
    assert not scale.rounded


def test_a_tick_is_the_longest_common_one():
    ticks, scale = to_ticks([1.5, 4.5, 0, 6])
    assert ticks.tolist() == [1, 3, 0, 4]
    assert [repr(number) for number in scale.numbers(ticks)] == ["1.5", "4.5", "0", "6"]


def test_a_tenth_and_two_tenths_make_three():
    ticks, scale = to_ticks([0.1, 0.2])
    assert scale.number(ticks.sum()) == 0.3


@pytest.mark.parametrize("whole", [0, 10**9])
def test_more_decimals_are_rounded_with_a_warning(whole):
    ticks, scale = to_ticks([whole, 0.12345678])
    assert scale.number(ticks[1]) == 0.123457
    assert "rounded" in scale.warnings(0)[0]


def test_a_large_whole_number_stays_exact_beside_a_float():
    ticks, scale = to_ticks([2**53 + 1, 2.0])
    assert scale.numbers(ticks) == [2**53 + 1, 2]


@pytest.mark.parametrize("times", [[2**62, 1], [2**62] * 4, [2**61, 0.5], [10**12] * 5 + [0.000001]])
def test_a_sum_past_64_bits_is_refused(times):
    with pytest.raises(Refusal, match=r"2\^62"):
        to_ticks(times)
