"""Partition to max cut."""

from itertools import combinations

from certify.core.reduction import Certificate, reduction
from certify.problems.max_cut import MaxCut
from certify.problems.partition import Partition
from certify.reductions.building_blocks.same import same


@reduction(Partition, MaxCut, bijection=True, size={"vertices": "sizes", "edges": "sizes**2 / 2"}, max_size=6)
def partition_to_max_cut(source: Partition) -> Certificate:
    """On the complete graph with weights cᵢ·cⱼ, a cut weighs the product of its two sums.

    That reaches ⌈(Σcᵢ)²/4⌉ only if they are equal. Source: after Karp 1972, repaired.
    """
    edges = tuple((i, j, a * b) for (i, a), (j, b) in combinations(enumerate(source.sizes), 2))
    threshold = (sum(source.sizes) ** 2 + 3) // 4
    return Certificate(MaxCut(tuple(range(len(source.sizes))), edges, threshold), same, same)
