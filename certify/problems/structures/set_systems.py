"""What the problems on families of sets share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, labels, members, sequence, settle
from certify.problems.structures.graphs import subsets

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class SetProblem(Problem):
    """The universe is any labels, or a number n for 0 to n - 1. Each set is a tuple of its elements."""

    universe: tuple[Any, ...]
    sets: tuple[tuple[Any, ...], ...]

    default_max_size = 5

    def __post_init__(self) -> None:
        universe = labels(self.universe, "universe")
        known = set(universe)
        sets = [members(items, known, f"set {i}", "universe") for i, items in enumerate(sequence(self.sets, "sets"))]
        settle(self, universe=universe, sets=tuple(sets))

    def holding(self) -> dict[Any, list[int]]:
        """For each element, the indices of the sets that hold it."""
        found: dict[Any, list[int]] = {element: [] for element in self.universe}
        for index, items in enumerate(self.sets):
            for element in items:
                found[element].append(index)
        return found

    def candidates(self) -> Subset:
        return Subset(range(len(self.sets)))

    @classmethod
    def _thresholds(cls, elements: int, sets: int) -> list[tuple[int, ...]]:
        return [()]

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All lists of sets, empty ones too, whose elements and sets number `size` together."""
        for elements in range(size + 1):
            universe = tuple(range(elements))
            for sets in product(subsets(universe), repeat=size - elements):
                for threshold in cls._thresholds(elements, size - elements):
                    yield cls(universe, sets, *threshold)

    @classmethod
    def instance_count(cls, size: int) -> int:
        return sum(len(cls._thresholds(u, size - u)) << u * (size - u) for u in range(size + 1))

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        def over(elements: int) -> "SearchStrategy[Self]":
            number = max(size - elements, 0)
            sets = st.lists(st.sets(st.integers(0, elements - 1), max_size=3), min_size=number, max_size=number)
            thresholds = st.sampled_from(cls._thresholds(elements, number))
            return st.builds(lambda drawn, k: cls(tuple(range(elements)), drawn, *k), sets, thresholds)

        return st.integers(1, max(1, size - 2)).flatmap(over)

    def ladder(self) -> Sequence[Self]:
        return [replace(self, sets=self.sets[:kept]) for kept in range(len(self.sets) + 1)]


@dataclass(frozen=True)
class CountedSetProblem(SetProblem):
    """A problem on sets with a threshold `k`."""

    k: int

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, k=integer(self.k, "k", 0))

    @classmethod
    def _thresholds(cls, elements: int, sets: int) -> list[tuple[int, ...]]:
        return [(k,) for k in range(max(elements, sets) + 2)]
