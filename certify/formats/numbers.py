"""Whole numbers as people and spreadsheets write them. Whatever could mean two things is refused."""

import re
from decimal import Decimal

from certify.core.digits import MAX_DIGITS, from_digits, to_digits
from certify.formats.text import Text, quoted

#: From here on, a float may be a rounded integer.
LARGEST_EXACT_FLOAT = 2**53
_WHOLE = re.compile(r"([+-]?)([0-9]+)(?:[.,]0*)?")
GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.,'’ \u00a0\u202f][0-9]{3})+")
#: Scientific notation, which is taken only if it gives every digit.
_IN_FULL = re.compile(r"([0-9])\.?([0-9]{0,20})[eE]\+?([0-9]{1,3})")
_FRACTION = re.compile(r"[+-]?[0-9]*[.,/][0-9]+")
_EXPONENT = re.compile(r"[+-]?[0-9.,]+[eE][+-]?[0-9]+")
_TOO_LONG = re.compile(f"(?<![0-9])[0-9]{{{MAX_DIGITS + 1},}}")
_REAL = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eEdD][+-]?[0-9]{1,3})?")


def read_integer(text: Text, line: int | None, token: str, what: str, least: int | None = None) -> int:
    if len(token) < 100 and token.isascii() and token.removeprefix("-").isdigit():
        number = int(token)
    else:
        number = _unusual(text, line, token.replace("\u2212", "-"), what)
    if least is not None and number < least:
        raise text.error(line, f"{what} must be at least {least}, not {quoted(token)}")
    return number


def _unusual(text: Text, line: int | None, token: str, what: str) -> int:
    if len(token) > MAX_DIGITS:
        raise text.error(line, f"{what} has {len(token):,} digits, and the limit is {MAX_DIGITS:,} digits")
    if GROUPED.fullmatch(token):
        raise text.error(line, f"{what} {quoted(token)} is ambiguous; write it without a thousands separator")
    if whole := _WHOLE.fullmatch(token):
        return from_digits(whole[2]) * (-1 if whole[1] == "-" else 1)
    if (full := _IN_FULL.fullmatch(token)) and len(full[2].rstrip("0")) <= int(full[3]) <= len(full[2]):
        return int(full[1] + full[2][: int(full[3])])
    if not token:
        raise text.error(line, f"{what} is missing")
    hint = ""
    if _FRACTION.fullmatch(token):
        hint = "; choose a smaller unit"
    elif _EXPONENT.fullmatch(token):
        hint = "; it may have been rounded, so write out its digits"
    raise text.error(line, f"{what} {quoted(token)} is not a whole number{hint}")


def read_real(text: Text, line: int | None, token: str, what: str) -> Decimal:
    """For formats that programs write, in which a point is always a decimal point."""
    if len(token) > MAX_DIGITS or not _REAL.fullmatch(token):
        return Decimal(to_digits(read_integer(text, line, token, what)))
    return Decimal(token.lower().replace("d", "e"))  # Fortran's exponent


def read_whole_real(text: Text, line: int | None, token: str, what: str) -> int:
    number = read_real(text, line, token, what)
    if number != number.to_integral_value():
        raise text.error(
            line, f"{what} {quoted(token)} is not a whole number; scale all weights, and any threshold, until they are"
        )
    return from_digits(f"{number.to_integral_value():f}")


def refuse_endless_digits(text: Text) -> None:
    """Before any reader, since those of other libraries would take minutes to convert such a number."""
    if found := _TOO_LONG.search(text.content):
        cause = f"a number has {len(found[0]):,} digits, and the limit is {MAX_DIGITS:,} digits"
        raise text.error(text.line_of(found.start()), cause)


def looks_numeric(token: str) -> bool:
    return re.fullmatch(r"[+-]?[.,]*+[0-9][0-9.,]*+", token) is not None
