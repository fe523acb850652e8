"""The facts about density that Section 3 recalls from Holte et al. 1989."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement

from certify import Claim, HasAnswer, InstanceOf, lemma
from certify.problems import Pinwheel
from proofs.windows_scheduling.common import proof
from proofs.windows_scheduling.slots import dense_schedules_are_exact, density_is_at_most_one


def _short_periods(size: int) -> Iterator[Pinwheel]:
    """All `size` periods up to 8, in sorted order only."""
    return map(Pinwheel, combinations_with_replacement(range(1, 9), size) if size else ())


@lemma(
    source=InstanceOf(Pinwheel, max_size=5, instances=_short_periods),
    given=lambda source: sum(Fraction(1, period) for period in source.periods) >= 1,
)
def density_below_one(source: Pinwheel) -> HasAnswer:
    """A density of 1 or more has no schedule"""
    return HasAnswer(source, "no")


claims = [
    Claim(
        "density-bound",
        "A pinwheel instance can be scheduled only if its density is less than one.",
        published=[density_below_one],
        repaired=[proof(density_is_at_most_one)],
        finding="misprint",
        summary="less than 1, for at most 1",
        note="Section 3 says less than one. Its next sentence, and the introduction, have the right bound.",
        expected=("refuted", "proved"),
    ),
    Claim(
        "density-one",
        "At a density of exactly 1, every period must be met exactly.",
        published=[proof(dense_schedules_are_exact)],
        expected="proved",
    ),
]
