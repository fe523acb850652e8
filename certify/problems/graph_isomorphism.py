"""Graph isomorphism."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Ordering
from certify.symbolic.helpers import all_of, member


@dataclass(frozen=True)
class GraphIsomorphism(Problem):
    """Are two graphs without loops on the vertices 0 to n - 1 isomorphic?

    A solution lists, for each vertex of the first graph, its partner in the second.
    """

    vertices: int = fields.count()
    first: tuple[tuple[int, int], ...] = fields.pairs("vertices")
    second: tuple[tuple[int, int], ...] = fields.pairs("vertices")

    default_max_size = 3

    def candidates(self) -> Ordering:
        return Ordering(range(self.vertices))

    def accepts(self, partner: Sequence[Any]) -> Any:
        arcs = dict.fromkeys((*self.second, *((v, u) for u, v in self.second)))
        is_even = len(self.first) == len(self.second)
        return is_even and all_of(member((partner[u], partner[v]), arcs) for u, v in self.first)
