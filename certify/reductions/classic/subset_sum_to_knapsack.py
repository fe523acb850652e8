"""Subset sum to knapsack."""

from certify.core.reduction import Certificate, reduction
from certify.problems.knapsack import Knapsack
from certify.problems.subset_sum import SubsetSum
from certify.reductions.building_blocks.same import same


@reduction(SubsetSum, Knapsack, bijection=True, size={"items": "sizes", "capacity": "total", "goal": "total"})
def subset_sum_to_knapsack(source: SubsetSum) -> Certificate:
    """Each size is both a weight and a value, and the total is both capacity and goal. Source: folklore."""
    return Certificate(Knapsack(tuple((size, size) for size in source.sizes), source.total, source.total), same, same)
