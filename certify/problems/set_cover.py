"""Set cover."""

from dataclasses import dataclass
from typing import Any

from certify.problems.structures.set_systems import CountedSetProblem
from certify.symbolic.helpers import all_of, any_of, count, member


@dataclass(frozen=True)
class SetCover(CountedSetProblem):
    """Do `k` or fewer of the sets hold every element? A solution is the set of their indices."""

    def accepts(self, chosen: Any) -> Any:
        covered = all_of(any_of(member(i, chosen) for i in sets) for sets in self.holding().values())
        return all_of((covered, count(chosen) <= self.k))
