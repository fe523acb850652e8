"""Partition."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.number_lists import chosen_sum


@dataclass(frozen=True)
class Partition(Problem):
    """Do the positive sizes split into two parts of equal sum? A solution is one part's set of indices."""

    sizes: tuple[int, ...] = fields.numbers(1)

    default_max_size = 5

    def candidates(self) -> Subset:
        return Subset(range(len(self.sizes)))

    def accepts(self, chosen: Any) -> Any:
        return 2 * chosen_sum(self.sizes, chosen) == sum(self.sizes)

    def explain(self, chosen: Any) -> str:
        return f"it adds up to {chosen_sum(self.sizes, chosen)} of {sum(self.sizes)}"
