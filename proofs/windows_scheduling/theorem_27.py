"""Theorem 27: scheduling with migration is co-NP-hard."""

from collections.abc import Iterator
from typing import Any

from certify import Claim, polynomial_time, reduction
from certify.problems import IndependentSet, WindowsScheduling
from certify.reductions import independent_set_to_migration
from certify.reductions.building_blocks import first_primes
from certify.reductions.jacobs_longo import needs_a_machine, with_primes
from proofs.windows_scheduling.common import on_family, search, sweep


@reduction(IndependentSet, WindowsScheduling, precondition=needs_a_machine, flips=True)
def theorem_27_as_printed(graph: IndependentSet) -> Any:
    """The ranges are the first |V| primes."""
    return with_primes(graph, first_primes(len(graph.vertices))).target


def _triples(size: int) -> Iterator[IndependentSet]:
    """All labelled loop-free graphs on `size` vertices, with k = 3."""
    return (graph for graph in IndependentSet.instances(size) if graph.k == 3)


claim = Claim(
    "theorem-27",
    "A graph has an independent set of m + 1 vertices exactly if its jobs cannot be scheduled on m "
    "machines with migration.",
    depends_on=["lemma-26"],
    published=[search(theorem_27_as_printed, 5)],
    repaired=[
        sweep(independent_set_to_migration, 5, deep=5, examples=20),
        sweep(on_family(independent_set_to_migration, _triples), 5, deep=6, title="On two machines"),
    ],
    finding="error",
    summary="|V| primes for |E| attributes",
    note="The construction fails as printed on any graph with more edges than vertices. The theorem survives with the "
    "first |E| primes. It is checked from graph to schedule, so it does not rest on Lemma 13's factorization.",
    expected=("refuted", "verified"),
)
hardness = Claim(
    "theorem-27-hardness",
    "Windows scheduling with migration is co-NP-hard, even for unit jobs.",
    depends_on=["theorem-27", "independent-set-is-hard"],
    published=[polynomial_time(independent_set_to_migration)],
    expected=("refuted", "assumed"),
)
