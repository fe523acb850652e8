"""Multicoloured clique."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, count, member, negate


@dataclass(frozen=True)
class MulticoloredClique(GraphProblem):
    """Is there a clique with one vertex from each of the `classes`? A solution is the set of those vertices.

    Each vertex is in exactly one class. A class may be empty, which makes the answer no, and may hold edges.
    """

    classes: tuple[tuple[Any, ...], ...] = fields.classes("vertices", empty=True)

    default_max_size = 4

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, chosen: Any) -> Any:
        one_each = all_of(count(member(v, chosen) for v in members) == 1 for members in self.classes)
        joined = all_of(negate(all_of((member(u, chosen), member(v, chosen)))) for u, v in self.non_edges())
        return all_of((one_each, joined))

    def measures(self) -> dict[str, int]:
        return super().measures() | {"classes": len(self.classes)}
