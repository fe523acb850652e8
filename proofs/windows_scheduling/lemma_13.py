"""Lemma 13: computing a relative prime factorization."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from math import gcd

from certify import Claim, HasAnswer, InstanceOf, Lemma, Whole, lemma
from certify.problems import SubsetProduct, WindowsScheduling
from certify.reductions import windows_to_partial_coding
from certify.reductions.building_blocks import relative_prime_factorization
from proofs.windows_scheduling.common import on_family, sweep


def factors_by_splitting(periods: Sequence[int]) -> list[int]:
    """As printed: replace two different numbers with a common divisor g by x/g, g and y/g, while there are any."""
    factors = list(periods)
    while pair := next(((x, y) for x, y in combinations(factors, 2) if x != y and gcd(x, y) > 1), None):
        for number in pair:
            factors.remove(number)
        factors += [pair[0] // gcd(*pair), gcd(*pair), pair[1] // gcd(*pair)]
    return sorted(factors)


def _rising_periods(size: int) -> Iterator[WindowsScheduling]:
    """All `size` periods up to 30, in sorted order only."""
    lists = combinations_with_replacement(range(1, 31), size)
    return map(WindowsScheduling, sorted(lists, key=lambda periods: periods[::-1]))


def _forms_every_period(factorize: Callable[[Sequence[int]], list[int]], size: int) -> Lemma:
    @lemma(source=InstanceOf(WindowsScheduling, max_size=size, instances=_rising_periods))
    def forms_every_period(source: WindowsScheduling) -> list[HasAnswer]:
        """Each period is the product of some of the factors"""
        factors = tuple(factorize(source.periods))
        return [HasAnswer(SubsetProduct(factors, period), "yes") for period in source.periods]

    return forms_every_period


def _are_ranges(factors: Sequence[int]) -> bool:
    return min(factors, default=2) >= 2 and all(a == b or gcd(a, b) == 1 for a, b in combinations(factors, 2))


@lemma(source=InstanceOf(WindowsScheduling, max_size=3, instances=_rising_periods))
def factors_are_ranges(source: WindowsScheduling) -> bool:
    """The factors are at least 2, and any two are equal or coprime"""
    return _are_ranges(relative_prime_factorization(source.periods))


@lemma(a=Whole(1), b=Whole(1), c=Whole(1))
def holds_for_large_periods(a: int, b: int, c: int) -> bool:
    """Both hold for six periods made of three numbers, of up to 40 digits each"""
    a, b, c = int(a), int(b), int(c)
    periods = [a * b, b * c * c, a * a * c, a**3, 12 * b, 18 * c]
    factors = relative_prime_factorization(periods)
    for factor in factors:
        periods = [period if period % factor else period // factor for period in periods]
    return set(periods) == {1} and _are_ranges(factors)


#: Theorem 12 on pairs of periods, which exercises the factorization on both yes- and no-instances.
_in_use = sweep(on_family(windows_to_partial_coding, _rising_periods), 2, deep=3, title="Theorem 12 over these factors")

claim = Claim(
    "lemma-13",
    "Repeated splitting gives factors, pairwise equal or coprime, of which each period is a product.",
    published=[_forms_every_period(factors_by_splitting, 2)],
    repaired=[
        _forms_every_period(relative_prime_factorization, 3),
        factors_are_ranges,
        holds_for_large_periods,
        _in_use,
    ],
    finding="error",
    summary="splitting loses a needed factor",
    note="The procedure fails as printed. A period that used both x and y needs their gcd twice, and only one copy "
    "is kept. It also emits 1s, which are no ranges. The lemma survives: refine a coprime base as a set, drop 1s, "
    "and repeat each factor as often as any period needs it.",
    expected=("refuted", "verified"),
)
