"""0-1 integer programming."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Self

from certify.core.errors import InvalidInstance
from certify.core.limits import require_buildable
from certify.core.problem import Problem
from certify.core.spaces import Integers
from certify.problems.structures.fields import integer, integers, sequence, settle
from certify.symbolic.helpers import all_of

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


_SMALL = (0, 1, -1, 2, -2)


@dataclass(frozen=True)
class IntegerProgramming(Problem):
    """Is there a vector x of zeros and ones that meets every constraint?

    A constraint is (a, b), and says that a·x ≤ b. A solution is the tuple x.
    """

    variables: int
    constraints: tuple[tuple[tuple[int, ...], int], ...]

    default_max_size = 3

    def __post_init__(self) -> None:
        variables, constraints = integer(self.variables, "variables", 0), []
        require_buildable(variables, "variables")
        for constraint in sequence(self.constraints, "constraints"):
            parts = sequence(constraint, "a constraint")
            if len(parts) != 2 or len(row := integers(parts[0], "a constraint's coefficients")) != variables:
                raise InvalidInstance(f"a constraint is ({variables} coefficients, bound), not {constraint!r}")
            constraints.append((row, integer(parts[1], "a constraint's bound")))
        settle(self, variables=variables, constraints=tuple(constraints))

    def candidates(self) -> Integers:
        return Integers([2] * self.variables)

    def accepts(self, x: Sequence[Any]) -> Any:
        return all_of(sum(map(operator.mul, row, x)) <= bound for row, bound in self.constraints)

    def measures(self) -> dict[str, int]:
        numbers = (abs(number) for row, bound in self.constraints for number in (*row, bound))
        return {
            "variables": self.variables,
            "constraints": len(self.constraints),
            "max_number": max(numbers, default=0),
        }

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All programs with numbers from -2 to 2 whose variables and constraints number `size` together."""
        for variables in range(size + 1):
            options = product(product(_SMALL, repeat=variables), _SMALL) if variables < size else ()
            yield from (cls(variables, constraints) for constraints in product(options, repeat=size - variables))

    @classmethod
    def instance_count(cls, size: int) -> int:
        return sum(len(_SMALL) ** ((variables + 1) * (size - variables)) for variables in range(size + 1))

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        variables = (2 * size + 2) // 3
        constraint = st.tuples(st.tuples(*[st.integers(-4, 4)] * variables), st.integers(-4, 4))
        return st.builds(cls, st.just(variables), st.tuples(*[constraint] * (size - variables)))

    def ladder(self) -> Sequence[Self]:
        return [replace(self, constraints=self.constraints[:kept]) for kept in range(len(self.constraints) + 1)]
