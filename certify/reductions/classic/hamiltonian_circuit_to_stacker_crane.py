"""Hamiltonian circuit to stacker crane."""

from itertools import product

from certify.core.reduction import Certificate, reduction
from certify.problems.hamiltonian_circuit import HamiltonianCircuit
from certify.problems.stacker_crane import StackerCrane


@reduction(
    HamiltonianCircuit,
    StackerCrane,
    size={"vertices": "2 * vertices + 2", "arcs": "vertices + 1", "edges": "2 * edges", "budget": "2 * vertices"},
)
def hamiltonian_circuit_to_stacker_crane(graph: HamiltonianCircuit) -> Certificate:
    """Each vertex becomes an arc of length 1, and each edge two connectors of length 1, from exit to entry.

    The budget of 2n allows one connector after each arc. Below three vertices the target is a fixed
    no-instance. Source: CodingThrust/problem-reductions, repaired.
    """
    if len(graph.vertices) < 3:
        return Certificate(StackerCrane((0, 1), ((0, 1, 1),), (), 0))
    arcs = tuple(((v, "in"), (v, "out"), 1) for v in graph.vertices)
    connectors = tuple(((u, "out"), (v, "in"), 1) for u, v in graph.arcs)
    return Certificate(
        StackerCrane(tuple(product(graph.vertices, ("in", "out"))), arcs, connectors, 2 * len(arcs)),
        forward=lambda order: tuple(graph.vertices.index(v) for v in order),
        backward=lambda order: tuple(graph.vertices[arc] for arc in order),
    )
