"""Problems written as a user would, with `candidates`, `accepts` and `instances` alone."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import certify


@dataclass(frozen=True)
class Halves(certify.Problem):
    sizes: tuple[int, ...]

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return 2 * sum(s * (i in chosen) for i, s in enumerate(self.sizes)) == sum(self.sizes)

    @classmethod
    def instances(cls, size):
        return map(cls, combinations_with_replacement(range(1, 7), size))


@dataclass(frozen=True)
class Total(certify.Problem):
    sizes: tuple[int, ...]
    total: int

    def __post_init__(self):
        if self.total < 0:
            raise ValueError("the total is negative")

    def candidates(self):
        return certify.Subset(range(len(self.sizes)))

    def accepts(self, chosen):
        return sum(self.sizes[i] for i in chosen) == self.total


@dataclass(frozen=True)
class Apart(certify.Problem):
    """Three different numbers below `limit`."""

    limit: int

    def candidates(self):
        return certify.Integers([self.limit] * 3)

    def accepts(self, x):
        return x[0] != x[1] and x[1] != x[2] and x[0] != x[2]

    @classmethod
    def instances(cls, size):
        return [cls((2, 10_000)[size])] if size < 2 else []


def doubled(source):
    return Total(tuple(2 * s for s in source.sizes), sum(source.sizes))


def keep(solution):
    return solution


@certify.reduction(Halves, Total)
def halves_to_total(source):
    return certify.Certificate(doubled(source), keep, keep)


@certify.reduction(Halves, Total)
def rounding_down(source):
    return certify.Certificate(Total(source.sizes, sum(source.sizes) // 2), keep, keep)


def on_apart(forward=keep, backward=keep, **claims):
    """A reduction from `Apart` to itself, whose larger instance has 10^12 candidates."""
    return certify.reduction(Apart, Apart, **claims)(lambda source: certify.Certificate(source, forward, backward))
