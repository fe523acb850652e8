"""Two problems of your own, and a reduction between them.

certify check examples/partition.py:partition_to_subset_sum --max-size 5
"""

from dataclasses import dataclass

import certify
from certify import fields


@dataclass(frozen=True)
class Partition(certify.Problem):
    sizes: tuple[int, ...] = fields.numbers(1)

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return 2 * sum(self.sizes[i] for i in chosen) == sum(self.sizes)


@dataclass(frozen=True)
class SubsetSum(certify.Problem):
    sizes: tuple[int, ...] = fields.numbers(1)
    total: int = fields.whole(0)

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return sum(self.sizes[i] for i in chosen) == self.total


@certify.reduction(Partition, SubsetSum)
def partition_to_subset_sum(source):
    target = SubsetSum(tuple(2 * s for s in source.sizes), total=sum(source.sizes))
    return certify.Certificate(target, forward=lambda chosen: chosen, backward=lambda chosen: chosen)
