"""Section 4: covering and packing."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, permutations, product
from typing import Any

from certify import Claim
from certify.problems import (
    ExactCover,
    MaximumIndependentSet,
    MaximumSatisfiability,
    MaximumSetPacking,
    MinimumMaximalMatching,
    MinimumVertexCover,
)
from proofs.lucas_2014.energy import State, Term, square, total, x
from proofs.lucas_2014.families import graphs, max_degree, set_systems
from proofs.lucas_2014.problems import MatchingAsDefined, SmallestExactCover
from proofs.lucas_2014.section_2 import marked
from proofs.lucas_2014.sweeps import Ising, chosen, sweep
from proofs.lucas_2014.weights import A_OVER_B, ANY_A, Condition, above


def picked(count: int) -> Callable[[State], frozenset[int]]:
    return lambda state: chosen(state, ((i, x(i)) for i in range(count)))


def exact_cover(system: Any, a: int, b: int) -> Ising:
    """Equation 28, and 29 unless B is 0."""
    sets = list(enumerate(system.sets))
    terms = [square(a, 1 - total(x(i) for i, items in sets if element in items)) for element in system.universe]
    return Ising([*terms, (b, total(x(i) for i, _ in sets))], picked(len(sets)), lambda h: Fraction(h, b))


def set_packing(system: Any, a: int, b: int, pairs: Any = combinations) -> Ising:
    """Equations 30 and 31. `pairs` says which (i, j) the sum runs over."""
    indices = range(len(system.sets))
    terms = [(a, x(i), x(j)) for i, j in pairs(indices, 2) if set(system.sets[i]) & set(system.sets[j])]
    return Ising([*terms, (-b, total(map(x, indices)))], picked(len(indices)))


def independent_set(graph: Any, a: int, b: int) -> Ising:
    """Equations 31 and 32."""
    return Ising([*((a, x(u), x(v)) for u, v in graph.edges), (-b, total(map(x, graph.vertices)))], marked(graph))


def vertex_cover(graph: Any, a: int, b: int) -> Ising:
    """Equations 33 and 34."""
    uncovered = [(a, 1 - x(u), 1 - x(v)) for u, v in graph.edges]
    return Ising([*uncovered, (b, total(map(x, graph.vertices)))], marked(graph))


def satisfiability(formula: Any, a: int, b: int) -> Ising:
    """A triangle for each clause and an edge between opposite literals, under Equations 31 and 32."""
    nodes = [(i, literal) for i, clause in enumerate(formula.clauses) for literal in (clause * 3)[:3]]
    edges = [(u, v) for (u, (i, p)), (v, (j, q)) in combinations(enumerate(nodes), 2) if i == j or p == -q]
    inner = independent_set(MaximumIndependentSet(len(nodes), edges), a, b)

    def read(state: State) -> dict[int, int]:
        true = {nodes[v][1] for v in inner.read(state)}
        return {variable: int(variable in true) for variable in range(1, formula.variables + 1)}

    return Ising(inner.terms, read, lambda h: Fraction(-h, b))


def matching(graph: Any, a: int, b: int, c: int) -> Ising:
    """Equations 37 to 40, and 43."""
    at = {v: [x(*edge) for edge in graph.edges if v in edge] for v in graph.vertices}
    terms: list[Term] = [(a, *pair) for v in graph.vertices for pair in combinations(at[v], 2)]
    terms += [(b, 1 - total(at[u]), 1 - total(at[v])) for u, v in graph.edges]
    terms += [(c, x(*edge)) for edge in graph.edges]
    return Ising(terms, lambda state: chosen(state, ((edge, x(*edge)) for edge in graph.edges)))


def _formulas(n: int) -> Iterator[Any]:
    """Each set of n ≥ 1 clauses out of eight on three variables. A short clause repeats a literal."""
    clauses = [(1,), (-1,), (1, 2), (1, -2), (-1, 2), (-1, -2), (1, 2, 3), (-1, -2, -3)]
    return (MaximumSatisfiability(3, some) for some in combinations(clauses, n) if n)


def _with_diagonal(indices: range, length: int) -> Any:
    return product(indices, repeat=length)


_OVER_N = above("A > nB", lambda system: len(system.universe))
_EQUATION_42 = Condition(
    "A > (Δ − 2)B and C < B", lambda graph: [*((max(max_degree(graph) - 2, 0), 1, c) for c in (1, 0)), (1, 0, 0)]
)
_packing = partial(sweep, hamiltonian=set_packing, family=set_systems(MaximumSetPacking), condition=A_OVER_B)

claims = [
    Claim(
        "section-4.1-exact-cover",
        "Equation 28 has ground energy 0 exactly if there is an exact cover, and then shows one.",
        published=[sweep("as printed", exact_cover, set_systems(ExactCover), ANY_A, 3, 4)],
        expected="verified",
    ),
    Claim(
        "section-4.1-smallest-exact-cover",
        "If A > nB, the ground states of Equations 28 and 29 are smallest exact covers, with energy B for each set.",
        published=[sweep("as printed", exact_cover, set_systems(SmallestExactCover), _OVER_N, 3, 4)],
        expected="verified",
    ),
    Claim(
        "section-4.2-set-packing",
        "If B < A, the ground states of Equations 30 and 31 are largest packings.",
        published=[_packing("i < j", size=3, deep_size=4), _packing("i ≠ j", size=3, pairs=permutations)],
        gaps=[_packing("Reading: the sum includes i = j", size=2, pairs=_with_diagonal)],
        finding="gap",
        summary="the sum needs i ≠ j",
        note="A set meets itself, so Equation 30 by its letter charges A for every set. The text clearly means i ≠ j.",
        expected="verified",
    ),
    Claim(
        "section-4.2-independent-set",
        "If B < A, the ground states of Equations 31 and 32 are largest independent sets.",
        published=[sweep("as printed", independent_set, graphs(MaximumIndependentSet), A_OVER_B, 5, 6)],
        expected="verified",
    ),
    Claim(
        "section-4.3-vertex-cover",
        "If B < A, the ground states of Equations 33 and 34 are smallest vertex covers.",
        published=[sweep("as printed", vertex_cover, graphs(MinimumVertexCover), A_OVER_B, 5, 6)],
        expected="verified",
    ),
    Claim(
        "section-4.4-satisfiability",
        "If B < A, the ground states on the graph of m clauses have m nodes, less one for each clause that must fail.",
        published=[sweep("as printed", satisfiability, _formulas, A_OVER_B, 3, 4)],
        expected="verified",
    ),
    Claim(
        "section-4.5-maximal-matching",
        "If A > (Δ − 2)B and C < B, the ground states of Equation 37 are smallest maximal matchings.",
        published=[sweep("the usual definition", matching, graphs(MinimumMaximalMatching, 2), _EQUATION_42, 5, 6)],
        gaps=[sweep("Reading: the definition's letter", matching, graphs(MatchingAsDefined, 2), _EQUATION_42, 3)],
        finding="misprint",
        summary="u, v ∈ D for u, v ∉ D",
        note="The definition forbids an edge between matched vertices, which only the empty matching obeys. The "
        "prose and the Hamiltonian mean unmatched ones.",
        expected="verified",
    ),
]
