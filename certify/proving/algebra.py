"""Size and probability bounds, settled by SymPy."""

from typing import Any

from certify.core.errors import UsageError
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Verdict
from certify.proving.outcome import Counterexample, Outcome

#: For each operator: what right - left must be, and the signs that it may then have.
_GAPS = {
    "==": ("zero", (0,)),
    "<=": ("nonnegative", (0, 1)),
    "<": ("positive", (1,)),
    ">=": ("nonpositive", (-1, 0)),
    ">": ("negative", (-1,)),
}


def check_algebra(title: str, *relations: Any, step_timeout: float = 20) -> Outcome:
    """`proved` if each relation is defined, and SymPy shows it, for all values that its symbols' assumptions allow.

    Write a relation as (left, operator, right), with one of ==, <=, <, >= and >, so that it is not
    evaluated early and the report can show it.
    """
    from certify.proving.side_conditions import Unsettled

    if not relations:
        raise UsageError("check_algebra needs at least one relation")
    shown = []
    for left, sign, right in [_read(relation) for relation in relations]:
        shown.append(f"{left} {sign} {right}")
        try:
            point = within(step_timeout, _failing_point, left, sign, right)
        except (TimeLimit, Unsettled, ArithmeticError, NotImplementedError, TypeError, ValueError) as reason:
            return Outcome(title, Verdict.UNKNOWN, f"SymPy does not settle {shown[-1]}.", notes=[f"Reason: {reason}."])
        if point is not None:
            values = {symbol.name: int(n) if n.is_Integer else str(n) for symbol, n in point.items()}
            example = Counterexample(f"{shown[-1]} is false", values)
            return Outcome(title, Verdict.REFUTED, "A relation is false.", [example])
    return Outcome(title, Verdict.PROVED, f"SymPy shows: {'; '.join(shown)}.")


def _read(relation: Any) -> tuple[Any, str, Any]:
    import sympy

    try:
        left, sign, right = relation
        left, right = sympy.sympify(left, strict=True), sympy.sympify(right, strict=True)
    except (TypeError, ValueError):
        raise UsageError(f"a relation is (expression, operator, expression), not {relation!r}") from None
    if sign not in _GAPS:
        raise UsageError(f"a relation uses one of {', '.join(_GAPS)}, not {sign!r}")
    if not isinstance(left, sympy.Expr) or not isinstance(right, sympy.Expr):
        raise UsageError(f"both sides of a relation are numbers or SymPy expressions, unlike in {relation!r}")
    return left, sign, right


def _failing_point(left: Any, sign: str, right: Any) -> dict[Any, Any] | None:
    """None if the relation is proved. Whatever SymPy says is compared with the relation at actual numbers."""
    import sympy

    from certify.proving.sample_points import points, sign_at
    from certify.proving.side_conditions import Scope, Unsettled, closed_form, has_property

    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    if len(set(map(str, symbols))) < len(symbols):
        raise Unsettled("two symbols have one name and different assumptions")
    sides = [closed_form(side, Scope()) for side in (left, right)]
    for side in sides if sign != "==" else ():
        Scope().require(side, "real", "an inequality")
    wanted, signs = _GAPS[sign]
    truth = has_property(sympy.simplify(sides[1] - sides[0]), wanted)
    if truth is None:
        raise Unsettled(f"the right side less the left is not shown to be {wanted}")
    samples = list(points(symbols))
    for point in samples:
        if sign_at(left, right, point) not in (None, *signs):
            return point
    if not truth or not samples:
        raise Unsettled("no actual numbers confirm what it finds")
    return None
