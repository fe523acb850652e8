"""Hamiltonian path."""

from dataclasses import dataclass

from certify.problems.structures.tours import TourProblem


@dataclass(frozen=True)
class HamiltonianPath(TourProblem):
    """Does a path visit every vertex once? A solution is their order."""

    closed = False
