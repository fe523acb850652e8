"""Hitting set, in its usual form today."""

from dataclasses import dataclass
from typing import Any

from certify.core.spaces import Subset
from certify.problems.structures.set_systems import CountedSetProblem
from certify.symbolic.helpers import all_of, any_of, count, member


@dataclass(frozen=True)
class HittingSet(CountedSetProblem):
    """Do `k` or fewer elements meet every set? A solution is the set of those elements."""

    def candidates(self) -> Subset:
        return Subset(self.universe)

    def accepts(self, chosen: Any) -> Any:
        met = all_of(any_of(member(element, chosen) for element in items) for items in self.sets)
        return all_of((met, count(chosen) <= self.k))
