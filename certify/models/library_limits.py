"""Telling a modelling library's own limits on numbers from faults of the formulation."""

import re
import sys
from itertools import takewhile
from traceback import walk_tb
from types import FrameType

from certify.core.exact import Exact
from certify.core.problem import Problem
from certify.models.adapters import BY_PACKAGE
from certify.models.model import Model
from certify.models.rounding import numbers_of
from certify.symbolic.vetting.inspection import file_owner

_C_INT = 2**31
#: CP-SAT adds coefficients in 64 bits, and a sum of a few such numbers wraps around.
_NEAR_64_BITS = 2**60
_CP_SAT_REFUSAL = re.compile(r"ortools|FloatAffine|C\+\+ type|INT_M(AX|IN)")
_EXACT_LIBRARIES = ("", "cnfgen", "pysat")
#: Floats hold whole numbers up to 2^53, and spins bring in quarters.
_EXACT_IN_FLOATS = 2**51
#: The cube of a smaller number is exact. So a larger coefficient is the formulation's own constant, and no excuse.
_LARGE = 2**17


def refuses_a_number(error: BaseException, largest: int, builds_a_model: bool) -> bool:
    """Whether a library raised this for the size of a number. `largest` is the source's largest."""
    frames = [frame for frame, _ in walk_tb(error.__traceback__)]
    inner = takewhile(lambda frame: file_owner(frame.f_code.co_filename) != "user" or _is_library(frame), frames[::-1])
    if any(map(_is_library, inner)):
        return largest >= _C_INT or isinstance(error, OverflowError)
    # Compiled code that is called directly leaves no frame.
    is_from_cp_sat = _CP_SAT_REFUSAL.search(str(error)) is not None
    return largest >= _C_INT and (is_from_cp_sat or (builds_a_model and isinstance(error, OverflowError)))


def _is_library(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).partition(".")[0] in BY_PACKAGE


def may_have_rounded(target: Problem | None, largest: int) -> bool:
    """Whether a library's model has numbers too large for it to hold. `largest` is the source's largest number."""
    if not isinstance(target, Model) or target._library in _EXACT_LIBRARIES or largest < _LARGE:
        return False
    if target._library == "ortools" and largest >= _NEAR_64_BITS:
        return True
    numbers = [*(term[0] for term in target.cost), *(n for each in target.constraints for n in numbers_of(each))]
    return any(abs(number) >= _EXACT_IN_FLOATS and _is_a_float(number) for number in numbers)


def _is_a_float(number: Exact) -> bool:
    return max(number, -number) <= sys.float_info.max and float(number) == number
