"""Quadratic unconstrained binary optimization, as a decision problem."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, product
from typing import TYPE_CHECKING, Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Integers
from certify.problems.structures.fields import integer, labels, settle
from certify.problems.structures.weighted_graphs import weighted_edges
from certify.symbolic.helpers import all_of

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class Qubo(Problem):
    """Is there a vector x of zeros and ones with a cost of `threshold` or less?

    A term (i, j, w) costs w·x[i]·x[j], and i may equal j. A solution is the tuple x.
    """

    variables: int
    terms: tuple[tuple[int, int, int], ...]
    threshold: int

    default_max_size = 2

    def __post_init__(self) -> None:
        settle(self, variables=integer(self.variables, "variables", 0), threshold=integer(self.threshold, "threshold"))
        settle(self, terms=weighted_edges(self.terms, labels(self.variables, "variables"), "terms", None))

    def candidates(self) -> Integers:
        return Integers([2] * self.variables)

    def accepts(self, x: Sequence[Any]) -> Any:
        return sum(weight * all_of((x[i] == 1, x[j] == 1)) for i, j, weight in self.terms) <= self.threshold

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All costs on `size` variables with weights -1 to 1, at every threshold that matters."""
        pairs = list(combinations_with_replacement(range(size), 2))
        for weights in product((0, 1, -1), repeat=len(pairs)):
            yield from cls(size, tuple((i, j, w) for (i, j), w in zip(pairs, weights, strict=True) if w), 0).ladder()

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        index = st.integers(0, max(size - 1, 0))
        costs = st.lists(st.tuples(index, index, st.integers(-9, 9)), max_size=2 * size)
        return st.builds(cls, st.just(size), costs, st.integers(-20, 0))

    def ladder(self) -> Sequence[Self]:
        return [replace(self, threshold=t) for t in range(sum(min(w, 0) for _, _, w in self.terms) - 1, 1)]
