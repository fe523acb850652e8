"""MAX-SAT."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.problems.structures.formulas import Clause, ClauseProblem, holds
from certify.symbolic.helpers import any_of, count


def _thresholds(clauses: Sequence[Clause]) -> range:
    """0 to one more than the clauses."""
    return range(len(clauses) + 2)


@dataclass(frozen=True)
class MaxSatisfiability(ClauseProblem):
    """Can the variables be set so that `k` or more clauses have a true literal? Solutions are as for sat."""

    k: int = fields.whole(0, listed=_thresholds)

    problem_name = "max-sat"
    default_max_size = 4

    def accepts(self, value: Mapping[int, Any]) -> Any:
        return self._satisfied(value) >= self.k

    def _satisfied(self, value: Mapping[int, Any]) -> Any:
        return count(any_of(holds(literal, value) for literal in clause) for clause in self.clauses)

    def explain(self, value: Mapping[int, int]) -> str | None:
        return None if self.accepts(value) else f"only {self._satisfied(value)} clauses hold"

    def measures(self) -> dict[str, int]:
        return super().measures() | {"k": self.k}
