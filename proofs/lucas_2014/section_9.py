"""Section 9: graph isomorphism."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import Any

from certify import Claim
from certify.problems import GraphIsomorphism
from proofs.lucas_2014.energy import square, total, x
from proofs.lucas_2014.families import shapes
from proofs.lucas_2014.sweeps import Ising, only, sweep
from proofs.lucas_2014.weights import ANY_A_AND_B


def isomorphism(graphs: Any, a: int, b: int, pairs: Any = permutations) -> Ising:
    """Equations 71 and 72. `pairs` says whether the sums take a pair in both orders."""
    names = range(graphs.vertices)
    terms = [square(a, 1 - total(x(v, i) for i in names)) for v in names]
    terms += [square(a, 1 - total(x(v, i) for v in names)) for i in names]
    for (i, j), (u, v) in product(pairs(names, 2), repeat=2):
        if (tuple(sorted((i, j))) in graphs.first) != (tuple(sorted((u, v))) in graphs.second):
            terms.append((b, x(u, i), x(v, j)))
    return Ising(terms, lambda state: tuple(only(state, ((v, x(v, i)) for v in names)) for i in names))


def _pairs(n: int) -> Iterator[Any]:
    """Each pair of isomorphism classes of graphs on n ≥ 1 vertices."""
    return (GraphIsomorphism(n, first, second) for first, second in product(shapes(n), repeat=2) if n)


claims = [
    Claim(
        "section-9-isomorphism",
        "Equations 71 and 72 have ground energy 0 exactly if the graphs are isomorphic, and then show how.",
        published=[sweep("pairs in both orders", isomorphism, _pairs, ANY_A_AND_B, 3, 4)],
        gaps=[sweep("Reading: each pair in one order", isomorphism, _pairs, ANY_A_AND_B, 3, pairs=combinations)],
        finding="gap",
        summary="pairs need both orders",
        note="Elsewhere a sum over edges takes each once. Here that would miss a map that reverses a pair.",
        expected="verified",
    )
]
