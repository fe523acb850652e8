"""What the satisfiability problems share: fields, enumeration and the form of solutions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Self

from certify.core.errors import InvalidInstance
from certify.core.limits import require_buildable
from certify.core.problem import Problem
from certify.core.spaces import Assignment, Integers
from certify.problems.structures.fields import integer, integers, sequence, settle
from certify.problems.structures.graphs import subsets

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Clause = tuple[int, ...]


def holds(literal: int, value: Mapping[int, Any]) -> Any:
    """Whether a literal is true under an assignment."""
    return value[abs(literal)] == (1 if literal > 0 else 0)


@dataclass(frozen=True)
class ClauseProblem(Problem):
    """A problem on clauses, which are tuples of DIMACS literals."""

    variables: int
    clauses: tuple[Clause, ...]

    def __post_init__(self) -> None:
        variables = integer(self.variables, "variables", 0)
        require_buildable(variables, "variables")
        clauses = tuple([integers(clause, "a clause") for clause in sequence(self.clauses, "clauses")])
        settle(self, variables=variables, clauses=clauses)
        for clause in clauses:
            if 0 in clause or max(map(abs, clause), default=0) > variables:
                raise InvalidInstance(f"the clause {clause} needs literals from ±1 to ±{variables}")
            if len(clause) not in self._clause_lengths(len(clause)):
                raise InvalidInstance(f"the clause {clause} has the wrong length for {self.problem_name}")

    @classmethod
    def _clause_lengths(cls, longest: int) -> range:
        return range(longest + 1)

    def candidates(self) -> Assignment:
        return Assignment(dict.fromkeys(range(1, self.variables + 1), 2))

    def explain(self, value: Mapping[int, int]) -> str | None:
        failing = (clause for clause in self.clauses if not replace(self, clauses=(clause,)).accepts(value))
        return next((f"the clause {clause} fails" for clause in failing), None)

    def measures(self) -> dict[str, int]:
        return {"variables": self.variables, "clauses": len(self.clauses), "literals": sum(map(len, self.clauses))}

    @classmethod
    def _clauses_over(cls, variables: int) -> list[Clause]:
        literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, -1)]
        lengths = cls._clause_lengths(len(literals))
        repeated = [(literal, literal) for literal in literals[:2]]
        return [clause for clause in [*subsets(literals), *repeated] if len(clause) in lengths]

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All formulas whose variables and clauses number `size` together, with empty and repeating clauses."""
        for variables in range(size + 1):
            options = cls._clauses_over(variables) if variables < size else []
            for clauses in product(options, repeat=size - variables):
                yield cls(variables, clauses)

    @classmethod
    def instance_count(cls, size: int) -> int | None:
        if size > 9:
            return None  # listing the clauses to count them would take too long
        return 1 + sum(int(len(cls._clauses_over(variables)) ** (size - variables)) for variables in range(size))

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        def over(variables: int) -> "SearchStrategy[Self]":
            literal = st.sampled_from([sign * v for v in range(1, variables + 1) for sign in (1, -1)])
            lengths = cls._clause_lengths(5)
            clause = st.lists(literal, min_size=max(lengths[0], 1), max_size=lengths[-1])
            clauses = st.lists(clause, min_size=max(size - variables, 0), max_size=max(size - variables, 0))
            return st.builds(cls, st.just(variables), clauses)

        return st.integers(1, max(1, size // 2)).flatmap(over)

    def ladder(self) -> Sequence[Self]:
        return [replace(self, clauses=self.clauses[:kept]) for kept in range(len(self.clauses) + 1)]

    def solution_to_json(self, value: Mapping[int, int]) -> list[bool]:
        return [bool(value[variable]) for variable in range(1, self.variables + 1)]

    def solution_from_json(self, data: Any) -> Any:
        if isinstance(data, dict):
            return super().solution_from_json(data)
        return self.candidates().solution(Integers([2] * self.variables).canonical(data))
