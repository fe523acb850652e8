"""Subset sum to partition."""

from certify.core.reduction import Certificate, reduction
from certify.problems.partition import Partition
from certify.problems.subset_sum import SubsetSum


@reduction(SubsetSum, Partition, size={"sizes": "sizes + 2"})
def subset_sum_to_partition(source: SubsetSum) -> Certificate:
    """Adds two sizes too large to share a part: total + 1, and sum + 1 - total.

    A total above the sum gives a fixed no-instance. Source: Karp 1972.
    """
    if source.total > sum(source.sizes):
        return Certificate(Partition((1,)))
    items, last = range(len(source.sizes)), len(source.sizes) + 1
    return Certificate(
        Partition((*source.sizes, source.total + 1, sum(source.sizes) + 1 - source.total)),
        forward=lambda chosen: chosen | {last},
        backward=lambda part: frozenset(i for i in items if (i in part) == (last in part)),
    )
