"""Theorem 22: colouring graphs of constant degree with O(log² n) binary attributes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from random import Random
from statistics import fmean

from certify import Check, Claim, Outcome, Verdict, Whole, check_algebra, lemma, reduction
from certify.problems import BinaryPartialCoding, Coloring
from certify.reductions import bounded_degree_coloring_to_binary, three_to_four_coloring
from certify.reductions.jacobs_longo import cover_size, independent_cover
from proofs.windows_scheduling.common import on_family, sweep


@reduction(Coloring, BinaryPartialCoding, precondition=lambda graph: graph.colors == 4, randomized=True)
def theorem_22_as_printed(graph: Coloring, random: Random) -> BinaryPartialCoding:
    """All m sets become attributes, also those that are empty or cover nothing new."""
    degree = graph.measures()["max_degree"]
    while True:
        picks = [
            {v for v in graph.vertices if random.random() * (degree + 1) < 1}
            for _ in range(cover_size(len(graph.vertices), degree))
        ]
        cover = [{v for v in picked if picked.isdisjoint(graph.neighbors[v])} for picked in picks]
        if all(any(u in part and v in part for part in cover) for u, v in graph.non_edges()):
            break
    width = len(graph.vertices).bit_length()
    holders = [part for part in cover for _ in range(width)] + [set(graph.vertices)] * 2
    symbols = [tuple(i for i, part in enumerate(holders) if v in part) for v in graph.vertices]
    return BinaryPartialCoding((2,) * len(holders), tuple(symbols))


def dense_four_coloring(size: int) -> Iterator[Coloring]:
    """The labelled graphs on `size` vertices with at most one non-edge, with 4 colours."""
    pairs = list(combinations(range(size), 2))
    return (Coloring(tuple(range(size)), tuple(p for p in pairs if p != missing), 4) for missing in [None, *pairs])


@lemma(percent=Whole(0, 99))
def below_one_is_enough(percent: int) -> bool:
    """With percent/100 uncovered pairs expected, Markov's inequality puts success above 1/2"""
    return 100 - percent > 50


def _probability_bounds(deep: bool) -> Outcome:
    from sympy import Limit, Rational, Sum, Symbol, exp, log, oo

    n, rate, k = Symbol("n", positive=True), Symbol("rate", positive=True), Symbol("k", integer=True)
    sets = 2 * log(n) / rate  # where a set misses a given non-edge with probability exp(-rate)
    return check_algebra(
        "m = O(log n) sets leave under 1/2 a pair expected, so under 2 tries and O(log² n) attributes",
        (exp(-rate * sets), "==", 1 / n**2),
        (n * (n - 1) / 2 / n**2, "<", Rational(1, 2)),
        (Sum(Rational(1, 2) ** k, (k, 0, oo)), "==", 2),
        (Limit((sets * log(2 * n, 2) + 2) / log(n) ** 2, n, oo), "==", 2 / (rate * log(2))),
    )


def _measured_covers(deep: bool) -> Outcome:
    import networkx

    notes, tries, is_right, runs = [], [], True, 10 if deep else 3
    for degree, size in [(3, 20), (3, 200), (3, 2000), (7, 200), *[(7, 2000)] * deep]:
        drawn = []
        for seed in range(runs):
            graph = Coloring.from_networkx(networkx.random_regular_graph(degree, size, seed), 4)
            cover, sets, attempts = independent_cover(graph, Random(seed))
            is_right &= _covers_exactly_the_non_edges(graph, cover)
            drawn.append(sets)
            tries.append(attempts)
        notes.append(
            f"{size:,} vertices of degree {degree}: covered by {min(drawn):,} to {max(drawn):,} sets, against a "
            f"bound of {cover_size(size, degree):,}, in {fmean(tries[-runs:]):.2f} tries on average."
        )
    # If each try succeeded with probability 1/2, a run's tries would have mean 2 and variance 2.
    allowed = 2 + 3 * math.sqrt(2 / len(tries))
    statement = (
        f"On {len(tries)} random regular graphs, a cover within the bound took {fmean(tries):.2f} tries on average. "
        f"The claim is under 2; three standard errors allow {allowed:.2f}."
    ) + ("" if is_right else " Some cover was wrong.")
    verdict = Verdict.TESTED if is_right and fmean(tries) < allowed else Verdict.UNKNOWN
    return Outcome("Cover size and tries", verdict, statement, notes=notes)


def _covers_exactly_the_non_edges(graph: Coloring, cover: list[list[int]]) -> bool:
    together = [1 << v for v in range(len(graph.vertices))]
    for part in cover:
        mask = sum(1 << v for v in part)
        for v in part:
            together[v] |= mask
    for u, v in graph.numbered_edges:  # an edge that a set holds would cancel out here
        together[u] ^= 1 << v
        together[v] ^= 1 << u
    return all(mask.bit_count() == len(together) for mask in together)


def _dense_three_coloring(size: int) -> Iterator[Coloring]:
    """The labelled graphs on `size` vertices with at most one non-edge, with 3 colours."""
    return (replace(graph, colors=3) for graph in dense_four_coloring(size))


claim = Claim(
    "theorem-22",
    "3-colouring of graphs of constant degree reduces, in expected polynomial time, to binary partial coding with "
    "O(n) symbols and O(log² n) attributes.",
    published=[
        sweep(on_family(theorem_22_as_printed, dense_four_coloring), 5, deep=6),
        sweep(three_to_four_coloring, 4, deep=5, title="From 3 to 4 colours, keeping the degree"),
        sweep(
            on_family(bounded_degree_coloring_to_binary, _dense_three_coloring),
            4,
            deep=5,
            title="Both steps, with translators",
        ),
        _probability_bounds,
        _measured_covers,
    ],
    gaps=[Check(below_one_is_enough, options={"bound": 99})],
    finding="gap",
    summary="two steps are passed over",
    note="The step from 3 to 4 colours is called straightforward, but the usual added vertex breaks constant degree; "
    "partners tied by triangles keep it. Success above 1/2 is drawn from fewer than 1 uncovered pair "
    "expected. It needs "
    "fewer than 1/2, which holds because there are under n²/2 pairs. The theorem stands.",
    expected="tested",
)
