"""Sections 8.1 and 8.2: spanning trees of bounded degree, and Steiner trees."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

from certify import Claim
from certify.problems import MinimumBoundedSpanningTree, MinimumSteinerTree
from proofs.lucas_2014.energy import Linear, State, Term, counter, square, total, x, y
from proofs.lucas_2014.families import heaviest, weighted_shapes, where
from proofs.lucas_2014.sweeps import Ising, chosen, sweep
from proofs.lucas_2014.weights import above


def depths_of(graph: Any, round_up: bool) -> range:
    """0 to N/2."""
    return range((len(graph.vertices) + round_up) // 2 + 1)


def placed(v: Any, depths: Sequence[int]) -> Linear:
    return total(x(v, i) for i in depths)


def used(u: Any, v: Any, depths: Sequence[int]) -> Linear:
    return total(x(u, v, i) + x(v, u, i) for i in depths)


def parent_terms(graph: Any, depths: range, a: int) -> list[Term]:
    """Shared by Equations 60, 62 and 66: a vertex below a root has one edge from the level above."""
    arcs = [arc for u, v, *_ in graph.edges for arc in ((u, v), (v, u))]
    terms = [
        square(a, x(v, i) - total(x(u, v, i) for u, head in arcs if head == v))
        for v in graph.vertices
        for i in depths[1:]
    ]
    return terms + [(a, x(u, v, i), 2 - x(u, i - 1) - x(v, i)) for u, v in arcs for i in depths[1:]]


def _tree_terms(graph: Any, needed: Any, depths: range, shallowest: int, a: int, b: int) -> list[Term]:
    """Equations 61 and 62. Edges have bits from the depth `shallowest` on."""
    terms = [square(a, 1 - total(x(v, 0) for v in graph.vertices))]
    terms += [square(a, (1 if v in needed else y(v)) - placed(v, depths)) for v in graph.vertices]
    terms += parent_terms(graph, depths, a)
    terms += [square(a, y(u, v) - used(u, v, depths[shallowest:])) for u, v, _ in graph.edges]
    return terms + [(b * cost, used(u, v, depths[1:])) for u, v, cost in graph.edges]


def _edges(graph: Any) -> Callable[[State], frozenset[Any]]:
    return lambda state: chosen(state, ((edge, y(*edge[:2])) for edge in graph.edges))


def spanning_tree(graph: Any, a: int, b: int, log: bool = False, round_up: bool = False, shallowest: int = 1) -> Ising:
    """Equations 60 and 61."""
    depths = depths_of(graph, round_up)
    terms = _tree_terms(graph, graph.vertices, depths, shallowest, a, b)
    for v in graph.vertices:
        degree = total(used(p, q, depths[shallowest:]) for p, q, _ in graph.edges if v in (p, q))
        terms.append(square(a, counter(graph.degree, v, log=log)[0] - degree))
    return Ising(terms, _edges(graph))


def steiner_tree(graph: Any, a: int, b: int, round_up: bool = False, shallowest: int = 1) -> Ising:
    """Equations 61 and 62."""
    return Ising(_tree_terms(graph, graph.terminals, depths_of(graph, round_up), shallowest, a, b), _edges(graph))


def _networks(n: int) -> Iterator[Any]:
    """One graph of each isomorphism class on n ≥ 3 vertices with costs 1 and 2, if it has a tree of degree Δ = 2."""
    return (MinimumBoundedSpanningTree(n, edges, 2) for edges in weighted_shapes(n, (1, 2)) if n >= 3)


def _terminals(n: int) -> Iterator[Any]:
    """One graph of each isomorphism class on n vertices with costs 1 and 2, with any 2 or 3 connected terminals."""
    for edges in weighted_shapes(n, (1, 2)):
        yield from (MinimumSteinerTree(n, edges, ends) for k in (2, 3) for ends in combinations(range(n), k))


_ONE_CYCLE = where("with n edges", lambda graph: len(graph.edges) == len(graph.vertices), _networks)
_PRINTED = above("A > B max c", heaviest)
_OVER_A_TREE = above("A > (N − 1)B max c", lambda graph: (len(graph.vertices) - 1) * heaviest(graph))

claims = [
    Claim(
        "section-8.1-spanning-tree",
        "If 0 < B max c < A, the ground states of Equations 60 and 61 are lightest spanning trees of degree ≤ Δ.",
        published=[
            sweep("as printed, even with a large A", spanning_tree, _ONE_CYCLE, _OVER_A_TREE, 4),
            sweep("with Equation 20 for z", spanning_tree, _ONE_CYCLE, _PRINTED, 4, log=True),
        ],
        gaps=[sweep("Reading: edges of depth 0", spanning_tree, _networks, _OVER_A_TREE, 3, log=True, shallowest=0)],
        repaired=[
            sweep("N/2 rounded down", spanning_tree, _networks, _OVER_A_TREE, 4, log=True),
            sweep("N/2 rounded up", spanning_tree, _networks, _OVER_A_TREE, 3, log=True, round_up=True),
        ],
        finding="error",
        summary="z allows a larger degree",
        note="Nothing limits a vertex to one z, so its degree can reach Δ(Δ + 1)/2, whatever A is. Equation 20, which "
        "the count of spins assumes, mends that. Leaving a vertex out can then still save more than one edge's cost, "
        "which A > (N − 1)B max c mends. Edges have depths from 1, as in the count of spins; bits of depth 0, which "
        "the prose allows, add edges at no cost.",
        expected=("refuted", "verified"),
    ),
    Claim(
        "section-8.2-steiner-tree",
        "If 0 < B max c < A, the ground states of Equations 61 and 62 are lightest Steiner trees.",
        published=[
            sweep("N/2 rounded down", steiner_tree, _terminals, _PRINTED, 3),
            sweep("N/2 rounded up", steiner_tree, _terminals, _PRINTED, 3, round_up=True),
        ],
        gaps=[sweep("Reading: edges of depth 0", steiner_tree, _terminals, _OVER_A_TREE, 3, shallowest=0)],
        repaired=[
            sweep("N/2 rounded down", steiner_tree, _terminals, _OVER_A_TREE, 3, 4),
            sweep("N/2 rounded up", steiner_tree, _terminals, _OVER_A_TREE, 3, round_up=True),
        ],
        finding="error",
        summary="a terminal is dropped for A",
        note="Leaving a terminal out costs A, and saves a whole path. A > (N − 1)B max c mends it. If edges also have "
        "bits of depth 0, as the prose allows, these add edges at no cost.",
        expected=("refuted", "verified"),
    ),
]
