"""Set packing."""

from dataclasses import dataclass
from typing import Any

from certify.problems.structures.set_systems import CountedSetProblem
from certify.symbolic.helpers import all_of, count, member


@dataclass(frozen=True)
class SetPacking(CountedSetProblem):
    """Are `k` or more of the sets pairwise disjoint? A solution is the set of their indices."""

    def accepts(self, chosen: Any) -> Any:
        apart = all_of(count(member(i, chosen) for i in sets) <= 1 for sets in self.holding().values())
        return all_of((apart, count(chosen) >= self.k))
