"""What the search may spend. Work is reckoned from counts, so the same seed always gets equally far."""

import time
from collections.abc import Callable
from typing import TypeVar

from certify.checking.far.lines import Lines
from certify.checking.far.meter import Meter, OverBudget
from certify.core.errors import SolverError
from certify.core.timelimit import TimeLimit, within
from certify.solving.effort import Allowance, allowing

T = TypeVar("T")

#: A unit of work is about a microsecond on an ordinary core.
WORK_PER_EXAMPLE = 90_000
#: Calls are charged in blocks, since a cache may save a few of them.
_CALL_BLOCK, _WORK_PER_CALL = 2000, 3
_TRACING_BLOCK = 30_000
_MAX_STOPS = 3


class Spent(Exception):
    """The present stage has had its share."""


class Budget:
    """`step_seconds` and `seconds` are backstops, for work that is not counted."""

    def __init__(self, lines: Lines, step_seconds: float, seconds: float) -> None:
        self.meter = Meter(lines)
        self.spent = 0
        #: Whether a backstop has stopped anything.
        self.was_timed_out = False
        self.step_seconds = step_seconds
        self._limit, self._stops = 0, 0
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> int:
        return self._limit - self.spent

    def allow(self, work: float) -> None:
        self._limit, self._stops = self.spent + int(work), 0

    def extend(self) -> None:
        """Let the next step start, even if the stage has had its share."""
        self._limit = max(self._limit, self.spent + WORK_PER_EXAMPLE)

    def charge(self, work: float) -> None:
        self.spent += int(work)

    def require(self) -> None:
        """Raises `Spent` unless more may be done."""
        if self._stops >= _MAX_STOPS or time.monotonic() > self._end:
            self.was_timed_out = True
            raise Spent
        if self.left <= 0:
            raise Spent

    def timed(self, function: Callable[[], T]) -> T:
        """Raises `OverBudget` at the backstop."""
        try:
            return within(min(self.step_seconds, max(self._end - time.monotonic(), 0.01)), function)
        except TimeLimit:
            self.was_timed_out, self._stops = True, self._stops + 1
            raise OverBudget from None

    def run(self, function: Callable[[], T], steps: int, *, by_line: bool = False, rounds: int = 1) -> T:
        """Raises `OverBudget` past that many steps. Z3 gives up after that many rounds."""
        allowance = Allowance(200_000 * rounds**3)
        try:
            with allowing(allowance):
                return self.timed(lambda: self.meter.run(function, steps, by_line=by_line))
        finally:
            used = self.meter.steps
            self.charge(used * 0.5 if by_line else used // _CALL_BLOCK * _CALL_BLOCK * _WORK_PER_CALL)
            self.charge(self.meter.tracing // _TRACING_BLOCK * _TRACING_BLOCK * 2)
            self.charge(allowance.spent)

    def attempt(self, function: Callable[[], T], steps: int, *, by_line: bool = False) -> T | None:
        """For work that only proposes instances: None if it fails in any way."""
        self.require()
        try:
            return self.run(function, steps, by_line=by_line)
        except SolverError:
            raise
        except (Exception, OverBudget):
            return None
