"""The reduction of Bar-Noy, Ladner and Tamir (2007) as Section 4 reports it, and the paper's counterexample."""

from itertools import combinations
from math import gcd, prod
from typing import Any

from certify import Claim, HasAnswer, lemma, reduction
from certify.problems import ThreeDimensionalMatching, WindowsScheduling
from certify.reductions import three_dimensional_matching_to_windows
from certify.reductions.building_blocks import first_primes
from proofs.windows_scheduling.common import search, sweep

_TRIPLES = ((0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0))


@reduction(ThreeDimensionalMatching, WindowsScheduling, precondition=lambda source: source.elements >= 1)
def bar_noy_as_printed(source: ThreeDimensionalMatching) -> WindowsScheduling:
    """Each triple gets an odd prime, and an element's period is the product of its triples' primes."""
    prime = dict(zip(source.triples, first_primes(len(source.triples) + 1)[1:], strict=True))
    periods = tuple(prod(prime[triple] for triple in triples) for triples in source.holding().values())
    return WindowsScheduling(periods, machines=source.elements)


@lemma()
def has_no_matching_but_a_schedule() -> list[HasAnswer]:
    """The four triples hold no matching, yet their jobs can be scheduled"""
    source = ThreeDimensionalMatching(2, _TRIPLES)
    return [HasAnswer(source, "no"), HasAnswer(bar_noy_as_printed(source).target, "yes")]


@lemma()
def three_jobs_share_a_machine() -> Any:
    """x2, y2 and z2 have the gcds 11, 7 and 5, and do not collide at start times 1, 2 and 3"""
    periods = bar_noy_as_printed(ThreeDimensionalMatching(2, _TRIPLES)).target.periods[1::2]
    return [gcd(p, q) for p, q in combinations(periods, 2)] == [11, 7, 5] and WindowsScheduling(periods).accepts(
        (1, 2, 3)
    )


claims = [
    Claim(
        "bar-noy-reduction",
        "3-dimensional matching reduces to scheduling without migration, with a prime for each triple "
        "(Bar-Noy et al. 2007).",
        depends_on=["lemma-15"],
        published=[search(bar_noy_as_printed, 2)],
        repaired=[sweep(three_dimensional_matching_to_windows, 2, deep=2)],
        finding="error",
        summary="not this paper's; it reports the error",
        note="Three jobs can share a machine without sharing a triple, as Jacobs and Longo point out. "
        "Hardness survives "
        "through their single-machine result. Our repair gives each triple a job and a machine of its own.",
        expected=("refuted", "verified"),
    ),
    Claim(
        "section-4-counterexample",
        "Four triples over two elements refute Bar-Noy et al.'s reduction.",
        depends_on=["lemma-15"],
        published=[has_no_matching_but_a_schedule, three_jobs_share_a_machine],
        expected="verified",
    ),
]
