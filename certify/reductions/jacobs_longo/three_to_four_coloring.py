"""The step from 3 to 4 colours that Theorem 22 of Jacobs and Longo needs."""

from collections.abc import Mapping
from itertools import combinations, pairwise, product
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.coloring import Coloring
from certify.reductions.building_blocks.families import asks_for_three_colors, larger_three_coloring, three_coloring


@reduction(
    Coloring,
    Coloring,
    precondition=asks_for_three_colors,
    instances=three_coloring,
    strategy=larger_three_coloring,
    size={"vertices": "5 * vertices", "edges": "edges + 10 * vertices", "max_degree": "max(max_degree + 1, 7)"},
)
def three_to_four_coloring(graph: Coloring) -> Certificate:
    """Each vertex is joined to a partner, and all partners are forced to one colour.

    Two partners in a row are both joined to a fresh triangle. The usual single added vertex would not
    keep the degree constant. Source: fills a gap in Jacobs and Longo 2014, Theorem 22.
    """
    own = {v: ("vertex", v) for v in graph.vertices}
    partner = {v: ("partner", v) for v in graph.vertices}
    corners = {("corner", v, i): i for v in graph.vertices[1:] for i in range(3)}
    edges: list[tuple[Any, Any]] = [(own[u], own[v]) for u, v in graph.edges]
    edges += [(own[v], partner[v]) for v in graph.vertices]
    for u, v in pairwise(graph.vertices):
        triangle = [("corner", v, i) for i in range(3)]
        edges += [*combinations(triangle, 2), *product((partner[u], partner[v]), triangle)]

    def forward(color: Mapping[Any, Any]) -> dict[Any, Any]:
        return {own[v]: color[v] for v in graph.vertices} | dict.fromkeys(partner.values(), 3) | corners

    def backward(color: Mapping[Any, Any]) -> dict[Any, Any]:
        """Colour 3 takes the place of the partners' colour."""
        assert all(color[partner[v]] == color[partner[graph.vertices[0]]] for v in graph.vertices)
        return {v: color[partner[v]] if color[own[v]] == 3 else color[own[v]] for v in graph.vertices}

    return Certificate(Coloring((*own.values(), *partner.values(), *corners), tuple(edges), 4), forward, backward)
