# fmt: off
"""The reduction behind arrays.checkpoint.json, which records this file's bytes. Never edit it."""

from dataclasses import dataclass
from itertools import product

import numpy

import certify
from certify.problems import Partition


@dataclass(frozen=True)
class Halves(certify.Problem):
    sizes: numpy.ndarray

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, left):
        return 2 * sum(self.sizes[i] for i in left) == self.sizes.sum()

    @classmethod
    def instances(cls, size):
        return (cls(numpy.array(sizes, int)) for sizes in product((1, 2), repeat=size))


@certify.reduction(Halves, Partition)
def unwrap(source):
    return Partition(source.sizes.tolist())
