"""Notices code that can tell a traced value from a plain one without leaving a record.

`x is True`, `type(x)` and a caught `TypeError` all behave differently under tracing, and no method
of the traced value is called. A replay catches that on the solution replayed, but not on the others
of its path, so such code is not traced at all.
"""

import dis
import gc
import sys
from collections.abc import Callable
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any, TypeVar

from certify.core.errors import describe_line, is_certify_file, is_generated, is_standard_file

T = TypeVar("T")

_REVEALING_GLOBALS = frozenset({"type", "id", "hasattr", "callable", "dir", "vars", "is_", "is_not"})
_REVEALING_ATTRIBUTES = frozenset({"is_", "is_not", "getsizeof"})
_REVEALING_NAMES = {
    "LOAD_GLOBAL": _REVEALING_GLOBALS,
    "LOAD_NAME": _REVEALING_GLOBALS,
    "LOAD_ATTR": _REVEALING_ATTRIBUTES,
    "LOAD_METHOD": _REVEALING_ATTRIBUTES,
}
_REVEALING_PATTERNS = frozenset({"MATCH_SEQUENCE", "MATCH_MAPPING"})


class Untraceable(Exception):
    """Code cannot be followed on traced values. The message says why, and where."""


@lru_cache(maxsize=4096)
def _objection(code: CodeType, filename: str, may_catch: bool) -> tuple[str, int] | None:
    """What the code does that tracing cannot see, and on which line."""
    previous = None
    for instruction in dis.get_instructions(code):
        name, argument = instruction.opname, instruction.argval
        found = None
        if name == "IS_OP" and not (previous and previous.opname == "LOAD_CONST" and previous.argval is None):
            found = "`is` (write `==`)"
        elif isinstance(argument, str) and argument in _REVEALING_NAMES.get(name, ()):
            found = f"`{argument}`"
        elif name in _REVEALING_PATTERNS:
            found = "a `match` on a sequence or mapping"
        elif name == "PUSH_EXC_INFO" and not may_catch:
            found = "`try` or `with`"
        if found:
            line = instruction.positions.lineno if instruction.positions else None
            return found, line or code.co_firstlineno
        previous = instruction
    return None


@lru_cache(maxsize=4096)
def _is_trusted(filename: str) -> bool:
    return is_certify_file(filename) or is_standard_file(filename)


def monitored(function: Callable[..., T], *arguments: Any, may_catch: bool = True) -> T:
    """Call `function` on traced arguments. Raises `Untraceable` if the trace may be incomplete.

    Turn `may_catch` off where one run stands for all values, since it cannot raise for just some.
    """
    objections: list[tuple[str, str, int]] = []

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and issubclass(argument[0], TypeError):
            objections.append((f"raises TypeError ({argument[1]})", frame.f_code.co_filename, frame.f_lineno))
        return on_event

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        code = frame.f_code
        if _is_trusted(code.co_filename) or is_generated(code):
            return None
        objection = _objection(code, code.co_filename, may_catch)
        if objection is not None:
            objections.append((f"uses {objection[0]}", code.co_filename, objection[1]))
        frame.f_trace_lines = False
        return on_event

    earlier = sys.gettrace()
    collects = gc.isenabled()
    try:
        if collects:
            gc.disable()  # its callbacks and finalizers would be taken for the function's own code
        sys.settrace(on_call)
        result = function(*arguments)
    except Exception as error:
        if not objections:
            raise
        raise _untraceable(*objections[0]) from error
    finally:
        sys.settrace(earlier)
        if collects:
            gc.enable()
    if objections:
        raise _untraceable(*objections[0])
    return result


def _untraceable(what: str, filename: str, line: int) -> Untraceable:
    return Untraceable(f"cannot be traced: it {what}\n  at {describe_line(filename, line)}")
