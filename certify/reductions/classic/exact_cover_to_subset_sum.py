"""Exact cover to subset sum."""

from certify.core.reduction import Certificate, reduction
from certify.problems.exact_cover import ExactCover
from certify.problems.subset_sum import SubsetSum
from certify.reductions.building_blocks.vertex_sets import by_position


@reduction(ExactCover, SubsetSum, size={"sizes": "sets", "total": "(sets + 2) ** universe"}, max_size=7)
def exact_cover_to_subset_sum(source: ExactCover) -> Certificate:
    """Each element is a digit, in a base so large that nothing carries, and the total has a 1 in each.

    Empty sets are left out. Source: Karp 1972, where the target is called knapsack.
    """
    digit = {element: (len(source.sets) + 2) ** place for place, element in enumerate(source.universe)}
    kept = [index for index, items in enumerate(source.sets) if items]
    sizes = tuple(sum(digit[element] for element in source.sets[index]) for index in kept)
    return by_position(SubsetSum(sizes, sum(digit.values())), kept)
