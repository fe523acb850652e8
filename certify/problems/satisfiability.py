"""Satisfiability of formulas in conjunctive normal form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.problems.structures.formulas import Clause, ClauseProblem, holds
from certify.symbolic import terms
from certify.symbolic.encoding import Encoding
from certify.symbolic.helpers import all_of, any_of


@dataclass(frozen=True)
class Satisfiability(ClauseProblem):
    """Can the variables be set so that each clause has a true literal?

    As in DIMACS, variables are named 1 to `variables`, and -v is the negation of v. A solution maps
    each to 0 or 1. In JSON it is a list of Booleans, the first for variable 1.
    """

    problem_name = "sat"

    def accepts(self, value: Mapping[int, Any]) -> Any:
        return all_of(any_of(holds(literal, value) for literal in clause) for clause in self.clauses)

    def encode(self, read: frozenset[int]) -> Encoding | None:
        """Boolean variables, built without tracing, for formulas from files."""
        if read:
            return None
        literal = {v: terms.bool_var(f"b{v}") for v in range(1, self.variables + 1)}
        formula = terms.and_(
            terms.or_([literal[v] if v > 0 else terms.not_(literal[-v]) for v in clause]) for clause in self.clauses
        )
        return Encoding(formula, lambda model: {v: int(model.get(f"b{v}", 0)) for v in literal})


@dataclass(frozen=True)
class ThreeSatisfiability(Satisfiability):
    """Satisfiability with at most three literals in each clause."""

    clauses: tuple[Clause, ...] = fields.clauses("variables", longest=3)

    problem_name = "3-sat"
