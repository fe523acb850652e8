"""Time limits for code that does not cooperate, in any thread.

One watchdog thread polls the deadlines. It stops the main thread with a signal, which also wakes
it from a sleep, and any other thread with an asynchronous exception.
"""

import atexit
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

from certify.core.errors import raised_at

T = TypeVar("T")

_POLL_SECONDS = 0.025
_ALARM_SECONDS = 0.25
# Ignored by default and hardly used, so a handler can stay installed without disturbing anyone.
_SIGNAL: int | None = getattr(signal, "SIGURG", None)


class TimeLimit(Exception):
    """`within` ran out of time. `where` is the user's line that was running."""

    def __init__(self, seconds: float, where: str = "") -> None:
        super().__init__(f"did not end within {seconds:.3g} s")
        self.seconds = seconds
        self.where = where


class _Expired(BaseException):
    """Unwinds the limited call. Not an Exception, so that `except Exception` lets it pass."""


_deadlines: dict[int, list[float]] = {}  # by thread, outermost first
_watchdog: threading.Thread | None = None
_signalled_thread: int | None = None


def within(seconds: float | None, function: Callable[..., T], *arguments: Any) -> T:
    """Call `function`, raising `TimeLimit` if it has not returned in time. Limits nest."""
    if seconds is None:
        return function(*arguments)
    if seconds <= 0:
        raise TimeLimit(0)
    stack = _deadlines.get(threading.get_ident())
    if stack is None:
        stack = _watch_this_thread()
    depth = len(stack)
    deadline = time.monotonic() + seconds
    if type(seconds) is _WallClock:
        deadline = _WallClock(deadline)
    try:
        try:
            stack.append(deadline)
            return function(*arguments)
        finally:
            del stack[depth:]
    except _Expired as expired:
        del stack[depth:]
        if stack and min(stack) <= time.monotonic():
            raise
        raise TimeLimit(seconds, raised_at(expired)) from None


def off_the_clock(function: Callable[..., T], *arguments: Any) -> T:
    """Call `function` without charging its time to the limits on single steps.

    A limit set by `Deadline.run` is on the wall clock, and still applies.
    """
    stack = _deadlines.get(threading.get_ident(), [])
    paused, started = list(stack), time.monotonic()
    stack[:] = [d if isinstance(d, _WallClock) else float("inf") for d in paused]
    try:
        return function(*arguments)
    finally:
        spent = time.monotonic() - started
        stack[:] = [d if isinstance(d, _WallClock) else d + spent for d in paused]


class _WallClock(float):
    """Seconds, or a deadline, that nothing can pause."""


class Deadline:
    """The moment by which a whole command must end; None seconds is never."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds = seconds
        self._end = None if seconds is None else time.monotonic() + seconds

    def left(self) -> float | None:
        return None if self._end is None else max(0.0, self._end - time.monotonic())

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        left = self.left()
        return within(None if left is None else _WallClock(left), function, *arguments)


def _watch_this_thread() -> list[float]:
    global _watchdog, _signalled_thread
    stack = _deadlines[threading.get_ident()] = []
    if _SIGNAL is not None and threading.current_thread() is threading.main_thread():
        signal.signal(_SIGNAL, _on_signal)
        _signalled_thread = threading.get_ident()
    if _watchdog is None:
        _watchdog = threading.Thread(target=_watch, name="certify-watchdog", daemon=True)
        _watchdog.start()
    return stack


def poll_by_alarm() -> None:
    """For a process that is certify's own: also check the limits on a kernel timer.

    A long operation on huge integers holds the interpreter, so the watchdog cannot run, but it heeds signals.
    """
    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGALRM, _on_signal)
        signal.setitimer(signal.ITIMER_REAL, _ALARM_SECONDS, _ALARM_SECONDS)
        atexit.register(signal.setitimer, signal.ITIMER_REAL, 0)


def _overdue(thread: int, frame: FrameType | None) -> bool:
    if min(_deadlines.get(thread, ()), default=float("inf")) > time.monotonic():
        return False
    while frame is not None and frame.f_code is not within.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return False  # an interrupted import would leave a half-made module behind
        frame = frame.f_back
    return True


def _on_signal(_number: int, frame: FrameType | None) -> None:
    if _overdue(threading.get_ident(), frame):
        raise _Expired


def _watch() -> None:
    import ctypes

    while True:
        time.sleep(_POLL_SECONDS)
        for thread in list(_deadlines):
            if not _overdue(thread, None):
                continue
            if thread == _signalled_thread and _SIGNAL is not None:
                signal.pthread_kill(thread, _SIGNAL)
            elif _overdue(thread, sys._current_frames().get(thread)):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Expired))


def _forget_after_fork() -> None:
    global _watchdog, _signalled_thread
    _deadlines.clear()
    _watchdog = _signalled_thread = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)
