"""Size and probability bounds, settled by SymPy."""

from typing import Any

from certify.core.errors import UsageError
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Verdict
from certify.proving.outcome import Counterexample, Outcome


def check_algebra(title: str, *relations: Any, step_timeout: float = 20) -> Outcome:
    """`proved` if SymPy shows each relation for all values that its symbols' assumptions allow.

    Write a relation as (left, operator, right), with one of ==, <=, <, >= and >, so that it is not
    evaluated early and the report can show it.
    """
    if not relations:
        raise UsageError("check_algebra needs at least one relation")
    shown = []
    for left, sign, right in relations:
        shown.append(f"{left} {sign} {right}")
        try:
            truth = within(step_timeout, _truth, left, sign, right)
        except TimeLimit:
            truth = None
        if truth is None:
            return Outcome(title, Verdict.UNKNOWN, f"SymPy does not settle {shown[-1]}.")
        if not truth:
            example = Counterexample(f"{shown[-1]} is false for all values")
            return Outcome(title, Verdict.REFUTED, "A relation is false.", [example])
    return Outcome(title, Verdict.PROVED, f"SymPy shows: {'; '.join(shown)}.")


def _truth(left: Any, sign: str, right: Any) -> bool | None:
    import sympy

    tests = {"==": "is_zero", "<=": "is_nonnegative", "<": "is_positive", ">=": "is_nonpositive", ">": "is_negative"}
    if sign not in tests:
        raise UsageError(f"a relation uses one of {', '.join(tests)}, not {sign!r}")
    gap = sympy.simplify((sympy.sympify(right, strict=True) - sympy.sympify(left, strict=True)).doit())
    if gap.is_real is False or gap is sympy.nan:
        return None
    truths = (getattr(form, tests[sign]) for form in (gap, sympy.factor(gap), sympy.expand(gap)))
    return next((truth for truth in truths if truth is not None), None)
