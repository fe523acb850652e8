"""3-dimensional matching."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.symbolic.helpers import all_of, count, member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


_ELEMENT = fields.index("elements")


@dataclass(frozen=True)
class ThreeDimensionalMatching(Problem):
    """Do some of the triples hold each of 0 to `elements` - 1 exactly once in each of their three places?

    A solution is the set of those triples.
    """

    elements: int = fields.count()
    triples: tuple[tuple[int, ...], ...] = fields.list_of(
        fields.record(x=_ELEMENT, y=_ELEMENT, z=_ELEMENT), repeats="drop"
    )

    default_max_size = 2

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
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        @st.composite
        def instance(draw: Any) -> Any:
            shuffled = [draw(st.permutations(range(size))) for _ in range(2)]
            planted = list(zip(range(size), *shuffled, strict=True))
            extra = draw(st.lists(st.tuples(*[st.integers(0, max(size - 1, 0))] * 3), max_size=min(size, 3)))
            return cls(size, draw(st.permutations(planted + extra)))

        return instance()
