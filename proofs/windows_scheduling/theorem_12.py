"""Theorem 12: windows scheduling to partial coding."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, product
from math import prod

from certify import Claim, reduction
from certify.problems import PartialCoding, WindowsScheduling
from certify.reductions import windows_to_partial_coding
from certify.reductions.building_blocks import subsets
from proofs.windows_scheduling.common import on_family, proof, search, sweep
from proofs.windows_scheduling.factorization import jobs_collide_as_codes_agree
from proofs.windows_scheduling.lemma_13 import factors_by_splitting


@reduction(WindowsScheduling, PartialCoding)
def theorem_12_as_printed(source: WindowsScheduling) -> PartialCoding:
    """The factors come from splitting, and a symbol is the least set of them whose product is its period."""
    empty = PartialCoding(tuple(factors_by_splitting(source.periods)), ())
    choices = sorted(subsets(range(len(empty.ranges))))
    symbols = [next(s for s in choices if prod(empty.ranges[i] for i in s) == period) for period in source.periods]
    return replace(empty, symbols=tuple(symbols))


def _proper_periods(size: int) -> Iterator[WindowsScheduling]:
    """All lists of `size` periods from 2 to 12."""
    return map(WindowsScheduling, product(range(2, 13), repeat=size))


def _shared_factors(size: int) -> Iterator[WindowsScheduling]:
    """All `size` periods among 2, 4, 6, 8, 10, 15, 18 and 36, in sorted order only."""
    return map(WindowsScheduling, combinations_with_replacement((2, 4, 6, 8, 10, 15, 18, 36), size))


over_any_factorization = Claim(
    "theorem-12-core",
    "Over any true factorization, two jobs collide exactly if no attribute tells their codes apart.",
    depends_on=["lemma-9", "lemma-15"],
    published=[proof(jobs_collide_as_codes_agree)],
    note="As in the paper, a symbol takes the first of several equal factors; otherwise this would be false. That "
    "schedules correspond one to one with codes follows by counting, which is checked under theorem-12 within bounds.",
    expected="proved",
)
claim = Claim(
    "theorem-12",
    "Windows scheduling reduces to partial coding, and schedules correspond one to one with codes.",
    depends_on=["lemma-9", "lemma-13", "lemma-15", "theorem-12-core"],
    published=[search(on_family(theorem_12_as_printed, _proper_periods), 3)],
    repaired=[
        sweep(windows_to_partial_coding, 3, deep=4, examples=20),
        sweep(on_family(windows_to_partial_coding, _shared_factors), 4, deep=5, title="More jobs, and longer periods"),
    ],
    note="Only the factorization is at fault. Schedules are decided here by the collision lemma "
    "alone, since the tuned solver rests on this theorem.",
    expected=("refuted", "verified"),
)
