"""Hitting set as Karp defines it."""

from dataclasses import dataclass
from typing import Any

from certify.core.spaces import Subset
from certify.problems.structures.set_systems import SetProblem
from certify.symbolic.helpers import all_of, count, member


@dataclass(frozen=True)
class ExactHittingSet(SetProblem):
    """Do some elements meet every set exactly once? A solution is the set of those elements."""

    def candidates(self) -> Subset:
        return Subset(self.universe)

    def accepts(self, chosen: Any) -> Any:
        return all_of(count(member(element, chosen) for element in items) == 1 for items in self.sets)
