"""Section 6: colouring, clique cover and job sequencing."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

from certify import Claim
from certify.problems import CliqueCover, Coloring, MinimumMakespan
from proofs.lucas_2014.energy import State, Term, counter, square, total, x
from proofs.lucas_2014.families import Family, described, shapes
from proofs.lucas_2014.sweeps import Ising, only, sweep
from proofs.lucas_2014.weights import ANY_A, ANY_A_AND_B, above


def _one_each(things: Iterable[Any], count: int, a: int) -> list[Term]:
    return [square(a, 1 - total(x(thing, i) for i in range(count))) for thing in things]


def _assigned(things: Iterable[Any], count: int) -> Callable[[State], dict[Any, int]]:
    return lambda state: {thing: only(state, ((i, x(thing, i)) for i in range(count))) for thing in things}


def coloring(graph: Any, a: int, b: int) -> Ising:
    """Equation 51."""
    clashes = [(a, x(u, i), x(v, i)) for u, v in graph.edges for i in range(graph.colors)]
    return Ising([*_one_each(graph.vertices, graph.colors, a), *clashes], _assigned(graph.vertices, graph.colors))


def clique_cover(graph: Any, a: int, b: int) -> Ising:
    """Equation 52."""
    terms = _one_each(graph.vertices, graph.k, a)
    for i in range(graph.k):
        members = total(x(v, i) for v in graph.vertices)
        terms += [(Fraction(b, 2), members - 1, members), *((-b, x(u, i), x(v, i)) for u, v in graph.edges)]
    return Ising(terms, _assigned(graph.vertices, graph.k))


def job_sequencing(jobs: Any, a: int, b: int, first: int = 1, log: bool = False) -> Ising:
    """Equations 54 and 55, with M = N max L. Machines count from 0, and have y's from `first` on."""
    indices = range(len(jobs.lengths))
    load = [total(jobs.lengths[i] * x(i, machine) for i in indices) for machine in range(jobs.machines)]
    terms = _one_each(indices, jobs.machines, a)
    for machine in range(first, jobs.machines):
        slack, _ = counter(len(indices) * max(jobs.lengths), machine, log=log)
        terms.append(square(a, slack + load[machine] - load[0]))
    return Ising([*terms, (b, load[0])], _assigned(indices, jobs.machines))


def _with_colors(problem: Any) -> Family:
    return described(
        "One graph of each isomorphism class on n ≥ 1 vertices, with 1 to 3 colours.",
        lambda n: (problem(n, edges, k) for edges in shapes(n) for k in (1, 2, 3) if n),
    )


def job_lists(n: int) -> Iterator[Any]:
    """Each multiset of n ≥ 1 lengths from 1 and 2, on 2 and 3 machines."""
    return (MinimumMakespan(lengths, m) for lengths in combinations_with_replacement((1, 2), n) for m in (2, 3) if n)


OVER_LONGEST = above("A > B max L", lambda jobs: max(jobs.lengths))

claims = [
    Claim(
        "section-6.1-coloring",
        "Equation 51 has ground energy 0 exactly if there is a colouring, and then shows one.",
        published=[sweep("as printed", coloring, _with_colors(Coloring), ANY_A, 4, 5)],
        expected="verified",
    ),
    Claim(
        "section-6.2-clique-cover",
        "Equation 52 has ground energy 0 exactly if there is a clique cover, and then shows one.",
        published=[sweep("as printed", clique_cover, _with_colors(CliqueCover), ANY_A_AND_B, 4, 5)],
        note="For A/B the text points to its discussion of cliques. No limit was needed, since no term is negative.",
        expected="verified",
    ),
    Claim(
        "section-6.3-job-sequencing",
        "If 0 < B max L < A, the ground states of Equations 54 and 55 are shortest schedules.",
        published=[
            sweep("no y's for the first machine", job_sequencing, job_lists, OVER_LONGEST, 3, 4),
            sweep("y's for every machine", job_sequencing, job_lists, OVER_LONGEST, 2, 3, first=0),
        ],
        note="The prose gives the first machine no y's, and the sum includes it. Both readings are checked.",
        expected="verified",
    ),
]
