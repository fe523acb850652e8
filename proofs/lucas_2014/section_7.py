"""Section 7: Hamiltonian cycles and the travelling salesman."""

from collections.abc import Iterator
from itertools import permutations, product
from typing import Any

from certify import Claim
from certify.problems import DirectedHamiltonianCircuit, HamiltonianCircuit, HamiltonianPath
from proofs.lucas_2014.energy import ZERO, Linear, square, total, x
from proofs.lucas_2014.families import Family, graphs, heaviest, weighted_shapes, where
from proofs.lucas_2014.problems import ShortestTour
from proofs.lucas_2014.sweeps import Ising, only, sweep
from proofs.lucas_2014.weights import ANY_A, above


def _tour(n: int, steps: dict[Any, int], closed: bool, a: int, fix_first: bool) -> Ising:
    """The first two terms of Equation 56, and a price for each step from one vertex to another."""

    def at(v: int, j: int) -> Linear:
        return ZERO + int(j == 0) if fix_first and v == 0 else x(v, j)

    terms = [square(a, 1 - total(at(v, j) for j in range(n))) for v in range(n)]
    terms += [square(a, 1 - total(at(v, j) for v in range(n))) for j in range(n)]
    terms += [(price, at(u, j), at(v, (j + 1) % n)) for (u, v), price in steps.items() for j in range(n - 1 + closed)]
    return Ising(terms, lambda state: tuple(only(state, ((v, at(v, j)) for v in range(n))) for j in range(n)))


def hamiltonian(graph: Any, a: int, b: int, fix_first: bool = False, loops: bool = True) -> Ising:
    """Equation 56. With `loops`, the pairs that are no edges include (v, v)."""
    pairs = product(graph.vertices, repeat=2) if loops else permutations(graph.vertices, 2)
    return _tour(len(graph.vertices), {p: a for p in pairs if p not in graph.arcs}, graph.closed, a, fix_first)


def salesman(graph: Any, a: int, b: int, fix_first: bool = False, loops: bool = True, missing: Any = None) -> Ising:
    """Equations 56 and 57. By footnote 11, a missing edge weighs `missing(graph)`, and the third term goes."""
    n = len(graph.vertices)
    pairs = product(range(n), repeat=2) if loops and not missing else permutations(range(n), 2)
    steps = dict.fromkeys(pairs, b * missing(graph) if missing else a)
    return _tour(n, steps | {(u, v): b * weight for u, v, weight in graph.edges}, graph.closed, a, fix_first)


def _maps(closed: bool = True, directed: bool = False, weights: tuple[int, int] = (1, 3)) -> Family:
    def listed(n: int) -> Iterator[Any]:
        for edges in weighted_shapes(n, weights, directed) if n >= 3 else ():
            yield ShortestTour(tuple(range(n)), (*edges, *((v, u, w) for u, v, w in edges if not directed)), closed)

    listed.__doc__ = (
        f"One {'directed ' * directed}graph of each isomorphism class on n ≥ 3 vertices with weights "
        f"{weights[0]} and {weights[1]}, if it has a Hamiltonian {'cycle' if closed else 'path'}."
    )
    return listed


def _complete(family: Family) -> Family:
    return where("that are complete", lambda g: len(g.edges) == len(g.vertices) * (len(g.vertices) - 1), family)


def _a_tour(graph: Any) -> int:
    return len(graph.vertices) * heaviest(graph)


def _over_a_tour(graph: Any) -> int:
    return _a_tour(graph) + 1


_CIRCUITS = graphs(HamiltonianCircuit, 3)
_WITH_ZEROS = where("with a positive weight", heaviest, _maps(directed=True, weights=(0, 1)))
_PRINTED = above("A > B max W", heaviest)
_OVER_A_TOUR = above("A > NB max W", _a_tour)
_OVER_A_MISSING_EDGE = above("A > B(N max W + 1)", _over_a_tour)
_SPARSE_PATHS = where("with at most n edges", lambda g: len(g.edges) <= 2 * len(g.vertices), _maps(closed=False))

claims = [
    Claim(
        "section-7.1-hamiltonian-cycle",
        "Equation 56 has ground energy 0 exactly if there is a Hamiltonian cycle or path, and then shows one.",
        published=[
            sweep("cycles", hamiltonian, _CIRCUITS, ANY_A, 4),
            sweep("directed cycles", hamiltonian, graphs(DirectedHamiltonianCircuit, 2, directed=True), ANY_A, 3, 4),
            sweep("paths", hamiltonian, graphs(HamiltonianPath), ANY_A, 4),
            sweep("with the first vertex fixed", hamiltonian, _CIRCUITS, ANY_A, 4, 5, fix_first=True),
            sweep("with u ≠ v in the third term", hamiltonian, _CIRCUITS, ANY_A, 4, loops=False),
        ],
        gaps=[sweep("Degenerate: two vertices", hamiltonian, graphs(HamiltonianCircuit, 2), ANY_A, 2)],
        finding="gap",
        summary="degenerate: one edge",
        note="One undirected edge, crossed there and back, counts as a cycle.",
        expected="verified",
    ),
    Claim(
        "section-7.2-travelling-salesman",
        "If 0 < B max W < A, the ground states of Equations 56 and 57 are shortest tours, on any graph with a tour.",
        published=[
            sweep("undirected", salesman, _maps(), _PRINTED, 4),
            sweep("directed", salesman, _maps(directed=True), _PRINTED, 3),
            sweep("with u ≠ v in the third term", salesman, _maps(directed=True), _PRINTED, 3, loops=False),
            sweep("without the return", salesman, _SPARSE_PATHS, _PRINTED, 4),
        ],
        repaired=[
            sweep("undirected", salesman, _maps(), _OVER_A_TOUR, 4),
            sweep("with the first vertex fixed", salesman, _maps(), _OVER_A_TOUR, 4, fix_first=True),
            sweep("directed", salesman, _maps(directed=True), _OVER_A_TOUR, 3),
            sweep("with weights of 0", salesman, _WITH_ZEROS, _OVER_A_TOUR, 3),
            sweep("without the return", salesman, _SPARSE_PATHS, _OVER_A_TOUR, 4),
        ],
        finding="error",
        summary="a missing edge costs only A",
        note="One step along a missing edge can avoid several heavy ones. A > NB max W mends it.",
        expected=("refuted", "verified"),
    ),
    Claim(
        "section-7.2-complete-graphs",
        "The same holds on complete graphs.",
        published=[
            sweep("undirected", salesman, _complete(_maps()), _PRINTED, 4),
            sweep("directed, with weights of 0", salesman, _complete(_WITH_ZEROS), _PRINTED, 3),
            sweep("without the return", salesman, _complete(_maps(closed=False, weights=(0, 1))), _PRINTED, 4),
        ],
        expected="verified",
    ),
    Claim(
        "section-7.2-footnote-11",
        "A graph can instead be completed with edges that weigh N max W or more.",
        published=[
            sweep("positive weights", salesman, _maps(), _OVER_A_TOUR, 4, missing=_a_tour),
            sweep("with weights of 0", salesman, _WITH_ZEROS, _OVER_A_TOUR, 3, missing=_a_tour),
        ],
        gaps=[sweep("Reading: max W over the true edges", salesman, _maps(), _PRINTED, 4, missing=_a_tour)],
        repaired=[
            sweep("directed, with weights of 0", salesman, _WITH_ZEROS, _OVER_A_MISSING_EDGE, 3, missing=_over_a_tour),
            sweep("without the return", salesman, _SPARSE_PATHS, _OVER_A_MISSING_EDGE, 4, missing=_over_a_tour),
        ],
        finding="error",
        summary="a tie at equality",
        note="The text allows weights of 0. One added edge of weight N max W, with edges of weight 0, can then tie "
        "with the best tour. Any larger weight mends it. The condition on A must count the added weights, so the "
        "footnote's form differs from the main one.",
        expected=("refuted", "verified"),
    ),
]
