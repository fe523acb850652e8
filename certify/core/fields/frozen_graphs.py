"""NetworkX graphs that are values: equal if their content is. Imported only when a graph is first made."""

from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

import networkx


class _ByContent:
    def __eq__(self: Any, other: object) -> bool:
        if not isinstance(other, networkx.Graph):
            return False
        graph: Any = other
        same_form = self.is_directed() == graph.is_directed() and list(self) == list(graph)
        return same_form and bool(networkx.utils.graphs_equal(self, graph))

    def __hash__(self: Any) -> int:
        ends: Any = tuple if self.is_directed() else frozenset
        edges = ((ends((u, v)), isinstance(w, Number) and w) for u, v, w in self.edges(data="weight"))
        return hash((tuple(self), frozenset(edges)))

    def __repr__(self: Any) -> str:
        nodes = [(node, data) if data else node for node, data in self.nodes(data=True)]
        edges = [(u, v, data) if data else (u, v) for u, v, data in self.edges(data=True)]
        return f"{type(self).__name__}(nodes={nodes}, edges={edges})"


class Graph(_ByContent, networkx.Graph):  # type: ignore[misc]
    pass


class DiGraph(_ByContent, networkx.DiGraph):  # type: ignore[misc]
    pass


def frozen_graph(directed: bool, nodes: Iterable[Any], edges: Iterable[Any], attributes: Mapping[Any, Any]) -> Any:
    graph = DiGraph() if directed else Graph()
    graph.graph.update(attributes)
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    return networkx.freeze(graph)
