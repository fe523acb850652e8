"""Lemma 20 of Jacobs and Longo."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.coloring import Coloring
from certify.problems.partial_coding import PartialCoding


@reduction(
    Coloring,
    PartialCoding,
    size={"symbols": "vertices + 1", "attributes": "vertices * (vertices - 1) / 2 + 1", "max_range": "max(colors, 2)"},
)
def coloring_to_partial_coding(graph: Coloring) -> Certificate:
    """Each vertex is a symbol. All share a colour attribute, and each non-edge gives its two a bit of their own.

    With one colour the colour attribute is left out, since a range is at least 2. With none, or with a
    loop, the target is a fixed no-instance. Source: Jacobs and Longo 2014, Lemma 20.
    """
    if graph.vertices and not (graph.colors and graph.is_simple()):
        return Certificate(PartialCoding((), ((), ())))
    size = len(graph.vertices)
    require_buildable(size * (size - 1) // 2 - len(graph.edges), "attributes")
    joined = set(graph.numbered_edges)
    non_edges = [pair for pair in combinations(range(size), 2) if pair not in joined]
    color = [len(non_edges)] if graph.colors > 1 else []
    bits: list[list[int]] = [[] for _ in range(size)]
    for bit, (u, v) in enumerate(non_edges):
        bits[u].append(bit)
        bits[v].append(bit)
    target = PartialCoding(
        (2,) * len(non_edges) + (graph.colors,) * len(color), tuple([(*own, *color) for own in bits])
    )

    def forward(coloring: Mapping[Any, Any]) -> dict[tuple[int, int], Any]:
        apart = {(end, bit): value for bit, ends in enumerate(non_edges) for value, end in enumerate(ends)}
        return apart | {(s, a): coloring[vertex] for s, vertex in enumerate(graph.vertices) for a in color}

    def backward(value: Mapping[tuple[int, int], Any]) -> dict[Any, Any]:
        return {vertex: value[s, color[0]] if color else 0 for s, vertex in enumerate(graph.vertices)}

    return Certificate(target, forward, backward)
