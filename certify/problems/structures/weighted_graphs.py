"""What the problems on graphs with edge weights share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import TYPE_CHECKING, Any, ClassVar, Self

from certify.core.drawing import Drawing
from certify.core.errors import InvalidInstance
from certify.core.problem import Problem
from certify.problems.structures import drawings
from certify.problems.structures.fields import integer, labels, members, sequence, settle
from certify.problems.structures.graphs import subsets_strategy

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


WeightedEdge = tuple[Any, Any, int]

_ENUMERATED_WEIGHTS = (None, 0, 1, 2)


def weighted_edges(edges: Any, vertices: Sequence[Any], name: str, least: int | None) -> tuple[WeightedEdge, ...]:
    known, checked = set(vertices), []
    for edge in sequence(edges, name):
        parts = sequence(edge, f"an entry of {name}")
        if len(parts) != 3:
            raise InvalidInstance(f"an entry of {name} is (vertex, vertex, weight), not {edge!r}")
        for end in parts[:2]:
            members([end], known, f"the entry {edge!r} of {name}", "vertices")
        checked.append((parts[0], parts[1], integer(parts[2], f"the weight of {parts[:2]!r}", least)))
    return tuple(checked)


def weighted_graphs(size: int) -> Iterator[tuple[WeightedEdge, ...]]:
    """The edges of each labelled graph on `size` vertices with weights 0, 1 and 2."""
    pairs = list(combinations(range(size), 2))
    for weights in product(_ENUMERATED_WEIGHTS, repeat=len(pairs)):
        yield tuple((u, v, weight) for (u, v), weight in zip(pairs, weights, strict=True) if weight is not None)


def weighted_graph_strategy(size: int) -> "SearchStrategy[list[WeightedEdge]]":
    from hypothesis import strategies as st

    def weighted(pairs: Sequence[tuple[int, int]]) -> "SearchStrategy[list[WeightedEdge]]":
        return st.tuples(*[st.tuples(st.just(u), st.just(v), st.integers(0, 9)) for u, v in pairs]).map(list)

    return subsets_strategy(list(combinations(range(size), 2))).flatmap(weighted)


@dataclass(frozen=True)
class WeightedGraphProblem(Problem):
    """Vertices are any labels, or a number n for 0 to n - 1. An edge is (vertex, vertex, weight)."""

    vertices: tuple[Any, ...]
    edges: tuple[WeightedEdge, ...]

    default_max_size = 3
    least_weight: ClassVar[int | None] = 0

    def __post_init__(self) -> None:
        settle(self, vertices=labels(self.vertices, "vertices"))
        settle(self, edges=weighted_edges(self.edges, self.vertices, "edges", self.least_weight))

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
