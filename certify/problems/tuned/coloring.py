"""Graph colouring: greedy colourings and cliques first, then a formula without colour symmetry."""

from collections.abc import Sequence
from heapq import heappop, heappush

from certify.core.problem import Decision
from certify.core.verdict import Answer
from certify.problems.tuned.cliques import heavy_clique
from certify.symbolic import terms
from certify.symbolic.encoding import Encoding
from certify.symbolic.terms import Expr, Model

Edges = Sequence[tuple[int, int]]

_MAX_MASK_VERTICES = 5000  # bit masks take quadratic memory


def decide(size: int, edges: Edges, colors: int) -> Decision | None:
    """A yes holds the list of colours; a no's clique holds vertex numbers."""
    neighbors = _neighbors(size, edges)
    for u, v in edges:
        if u == v:
            return Decision(Answer.NO, reason={"kind": "loop", "vertex": u}, method="a loop")
    coloring = _first_fit(neighbors, range(size), [-1] * size, colors)
    if coloring is None:
        clique = _clique(neighbors, _core(neighbors, colors)[0] if size > 8 else range(size), colors + 1)
        if len(clique) > colors:
            return Decision(
                Answer.NO,
                reason={"kind": "clique", "members": sorted(clique)},
                method=f"a clique of {len(clique)} vertices",
            )
        coloring = _most_constrained_first(neighbors, colors)
    return None if coloring is None else Decision(Answer.YES, coloring, method="a greedy colouring")


def encode(size: int, edges: Edges, colors: int) -> Encoding:
    """For deciding only: vertices with few neighbours are left out, and colours are renamed."""
    neighbors = _neighbors(size, edges)
    core, peeled = _core(neighbors, colors)
    clique = _clique(neighbors, core, colors + 1)
    color: dict[int, Expr] = {vertex: min(i, colors - 1) for i, vertex in enumerate(clique)}
    for vertex in _by_attachment(neighbors, core, clique):
        color[vertex] = terms.int_var(f"c{vertex}", 0, min(len(color), colors - 1))

    def solution(model: Model) -> list[int] | None:
        found = dict(zip(color, terms.evaluate_all(color.values(), model), strict=True))
        return _first_fit(neighbors, peeled[::-1], [found.get(v, -1) for v in range(size)], colors)

    return Encoding(terms.and_(terms.ne(color[u], color[v]) for u, v in edges if u in color and v in color), solution)


def large_clique(size: int, edges: Edges, colors: int) -> list[int]:
    neighbors = _neighbors(size, edges)
    return sorted(_clique(neighbors, _core(neighbors, colors)[0], colors))


def _neighbors(size: int, edges: Edges) -> list[list[int]]:
    neighbors: list[list[int]] = [[] for _ in range(size)]
    for u, v in edges:
        neighbors[u].append(v)
        neighbors[v].append(u)
    return neighbors


def _first_fit(neighbors: list[list[int]], order: Sequence[int], coloring: list[int], colors: int) -> list[int] | None:
    for vertex in order:
        taken = {coloring[other] for other in neighbors[vertex]}
        color = 0
        while color in taken:
            color += 1
        if color >= colors:
            return None
        coloring[vertex] = color
    return coloring


def _most_constrained_first(neighbors: list[list[int]], colors: int) -> list[int] | None:
    """Brélaz's DSATUR, without backtracking."""
    coloring = [-1] * len(neighbors)
    taken: list[set[int]] = [set() for _ in neighbors]
    queue = sorted((0, -len(around), vertex) for vertex, around in enumerate(neighbors))
    while queue:
        vertex = heappop(queue)[2]
        if coloring[vertex] >= 0:
            continue
        if _first_fit(neighbors, (vertex,), coloring, colors) is None:
            return None
        for other in neighbors[vertex]:
            if coloring[other] < 0 and coloring[vertex] not in taken[other]:
                taken[other].add(coloring[vertex])
                heappush(queue, (-len(taken[other]), -len(neighbors[other]), other))
    return coloring


def _core(neighbors: list[list[int]], colors: int) -> tuple[list[int], list[int]]:
    """The vertices that remain, and in order those removed for having fewer neighbours than colours."""
    degree = [len(around) for around in neighbors]
    peeled = [vertex for vertex, count in enumerate(degree) if count < colors]
    for vertex in peeled:
        for other in neighbors[vertex]:
            degree[other] -= 1
            if degree[other] == colors - 1:
                peeled.append(other)
    return [vertex for vertex, count in enumerate(degree) if count >= colors], peeled


def _clique(neighbors: list[list[int]], among: Sequence[int], enough: int) -> list[int]:
    if len(among) > _MAX_MASK_VERTICES:
        among = sorted(among, key=lambda vertex: -len(neighbors[vertex]))[:_MAX_MASK_VERTICES]
    bit = {vertex: 1 << i for i, vertex in enumerate(among)}
    adjacent = [sum([bit.get(other, 0) for other in neighbors[vertex] if other != vertex]) for vertex in among]
    return [among[i] for i in heavy_clique(adjacent, (1 << len(among)) - 1, enough)]


def _by_attachment(neighbors: list[list[int]], core: list[int], clique: list[int]) -> list[int]:
    """The rest of the core, those most tied to the clique first, where renaming colours saves most."""
    inside = set(clique)
    rest = [vertex for vertex in core if vertex not in inside]
    return sorted(rest, key=lambda v: (-len(inside.intersection(neighbors[v])), -len(neighbors[v])))
