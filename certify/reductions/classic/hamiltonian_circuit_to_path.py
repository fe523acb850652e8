"""Hamiltonian circuit to Hamiltonian path."""

from collections.abc import Sequence
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.hamiltonian_circuit import HamiltonianCircuit
from certify.problems.hamiltonian_path import HamiltonianPath


@reduction(HamiltonianCircuit, HamiltonianPath, size={"vertices": "vertices + 3", "edges": "edges + vertices + 2"})
def hamiltonian_circuit_to_path(graph: HamiltonianCircuit) -> Certificate:
    """The first vertex gets a twin, and each of the two gets a pendant vertex where the path must end.

    Below three vertices there is no circuit, and the target is a fixed no-instance. Source: folklore.
    """
    if len(graph.vertices) < 3:
        return Certificate(HamiltonianPath((0, 1), ()))
    first, own = graph.vertices[0], {v: ("vertex", v) for v in graph.vertices}
    edges: list[tuple[Any, Any]] = [(own[u], own[v]) for u, v in graph.edges]
    edges += [("twin", own[v]) for v in graph.neighbors[first] if v != first]
    edges += [("start", own[first]), ("twin", "end")]

    def forward(order: Sequence[Any]) -> tuple[Any, ...]:
        cut = order.index(first)
        return ("start", *(own[order[(cut + i) % len(order)]] for i in range(len(order))), "twin", "end")

    return Certificate(
        HamiltonianPath((*own.values(), "twin", "start", "end"), tuple(edges)),
        forward,
        backward=lambda path: tuple(step[1] for step in path if step not in ("twin", "start", "end")),
    )
