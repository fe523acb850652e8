"""The witness that a windows scheduling instance has no schedule, for reductions that flip the answer."""

from dataclasses import dataclass
from itertools import combinations
from math import gcd
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.symbolic.helpers import all_of, count, member, negate


@dataclass(frozen=True)
class CoprimeJobs(Problem):
    """Are there more jobs than machines whose periods are pairwise coprime?

    Such jobs meet in one slot of every schedule. A solution is the set of their indices.
    """

    periods: tuple[int, ...] = fields.numbers(1, listed=range(1, 7))
    machines: int = fields.whole(1, listed=(1, 2))

    def candidates(self) -> Subset:
        return Subset(range(len(self.periods)))

    def accepts(self, jobs: Any) -> Any:
        sharing = ((i, j) for (i, p), (j, q) in combinations(enumerate(self.periods), 2) if gcd(p, q) > 1)
        coprime = all_of(negate(all_of((member(i, jobs), member(j, jobs)))) for i, j in sharing)
        return all_of((coprime, count(jobs) > self.machines))
