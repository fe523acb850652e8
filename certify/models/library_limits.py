"""Telling a modelling library's own limits on numbers from faults of the formulation."""

import math
import re
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import takewhile
from traceback import walk_tb
from types import FrameType
from typing import Any

from certify.core.exact import Exact
from certify.core.problem import Problem
from certify.models.adapters import BY_PACKAGE, Rejected
from certify.models.model import Model
from certify.models.rounding import numbers_of
from certify.symbolic.vetting.inspection import file_owner

_C_INT = 2**31
#: CP-SAT adds coefficients in 64 bits, and a sum of a few such numbers wraps around.
_NEAR_64_BITS = 2**60
_CP_SAT_REFUSAL = re.compile(r"ortools|FloatAffine|C\+\+ type|INT_M(AX|IN)")
_CP_SAT_OVERFLOW = re.compile(r"overflow|kint64|[0-9]{19}")
_EXACT_LIBRARIES = ("", "cnfgen", "pysat")
#: Floats hold whole numbers up to 2^53, and spins bring in quarters.
_EXACT_IN_FLOATS = 2**51
#: PuLP writes 12 digits.
_EXACT_IN_FILES = 10**12
_REFUSED_BY_HIGHS = 10**15
#: Past the limit these raise nothing. They leave the model as it was, or take the number for infinite.
_HIGHS_SETTERS = re.compile(r"add(?:Row|Col|Var)s?|change\w+|pass(?:Model|Hessian)")
#: The cube of a smaller number is exact. So a larger coefficient is the formulation's own constant, and no excuse.
LARGE = 2**17


def refuses_a_number(error: BaseException, largest: int, builds_a_model: bool, build: Callable[[], Any]) -> bool:
    """Whether this was raised for the size of a number that a library was given.

    `largest` is the source's largest number, and `build` runs the construction again.
    """
    may_use_highs = builds_a_model and largest >= LARGE and "highspy" in sys.modules
    if may_use_highs and any(_may_come_from(largest, number) for number in _past_highs(build)):
        return True
    if isinstance(error, Rejected):
        return largest >= LARGE and _CP_SAT_OVERFLOW.search(str(error)) is not None
    frames = [frame for frame, _ in walk_tb(error.__traceback__)]
    inner = takewhile(lambda frame: file_owner(frame.f_code.co_filename) != "user" or _is_library(frame), frames[::-1])
    if any(map(_is_library, inner)):
        return largest >= _C_INT or isinstance(error, OverflowError)
    # Compiled code that is called directly leaves no frame.
    is_from_cp_sat = _CP_SAT_REFUSAL.search(str(error)) is not None
    return largest >= _C_INT and (is_from_cp_sat or (builds_a_model and isinstance(error, OverflowError)))


def _is_library(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).partition(".")[0] in BY_PACKAGE


def may_have_rounded(target: Problem | None, largest: int, build: Callable[[], Any]) -> bool:
    """Whether a library's model had numbers too large for it to hold.

    `largest` is the source's largest number, and `build` runs the construction again.
    """
    if not isinstance(target, Model) or (library := target._origin.library) in _EXACT_LIBRARIES or largest < LARGE:
        return False
    if library == "ortools" and largest >= _NEAR_64_BITS:
        return True
    numbers = [*(term[0] for term in target.cost), *(n for each in target.constraints for n in numbers_of(each))]
    if any(abs(number) >= _EXACT_IN_FLOATS and _is_a_float(number) for number in numbers):
        return True
    past = list(target._origin.lost_limits)
    if library == "file":
        numbers += [end for variable in target.variables for end in variable[2:] if end is not None]
        past += [number for number in numbers if abs(number) >= _EXACT_IN_FILES]
    if library == "highspy":
        past += _past_highs(build)
    return any(_may_come_from(largest, abs(number)) for number in past)


def _may_come_from(largest: int, number: Exact | float) -> bool:
    """A sum or a product of the source's numbers can, but not the formulation's own constant, such as 1e30."""
    is_round = math.log10(int(number)) % 1 == 0
    return number <= (1000 * largest if is_round else largest**3)


def _past_highs(build: Callable[[], Any]) -> list[float]:
    """The numbers that HiGHS is given and does not take. They leave no trace in the model, so the calls are watched."""
    from unittest.mock import patch

    import highspy

    found: list[float] = []

    def watched(method: Callable[..., Any]) -> Callable[..., Any]:
        def call(highs: Any, *arguments: Any, **options: Any) -> Any:
            given = (number for argument in (*arguments, *options.values()) for number in _sizes_in(argument))
            found.extend(number for number in given if _REFUSED_BY_HIGHS <= number < math.inf)
            return method(highs, *arguments, **options)

        return call

    with ExitStack() as patches, suppress(Exception):
        compiled = highspy.Highs.__base__  # which the methods in Python call
        for name in filter(_HIGHS_SETTERS.fullmatch, dir(compiled)):
            patches.enter_context(patch.object(compiled, name, watched(getattr(compiled, name))))
        build()
    return found


def _sizes_in(argument: Any) -> list[float]:
    """The absolute values in a number, an array, or a whole model for `passModel`."""
    import numpy

    if hasattr(lp := getattr(argument, "lp_", argument), "a_matrix_"):
        parts = lp.a_matrix_.value_, lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_
        return [size for part in parts for size in _sizes_in(part)]
    try:
        return list(map(float, numpy.abs(numpy.asarray(argument, dtype=float)).flat))
    except OverflowError:
        return [sys.float_info.max]
    except (TypeError, ValueError):
        return []


def _is_a_float(number: Exact) -> bool:
    return max(number, -number) <= sys.float_info.max and float(number) == number
