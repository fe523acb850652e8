"""Counting the steps of code, and stopping it at a count. Unlike time, a count is the same on every machine."""

import sys
import tracemalloc
from collections.abc import Callable
from functools import cache
from inspect import CO_GENERATOR
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

from certify.checking.far.lines import Lines
from certify.symbolic.vetting.inspection import file_owner

T = TypeVar("T")

_PACKAGE = Path(__file__).parents[2]
_CATALOGUE = tuple(str(_PACKAGE / folder) for folder in ("problems", "reductions"))
_TRACING = tuple(str(_PACKAGE / "symbolic" / name) for name in ("terms.py", "traced.py", "backtracking.py"))
_TRACING_PER_STEP = 4
_NOISE_BITS = 18
_WORD_BITS = 3


class OverBudget(BaseException):
    """Not an Exception, so that the code which it stops lets it pass."""


class Meter:
    """Counts in the user's code and in built-in problems and reductions. Other code has caches, and so varies."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._counted = dict.fromkeys(lines.files, True)
        #: Of the latest run.
        self.steps = 0
        #: Calls that build formulas or run NetworkX's algorithms. One step can make many, so they are limited too.
        self.tracing = 0

    def run(self, function: Callable[[], T], most: int, *, by_line: bool) -> T:
        """A step is a call or, `by_line`, also a line. Raises `OverBudget` past `most`."""
        steps, counted, watched, unreached = 0, self._counted, self._lines.watched, self._lines.unreached
        tracing, most_tracing = 0, most // 2 if by_line else _TRACING_PER_STEP * most

        def on_call(frame: FrameType, event: str, argument: Any) -> Any:
            nonlocal steps, tracing
            code = frame.f_code
            counts = counted.get(code.co_filename)
            if counts is None:
                counts = counted[code.co_filename] = _is_counted(code.co_filename)
            if not counts:
                if (
                    _is_limited(code.co_filename)
                    and not code.co_flags & CO_GENERATOR
                    and (tracing := tracing + 1) > most_tracing
                ):
                    raise OverBudget
                return None
            if (steps := steps + 1) > most:
                if code.co_flags & CO_GENERATOR:  # it may be being freed, where an error would be lost
                    return on_line
                raise OverBudget
            if (lines := watched.get(id(code))) and not unreached.isdisjoint(lines):
                return on_watched_line
            return on_line if by_line else None

        def on_line(frame: FrameType, event: str, argument: Any) -> Any:
            nonlocal steps
            if event == "line" and (steps := steps + 1) > most:
                raise OverBudget
            return on_line

        def on_watched_line(frame: FrameType, event: str, argument: Any) -> Any:
            if event == "line":
                unreached.discard((frame.f_code.co_filename, frame.f_lineno))
            if by_line:
                on_line(frame, event, argument)
            return on_watched_line

        earlier = sys.gettrace()
        sys.settrace(on_call)
        try:
            result = function()
        finally:
            sys.settrace(earlier)
            self.steps, self.tracing = steps, tracing
        if steps > most or tracing > most_tracing:  # a bare `except` has caught it
            raise OverBudget
        return result


@cache
def _is_limited(filename: str) -> bool:
    return filename in _TRACING or str(Path("networkx", "algorithms")) in filename


def _is_counted(filename: str) -> bool:
    is_compiled_by_networkx = filename.startswith("<class ")
    return filename.startswith(_CATALOGUE) or (file_owner(filename) == "user" and not is_compiled_by_networkx)


def with_words_used(function: Callable[[], T]) -> tuple[T, int]:
    """Also the words of memory that it took, if they are many: one line such as `[0] * n` hides n steps."""
    if tracemalloc.is_tracing():
        return function(), 0
    tracemalloc.start()
    try:
        result = function()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    return result, (1 << peak.bit_length() - 1 >> _WORD_BITS) if peak >> _NOISE_BITS else 0
