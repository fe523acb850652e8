"""One vertex for each literal of each clause, as the reductions to clique and independent set need."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from certify.core.limits import require_buildable
from certify.problems.satisfiability import Satisfiability
from certify.problems.structures.formulas import holds
from certify.symbolic.helpers import all_of, any_of, member, negate, subset_where


class Occurrences:
    def __init__(self, formula: Satisfiability) -> None:
        self._formula = formula
        self.vertices = tuple((i, x) for i, clause in enumerate(formula.clauses) for x in dict.fromkeys(clause))
        require_buildable(len(self.vertices) ** 2 // 2, "pairs of literals")

    def pairs(self, *, compatible: bool) -> tuple[tuple[Any, Any], ...]:
        """Two occurrences are compatible if they are in different clauses and do not contradict."""
        return tuple(
            (a, b) for a, b in combinations(self.vertices, 2) if (a[0] != b[0] and a[1] != -b[1]) == compatible
        )

    def first_true(self, value: Mapping[int, Any]) -> Any:
        """The first true literal of each clause."""
        chosen = {}
        for i, literal in self.vertices:
            clause = self._formula.clauses[i]
            earlier = any_of(holds(other, value) for other in clause[: clause.index(literal)])
            chosen[i, literal] = all_of((holds(literal, value), negate(earlier)))
        return subset_where(chosen)

    def assignment(self, chosen: Any) -> dict[int, Any]:
        """A variable is true if a positive occurrence of it is chosen."""
        variables = range(1, self._formula.variables + 1)
        return {v: any_of(member(vertex, chosen) for vertex in self.vertices if vertex[1] == v) for v in variables}
