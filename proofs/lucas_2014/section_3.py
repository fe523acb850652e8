"""Section 3: binary integer linear programming."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, product
from typing import Any

from certify import Claim
from proofs.lucas_2014.energy import square, total, x
from proofs.lucas_2014.families import where
from proofs.lucas_2014.problems import BinaryProgram
from proofs.lucas_2014.sweeps import Ising, chosen, sweep
from proofs.lucas_2014.weights import above


def integer_programming(program: Any, a: int, b: int) -> Ising:
    """Equations 22 and 23."""
    columns = range(len(program.gains))
    terms = [square(a, row[-1] - total(row[i] * x(i) for i in columns)) for row in program.rows]
    gain = total(program.gains[i] * x(i) for i in columns)
    return Ising([*terms, (-b, gain)], lambda state: chosen(state, ((i, x(i)) for i in columns)))


def _equation_26(program: Any) -> Fraction:
    least_violation = min(
        max(Fraction(1), Fraction(sum(sign * entry for sign, entry in zip(signs, row[:-1], strict=True)), 2))
        for row in program.rows
        for signs in product((1, -1), repeat=len(program.gains))
    )
    return Fraction(sum(max(gain, 0) for gain in program.gains)) / least_violation


def _programs(n: int) -> Iterator[Any]:
    """n ≥ 1 variables, each with a gain of 1 or −2 and a coefficient of 1, 2 or −1, in one equation with b = 0 or 1."""
    for columns in combinations_with_replacement(product((1, -2), (1, 2, -1)), n) if n else ():
        gains, row = zip(*columns, strict=True)
        yield from (BinaryProgram(gains, ((*row, b),)) for b in (0, 1))


_NO_LOSSES = where("without a negative gain", lambda program: min(program.gains) >= 0, _programs)
_MIXED = where("with gains of both signs", lambda program: min(program.gains) < 0 < max(program.gains), _programs)
_SPAN = above("A > BΣ|cᵢ|", lambda program: sum(map(abs, program.gains)))

claims = [
    Claim(
        "section-3-integer-programming",
        "If A/B ≥ C/S and Sx = b has a solution, the ground states of Equations 22 and 23 are best solutions.",
        published=[
            sweep("with a negative gain", integer_programming, _MIXED, above("A/B > C/S", _equation_26), 2),
            sweep("at equality", integer_programming, _NO_LOSSES, above("A/B ≥ C/S", _equation_26, closed=True), 2),
        ],
        repaired=[sweep("A > BΣ|cᵢ|", integer_programming, _programs, _SPAN, 3, 5)],
        finding="error",
        summary="negative gains are left out",
        note="Equation 24 counts only positive cᵢ, but breaking a constraint can also avoid a negative one. Without "
        "those, equality still allows a tie. A > BΣ|cᵢ| mends both, for integer S and b. The text also asks, "
        "informally, that B be much less than A; we check its explicit bound.",
        expected=("refuted", "verified"),
    )
]
