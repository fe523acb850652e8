"""Integers to and from text, past the 4,300 digits at which Python's own conversions stop."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

#: Arithmetic on longer numbers is too slow to be of use, so input is refused past this many digits.
MAX_DIGITS = 100_000
_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)


def to_digits(number: int) -> str:
    return str(number) if number.bit_length() < 2000 else str(_decimal(number))


def _decimal(number: int) -> Decimal:
    """Direct conversion takes quadratic time. By halves it takes about that of one multiplication."""
    if (half := number.bit_length() // 2) < 1000:
        return Decimal(number)
    return _EXACT.fma(_decimal(number >> half), _EXACT.power(2, half), _decimal(number & ((1 << half) - 1)))


def from_digits(text: str) -> int:
    if len(text) < 600:
        return int(text)
    if text[0] == "-":
        return -from_digits(text[1:])
    half = len(text) // 2
    return (from_digits(text[:-half]) * int(5**half) << half) + from_digits(text[-half:])


@contextmanager
def long_integers() -> Iterator[None]:
    """Let `repr` and `json` write integers of any length."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)
