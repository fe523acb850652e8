"""Translators that filter a solution of no fixed length."""

import pytest

import certify
from certify.problems import Pinwheel


def doubling(slack):
    """Each slot is followed by one for a new job. A period of 2a + 2 is too generous, but only long cycles show it."""

    @certify.reduction(Pinwheel, Pinwheel)
    def double(source):
        n = len(source.periods)
        return certify.Certificate(
            Pinwheel([2 * a + slack for a in source.periods] + [2]),
            backward=lambda cycle: tuple(job for job in cycle if job < n),
        )

    return double


@pytest.mark.parametrize(("slack", "periods", "verdict"), [(1, (6,), "verified"), (2, (3, 4), "refuted")])
def test_a_filtered_cycle_is_settled_for_every_solution(slack, periods, verdict):
    assert certify.check(doubling(slack), instances=[Pinwheel(periods)]).verdict == verdict
