# fmt: off
# ruff: noqa
"""The checkpoints here record this file's bytes. Never edit it."""

from dataclasses import dataclass
from itertools import product

import certify
from certify import reductions
from certify.problems import Knapsack, Partition, SubsetSum
from certify.reductions import partition_to_subset_sum, subset_sum_to_knapsack


@dataclass(frozen=True)
class Even(certify.Problem):
    sizes: tuple[int, ...]

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, left):
        return 2 * sum(self.sizes[i] for i in left) == sum(self.sizes)

    @classmethod
    def instances(cls, size):
        return map(cls, product((1, 2, 3), repeat=size))


@certify.reduction(Even, Partition)
def from_own_problem(source):
    return Partition(source.sizes)


@certify.reduction(Partition, Knapsack)
def calling(source):
    return subset_sum_to_knapsack(partition_to_subset_sum(source).target).target


@certify.reduction(Partition, SubsetSum)
def through_the_module(source):
    return reductions.partition_to_subset_sum(source)


renamed = partition_to_subset_sum.named("renamed", precondition=lambda source: len(source.sizes) != 3)
