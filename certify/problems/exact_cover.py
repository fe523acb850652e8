"""Exact cover."""

from dataclasses import dataclass
from typing import Any

from certify.problems.structures.set_systems import SetProblem
from certify.symbolic.helpers import all_of, count, member


@dataclass(frozen=True)
class ExactCover(SetProblem):
    """Do some of the sets hold every element exactly once? A solution is the set of their indices."""

    def accepts(self, chosen: Any) -> Any:
        return all_of(count(member(i, chosen) for i in sets) == 1 for sets in self.holding().values())
