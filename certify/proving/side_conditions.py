"""The forms that `check_algebra` allows, and what each needs in order to have a value.

SymPy simplifies for generic values: it cancels a factor that may vanish, and gives a reversed sum a
negative value. So an expression reaches it only once it is shown to be defined everywhere.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import sympy


class Unsettled(Exception):
    """The message says which form is not allowed, or which condition was not shown."""


_OF_ANY_NUMBER = (sympy.Add, sympy.Mul, sympy.exp)
_OF_REALS = (sympy.Abs, sympy.floor, sympy.ceiling, sympy.Max, sympy.Min, sympy.sin, sympy.cos)
_OF_COUNTS = (sympy.factorial, sympy.harmonic)
_UNDER_A_LIMIT = (*_OF_ANY_NUMBER, sympy.Pow, sympy.log, sympy.factorial)
_INDEX_FACTS = ("positive", "nonnegative", "negative", "nonpositive", "nonzero", "even", "odd", "prime")


def has_property(expression: Any, name: str) -> bool | None:
    """SymPy's `is_positive` or the like, on the first form that settles it."""
    for rewrite in (sympy.sympify, sympy.factor, sympy.expand):
        truth: bool | None = getattr(rewrite(expression), f"is_{name}")
        if truth is not None:
            return truth
    return None


@dataclass(frozen=True)
class Scope:
    #: The index and both ends of each enclosing sum or product, outermost first.
    ranges: tuple[tuple[Any, Any, Any], ...] = ()
    #: Under a limit: the variable that tends to infinity.
    growing: Any = None

    def shows(self, expression: Any, name: str) -> bool:
        for ends in product((0, 1), repeat=len(self.ranges)):
            moved = expression
            for from_top, (index, low, high) in zip(ends, reversed(self.ranges), strict=True):
                steps = sympy.Dummy(integer=True, nonnegative=True)
                moved = moved.xreplace({index: high - steps if from_top and high != sympy.oo else low + steps})
            if has_property(moved, name):
                return True
        if self.growing is not None and name in ("positive", "nonzero") and expression.has(self.growing):
            return bool(getattr(sympy.limit(expression, self.growing, sympy.oo), f"is_extended_{name}"))
        return False

    def require(self, expression: Any, name: str, whole: Any) -> None:
        if not self.shows(expression, name):
            raise Unsettled(f"{whole} needs {expression} to be {name}, which the symbols' assumptions do not show")


def closed_form(expression: Any, scope: Scope) -> Any:
    """An equal expression without sums, products, limits or integrals. Raises unless it is defined throughout."""
    if expression.is_Rational or isinstance(expression, sympy.NumberSymbol):
        return expression
    if expression.is_Float:
        raise Unsettled(f"{expression} is a rounded number; write it with Rational")
    if expression.is_Symbol and expression.is_commutative and expression.is_finite is not False:
        return expression
    if scope.growing is not None and not isinstance(expression, _UNDER_A_LIMIT):
        raise Unsettled(f"{expression} is not a form that is allowed under a limit")
    if isinstance(expression, sympy.Sum | sympy.Product):
        return _repeated(expression, scope)
    if isinstance(expression, sympy.Limit):
        return _limit(expression, scope)
    if isinstance(expression, sympy.Integral):
        return _integral(expression, scope)
    if not isinstance(expression, (*_UNDER_A_LIMIT, *_OF_REALS, *_OF_COUNTS, sympy.binomial)):
        raise Unsettled(f"{expression} is not one of the allowed forms")
    parts = [closed_form(part, scope) for part in expression.args]
    if isinstance(expression, sympy.binomial) and parts[1].is_Integer and parts[1] >= 0:
        return sympy.expand_func(sympy.binomial(*parts))  # a polynomial
    for part, name in _conditions(expression, parts, scope):
        scope.require(part, name, expression)
    return expression.func(*parts)


def _conditions(expression: Any, parts: list[Any], scope: Scope) -> list[tuple[Any, str]]:
    if isinstance(expression, sympy.Pow):
        base, exponent = parts
        if scope.shows(exponent, "integer"):
            return [] if scope.shows(exponent, "positive") else [(base, "nonzero")]
        if scope.shows(exponent, "positive") and scope.shows(base, "nonnegative"):
            return []
        return [(base, "positive")]
    if isinstance(expression, sympy.log) or (scope.growing is not None and isinstance(expression, sympy.factorial)):
        return [(part, "positive") for part in parts]
    if isinstance(expression, sympy.binomial):
        parts = [parts[1], parts[0] - parts[1]]
    if isinstance(expression, (*_OF_COUNTS, sympy.binomial)):
        return [(part, name) for part in parts for name in ("integer", "nonnegative")]
    return [(part, "real") for part in parts] if isinstance(expression, _OF_REALS) else []


def _repeated(expression: Any, scope: Scope) -> Any:
    *inner, (written, low, high) = expression.limits
    is_series = high == sympy.oo and isinstance(expression, sympy.Sum)
    low, high = closed_form(low, scope), high if is_series else closed_form(high, scope)
    scope.require(low, "integer", expression)
    if not is_series:
        scope.require(high, "integer", expression)
        scope.require(high - low + 1, "nonnegative", expression)
    index = sympy.Dummy(written.name, integer=True)
    inside = replace(scope, ranges=(*scope.ranges, (index, low, high)))
    for name in _INDEX_FACTS:  # SymPy has already used them on the term
        if getattr(written, f"is_{name}"):
            inside.require(index, name, expression)
    term = expression.func(expression.function, *inner) if inner else expression.function
    term = closed_form(term.subs(written, index), inside)
    return _evaluated(expression.func(term, (index, low, high)), expression, scope)


def _limit(expression: Any, scope: Scope) -> Any:
    body, variable, point, direction = expression.args
    if body.has(sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit):
        raise Unsettled(f"{expression} has a sum, product, integral or limit under a limit")
    growing = sympy.Dummy(variable.name, positive=True)
    if point in (sympy.oo, -sympy.oo):
        ways = [sympy.sign(point) * growing]
    else:
        ways = [closed_form(point, scope) + (1 if side == "+" else -1) / growing for side in str(direction)]
    values = set()
    for way in ways:
        moved = closed_form(body.subs(variable, way), replace(scope, growing=growing))
        values.add(_evaluated(sympy.Limit(moved, growing, sympy.oo), expression, scope))
    if len(values) > 1:
        raise Unsettled(f"{expression} differs on its two sides")
    return values.pop()


def _integral(expression: Any, scope: Scope) -> Any:
    body = closed_form(expression.function, scope)
    if not body.is_polynomial(*expression.variables) or any(len(limit) != 3 for limit in expression.limits):
        raise Unsettled(f"{expression} is not a definite integral of a polynomial")
    limits = [(x, closed_form(low, scope), closed_form(high, scope)) for x, low, high in expression.limits]
    return _evaluated(sympy.Integral(body, *limits), expression, scope)


def _evaluated(operation: Any, written: Any, scope: Scope) -> Any:
    """The closed form must itself be defined throughout, or it holds only for generic values."""
    value = operation.doit()
    if value.has(type(operation), sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        raise Unsettled(f"it finds no finite closed form for {written}")
    return closed_form(value, scope)
