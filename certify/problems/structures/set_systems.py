"""What the problems on families of sets share."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Subset


@dataclass(frozen=True)
class SetProblem(Problem):
    """The universe is any labels, or a number n for 0 to n - 1. Each set is a tuple of its elements."""

    universe: tuple[Any, ...] = fields.labels()
    sets: tuple[tuple[Any, ...], ...] = fields.sets("universe")

    default_max_size = 6

    def holding(self) -> dict[Any, list[int]]:
        """For each element, the indices of the sets that hold it."""
        found: dict[Any, list[int]] = {element: [] for element in self.universe}
        for index, items in enumerate(self.sets):
            for element in items:
                found[element].append(index)
        return found

    def candidates(self) -> Subset:
        return Subset(range(len(self.sets)))


@dataclass(frozen=True)
class CountedSetProblem(SetProblem):
    """A problem on sets with a threshold `k`."""

    k: int = fields.whole(0)
