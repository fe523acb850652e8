"""Exact numbers. A float stands for the binary fraction that it holds, so 0.1 is not 1/10."""

import numbers
import operator
import re
from decimal import Decimal
from fractions import Fraction
from reprlib import repr as brief
from typing import Any

from certify.core.digits import long_integers

Exact = int | Fraction

#: A relative difference that rounding, or a solver's tolerance, could make or hide.
ROUNDING = Fraction(1, 10**9)


def exact(value: Any) -> Exact:
    """An `int` if the value is whole. Raises `ValueError` for anything but a finite real number."""
    if type(value) is int:
        return value
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, numbers.Integral):
        return int(operator.index(value))
    try:
        if isinstance(value, numbers.Rational):
            number = Fraction(int(value.numerator), int(value.denominator))
        elif isinstance(value, numbers.Real | Decimal):
            number = Fraction(*value.as_integer_ratio())  # type: ignore[union-attr]
        else:
            raise ValueError
    except (ValueError, OverflowError, AttributeError):
        raise ValueError(f"{brief(value)} is not a finite number") from None
    return number.numerator if number.denominator == 1 else number


def looks_rounded(number: Exact) -> bool:
    """Whether a number seems to be a float that could not hold what was meant."""
    return (number.denominator > 2**24 and number.denominator.bit_count() == 1) or abs(
        number.numerator
    ) > 2**53 * number.denominator


def are_close(a: Exact, b: Exact) -> bool:
    is_near = max(a - b, b - a) <= ROUNDING * max(a, -a, b, -b, 1)
    return a != b and is_near and (looks_rounded(a) or looks_rounded(b))


def number_text(number: Exact) -> str:
    """For people. A long fraction is shown in decimals."""
    with long_integers():
        is_short = number.denominator < 10**6 or max(number, -number) > 10**300
        return str(number) if is_short else f"{'' if float(number) == number else 'about '}{float(number)!r}"


def number_to_json(number: Exact) -> int | str:
    with long_integers():
        return int(number) if number.denominator == 1 else str(number)


def number_from_json(data: Any) -> Exact:
    if isinstance(data, str) and re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*|\.[0-9]+)?", data):
        return exact(Fraction(data))
    return exact(data)
