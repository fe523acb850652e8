"""Hamiltonian circuit in an undirected graph."""

from dataclasses import dataclass

from certify.problems.structures.tours import TourProblem


@dataclass(frozen=True)
class HamiltonianCircuit(TourProblem):
    """Does a cycle, of three or more vertices, visit every vertex once? A solution is their order."""

    fewest_vertices = 3
