"""Section 2: number partitioning, graph partitioning and cliques. The log trick has its own file."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

from certify import Claim
from certify.problems import Clique, MaximumClique, MinimumBisection
from proofs.lucas_2014.energy import ZERO, State, counter, spin, square, total, x
from proofs.lucas_2014.families import described, graphs, max_degree, shapes, where
from proofs.lucas_2014.problems import LeastMismatch, MaximumBisection
from proofs.lucas_2014.sweeps import Ising, chosen, sweep
from proofs.lucas_2014.weights import ANY_A, Condition, above


def number_partitioning(numbers: Any, a: int, b: int, fix_first: bool = False) -> Ising:
    """Equation 6."""
    s = [ZERO + 1 if fix_first and i == 0 else spin(i) for i in range(len(numbers.sizes))]
    terms = [square(a, total(n * s[i] for i, n in enumerate(numbers.sizes)))]
    return Ising(terms, lambda state: chosen(state, enumerate(one + 1 for one in s)), lambda h: Fraction(h, a))


def marked(graph: Any) -> Any:
    """Reads the vertices whose bit is 1."""

    def read(state: State) -> frozenset[Any]:
        return chosen(state, ((v, x(v)) for v in graph.vertices))

    return read


def graph_partitioning(graph: Any, a: int, b: int) -> Ising:
    """Equations 7 to 9. B is negated to seek the most edges."""
    half = Fraction(-b if graph.maximize else b, 2)
    cut = [term for u, v in graph.edges for term in ((half,), (-half, spin(u), spin(v)))]
    return Ising([square(a, total(map(spin, graph.vertices))), *cut], marked(graph))


def clique(graph: Any, a: int, b: int) -> Ising:
    """Equation 13."""
    terms = [square(a, graph.k - total(map(x, graph.vertices))), (b * graph.k * (graph.k - 1) // 2,)]
    return Ising([*terms, *((-b, x(u), x(v)) for u, v in graph.edges)], marked(graph))


def largest_clique(
    graph: Any, a: int, b: int, c: int, to_degree: bool = False, log: bool = False, one_hot: bool = True
) -> Ising:
    """Equations 15 to 17."""
    size, ones = counter(max_degree(graph) if to_degree else len(graph.vertices), least=2, log=log)
    members = total(map(x, graph.vertices))
    terms = [square(a * one_hot, 1 - ones), square(a, size - members), (Fraction(b, 2), size, size - 1), (-c, members)]
    return Ising([*terms, *((-b, x(u), x(v)) for u, v in graph.edges)], marked(graph))


def _numbers(n: int) -> Iterator[Any]:
    """Each multiset of n ≥ 1 numbers from 1, 2, 3 and 5."""
    return (LeastMismatch(sizes) for sizes in combinations_with_replacement((1, 2, 3, 5), n) if n)


def _cliques(n: int) -> Iterator[Any]:
    """One graph of each isomorphism class on n vertices, with each K from 1 to n."""
    return (Clique(n, edges, k) for edges in shapes(n) for k in range(1, n + 1))


def _equation_10(graph: Any) -> Fraction:
    return Fraction(min(2 * max_degree(graph), len(graph.vertices)), 8)


_EQUATION_10 = above("A/|B| ≥ min(2Δ, N)/8", _equation_10, closed=True)
_STRICT_10 = above("A/B > min(2Δ, N)/8", _equation_10)
_OVER_K = above("A > KB", lambda graph: graph.k)
_NO_MEMBERS = described("Each graph on n vertices, with K = 0.", lambda n: (Clique(n, e, 0) for e in shapes(n)))
_PRINTED = Condition("A > NB and C < A − NB", lambda graph: [(len(graph.vertices), 1, 0), (1, 0, 1), (1, 0, 0)])
_SUGGESTED = Condition("A = (Δ + 2)B and B = C", lambda graph: [(max_degree(graph) + 2, 1, 1)])
SMALL_C = Condition(
    "C < B and A > ΔB + C", lambda graph: [(max_degree(graph) + 1, 1, 1), (max_degree(graph), 1, 0), (1, 0, 0)]
)
WITH_AN_EDGE = where("with an edge, as footnote 8 asks", lambda graph: graph.edges, graphs(MaximumClique))

claims = [
    Claim(
        "section-2.1-number-partitioning",
        "The ground states of Equation 6 are splits with the least mismatch, and have energy 0 if there is none.",
        published=[
            sweep("as printed", number_partitioning, _numbers, ANY_A, 5, 7),
            sweep("with the first spin fixed", number_partitioning, _numbers, ANY_A, 5, 7, fix_first=True),
        ],
        expected="verified",
    ),
    Claim(
        "section-2.2-graph-partitioning",
        "If A/B ≥ min(2Δ, N)/8, the ground states of Equations 7 to 9 are best bisections.",
        published=[
            sweep("B > 0", graph_partitioning, graphs(MinimumBisection, 4), _EQUATION_10, 4),
            sweep("B < 0, with |B| in Equation 10", graph_partitioning, graphs(MaximumBisection), _EQUATION_10, 4, 6),
        ],
        repaired=[sweep("with > for ≥", graph_partitioning, graphs(MinimumBisection), _STRICT_10, 6)],
        finding="error",
        summary="a tie at equality",
        note="Where Equation 10 holds with equality, an uneven split can tie with the best bisection. "
        "A/B > min(2Δ, N)/8 mends it.",
        expected=("refuted", "verified"),
    ),
    Claim(
        "section-2.3-clique",
        "If A > KB, Equation 13 has ground energy 0 exactly if there is a clique of size K, and then shows one.",
        published=[sweep("K ≥ 1", clique, _cliques, _OVER_K, 5, 6)],
        gaps=[sweep("Degenerate: K = 0", clique, _NO_MEMBERS, _OVER_K, 3)],
        finding="gap",
        summary="degenerate: K = 0",
        note="For K = 0 the condition puts no limit on B, and an edge can have negative energy.",
        expected="verified",
    ),
    Claim(
        "section-2.3-largest-clique",
        "If A > NB and C < A − nB, the ground states of Equations 15 to 17 are largest cliques.",
        published=[
            sweep("under the printed conditions", largest_clique, WITH_AN_EDGE, _PRINTED, 4),
            sweep("with the suggested weights", largest_clique, WITH_AN_EDGE, _SUGGESTED, 4),
        ],
        gaps=[sweep("Reading: sizes up to Δ", largest_clique, WITH_AN_EDGE, SMALL_C, 4, to_degree=True)],
        repaired=[sweep("C < B and A > ΔB + C", largest_clique, WITH_AN_EDGE, SMALL_C, 5, 6)],
        finding="error",
        summary="C < B is missing",
        note="One more vertex gains C, and one missing edge costs only B, whatever A is. The suggested B = C gives "
        "ties. C < B with A > ΔB + C mends it. The sums run over sizes up to N and the prose up to Δ; the second "
        "reading also misses cliques of Δ + 1 vertices.",
        expected=("refuted", "verified"),
    ),
]
