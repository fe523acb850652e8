"""Vertex cover to Hamiltonian circuit."""

from itertools import pairwise
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.hamiltonian_circuit import HamiltonianCircuit
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.cover_tours import Chains, sparse_cover_instances

_SIDE = range(1, 7)


@reduction(
    VertexCover,
    HamiltonianCircuit,
    precondition=VertexCover.is_simple,
    strategy=sparse_cover_instances,
    size={"vertices": "12 * edges + vertices + 3", "edges": "16 * edges + 2 * vertices**2 + 3"},
    max_size=3,
)
def vertex_cover_to_hamiltonian_circuit(graph: VertexCover) -> Certificate:
    """Each edge is a gadget of twelve vertices, which a circuit crosses from one end's chain or from both.

    Each of k selectors leads into one vertex's chain. Here k is capped at the number of vertices that
    have edges, and a graph without edges gives a triangle. Source: Garey and Johnson 1979, Theorem 3.4.
    """
    if not graph.edges:
        return Certificate(
            HamiltonianCircuit((0, 1, 2), ((0, 1), (1, 2), (0, 2))), lambda _: (0, 1, 2), lambda _: set()
        )
    chains = Chains(graph)
    edges = list(chains.links(entry=1, exit=6))
    for edge in graph.edges:
        for u, v in (edge, edge[::-1]):
            edges += pairwise((u, edge, i) for i in _SIDE)
            edges += [((u, edge, 3), (v, edge, 1)), ((u, edge, 6), (v, edge, 4))]
    vertices = (*chains.selectors, *((v, edge, i) for edge in graph.edges for v in edge for i in _SIDE))

    def alone(v: Any, other: Any, edge: Any) -> list[Any]:
        return [(end, edge, i) for end, part in ((v, _SIDE[:3]), (other, _SIDE), (v, _SIDE[3:])) for i in part]

    target = HamiltonianCircuit(vertices, tuple(edges))
    return Certificate(target, lambda cover: chains.tour(cover, alone, shared=_SIDE), chains.cover)
