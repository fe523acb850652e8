"""0-1 integer programming to QUBO."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, combinations
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.integer_programming import IntegerProgramming
from certify.problems.qubo import Qubo


def with_slack(program: IntegerProgramming, largest_slacks: Sequence[int]) -> Certificate:
    """The penalties, given the largest slack that each constraint's bits must reach."""
    cost: Counter[tuple[int, int]] = Counter()
    widths = [max(slack, 0).bit_length() for slack in largest_slacks]
    first_bits = accumulate(widths, initial=program.variables)
    for (row, bound), width, first in zip(program.constraints, widths, first_bits, strict=False):
        weights = [(i, a) for i, a in enumerate(row) if a] + [(first + place, 2**place) for place in range(width)]
        cost.update({(i, i): a * a - 2 * a * bound for i, a in weights})
        cost.update({(i, j): 2 * a * b for (i, a), (j, b) in combinations(weights, 2)})
    constant = sum(bound**2 for _, bound in program.constraints)
    target = Qubo(program.variables + sum(widths), tuple((i, j, w) for (i, j), w in cost.items() if w), -constant)

    def forward(x: Sequence[Any]) -> tuple[Any, ...]:
        slacks = [bound - sum(a * x[i] for i, a in enumerate(row)) for row, bound in program.constraints]
        return (
            *x,
            *(slack // 2**place % 2 for slack, width in zip(slacks, widths, strict=True) for place in range(width)),
        )

    return Certificate(target, forward, backward=lambda x: x[: program.variables])


@reduction(
    IntegerProgramming,
    Qubo,
    bijection=True,
    size={"variables": "variables + constraints * (log((variables + 1) * max_number + 1, 2) + 1)"},
)
def integer_programming_to_qubo(program: IntegerProgramming) -> Certificate:
    """Each a·x ≤ b becomes the penalty (a·x + s - b)², and the question is whether all can be zero.

    The slack s has bits enough for b less the negative coefficients. Source: the usual penalty method.
    """
    return with_slack(program, [bound - sum(min(a, 0) for a in row) for row, bound in program.constraints])
