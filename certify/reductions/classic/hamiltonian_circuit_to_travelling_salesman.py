"""Hamiltonian circuit to travelling salesman."""

from certify.core.reduction import Certificate, reduction
from certify.problems.hamiltonian_circuit import HamiltonianCircuit
from certify.problems.travelling_salesman import TravellingSalesman
from certify.reductions.building_blocks.same import same


@reduction(
    HamiltonianCircuit, TravellingSalesman, size={"vertices": "vertices + 2", "edges": "edges", "budget": "vertices"}
)
def hamiltonian_circuit_to_travelling_salesman(graph: HamiltonianCircuit) -> Certificate:
    """Every edge has length 1. Below three vertices there is no circuit, and the target is a fixed no-instance.

    Source: section 12.11 of Erickson 2019.
    """
    if len(graph.vertices) < 3:
        return Certificate(TravellingSalesman((0, 1), (), 0))
    edges = tuple((u, v, 1) for u, v in graph.edges)
    return Certificate(TravellingSalesman(graph.vertices, edges, len(graph.vertices)), same, same)
