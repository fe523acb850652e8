from math import gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import solve
from certify.problems import WindowsScheduling
from certify.problems.tuned.period_digits import PeriodDigits

EXPONENTS = st.sampled_from([0, 1, 2, 3, 40, 41, 90])
PERIODS = st.builds(lambda a, b, c: 2**a * 6**b * 35**c, EXPONENTS, EXPONENTS, EXPONENTS)


@given(st.lists(PERIODS, min_size=2, max_size=4), st.integers(0), PERIODS)
def test_digits_give_the_time_back_and_tell_collisions(periods, time, gap):
    digits = PeriodDigits(periods)

    def of(time, positions):
        return [time // digits.places[i] % digits.ranges[i] for i in positions]

    for period in periods:
        assert digits.time(period, of(-time, digits.positions(period))) == -time % period
    shared = set(digits.positions(periods[0])) & set(digits.positions(periods[1]))
    assert (of(time, shared) == of(time + gap, shared)) == (gap % gcd(*periods[:2]) == 0)


@pytest.mark.parametrize(("others", "answer"), [((4,), "yes"), ((4, 6), "yes"), ((3,), "no")])
def test_a_period_at_the_limit_of_digits(others, answer):
    assert solve(WindowsScheduling((*others, 10**99999))).answer == answer
