"""What the graph problems share: fields, enumeration, strategies and NetworkX interchange."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, permutations
from reprlib import repr as brief
from typing import TYPE_CHECKING, Any, ClassVar, Self

from certify.core.drawing import Drawing
from certify.core.errors import InvalidInstance
from certify.core.limits import require_buildable
from certify.core.problem import Problem
from certify.problems.structures import drawings
from certify.problems.structures.fields import integer, labels, sequence, settle

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Edge = tuple[Any, Any]


def subsets(items: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    """Every subset, the smaller ones first."""
    for size in range(len(items) + 1):
        yield from combinations(items, size)


def subsets_strategy(items: Sequence[Any]) -> "SearchStrategy[tuple[Any, ...]]":
    """Subsets of every density, which shrink towards the empty one."""
    from hypothesis import strategies as st

    marks = st.lists(st.integers(0, 7), min_size=len(items), max_size=len(items))
    return st.builds(
        lambda cut, drawn: tuple(item for item, mark in zip(items, drawn, strict=True) if mark >= 7 - cut),
        st.integers(1, 6),
        marks,
    )


@dataclass(frozen=True)
class GraphProblem(Problem):
    """A problem on a graph whose vertices are any labels; a number n stands for 0 to n - 1.

    Edges are stored once each, in the order of their vertices. A loop `(v, v)` is kept.
    """

    vertices: tuple[Any, ...]
    edges: tuple[Edge, ...]

    directed: ClassVar[bool] = False
    #: The field that holds the problem's threshold, if it has one.
    threshold_field: ClassVar[str | None] = None

    def __post_init__(self) -> None:
        vertices = labels(self.vertices, "vertices")
        index = dict(zip(vertices, range(len(vertices)), strict=True))
        pairs = set()
        for edge in sequence(self.edges, "edges"):
            try:
                u, v = edge
                i, j = index[u], index[v]
            except KeyError as error:
                raise InvalidInstance(f"the edge {brief(edge)} ends at {error}, which is not a vertex") from None
            except (TypeError, ValueError):
                raise InvalidInstance(f"an edge is a pair of vertices, not {brief(edge)}") from None
            pairs.add((i, j) if i <= j or self.directed else (j, i))
        numbered = sorted(pairs)
        edges = tuple([(vertices[i], vertices[j]) for i, j in numbered])
        settle(self, vertices=vertices, edges=edges, numbered_edges=numbered)
        if self.threshold_field:
            settle(
                self, **{self.threshold_field: integer(getattr(self, self.threshold_field), self.threshold_field, 0)}
            )

    if TYPE_CHECKING:

        @property
        def numbered_edges(self) -> list[tuple[int, int]]:
            """The edges, by their ends' positions in `vertices`."""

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

    @classmethod
    def _pairs(cls, size: int) -> list[Edge]:
        return list((permutations if cls.directed else combinations)(range(size), 2))

    @classmethod
    def _thresholds(cls, size: int) -> list[tuple[int, ...]]:
        return [(k,) for k in range(size + 2)] if cls.threshold_field else [()]

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All labelled loop-free graphs on `size` vertices, with any threshold from 0 to size + 1."""
        vertices, thresholds = tuple(range(size)), cls._thresholds(size)
        return (cls(vertices, edges, *k) for edges in subsets(cls._pairs(size)) for k in thresholds)

    @classmethod
    def instance_count(cls, size: int) -> int:
        return len(cls._thresholds(size)) << (size * (size - 1) // (1 if cls.directed else 2))

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        thresholds = st.sampled_from(cls._thresholds(size))
        return st.builds(
            lambda edges, k: cls(tuple(range(size)), edges, *k), subsets_strategy(cls._pairs(size)), thresholds
        )

    def ladder(self) -> Sequence[Self]:
        if self.threshold_field:
            return [type(self)(self.vertices, self.edges, *k) for k in self._thresholds(len(self.vertices))]
        return [replace(self, edges=self.edges[:kept]) for kept in range(len(self.edges) + 1)]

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
