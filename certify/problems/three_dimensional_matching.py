"""3-dimensional matching."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Self

from certify.core.errors import InvalidInstance
from certify.core.limits import require_buildable
from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, integers, sequence, settle
from certify.problems.structures.graphs import subsets
from certify.symbolic.helpers import all_of, count, member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class ThreeDimensionalMatching(Problem):
    """Do some of the triples hold each of 0 to `elements` - 1 exactly once in each of their three places?

    A solution is the set of those triples.
    """

    elements: int
    triples: tuple[tuple[int, ...], ...]

    default_max_size = 2

    def __post_init__(self) -> None:
        elements = integer(self.elements, "elements", 0)
        require_buildable(elements, "elements")
        triples = [integers(triple, "a triple", 0) for triple in sequence(self.triples, "triples")]
        for triple in triples:
            if len(triple) != 3 or max(triple) >= elements:
                raise InvalidInstance(f"{triple} is not a triple of numbers below {elements}")
        settle(self, elements=elements, triples=tuple(dict.fromkeys(triples)))

    def holding(self) -> dict[tuple[int, int], list[tuple[int, ...]]]:
        """For each (place, element), the triples that hold it."""
        found: dict[tuple[int, int], list[tuple[int, ...]]] = {
            (place, element): [] for place in range(3) for element in range(self.elements)
        }
        for triple in self.triples:
            for place, element in enumerate(triple):
                found[place, element].append(triple)
        return found

    def candidates(self) -> Subset:
        return Subset(self.triples)

    def accepts(self, chosen: Any) -> Any:
        return all_of(count(member(t, chosen) for t in triples) == 1 for triples in self.holding().values())

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All sets of triples over `size` elements."""
        return (cls(size, triples) for triples in subsets(list(product(range(size), repeat=3))))

    @classmethod
    def instance_count(cls, size: int) -> int:
        return 1 << size**3

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        @st.composite
        def instance(draw: Any) -> Any:
            shuffled = [draw(st.permutations(range(size))) for _ in range(2)]
            planted = list(zip(range(size), *shuffled, strict=True))
            extra = draw(st.lists(st.tuples(*[st.integers(0, max(size - 1, 0))] * 3), max_size=min(size, 3)))
            return cls(size, draw(st.permutations(planted + extra)))

        return instance()

    def ladder(self) -> Sequence[Self]:
        return [replace(self, triples=self.triples[:kept]) for kept in range(len(self.triples) + 1)]
