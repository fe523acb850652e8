"""0-1 integer programming."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Integers
from certify.symbolic.helpers import all_of

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class IntegerProgramming(Problem):
    """Is there a vector x of zeros and ones that meets every constraint?

    A constraint is (a, b), and says that a·x ≤ b. A solution is the tuple x.
    """

    variables: int = fields.count()
    constraints: tuple[tuple[tuple[int, ...], int], ...] = fields.records(
        coefficients=fields.numbers(length="variables"), bound=fields.whole(listed=(0, 1, -1, 2, -2))
    )

    default_max_size = 3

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
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        variables = (2 * size + 2) // 3
        constraint = st.tuples(st.tuples(*[st.integers(-4, 4)] * variables), st.integers(-4, 4))
        return st.builds(cls, st.just(variables), st.tuples(*[constraint] * (size - variables)))
