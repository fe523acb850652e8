"""Two of Karp's constructions as the repository rosskopfs/poly-reductions transcribes them."""

from itertools import combinations
from typing import Any

from certify import reduction
from certify.problems import ExactCover, MaxCut, Partition, SteinerTree


@reduction(ExactCover, SteinerTree)
def steiner_tree_as_transcribed(source: ExactCover) -> SteinerTree:
    """Edges from the root weigh their set's size, edges to elements nothing, and the budget is the universe's size."""
    sets = [("set", i) for i in range(len(source.sets))]
    terminals = ("root", *(("element", x) for x in source.universe))
    edges: list[tuple[Any, Any, int]] = []
    for node, items in zip(sets, source.sets, strict=True):
        edges += [("root", node, len(items)), *((node, ("element", x), 0) for x in items)]
    return SteinerTree((*terminals, *sets), tuple(edges), terminals, budget=len(source.universe))


@reduction(Partition, MaxCut)
def max_cut_as_transcribed(source: Partition) -> MaxCut:
    """The complete graph with weights cᵢ·cⱼ, and the threshold ⌈Σcᵢ²/4⌉."""
    edges = tuple((i, j, a * b) for (i, a), (j, b) in combinations(enumerate(source.sizes), 2))
    return MaxCut(tuple(range(len(source.sizes))), edges, (sum(size**2 for size in source.sizes) + 3) // 4)
