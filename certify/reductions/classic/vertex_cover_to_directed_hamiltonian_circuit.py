"""Vertex cover to directed Hamiltonian circuit."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.directed_hamiltonian_circuit import DirectedHamiltonianCircuit
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.cover_tours import Chains, sparse_cover_instances


@reduction(
    VertexCover,
    DirectedHamiltonianCircuit,
    precondition=VertexCover.is_simple,
    strategy=sparse_cover_instances,
    size={"vertices": "4 * edges + vertices + 2", "edges": "8 * edges + 2 * vertices**2 + 2"},
    max_size=3,
)
def vertex_cover_to_directed_hamiltonian_circuit(graph: VertexCover) -> Certificate:
    """Each edge is four vertices, which a circuit crosses from one end's chain or from both.

    Each of k selectors leads into one vertex's chain. Here k is capped at the number of vertices that
    have edges, and a graph without edges gives a fixed yes-instance. Source: after Karp 1972.
    """
    if not graph.edges:
        return Certificate(DirectedHamiltonianCircuit((0, 1), ((0, 1), (1, 0))), lambda _: (0, 1), lambda _: set())
    chains = Chains(graph)
    arcs = list(chains.links(entry=0, exit=1))
    for edge in graph.edges:
        for u, v in (edge, edge[::-1]):
            arcs += [((u, edge, 0), (u, edge, 1)), ((u, edge, 0), (v, edge, 0)), ((u, edge, 1), (v, edge, 1))]
    vertices = (*chains.selectors, *((v, edge, i) for edge in graph.edges for v in edge for i in (0, 1)))

    def alone(v: Any, other: Any, edge: Any) -> list[Any]:
        return [(v, edge, 0), (other, edge, 0), (other, edge, 1), (v, edge, 1)]

    target = DirectedHamiltonianCircuit(vertices, tuple(arcs))
    return Certificate(target, lambda cover: chains.tour(cover, alone, shared=(0, 1)), chains.cover)
