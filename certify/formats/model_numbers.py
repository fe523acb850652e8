"""Numbers in LP and MPS files, which solvers read as floats."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from certify.formats.text import Text, quoted

#: Solvers take a limit this large for none.
ENDLESS = 10**20
_LARGE = re.compile(r"(?<![\w.])(?:[0-9]++\.?[0-9]*+[eE]\+?[0-9]++|[0-9]{21,}+)")


def as_written(number: float) -> Fraction | float:
    """The decimal that a file has. One of 12 digits or more is a printed float, and stays one."""
    short = f"{number:.11g}"
    return Fraction(short) if math.isfinite(number) and float(short) == number else number


def require_unrounded(text: Text, line: int, digits: str) -> None:
    if as_written(float(digits)) != Decimal(digits):
        shown = quoted(digits).strip("'")
        raise text.error(line, f"a solver would round {shown}; give the model as .json, which is exact")


def endless_numbers(text: Text) -> frozenset[float]:
    """Those that would count as no limit."""
    numbers = map(float, _LARGE.findall(text.content))
    return frozenset(number for number in numbers if ENDLESS <= number < math.inf)
