"""A user's file whose problems declare no fields. Tests copy it, and plant slips in its text."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import certify


@dataclass(frozen=True)
class Partition(certify.Problem):
    sizes: tuple[int, ...]

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return 2 * sum(s * (i in chosen) for i, s in enumerate(self.sizes)) == sum(self.sizes)

    @classmethod
    def instances(cls, size):
        return map(cls, combinations_with_replacement(range(1, 7), size))


@dataclass(frozen=True)
class SubsetSum(certify.Problem):
    sizes: tuple[int, ...]
    total: int

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return sum(s * (i in chosen) for i, s in enumerate(self.sizes)) == self.total


@certify.reduction(Partition, SubsetSum)
def partition_to_subset_sum(source):
    target = SubsetSum(tuple(2 * s for s in source.sizes), total=sum(source.sizes))
    return certify.Certificate(target, forward=lambda chosen: chosen, backward=lambda chosen: chosen)
