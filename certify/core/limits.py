"""Limits on what a construction may build, so that a hopeless one is refused at once."""

from certify.core.errors import LimitExceeded

MAX_ITEMS = 10_000_000


def approximately(number: int) -> str:
    """A count for a message: exact while short, else a power of ten."""
    from math import log10

    if number < 10**12:
        return f"{number:,}"
    exponent = int(log10(number))
    return f"about {round(number / 10**exponent, 1):g}·10^{exponent}".replace(" 1·", " ")


def require_buildable(count: int, things: str) -> None:
    """Call before building `count` of anything that can outgrow the input."""
    if count > MAX_ITEMS:
        raise LimitExceeded(f"this would take {approximately(count)} {things}; the limit is {MAX_ITEMS:,}")
