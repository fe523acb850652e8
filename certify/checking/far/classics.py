"""Graphs and formulas that are known for being barely a no."""

from collections.abc import Iterator
from itertools import combinations, pairwise, product

#: The number of vertices, and the edges.
Shape = tuple[int, list[tuple[int, int]]]
#: The number of variables, and the clauses.
Formula = tuple[int, list[tuple[int, ...]]]


def _cycle(start: int, end: int) -> list[tuple[int, int]]:
    return [*pairwise(range(start, end)), (end - 1, start)]


def _mycielski(n: int, edges: list[tuple[int, int]]) -> Shape:
    """It needs one colour more, and has no larger clique."""
    shadows = [pair for u, v in edges for pair in ((u, n + v), (n + u, v))]
    return 2 * n + 1, [*edges, *shadows, *((n + v, 2 * n) for v in range(n))]


def graphs_on(n: int) -> Iterator[Shape]:
    """The first is the least likely to come up at random. Each is also a sensible list of arcs."""
    half = n // 2
    if n >= 6:
        apart = _cycle(0, half) + _cycle(half, n)
        yield n, apart
        yield n, [*apart, (0, half)]
    if n >= 5:
        yield n, _cycle(0, half + 1) + _cycle(half, n)  # two cycles through one vertex
        yield n, [*_cycle(1, n), *((0, v) for v in range(1, n))]
    if n >= 3:
        yield n, _cycle(0, n)
        yield n, list(pairwise(range(n)))
        yield n, [(0, v) for v in range(1, n)]
    if 3 <= n <= 12:
        yield n, list(product(range((n - 1) // 2), range((n - 1) // 2, n)))  # sides that differ by one or two
        yield n, [*combinations(range(n - 1), 2), (0, n - 1)]
        yield n, [*combinations(range(half), 2), *combinations(range(half, n), 2)]
        yield n, list(combinations(range(n), 2))


def named_graphs() -> Iterator[Shape]:
    """Petersen's, Grötzsch's, Moser's spindle, and a prism."""
    yield 10, [*_cycle(0, 5), *((v, v + 5) for v in range(5)), *((5 + v, 5 + (v + 2) % 5) for v in range(5))]
    yield _mycielski(5, _cycle(0, 5))
    yield 7, [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (0, 4), (0, 5), (4, 5), (4, 6), (5, 6), (3, 6)]
    yield 6, [*_cycle(0, 3), *_cycle(3, 6), (0, 3), (1, 4), (2, 5)]


def _circulant(n: int, *steps: int) -> Shape:
    return n, [(v, (v + step) % n) for step in steps for v in range(n // 2 if 2 * step == n else n)]


def regular_graphs() -> Iterator[Shape]:
    """Of degrees 3 to 5, which a precondition often asks for and a random graph never has."""
    yield _circulant(7, 1, 2)
    lobe = [(0, 1), (0, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)]
    yield 10, [*lobe, *((u + 5, v + 5) for u, v in lobe), (0, 5)]  # cubic, with a bridge
    yield _circulant(6, 1, 2)
    yield _circulant(8, 2, 4)  # two cliques
    yield _circulant(8, 1, 4)
    yield _circulant(6, 1, 3)
    yield _circulant(8, 1, 2, 4)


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
