"""Clique cover."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Assignment
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of


@dataclass(frozen=True)
class CliqueCover(GraphProblem):
    """Do the vertices split into `k` or fewer cliques? A solution maps each vertex to its clique's number."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Assignment:
        return Assignment(dict.fromkeys(self.vertices, self.k))

    def accepts(self, clique: Mapping[Any, Any]) -> Any:
        return all_of(clique[u] != clique[v] for u, v in self.non_edges())
