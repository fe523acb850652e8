"""Quadratic unconstrained binary optimization, as a decision problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Integers
from certify.symbolic.helpers import all_of


def _thresholds(terms: Sequence[tuple[int, int, int]]) -> range:
    """From 1 below the sum of the negative weights to 0."""
    return range(sum(min(weight, 0) for _, _, weight in terms) - 1, 1)


@dataclass(frozen=True)
class Qubo(Problem):
    """Is there a vector x of zeros and ones with a cost of `threshold` or less?

    A term (i, j, w) costs w·x[i]·x[j], and i may equal j. A solution is the tuple x.
    """

    variables: int = fields.count()
    terms: tuple[tuple[int, int, int], ...] = fields.weighted_pairs(
        "variables", fields.whole(listed=(1, -1)), loops=True, repeats="keep"
    )
    threshold: int = fields.whole(listed=_thresholds)

    default_max_size = 3

    def candidates(self) -> Integers:
        return Integers([2] * self.variables)

    def accepts(self, x: Sequence[Any]) -> Any:
        return sum(weight * all_of((x[i] == 1, x[j] == 1)) for i, j, weight in self.terms) <= self.threshold
