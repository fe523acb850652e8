"""Partition to subset sum."""

from certify.core.reduction import Certificate, reduction
from certify.problems.partition import Partition
from certify.problems.subset_sum import SubsetSum
from certify.reductions.building_blocks.same import same


@reduction(Partition, SubsetSum, bijection=True, size={"sizes": "sizes"}, max_size=6)
def partition_to_subset_sum(source: Partition) -> Certificate:
    """Doubles every size and asks for the old sum, which needs no care for odd sums. Source: folklore."""
    return Certificate(SubsetSum(tuple(2 * size for size in source.sizes), sum(source.sizes)), same, same)
