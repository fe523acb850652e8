"""What the Hamiltonian problems share: an ordering of the vertices along edges."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar

from certify.core.errors import LimitExceeded
from certify.core.problem import Decision
from certify.core.spaces import Ordering
from certify.core.verdict import Answer
from certify.problems.structures.graphs import GraphProblem, as_pairs
from certify.problems.tuned.tours import hamiltonian_tours
from certify.symbolic.helpers import all_of, member

_MAX_STEPS_TO_DECIDE = 200_000


@dataclass(frozen=True)
class TourProblem(GraphProblem):
    """A solution is the tuple of all vertices in the order visited."""

    closed: ClassVar[bool] = True
    fewest_vertices: ClassVar[int] = 0

    def candidates(self) -> Ordering:
        return Ordering(self.vertices)

    def _steps(self, order: Sequence[Any]) -> Iterable[tuple[Any, Any]]:
        return as_pairs(order) if self.closed else pairwise(order)

    @cached_property
    def _arc_lookup(self) -> dict[tuple[Any, Any], None]:
        return dict.fromkeys(self.arcs)

    def accepts(self, order: Sequence[Any]) -> Any:
        long_enough = len(order) >= self.fewest_vertices
        return long_enough and all_of(member(step, self._arc_lookup) for step in self._steps(order))

    def explain(self, order: Sequence[Any]) -> str | None:
        missing = (f"no edge leads from {u!r} to {v!r}" for u, v in self._steps(order) if (u, v) not in self.arcs)
        return next(missing, f"it needs at least {self.fewest_vertices} vertices")

    def _tours(self, steps: int | None = None) -> Iterator[tuple[Any, ...]]:
        """All solutions, but a circuit only from the first vertex."""
        if len(self.vertices) >= self.fewest_vertices:
            for tour in hamiltonian_tours(len(self.vertices), self.numbered_edges, self.directed, self.closed, steps):
                yield tuple(self.vertices[i] for i in tour)

    def all_solutions(self) -> Iterator[tuple[Any, ...]]:
        for tour in self._tours():
            yield from (tour[i:] + tour[:i] for i in range(len(tour) if self.closed else 1))

    def decide(self) -> Decision | None:
        try:
            tour = next(self._tours(_MAX_STEPS_TO_DECIDE), None)
        except LimitExceeded:
            return None
        return Decision(Answer.NO if tour is None else Answer.YES, tour, method="backtracking")
