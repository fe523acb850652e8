"""What a check may spend. Work is reckoned from counts, so the same seed always gets equally far.

A unit of work is about a microsecond on a slow core. Code runs under the meter, which counts the user's lines and
certify's calls, and the solvers count their own effort. The clock is only a backstop.
"""

import gc
import math
import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeVar

from certify.checking.far.lines import Line, Lines
from certify.checking.far.meter import Meter, OverBudget
from certify.core.errors import SolverError
from certify.core.timelimit import TimeLimit, within
from certify.solving.effort import Allowance, allowing

T = TypeVar("T")
#: A user's code leans on libraries to a different degree in each.
Task = Literal["making", "building", "deciding", "comparing"]

#: The work of a run, of a step and of a call under the meter, and how many times less each is without it.
_RUN, _STEP, _CALL = 60, 0.65, 2.7
_STEP_SLOWDOWN, _CALL_SLOWDOWN, _LOOP_SLOWDOWN = 5.5, 5.2, 2.5
#: Runs that are alike get the price of the first few, and one in so many is metered to keep that true.
_FIRST_METERED, _METERED_ONE_IN = 3, 10
#: A sweep's instances follow one another and share most of their terms. Others cost this much more.
_SCATTERED = 1.4
_MOST_REPEATED = 30_000
_STEPS_PER_CALL = 100
#: Code that takes this many times longer than its work, in each of several runs, is charged by the clock.
_HIDDEN_FACTOR, _HIDDEN_LEAST, _TIMINGS = 20, 4000, 4
_MAX_STOPS = 3
#: How many times longer than its work a step may take, and the whole check in processor time and on the clock.
_SLOWEST_STEP, _SLOWEST_PROCESSOR, _SLOWEST_CLOCK = 10, 2, 6
_LEAST_STEP_SECONDS, _LEAST_SECONDS = 3, 10


class Spent(Exception):
    """The present search has had its share."""


@dataclass
class _Library:
    """The calls in libraries that go with the user's steps, from the runs that were repeated."""

    calls: int = 0
    steps: int = 1
    runs: int = 0

    @property
    def calls_per_step(self) -> float:
        """Rounded, in case a library's calls vary a little after all."""
        return 1.5 ** round(math.log(self.calls / self.steps, 1.5)) if 10 * self.calls > self.steps else 0


@dataclass
class _Price:
    """Of runs that are alike, from those that were metered."""

    runs: int = 0
    metered: int = 0
    work: float = 0
    #: How many came near their limit. Without the meter, nothing would have stopped them.
    costly: int = 0

    @property
    def is_known(self) -> bool:
        return self.metered >= _FIRST_METERED and 10 * self.costly <= self.metered and self.runs % _METERED_ONE_IN > 0


class Budget:
    """`work` is all that is planned, and `seconds` what the user's own time limit leaves."""

    def __init__(self, lines: Lines, work: float, step_seconds: float, seconds: float | None = None) -> None:
        self.meter = Meter(lines)
        self.spent = 0
        #: What the same runs would have cost without the meter, as in a sweep.
        self.spent_unmetered = 0
        #: The solvers' part of that.
        self.spent_solving = 0
        #: Whether the clock has had a say.
        self.was_timed_out = False
        self.step_seconds = step_seconds
        self.is_hasty, self._is_waiting, self._is_on_the_clock = True, False, False
        self._limit, self._stops = 0, 0
        self._libraries = defaultdict[Task, _Library](_Library)
        self._prices = defaultdict[Hashable, _Price](_Price)
        #: Whether the latest run was metered.
        self.has_counts = False
        planned = max(work / 1e6, _LEAST_SECONDS)
        self._end = time.monotonic() + min(_SLOWEST_CLOCK * planned, math.inf if seconds is None else seconds)
        self._processor_end = time.thread_time() + _SLOWEST_PROCESSOR * planned

    @property
    def left(self) -> int:
        return self._limit - self.spent

    @property
    def is_in_users_loop(self) -> bool:
        """Whether the latest run, which was stopped, had hardly left the user's code, or was waiting."""
        return self._is_waiting or (self.has_counts and self.meter.steps > _STEPS_PER_CALL * self.meter.calls)

    def allow(self, work: float) -> None:
        self._limit = self.spent + int(work)

    def charge(self, work: float) -> None:
        self.spent += int(work)
        self.spent_unmetered += int(work)

    def require(self) -> None:
        """Raises `Spent` unless more may be done."""
        if self._stops >= _MAX_STOPS or time.monotonic() > self._end or time.thread_time() > self._processor_end:
            self.was_timed_out = True
            raise Spent
        if self.left <= 0:
            raise Spent

    def timed(self, function: Callable[[], T], work: float = math.inf) -> T:
        """Raises `OverBudget` at the backstop."""
        seconds = min(self.step_seconds, _LEAST_STEP_SECONDS + _SLOWEST_STEP * work / 1e6)
        self._is_waiting = False
        try:
            return within(min(seconds, max(self._end - time.monotonic(), 0.01)), function)
        except TimeLimit as limit:
            self.was_timed_out, self._stops, self._is_waiting = True, self._stops + 1, bool(limit.where)
            raise OverBudget from None

    def run(
        self, function: Callable[[], T], work: float, task: Task, path: set[Line] | None = None, like: Hashable = None
    ) -> T:
        """Raises `OverBudget` once the user's code or certify's has done that much work. The solvers give up there.

        The meter makes Python about three times slower. So of small runs that are `like` one another, few are metered.
        """
        price, meter = _Price() if like is None else self._prices[task, like], self.meter
        price.runs += 1
        self.has_counts = not price.is_known
        allowance = Allowance(work, slowdown=_LOOP_SLOWDOWN if self.has_counts else 1)
        in_libraries = _CALL * self._libraries[task].calls_per_step
        metered = partial(meter.run, function, work / (_STEP + in_libraries), work / _CALL, path)
        try:
            with allowing(allowance, is_hasty=self.is_hasty):
                return self.timed(metered if self.has_counts else function, work)
        finally:
            self.spent_solving += int(allowance.spent - allowance.lost)
            if self.has_counts:
                own, called = meter.steps * _STEP, meter.calls * _CALL + meter.steps * in_libraries
                unmetered = own / _STEP_SLOWDOWN + called / _CALL_SLOWDOWN
                price.metered, price.work = price.metered + 1, price.work + unmetered
                price.costly += own + called > 0.8 * work
                self.spent += int(_RUN + own + called + allowance.spent)
                self.spent_unmetered += int(unmetered + allowance.spent - allowance.lost)
            else:
                self.charge(_RUN + _SCATTERED * price.work / price.metered + allowance.spent)

    def attempt(self, function: Callable[[], T], work: float, task: Task = "making", like: Hashable = None) -> T | None:
        """For work that only proposes instances: None if it fails in any way."""
        self.require()
        try:
            return self.run(function, work, task, like=like)
        except SolverError:
            raise
        except (Exception, OverBudget):
            return None

    def weigh_libraries(self, again: Callable[[], object], task: Task) -> None:
        """Now and then, repeat a run that was just made. Libraries' caches are then warm, so their count is exact."""
        library, meter = self._libraries[task], self.meter
        if not self.has_counts or not meter.steps or meter.steps * _STEP + meter.calls * _CALL > _MOST_REPEATED:
            return
        library.runs += 1
        if library.runs.bit_count() > 1:
            return
        unmetered, was_collecting = (self.spent_unmetered, self.spent_solving), gc.isenabled()
        gc.disable()  # a collection may run a library's finalizers
        try:
            with suppress(Exception, OverBudget):
                self.run(again, 100 * _MOST_REPEATED, task)
                library.calls, library.steps = library.calls + meter.library_calls, library.steps + meter.steps
        finally:
            self.spent_unmetered, self.spent_solving = unmetered
            if was_collecting:
                gc.enable()

    def charge_hidden_work(self, again: Callable[[], object], seconds: float, work: int) -> None:
        """Nothing counts a wait, or the work inside one call. One slow run may be an import, or a busy machine."""
        explained = (_HIDDEN_LEAST + _HIDDEN_FACTOR * work) / 1e6
        for _ in range(0 if self._is_on_the_clock else _TIMINGS):
            if seconds > explained:
                start = time.perf_counter()
                with suppress(Exception, OverBudget):
                    self.timed(again)
                seconds = min(seconds, time.perf_counter() - start)
        if seconds > (explained / 4 if self._is_on_the_clock else explained):
            self._is_on_the_clock = self.was_timed_out = True
            self.charge(seconds * 1e6)
