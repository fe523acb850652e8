"""Graphs and formulas that are known for being barely a no."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

#: The number of vertices, and the edges.
Shape = tuple[int, list[tuple[int, int]]]
#: The number of variables, and the clauses.
Formula = tuple[int, list[tuple[int, ...]]]


#: NetworkX has no generator for it.
_SPINDLE = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (0, 4), (0, 5), (4, 5), (4, 6), (5, 6), (3, 6)]


def _shape(graph: Any, *more: tuple[int, int]) -> Shape:
    return len(graph), [*graph.edges(), *more]


def graphs_on(n: int) -> Iterator[Shape]:
    """The first is the least likely to come up at random. Each is also a sensible list of arcs."""
    import networkx as nx

    def cycle(start: int, end: int) -> Any:
        return nx.cycle_graph(range(start, end), nx.DiGraph)

    half = n // 2
    if n >= 6:
        apart = nx.union(cycle(0, half), cycle(half, n))
        yield _shape(apart)
        yield _shape(apart, (0, half))
    if n >= 5:
        yield _shape(nx.compose(cycle(0, half + 1), cycle(half, n)))  # two cycles through one vertex
        yield n, [*cycle(1, n).edges(), *nx.star_graph(n - 1).edges()]  # a wheel whose rim goes one way
    if n >= 3:
        yield from map(_shape, (cycle(0, n), nx.path_graph(n), nx.star_graph(n - 1)))
    if 3 <= n <= 12:
        yield _shape(nx.complete_bipartite_graph((n - 1) // 2, half + 1))  # sides that differ by one or two
        yield n, [*nx.complete_graph(n - 1).edges(), (0, n - 1)]
        yield _shape(nx.disjoint_union(nx.complete_graph(half), nx.complete_graph(n - half)))
        yield _shape(nx.complete_graph(n))


def named_graphs() -> Iterator[Shape]:
    """Petersen's, Grötzsch's, Moser's spindle, and a prism."""
    import networkx as nx

    yield _shape(nx.petersen_graph())
    yield _shape(nx.mycielski_graph(4))
    yield _shape(nx.from_edgelist(_SPINDLE))
    yield _shape(nx.circular_ladder_graph(3))


def regular_graphs() -> Iterator[Shape]:
    """Of degrees 3 to 5, which a precondition often asks for and a random graph never has."""
    import networkx as nx

    lobe = nx.complete_graph(range(1, 5))
    lobe.remove_edge(1, 2)
    nx.add_path(lobe, (1, 0, 2))
    yield _shape(nx.circulant_graph(7, (1, 2)))
    yield _shape(nx.disjoint_union(lobe, lobe), (4, 9))  # cubic, with a bridge
    for n, steps in ((6, (1, 2)), (8, (2, 4)), (8, (1, 4)), (6, (1, 3)), (8, (1, 2, 4))):  # the second is two cliques
        yield _shape(nx.circulant_graph(n, steps))


def _all_signs(variables: range) -> list[tuple[int, ...]]:
    return list(product(*((v, -v) for v in variables)))


ALL_EIGHT = _all_signs(range(1, 4))


def _pigeons(holes: int) -> Formula:
    places = [range(p * holes + 1, (p + 1) * holes + 1) for p in range(holes + 1)]
    clashes = [(-a, -b) for one, other in combinations(places, 2) for a, b in zip(one, other, strict=True)]
    return (holes + 1) * holes, [*map(tuple, places), *clashes]


def chain_on(n: int) -> Formula:
    """The first variable holds, each implies the next, and the last does not."""
    return n, [(1,), *((-v, v + 1) for v in range(1, n)), (-n,)]


def unsatisfiable_formulas() -> Iterator[Formula]:
    """Each is satisfiable without any one of its clauses."""
    for n in (3, 2):
        yield n, _all_signs(range(1, n + 1))
    yield chain_on(4)
    yield _pigeons(2)
    ring = [(-v, v % 4 + 1) for v in range(1, 5)]
    yield 4, [*ring, (1, 3), (-2, -4)]
    yield 5, [(1, *c) for c in _all_signs(range(2, 4))] + [(-1, *c) for c in _all_signs(range(4, 6))]
    yield 4, _all_signs(range(1, 5))
    yield _pigeons(3)
