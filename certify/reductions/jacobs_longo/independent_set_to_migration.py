"""Theorem 27 of Jacobs and Longo, repaired."""

from collections.abc import Sequence
from math import prod

from certify.core.reduction import Certificate, reduction
from certify.problems.independent_set import IndependentSet
from certify.problems.partial_coding import PartialCoding
from certify.problems.structures.arithmetic import first_primes
from certify.problems.windows_scheduling import WindowsScheduling
from certify.reductions.building_blocks.vertex_sets import by_position


def needs_a_machine(graph: IndependentSet) -> bool:
    return graph.k >= 2 and graph.is_simple()


def with_primes(graph: IndependentSet, primes: Sequence[int]) -> Certificate:
    """By way of (k - 1)-ary partial coding, with an attribute per edge and these ranges."""
    symbols = [tuple(i for i, edge in enumerate(graph.edges) if vertex in edge) for vertex in graph.vertices]
    coding = PartialCoding(tuple(primes), tuple(symbols), arity=graph.k - 1)
    periods = tuple(prod(coding.ranges[i] for i in symbol) for symbol in coding.symbols)
    return by_position(WindowsScheduling(periods, machines=coding.arity, migration=True), graph.vertices)


@reduction(
    IndependentSet,
    WindowsScheduling,
    precondition=needs_a_machine,
    flips=True,
    bijection=True,
    size={"jobs": "vertices", "machines": "k", "max_period": "(edges**2 + 1) ** vertices"},
)
def independent_set_to_migration(graph: IndependentSet) -> Certificate:
    """Each edge gets a prime, and each vertex is a job whose period is the product of its edges' primes.

    An independent set of k vertices is k jobs that must meet, so k - 1 machines with migration do not
    suffice. Unlike in print, there is a prime for each edge. Source: Jacobs and Longo 2014, Theorem 27.
    """
    return with_primes(graph, first_primes(len(graph.edges)))
