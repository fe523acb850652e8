"""Graph colouring, which Karp calls chromatic number."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Decision
from certify.core.spaces import Assignment, Integers
from certify.problems.structures.graphs import GraphProblem
from certify.problems.tuned import coloring as tuned
from certify.symbolic.encoding import Encoding
from certify.symbolic.helpers import all_of


def _up_to_one_each(vertices: tuple[Any, ...]) -> range:
    """0 to `size`."""
    return range(len(vertices) + 1)


@dataclass(frozen=True)
class Coloring(GraphProblem):
    """Can each vertex get one of `colors` colours, so that the ends of each edge differ?

    A solution maps each vertex to its colour. In JSON it is the list of colours in vertex order.
    """

    colors: int = fields.whole(0, listed=_up_to_one_each)

    threshold_field = "colors"

    def candidates(self) -> Assignment:
        return Assignment(dict.fromkeys(self.vertices, self.colors))

    def accepts(self, color: Mapping[Any, Any]) -> Any:
        return all_of([color[u] != color[v] for u, v in self.edges])

    def explain(self, color: Mapping[Any, int]) -> str | None:
        clashes = (
            f"the ends of edge {(u, v)!r} both have colour {color[u]}" for u, v in self.edges if color[u] == color[v]
        )
        return next(clashes, None)

    def measures(self) -> dict[str, int]:
        degrees = [0] * (len(self.vertices) + 1)
        for u, v in self.numbered_edges:
            degrees[u] += 1
            degrees[v] += 1
        return super().measures() | {"max_degree": max(degrees)}

    def decide(self) -> Decision | None:
        decision = tuned.decide(len(self.vertices), self.numbered_edges, self.colors)
        if decision is None or decision.solution is None:
            return decision
        return Decision(decision.answer, self._by_vertex(decision.solution), method=decision.method)

    def encode(self, read: frozenset[int]) -> Encoding | None:
        if read or not self.colors or not self.is_simple():
            return None
        encoding = tuned.encode(len(self.vertices), self.numbered_edges, self.colors)
        return replace(encoding, solution=lambda model: self._by_vertex(encoding.solution(model)))

    def _by_vertex(self, colors: Iterable[int]) -> dict[Any, int]:
        return dict(zip(self.vertices, colors, strict=True))

    def solution_to_json(self, color: Mapping[Any, int]) -> list[int]:
        return [color[vertex] for vertex in self.vertices]

    def solution_from_json(self, data: Any) -> Any:
        if isinstance(data, dict):
            return super().solution_from_json(data)
        return self._by_vertex(Integers(self.candidates().ranges).canonical(data))
