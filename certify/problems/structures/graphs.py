"""What the graph problems share: fields, neighbours and NetworkX interchange."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, ClassVar, Self

from certify.core.drawing import Drawing
from certify.core.errors import InvalidInstance
from certify.core.fields import declare as fields
from certify.core.fields.kind import subsets as subsets
from certify.core.limits import require_buildable
from certify.core.problem import Problem
from certify.problems.structures import drawings

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Edge = tuple[Any, Any]


@dataclass(frozen=True)
class GraphProblem(Problem):
    """A problem on a graph whose vertices are any labels; a number n stands for 0 to n - 1.

    Edges are stored once each, in the order of their vertices. A loop `(v, v)` is kept.
    """

    vertices: tuple[Any, ...] = fields.labels()
    edges: tuple[Edge, ...] = fields.pairs("vertices", loops=True, listed_loops=False)

    default_max_size = 5
    directed: ClassVar[bool] = False
    #: The field that holds the problem's threshold, if it has one.
    threshold_field: ClassVar[str | None] = None

    @classmethod
    def _implied_kinds(cls, kinds: Mapping[str, Any]) -> dict[str, Any]:
        threshold = {cls.threshold_field: fields.whole(0)} if cls.threshold_field else {}
        return {**threshold, **kinds, "edges": replace(kinds["edges"], directed=bool(cls.directed))}

    if TYPE_CHECKING:

        @classmethod
        def strategy(cls, size: int, /) -> "SearchStrategy[Self]":
            """Never None, as the fields are declared."""

    @cached_property
    def numbered_edges(self) -> list[tuple[int, int]]:
        """The edges, by their ends' positions in `vertices`."""
        index = {vertex: i for i, vertex in enumerate(self.vertices)}
        return [(index[u], index[v]) for u, v in self.edges]

    @cached_property
    def arcs(self) -> tuple[Edge, ...]:
        """The edges in each direction in which they can be crossed."""
        return self.edges if self.directed else self.edges + tuple((v, u) for u, v in self.edges if u != v)

    @cached_property
    def neighbors(self) -> dict[Any, list[Any]]:
        found: dict[Any, list[Any]] = {vertex: [] for vertex in self.vertices}
        for u, v in self.arcs:
            found[u].append(v)
        return found

    def non_edges(self) -> list[Edge]:
        """The pairs of different vertices that no edge joins."""
        require_buildable(len(self.vertices) * (len(self.vertices) - 1) // 2 - len(self.edges), "pairs of vertices")
        joined = set(self.edges)
        return [pair for pair in combinations(self.vertices, 2) if pair not in joined]

    def is_simple(self) -> bool:
        """Whether the graph has no loop."""
        return all(i != j for i, j in self.numbered_edges)

    def measures(self) -> dict[str, int]:
        found = {"vertices": len(self.vertices), "edges": len(self.edges)}
        if self.threshold_field:
            found[self.threshold_field] = getattr(self, self.threshold_field)
        return found

    def drawing(self, solution: Any = None) -> Drawing | None:
        return drawings.graph(self.vertices, self.edges, solution, directed=self.directed)

    def to_networkx(self) -> Any:
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(self.vertices)
        graph.add_edges_from(self.edges)
        return graph

    @classmethod
    def from_networkx(cls, graph: Any, /, *threshold: Any, **named: Any) -> Self:
        """The instance on a NetworkX graph, given the problem's other fields."""
        if graph.is_directed() and not cls.directed:
            raise InvalidInstance(f"{cls.problem_name} takes an undirected graph")
        edges = (graph.to_directed() if cls.directed else graph).edges()
        return cls(tuple(graph.nodes), tuple(edges), *threshold, **named)


def as_pairs(order: Sequence[Hashable]) -> Iterator[Edge]:
    """The steps of a closed tour."""
    return zip(order, (*order[1:], *order[:1]), strict=True)
