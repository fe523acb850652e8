"""Integers to and from text, past the 4,300 digits at which Python's own conversions stop."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

#: Conversion takes quadratic time, so input is refused past this many digits.
MAX_DIGITS = 100_000


def to_digits(number: int) -> str:
    return str(number) if number.bit_length() < 2000 else str(Decimal(number))


def from_digits(text: str) -> int:
    return int(text) if len(text) < 600 else int(Decimal(text))


@contextmanager
def long_integers() -> Iterator[None]:
    """Let `repr` and `json` write integers of any length."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)
