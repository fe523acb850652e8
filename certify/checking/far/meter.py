"""Counting the steps of code, and stopping it at a count. Unlike time, a count is the same on every machine."""

import sys
import sysconfig
import tracemalloc
from collections.abc import Callable
from enum import Enum
from inspect import CO_GENERATOR
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar

from certify.checking.far.lines import Line, Lines
from certify.core.errors import is_certify_file, is_standard_file
from certify.symbolic.vetting.inspection import file_owner

T = TypeVar("T")


def _under(folder: Path, names: str) -> tuple[str, ...]:
    return tuple(str(folder / name) for name in names.split())


_PACKAGE = Path(__file__).parents[2]
_CATALOGUE = _under(_PACKAGE, "problems reductions")
#: These make as many calls in a warm process as in a new one. The rest of certify keeps caches.
_STEADY = _under(_PACKAGE, "symbolic reading/runtime solving models core/spaces core/variables core/exact core/fields")
_UNSTEADY = _under(_PACKAGE, "symbolic/vetting core/fields/declaration core/fields/kind solving/engine solving/z3_")
#: A call of `all_of` or `member` does far less than most.
_HELPERS, _HELPER_SHARE = _under(_PACKAGE, "symbolic/helpers symbolic/logic"), 0.375
#: What a user's code may spend long in. The rest of the standard library is mostly called by certify.
_COMPUTING = _under(Path(sysconfig.get_path("stdlib")), "fractions collections copy.py random statistics json heapq")
_NOISE_BITS = 18
_WORD_BITS = 3


class OverBudget(BaseException):
    """Not an Exception, so that the code which it stops lets it pass."""


class _Code(Enum):
    USER, CERTIFY, HELPER, LIBRARY, ALGORITHM, OTHER = range(1, 7)


class Meter:
    """The counts are of the latest run."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._kinds = dict.fromkeys(lines.files, _Code.USER)
        #: Lines and calls, in the user's code and in built-in problems and reductions.
        self.steps = 0
        #: Calls in certify's own code, such as those that build formulas.
        self.calls = 0.0
        #: Calls in libraries. Their caches make this vary, unless the same run was made just before.
        self.library_calls = 0
        #: Over all runs: how often code caught the stop, as a bare `except` does.
        self.swallowed = 0

    def _new_kind(self, frame: FrameType) -> _Code:
        """Generated code, such as a dataclass's methods or SymPy's rules, goes with the module that it runs in."""
        filename: Any = frame.f_code.co_filename
        if filename == "<string>" and not isinstance(filename := frame.f_globals.get("__file__"), str):
            return _Code.OTHER
        return self._kinds.get(filename) or self._kinds.setdefault(filename, _kind_of(filename))

    def run(self, function: Callable[[], T], most_steps: float, most_calls: float, path: set[Line] | None = None) -> T:
        """Raises `OverBudget` past either count. `path` gets the lines of the reduction that were run."""
        kinds, watched, unreached = self._kinds, self._lines.watched, self._lines.unreached
        steps, calls, library_calls, algorithm_calls = 0, 0.0, 0, 0
        user, certify, helper, _, algorithm, other = _Code

        def on_call(frame: FrameType, event: str, argument: Any) -> Any:
            nonlocal steps, calls, library_calls, algorithm_calls
            code = frame.f_code
            kind = kinds.get(code.co_filename) or self._new_kind(frame)
            if kind is helper:
                calls += _HELPER_SHARE
            elif kind is certify:
                # A generator may be being freed, where an error would be lost.
                if (calls := calls + 1) > most_calls and not code.co_flags & CO_GENERATOR:
                    raise OverBudget
            elif kind is user:
                steps += 1
                lines = watched.get(id(code))
                return on_watched_line if lines and (path is not None or not unreached.isdisjoint(lines)) else on_line
            elif kind is not other:
                library_calls += 1
                algorithm_calls += kind is algorithm
                if algorithm_calls > most_calls and kind is algorithm and not code.co_flags & CO_GENERATOR:
                    raise OverBudget
            return None

        def on_line(frame: FrameType, event: str, argument: Any) -> Any:
            nonlocal steps
            if event == "line" and (steps := steps + 1) > most_steps:
                raise OverBudget
            return on_line

        def on_watched_line(frame: FrameType, event: str, argument: Any) -> Any:
            if event == "line":
                unreached.discard(line := (frame.f_code.co_filename, frame.f_lineno))
                if path is not None:
                    path.add(line)
                on_line(frame, event, argument)
            return on_watched_line

        earlier = sys.gettrace()
        sys.settrace(on_call)
        try:
            result = function()
        except Exception:
            if steps <= most_steps and max(calls, algorithm_calls) <= most_calls:
                raise
        finally:
            sys.settrace(earlier)
            self.steps, self.calls, self.library_calls = steps, calls, library_calls
        if steps > most_steps or max(calls, algorithm_calls) > most_calls:
            self.swallowed += 1
            raise OverBudget
        return result


def _kind_of(filename: str) -> _Code:
    if filename.startswith(_CATALOGUE):
        return _Code.USER
    if filename.startswith(_HELPERS):
        return _Code.HELPER
    if is_certify_file(filename):
        return _Code.CERTIFY if filename.startswith(_STEADY) and not filename.startswith(_UNSTEADY) else _Code.OTHER
    if str(Path("networkx", "algorithms")) in filename:  # one call can take exponential time, so it is stopped too
        return _Code.ALGORITHM
    is_compiled_by_networkx = filename.startswith("<class ")
    if file_owner(filename) == "user" and not is_compiled_by_networkx:
        return _Code.USER
    is_plumbing = filename.startswith("<") or (is_standard_file(filename) and not filename.startswith(_COMPUTING))
    return _Code.OTHER if is_plumbing else _Code.LIBRARY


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
