"""What the satisfiability problems share: fields, and the form of solutions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Assignment, Integers

Clause = tuple[int, ...]


def holds(literal: int, value: Mapping[int, Any]) -> Any:
    """Whether a literal is true under an assignment."""
    return value[abs(literal)] == (1 if literal > 0 else 0)


@dataclass(frozen=True)
class ClauseProblem(Problem):
    """A problem on clauses, which are tuples of DIMACS literals."""

    variables: int = fields.count()
    clauses: tuple[Clause, ...] = fields.clauses("variables")

    default_max_size = 5

    def candidates(self) -> Assignment:
        return Assignment(dict.fromkeys(range(1, self.variables + 1), 2))

    def explain(self, value: Mapping[int, int]) -> str | None:
        failing = (clause for clause in self.clauses if not replace(self, clauses=(clause,)).accepts(value))
        return next((f"the clause {clause} fails" for clause in failing), None)

    def measures(self) -> dict[str, int]:
        return {"variables": self.variables, "clauses": len(self.clauses), "literals": sum(map(len, self.clauses))}

    def solution_to_json(self, value: Mapping[int, int]) -> list[bool]:
        return [bool(value[variable]) for variable in range(1, self.variables + 1)]

    def solution_from_json(self, data: Any) -> Any:
        if isinstance(data, dict):
            return super().solution_from_json(data)
        return self.candidates().solution(Integers([2] * self.variables).canonical(data))
