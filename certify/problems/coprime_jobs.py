"""The witness that a windows scheduling instance has no schedule, for reductions that flip the answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, product
from math import gcd
from typing import Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, integers, settle
from certify.symbolic.helpers import all_of, count, member, negate


@dataclass(frozen=True)
class CoprimeJobs(Problem):
    """Are there more jobs than machines whose periods are pairwise coprime?

    Such jobs meet in one slot of every schedule. A solution is the set of their indices.
    """

    periods: tuple[int, ...]
    machines: int

    def __post_init__(self) -> None:
        settle(self, periods=integers(self.periods, "periods", 1), machines=integer(self.machines, "machines", 1))

    def candidates(self) -> Subset:
        return Subset(range(len(self.periods)))

    def accepts(self, jobs: Any) -> Any:
        sharing = ((i, j) for (i, p), (j, q) in combinations(enumerate(self.periods), 2) if gcd(p, q) > 1)
        coprime = all_of(negate(all_of((member(i, jobs), member(j, jobs)))) for i, j in sharing)
        return all_of((coprime, count(jobs) > self.machines))

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All lists of `size` periods up to 6, on one or two machines."""
        return (cls(periods, machines) for periods in product(range(1, 7), repeat=size) for machines in (1, 2))
