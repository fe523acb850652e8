"""Theorem 22 of Jacobs and Longo."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, compose, reduction
from certify.problems.coloring import Coloring
from certify.problems.partial_coding import BinaryPartialCoding
from certify.reductions.building_blocks.labelled_coding import LabelledCoding
from certify.reductions.jacobs_longo.three_to_four_coloring import three_to_four_coloring


def cover_chance(degree: int) -> Fraction:
    """At least how likely one random set is to hold a given non-edge: p²(1 - p)^2c, at p = 1/(c + 1)."""
    return Fraction(degree**degree, (degree + 1) ** (degree + 1)) ** 2


def cover_size(vertices: int, degree: int) -> int:
    """The number m of sets, chosen so that (1 - chance)^m < 1/n²."""
    chance = cover_chance(degree)
    return 1 if chance == 1 or vertices < 2 else int(2 * math.log(vertices) / -math.log1p(-chance)) + 1


def independent_cover(graph: Coloring, random: Random) -> tuple[list[list[int]], int, int]:
    """Independent sets of vertex numbers that hold every non-edge, how many the last try drew, and the tries.

    A try draws up to `cover_size` sets, and keeps those that hold a non-edge not yet held.
    """
    size, degree = len(graph.vertices), graph.measures()["max_degree"]
    most = cover_size(size, degree)
    require_buildable(most, "random sets")
    adjacent = [0] * size
    for u, v in graph.numbered_edges:
        adjacent[u] |= 1 << v
        adjacent[v] |= 1 << u
    tries = 0
    while True:
        tries += 1
        unheld = [((1 << size) - 1) & ~around & ~(1 << v) for v, around in enumerate(adjacent)]
        kept: list[list[int]] = []
        for drawn in range(most + 1):
            if not any(unheld):
                return kept, drawn, tries
            picked = [v for v in range(size) if random.random() * (degree + 1) < 1]
            picked_mask = sum(1 << v for v in picked)
            independent = [v for v in picked if not adjacent[v] & picked_mask]
            mask = sum(1 << v for v in independent)
            if any(unheld[v] & mask for v in independent):
                kept.append(independent)
                for v in independent:
                    unheld[v] &= ~mask


@reduction(
    Coloring,
    BinaryPartialCoding,
    precondition=lambda graph: graph.colors == 4 and graph.is_simple(),
    randomized=True,
    # 1/chance is below 8(c + 1)², which gives the paper's O(log² n) for a constant degree c.
    size={
        "symbols": "vertices",
        "attributes": "(16 * (max_degree + 1) ** 2 * log(vertices + 1) + 1) * (log(vertices + 1, 2) + 1) + 2",
    },
)
def _four_coloring_to_binary(graph: Coloring, random: Random) -> Certificate:
    cover, _, _ = independent_cover(graph, random)
    width = len(graph.vertices).bit_length()
    codes: list[dict[Any, Any]] = [{} for _ in graph.vertices]
    for number, independent in enumerate(cover):
        for s in independent:  # a vertex's own number tells it from the rest of the set
            codes[s] |= {(number, place): s >> place & 1 for place in range(width)}
    labels = ["high", "low", *product(range(len(cover)), range(width))]
    coding = LabelledCoding(dict.fromkeys(labels, 2), [["high", "low", *code] for code in codes])

    def forward(color: Mapping[Any, Any]) -> Any:
        pairs = zip(graph.vertices, codes, strict=True)
        return coding.solution([code | {"high": color[v] // 2, "low": color[v] % 2} for v, code in pairs])

    def backward(solution: Any) -> dict[Any, Any]:
        pairs = zip(graph.vertices, coding.codes(solution), strict=True)
        return {v: 2 * code["high"] + code["low"] for v, code in pairs}

    return Certificate(BinaryPartialCoding(*coding.fields()), forward, backward)


bounded_degree_coloring_to_binary = compose(three_to_four_coloring, _four_coloring_to_binary).named(
    "bounded-degree-coloring-to-binary",
    """Goes from 3 to 4 colours, then covers the non-edges with random independent sets.

Each set gives its vertices bits enough to tell them apart, and all share two bits for the colour.
Source: Jacobs and Longo 2014, Theorem 22.""",
    strategy=None,
    max_size=4,
)
