"""Exact cover to Karp's hitting set."""

from certify.core.reduction import Certificate, reduction
from certify.problems.exact_cover import ExactCover
from certify.problems.exact_hitting_set import ExactHittingSet
from certify.reductions.building_blocks.same import same


@reduction(ExactCover, ExactHittingSet, bijection=True, size={"universe": "sets", "sets": "universe"}, max_size=7)
def exact_cover_to_exact_hitting_set(source: ExactCover) -> Certificate:
    """Sets and elements change places. Source: Karp 1972."""
    holders = tuple(map(tuple, source.holding().values()))
    return Certificate(ExactHittingSet(tuple(range(len(source.sets))), holders), same, same)
