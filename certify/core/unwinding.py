"""Makes an interruption leave code that catches it.

The frames of users and libraries that it finds running get a trace function, which raises again when one
returns. If they go on regardless, it raises at each line, and so also inside their handlers.
"""

import sys
from collections.abc import Callable
from functools import partial
from types import CodeType, FrameType
from typing import Any

from certify.core.errors import is_certify_file, is_standard_file


class Unwinding:
    """Lasts, in one thread, from the first interruption of a call until `end`."""

    def __init__(self, boundary: CodeType, interruption: Callable[[], BaseException]) -> None:
        self._boundary = boundary
        self._interruption = interruption
        self._earlier_trace: Any = None
        self.events = {"return"}

    def trap(self, frame: FrameType | None) -> None:
        """Cover a frame and its callers, up to the boundary."""
        while self.events and frame is not None and frame.f_code is not self._boundary:
            if not (is_certify_file(frame.f_code.co_filename) or is_standard_file(frame.f_code.co_filename)):
                if type(frame.f_trace) is not _Trap:
                    frame.f_trace, frame.f_trace_lines = _Trap(self._spring), True
                if sys.gettrace() is not _ignore_calls:
                    self._earlier_trace = sys.gettrace()
                    sys.settrace(_ignore_calls)
            frame = frame.f_back

    def _spring(self, frame: FrameType, event: str, _value: Any) -> None:
        if event in self.events and isinstance(frame.f_trace, _Trap):
            frame.f_trace.renew = partial(self._renew, frame.f_back if event == "return" else frame)
            raise self._interruption()

    def _renew(self, frame: FrameType | None) -> None:
        if self.events:
            sys.settrace(_ignore_calls)
            self.trap(frame)

    def end(self) -> None:
        self.events = set()
        if sys.gettrace() is _ignore_calls:
            sys.settrace(self._earlier_trace)


class _Trap(partial[None]):
    """Python drops a trace function that raises, and stops tracing. This one then puts a new one in its place."""

    renew: Callable[[], None] | None = None

    def __del__(self) -> None:
        if self.renew:
            self.renew()


def _ignore_calls(*_: Any) -> None:
    return None
