"""The one rule by which the result of a problem's `accepts` is read.

Booleans and real numbers are answers, whichever library they come from. Nothing else is: a set of
conditions is true whatever they say, and false where there are none. The exception is the empty
container that `self.edges and all(...)` gives, which the source must show to be such a guard.
"""

import numbers
import reprlib
import sys
from collections.abc import Iterable, Sized
from decimal import Decimal
from typing import Any

from certify.core.errors import DefinitionError, at, defined_at
from certify.core.guards import empty_result_is_a_guard
from certify.core.problem import Problem


def accepts(problem: Problem, candidate: Any) -> bool:
    """The definition on a plain candidate. Errors of `accepts` itself pass through."""
    outcome = problem.accepts(candidate)
    return outcome if outcome is True or outcome is False else read_outcome(problem, outcome)


def read_outcome(problem: Problem, outcome: Any) -> bool:
    """What `problem.accepts` meant by a plain value. Raises `DefinitionError` if it is no answer."""
    is_array = hasattr(outcome, "ndim") and hasattr(outcome, "item")
    value = outcome.item() if is_array and outcome.ndim == 0 else outcome
    if (isinstance(value, numbers.Real | Decimal) and value == value) or _is_sympy_boolean(value):
        return bool(value)
    if not is_array and isinstance(value, Sized) and len(value) == 0 and empty_result_is_a_guard(problem):
        return False
    hint = ""
    if value is None:
        hint = " (is a `return` missing?)"
    elif isinstance(value, Iterable) and not isinstance(value, str):
        hint = " (is `all(...)`, `any(...)` or `bool(...)` missing?)"
    raise DefinitionError(
        f"{type(problem).__name__}.accepts returned {reprlib.repr(outcome)}{hint}, not True or False"
        + at(defined_at(problem.accepts))
    )


def _is_sympy_boolean(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and (value is sympy.true or value is sympy.false)
