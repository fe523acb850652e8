"""Not-all-equal satisfiability."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.problems.structures.formulas import Clause, ClauseProblem, holds
from certify.symbolic.helpers import all_of, any_of, negate


@dataclass(frozen=True)
class NotAllEqualSatisfiability(ClauseProblem):
    """Can the variables be set so that each clause, of two or more literals, has a true and a false one?"""

    clauses: tuple[Clause, ...] = fields.clauses("variables", shortest=2)

    problem_name = "not-all-equal-sat"

    def accepts(self, value: Mapping[int, Any]) -> Any:
        truths = [[holds(literal, value) for literal in clause] for clause in self.clauses]
        return all_of(all_of((any_of(clause), negate(all_of(clause)))) for clause in truths)
