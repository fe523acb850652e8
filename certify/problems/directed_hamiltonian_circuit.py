"""Hamiltonian circuit in a directed graph."""

from dataclasses import dataclass

from certify.problems.structures.tours import TourProblem


@dataclass(frozen=True)
class DirectedHamiltonianCircuit(TourProblem):
    """Does a directed cycle visit every vertex once? A solution is their order.

    Two opposite arcs are a cycle, and so is a loop. The empty graph has none.
    """

    directed = True
    fewest_vertices = 1
    default_max_size = 4
