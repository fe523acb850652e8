"""Directed Hamiltonian circuit to the undirected problem."""

from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.directed_hamiltonian_circuit import DirectedHamiltonianCircuit
from certify.problems.hamiltonian_circuit import HamiltonianCircuit
from certify.problems.structures.graphs import as_pairs

_PARTS = ("in", "middle", "out")


@reduction(
    DirectedHamiltonianCircuit, HamiltonianCircuit, size={"vertices": "3 * vertices", "edges": "edges + 2 * vertices"}
)
def directed_to_undirected_hamiltonian_circuit(graph: DirectedHamiltonianCircuit) -> Certificate:
    """Each vertex becomes a path from its entry to its exit, and an arc joins an exit to an entry.

    Source: Karp 1972.
    """
    edges = [((v, a), (v, b)) for v in graph.vertices for a, b in pairwise(_PARTS)]
    edges += [((u, "out"), (v, "in")) for u, v in graph.edges]

    def backward(order: Sequence[Any]) -> tuple[Any, ...]:
        first = graph.vertices[0]
        runs_with_the_arcs = ((first, "in"), (first, "middle")) in as_pairs(order)
        return tuple(v for v, part in (order if runs_with_the_arcs else order[::-1]) if part == "middle")

    return Certificate(
        HamiltonianCircuit(tuple(product(graph.vertices, _PARTS)), tuple(edges)),
        forward=lambda order: tuple(product(order, _PARTS)),
        backward=backward,
    )
