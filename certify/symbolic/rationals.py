"""Traced fractions, as the values of a model's continuous variables. Sums, multiples and comparisons have terms."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from certify.symbolic import terms
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, Symbolic, Traced, int_term, pinned, plain, refuse_lost_change, traced

#: For each order, the rounding of q after which an integer compares with it as before: n <= 2.5 is n <= 2.
_ROUNDINGS: dict[Any, Any] = {
    operator.le: math.floor,
    operator.gt: math.floor,
    operator.lt: math.ceil,
    operator.ge: math.ceil,
}


class FractionPath(Path):
    """A run that is not narrowed to one value wherever an integer meets a fraction, as in `x > 0.5`."""

    __slots__ = ()

    def mix(self, compute: Callable[[Any, Any], Any], number: Traced, other: Any) -> Any:
        kind, term = type(other), terms.as_int(number.term)
        if kind is Fraction or (kind is float and math.isfinite(other)):
            if compute in _ROUNDINGS:
                return compute(number, _ROUNDINGS[compute](other))
            if compute is operator.eq or compute is operator.ne:
                return compute(number, int(other)) if other == int(other) else compute is operator.ne
        if kind is TracedFraction or (kind is Fraction and None in terms.interval(term)):
            return compute(fraction(Fraction(number.value), term, 1, self), other)
        return super().mix(compute, number, other)


def fraction(value: Fraction, term: Expr, scale: int, path: Path) -> Any:
    """`term / scale`, or the value alone where the term is constant."""
    return TracedFraction(value, term, scale, path) if type(term) is Term else value


def _ratio(number: Any) -> tuple[Expr, int] | None:
    """The numerator and the denominator of an exact number."""
    if type(number) is TracedFraction:
        return number.term, number.scale
    if type(number) is Fraction:
        return number.numerator, number.denominator
    term = int_term(number)
    return None if term is None else (term, 1)


def _comparison(compute: Callable[[Any, Any], Any], build: Callable[[Expr, Expr], Expr]) -> Any:
    def method(self: "TracedFraction", other: Any) -> Any:
        if type(other) is float and not math.isfinite(other):
            return compute(self.value, other)  # the same for every fraction
        if (ratio := other.as_integer_ratio() if type(other) is float else _ratio(other)) is None:
            return compute(self.pin(), pinned(other))
        term = build(terms.mul(ratio[1], self.term), terms.mul(self.scale, ratio[0]))
        return traced(compute(self.value, plain(other)), term, self.path)

    return method


def _sum(compute: Callable[[Any, Any], Any], own_sign: int, other_sign: int) -> Any:
    def method(self: "TracedFraction", other: Any) -> Any:
        if (ratio := _ratio(other)) is None:
            refuse_lost_change(other)
            return compute(self.pin(), pinned(other))
        scale = math.lcm(self.scale, ratio[1])
        term = terms.add(
            terms.mul(own_sign * scale // self.scale, self.term), terms.mul(other_sign * scale // ratio[1], ratio[0])
        )
        return fraction(compute(self.value, plain(other)), term, scale, self.path)

    return method


class TracedFraction(Symbolic):
    """`term / scale`. The term may hold real variables, so it may only be added, multiplied and compared."""

    __slots__ = ("scale", "term")

    def __init__(self, value: Fraction, term: Expr, scale: int, path: Path) -> None:
        self.value, self.term, self.scale, self.path = value, term, scale, path

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return Fraction

    def pin(self) -> Any:
        self.path.assume(terms.eq(terms.mul(self.value.denominator, self.term), self.scale * self.value.numerator))
        return self.value

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __hash__(self) -> int:
        return hash(self.pin())

    __eq__ = _comparison(operator.eq, terms.eq)
    __ne__ = _comparison(operator.ne, terms.ne)
    __le__ = _comparison(operator.le, terms.le)
    __lt__ = _comparison(operator.lt, terms.lt)
    __ge__ = _comparison(operator.ge, lambda a, b: terms.le(b, a))
    __gt__ = _comparison(operator.gt, lambda a, b: terms.lt(b, a))
    __add__ = _sum(operator.add, 1, 1)
    __radd__ = _sum(lambda a, b: b + a, 1, 1)
    __sub__ = _sum(operator.sub, 1, -1)
    __rsub__ = _sum(lambda a, b: b - a, -1, 1)

    def __mul__(self, other: Any) -> Any:
        other = pinned(other)  # which keeps the arithmetic linear
        if type(other) not in (int, bool, Fraction):
            return self.pin() * other
        term = terms.mul(other.numerator, self.term)
        return fraction(self.value * other, term, self.scale * other.denominator, self.path)

    def __rmul__(self, other: Any) -> Any:
        return self * other if type(other) in (int, bool, Fraction) else pinned(other) * self.pin()

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / Fraction(other)) if type(other) in (int, Fraction) else self.pin() / pinned(other)

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        term = terms.ite(terms.le(0, self.term), self.term, terms.mul(-1, self.term))
        return fraction(abs(self.value), term, self.scale, self.path)
