"""Section 12.11, first proof: vertex cover to directed Hamiltonian cycle."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from certify import Certificate, Claim, reduction, reductions
from certify.problems import DirectedHamiltonianCircuit, VertexCover
from proofs.erickson_2019.common import search, sweep


def has_a_chain_for_each(graph: VertexCover) -> bool:
    """The graph is simple, has an edge, and has at least k vertices that are not isolated."""
    return bool(graph.is_simple() and graph.edges and graph.k <= sum(map(bool, graph.neighbors.values())))


@reduction(VertexCover, DirectedHamiltonianCircuit, precondition=has_a_chain_for_each)
def from_vertex_cover(graph: VertexCover) -> Certificate:
    """A gadget for each edge, a chain through those at each vertex, and k cover vertices between the chains."""
    chains = {u: around for u, around in graph.neighbors.items() if around}
    cover_vertices = [("x", i) for i in range(1, graph.k + 1)]
    arcs: list[tuple[Any, Any]] = []
    for u, v in graph.arcs:  # each edge in both directions, which gives its six arcs
        arcs += [((u, v, "in"), (u, v, "out")), ((u, v, "in"), (v, u, "in")), ((u, v, "out"), (v, u, "out"))]
    for u, around in chains.items():
        arcs += [((u, v, "out"), (u, following, "in")) for v, following in pairwise(around)]
        arcs += [arc for x in cover_vertices for arc in ((x, (u, around[0], "in")), ((u, around[-1], "out"), x))]

    def forward(cover: Any) -> tuple[Any, ...]:
        """The cover is first made one of exactly k vertices that have chains."""
        chosen = sorted(chains, key=lambda u: u not in cover)[: graph.k]
        cycle: list[Any] = []
        for x, u in zip(cover_vertices, chosen, strict=True):
            cycle.append(x)
            for v in chains[u]:
                detour = [] if v in chosen else [(v, u, "in"), (v, u, "out")]
                cycle += [(u, v, "in"), *detour, (u, v, "out")]
        return tuple(cycle)

    def backward(cycle: Sequence[Any]) -> set[Any]:
        return {step[0] for i, step in enumerate(cycle) if cycle[i - 1] in cover_vertices}

    vertices = [*cover_vertices, *((u, v, side) for u, v in graph.arcs for side in ("in", "out"))]
    return Certificate(DirectedHamiltonianCircuit(vertices, arcs), forward, backward)


def has_k_vertices(graph: VertexCover) -> bool:
    """The graph is simple, and a cover of at most k vertices can be filled up to exactly k."""
    return bool(graph.is_simple() and graph.k <= len(graph.vertices))


def has_k_vertices_and_an_edge(graph: VertexCover) -> bool:
    return has_k_vertices(graph) and bool(graph.edges)


claims = [
    Claim(
        "section-12.11-from-cover",
        "If G has an edge, and k or more vertices with edges, H is Hamiltonian exactly if G has a cover of size k.",
        published=[sweep(from_vertex_cover, 3, 4)],
        note="The prover does not read orderings.",
        expected="verified",
    ),
    Claim(
        "section-12.11-isolated",
        "For every G with k or more vertices, H is Hamiltonian exactly if G has a cover of size k.",
        published=[
            search(from_vertex_cover, 3, "with an edge", precondition=has_k_vertices_and_an_edge),
            search(from_vertex_cover, 3, "any graph", precondition=has_k_vertices),
        ],
        repaired=[sweep(reductions.vertex_cover_to_directed_hamiltonian_circuit, 3, 3)],
        finding="gap",
        summary="an isolated vertex has no chain",
        note="Each cover vertex needs a chain of its own, and an isolated vertex has none. So a yes becomes a no if k "
        "exceeds the number of vertices with edges, or if there is no edge. Only these trivial inputs are affected. "
        "The repair caps k at that number, and maps a graph without edges to a fixed yes-instance.",
        expected=("refuted", "verified"),
    ),
]
