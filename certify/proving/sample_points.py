"""Evaluating a relation at actual numbers, with sums and products taken term by term."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from math import prod
from random import Random
from typing import Any

import sympy
from sympy.core.evalf import PrecisionExhausted

_HALF = sympy.Rational(1, 2)
_NUMBERS = tuple(
    map(sympy.sympify, (0, 1, -1, 2, _HALF, sympy.I, 3, -2, 3 * _HALF, -_HALF, 4, -3, 5, sympy.sqrt(2), sympy.pi, 6))
)
_PER_SYMBOL = 6
_MAX_POINTS = 40
_MAX_TERMS = 2000


def points(symbols: Sequence[Any]) -> Iterator[dict[Any, Any]]:
    """Small values that the symbols' assumptions allow, starting with those nearest to zero."""
    choices = [list(islice((n for n in _NUMBERS if _allows(symbol, n)), _PER_SYMBOL)) for symbol in symbols]
    rows = list(islice(product(*choices), _MAX_POINTS))
    if prod(map(len, choices)) > _MAX_POINTS:
        random = Random(0)
        rows[1:] = [tuple(random.choice(own) for own in choices) for _ in range(_MAX_POINTS)]
    return (dict(zip(symbols, row, strict=True)) for row in rows)


def _allows(symbol: Any, number: Any) -> bool:
    return all(getattr(number, f"is_{fact}") == truth for fact, truth in symbol.assumptions0.items())


def sign_at(left: Any, right: Any, point: Mapping[Any, Any]) -> int | None:
    """The sign of right - left, with 1 for a gap that is not real; None if it is too near 0 to tell."""
    gap = _value(right, point) - _value(left, point)
    if gap.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan) or not gap.is_number:
        raise ArithmeticError(f"it has no value at {point}")
    if not gap.is_Rational:
        try:
            gap = gap.evalf(30, strict=True)
        except PrecisionExhausted:
            return None
        if not gap.is_number or abs(gap) < sympy.Rational(1, 10**25):
            return None
    return int(sympy.sign(gap)) if gap.is_real else 1


def _value(expression: Any, point: Mapping[Any, Any]) -> Any:
    if isinstance(expression, sympy.Sum | sympy.Product):
        *inner, (index, low, high) = expression.limits
        low, high = _value(low, point), _value(high, point)
        if high - low < _MAX_TERMS:
            term = expression.func(expression.function, *inner) if inner else expression.function
            join = sympy.Add if isinstance(expression, sympy.Sum) else sympy.Mul
            return join(*[_value(term, {**point, index: sympy.Integer(i)}) for i in range(low, high + 1)])
    if isinstance(expression, sympy.Sum | sympy.Product | sympy.Limit | sympy.Integral):
        fixed = expression.subs({symbol: point[symbol] for symbol in expression.free_symbols})
        is_series = isinstance(fixed, sympy.Sum) and len(fixed.limits) == 1 and fixed.limits[0][2] == sympy.oo
        return sympy.nan if is_series and not fixed.is_convergent() else fixed.doit()
    if not expression.args:
        return point.get(expression, expression)
    return expression.func(*[_value(part, point) for part in expression.args])
