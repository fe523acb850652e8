"""What the problems on graphs with edge weights share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from certify.core.drawing import Drawing
from certify.core.errors import InvalidInstance
from certify.core.fields import declare as fields
from certify.core.fields.lists import Repeats
from certify.core.problem import Problem
from certify.problems.structures import drawings

WeightedEdge = tuple[Any, Any, int]


def edges_as_given(weight: Any, *, directed: bool = False, repeats: Repeats = "keep") -> Any:
    """The kind of edges that may be loops or parallel, though no such edge is listed."""
    return fields.weighted_pairs("vertices", weight, directed=directed, loops=True, listed_loops=False, repeats=repeats)


@dataclass(frozen=True)
class WeightedGraphProblem(Problem):
    """Vertices are any labels, or a number n for 0 to n - 1. An edge is (vertex, vertex, weight)."""

    vertices: tuple[Any, ...] = fields.labels()
    edges: tuple[WeightedEdge, ...] = edges_as_given(fields.whole(0))

    default_max_size = 3
    least_weight: ClassVar[int | None] = 0

    @classmethod
    def _implied_kinds(cls, kinds: Mapping[str, Any]) -> dict[str, Any]:
        least = cls.least_weight
        weight = fields.whole(least, listed=range(max(least or 0, 0), max(least or 0, 0) + 3))
        return {"edges": replace(kinds["edges"], weight=weight)}

    def drawing(self, solution: Any = None) -> Drawing | None:
        return drawings.graph(self.vertices, self.edges, solution)

    def to_networkx(self) -> Any:
        """A `Graph`, or a `MultiGraph` if some pair has several edges."""
        import networkx

        is_simple = len({frozenset(edge[:2]) for edge in self.edges}) == len(self.edges)
        graph = networkx.Graph() if is_simple else networkx.MultiGraph()
        graph.add_nodes_from(self.vertices)
        graph.add_weighted_edges_from(self.edges)
        return graph

    @classmethod
    def from_networkx(cls, graph: Any, /, *others: Any, **named: Any) -> Self:
        """The instance on a NetworkX graph, given the problem's other fields. A missing weight is 1."""
        if graph.is_directed():
            raise InvalidInstance(f"{cls.problem_name} takes an undirected graph")
        return cls(tuple(graph.nodes), tuple(graph.edges(data="weight", default=1)), *others, **named)
