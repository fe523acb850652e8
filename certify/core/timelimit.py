"""Time limits for code that does not cooperate, in any thread.

One watchdog thread polls the deadlines. It stops the main thread with a signal, which also wakes
it from a sleep, and any other thread with an asynchronous exception. A call that was interrupted never
returns normally, whatever it catches. What cannot be interrupted at all is left to `certify.core.pulse`.
"""

import atexit
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from threading import get_ident
from time import monotonic, sleep
from types import FrameType
from typing import Any, NoReturn, TypeVar

from certify.core.errors import raised_at, running_at
from certify.core.unwinding import Unwinding

T = TypeVar("T")

_POLL_SECONDS = 0.025
_ALARM_SECONDS = 0.25
_REPEAT_SECONDS = 0.2  # between interruptions of one call
_CLEANUP_SECONDS = 2  # for handlers and `finally` blocks, before they too are interrupted
# Ignored by default and hardly used, so a handler can stay installed without disturbing anyone.
_SIGNAL: int | None = getattr(signal, "SIGURG", None)
#: The places in what another process is shown.
DEADLINE, BEATS, CTRL_C = range(3)


class TimeLimit(Exception):
    """`within` ran out of time. `where` is the user's line that was running."""

    def __init__(self, seconds: float, where: str = "") -> None:
        super().__init__(f"did not end within {seconds:.3g} s")
        self.seconds = seconds
        self.where = where


class _Stop(Unwinding):
    """A call that has been interrupted, and has not ended yet."""

    def __init__(self, depth: int, where: str) -> None:
        super().__init__(within.__code__, _Expired)
        #: How many limits lie outside that call.
        self.depth = depth
        self.where = where
        self.by_keyboard = False
        self.began = self.repeated = monotonic()


class _Expired(BaseException):
    """Unwinds the limited call. Not an Exception, so that `except Exception` lets it pass."""

    def __init__(self) -> None:
        # Noted here, since this is all that runs in a thread that gets it as an asynchronous exception.
        _note_stop(sys._getframe(1))


class _CtrlC(KeyboardInterrupt):
    """If the plain class passes through `exec`, Python ends by the signal, even though it was handled."""


_deadlines: dict[int, list[float]] = {}  # by thread, outermost first
_stops: dict[int, _Stop] = {}  # by thread
_watchdog: threading.Thread | None = None
_signalled_thread: int | None = None
_ctrl_c_pressed = False
#: How many forks lie between the process that loaded this module and the present one.
_forks = 0
_shown: Any = [inf, 0, 0]
#: The main thread's deadlines.
_shown_stack: list[float] | None = None


def within(seconds: float | None, function: Callable[..., T], *arguments: Any) -> T:
    """Call `function`, raising `TimeLimit` if it has not returned in time. Limits nest.

    A process that `function` forks ends where it leaves `function`.
    """
    if seconds is None:
        return function(*arguments)
    if seconds <= 0:
        raise TimeLimit(0)
    stack = _deadlines.get(get_ident())
    if stack is None:
        stack = _watch_this_thread()
    depth, forks = len(stack), _forks
    deadline = monotonic() + seconds
    if type(seconds) is _WallClock:
        deadline = _WallClock(deadline)
    try:
        try:
            stack.append(deadline)
            if stack is _shown_stack and deadline < _shown[DEADLINE]:
                _shown[DEADLINE] = deadline
            result = function(*arguments)
            stack.pop()
        except BaseException:
            del stack[depth:]
            raise
    except BaseException as error:
        del stack[depth:]  # again, since the interruption may have come just before that
        if forks != _forks:
            _end_forked_copy(error)
        if get_ident() not in _stops:
            raise
        raise _ending(stack, seconds, error) from None
    finally:
        if stack is _shown_stack:
            _shown[DEADLINE] = min(stack) if stack else inf
    if forks != _forks:
        _end_forked_copy(None)
    if _stops and get_ident() in _stops:
        raise _ending(stack, seconds, None)
    return result


def _end_forked_copy(error: BaseException | None) -> NoReturn:
    """With the status that Python would give. Were it to go on, it would check again, and take its exit for a crash."""
    code = error.code if isinstance(error, SystemExit) else error
    with suppress(Exception):
        if isinstance(code, BaseException):
            traceback.print_exception(code)
        elif not isinstance(code, int | None):
            print(code, file=sys.stderr)
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(code % 256 if isinstance(code, int) else int(code is not None))


def _note_stop(frame: FrameType | None) -> _Stop | None:
    stack, now = _deadlines.get(get_ident()), monotonic()
    if not stack:
        return None
    depth = next((i for i, deadline in enumerate(stack) if deadline <= now), len(stack) - 1)
    stop = _stops.get(get_ident()) or _stops.setdefault(get_ident(), _Stop(depth, running_at(frame, within.__code__)))
    if now - stop.began >= _REPEAT_SECONDS:
        stop.events.add("line")
    stop.repeated = now
    stop.trap(frame)
    return stop


def _ending(outer: list[float], seconds: float, error: BaseException | None) -> BaseException:
    """What an interrupted call raises, in place of its result or of any error that the interruption led to."""
    stop = _stops.pop(get_ident())
    stop.end()
    stop.where = stop.where or (raised_at(error) if error else "")
    if isinstance(error, KeyboardInterrupt):
        return error
    if stop.by_keyboard:
        return KeyboardInterrupt()
    if stop.depth >= len(outer) and min(outer, default=inf) > monotonic():
        return TimeLimit(seconds, stop.where)
    _stops[get_ident()] = onward = _Stop(min(stop.depth, len(outer) - 1), stop.where)
    expired = _Expired()
    onward.trap(sys._getframe(2))
    return expired


def off_the_clock(function: Callable[..., T], *arguments: Any) -> T:
    """Call `function` without charging its time to the limits on single steps.

    A limit set by `Deadline.run` is on the wall clock, and still applies.
    """
    stack = _deadlines.get(get_ident(), [])
    paused, started = list(stack), monotonic()
    stack[:] = [d if isinstance(d, _WallClock) else inf for d in paused]
    _show(stack)
    try:
        return function(*arguments)
    finally:
        spent = monotonic() - started
        stack[:] = [d if isinstance(d, _WallClock) else d + spent for d in paused]
        _show(stack)


def show_in(slots: Any) -> None:
    """From now on, keep the main thread's earliest deadline, a heartbeat and a count of Ctrl-C in these slots."""
    global _shown
    _shown = slots


def _show(stack: list[float]) -> None:
    if stack is _shown_stack:
        _shown[DEADLINE] = min(stack, default=inf)


class _WallClock(float):
    """Seconds, or a deadline, that nothing can pause."""


class Deadline:
    """The moment by which a whole command must end; None seconds is never."""

    def __init__(self, seconds: float | None) -> None:
        self.seconds = seconds
        self._end = None if seconds is None else monotonic() + seconds

    def left(self) -> float | None:
        return None if self._end is None else max(0.0, self._end - monotonic())

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        left = self.left()
        return within(None if left is None else _WallClock(left), function, *arguments)


def _watch_this_thread() -> list[float]:
    global _watchdog, _signalled_thread, _shown_stack
    stack = _deadlines[get_ident()] = []
    if _SIGNAL is not None and threading.current_thread() is threading.main_thread():
        signal.signal(_SIGNAL, _on_signal)
        _signalled_thread, _shown_stack = get_ident(), stack
    if _watchdog is None:
        _watchdog = threading.Thread(target=_watch, name="certify-watchdog", daemon=True)
        _watchdog.start()
        sys.unraisablehook = partial(_report_unraisable, sys.unraisablehook)
    return stack


def _report_unraisable(report: Callable[[Any], object], unraisable: Any) -> None:
    """An interruption that lands in a finalizer cannot leave it. It comes again, so it is no error."""
    if unraisable.exc_type is not _Expired:
        report(unraisable)


def poll_by_alarm() -> None:
    """For a process that is certify's own: also check the limits on a kernel timer.

    A long operation on huge integers holds the interpreter, so the watchdog cannot run, but it heeds signals.
    """
    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGALRM, _on_signal)
        signal.setitimer(signal.ITIMER_REAL, _ALARM_SECONDS, _ALARM_SECONDS)
        atexit.register(signal.setitimer, signal.ITIMER_REAL, 0)


def heed_ctrl_c() -> None:
    """For a process that is certify's own: Ctrl-C, too, ends a limited call whatever that catches."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _on_ctrl_c)


def ctrl_c_was_pressed() -> bool:
    return _ctrl_c_pressed


def _on_ctrl_c(_number: int, frame: FrameType | None) -> None:
    global _ctrl_c_pressed
    _ctrl_c_pressed = True
    _shown[CTRL_C] += 1
    if stop := _note_stop(frame):
        stop.by_keyboard = True
    raise _CtrlC


def _overdue(thread: int, frame: FrameType | None) -> bool:
    stack, stop = _deadlines.get(thread), _stops.get(thread)
    if not stack or (stop.repeated + _REPEAT_SECONDS if stop else min(stack, default=inf)) > monotonic():
        return False
    while frame is not None and frame.f_code is not within.__code__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return False  # an interrupted import would leave a half-made module behind
        frame = frame.f_back
    return True


def _on_signal(_number: int, frame: FrameType | None) -> None:
    _shown[BEATS] += 1
    stop = _stops.get(get_ident())
    if (
        stop
        and isinstance(sys.exception(), _Expired | KeyboardInterrupt)
        and monotonic() < stop.began + _CLEANUP_SECONDS
    ):
        return
    if _overdue(get_ident(), frame):
        raise _Expired


def _watch() -> None:
    import ctypes

    while True:
        sleep(_POLL_SECONDS)
        for thread in list(_deadlines):
            if not _overdue(thread, None):
                continue
            if thread == _signalled_thread and _SIGNAL is not None:
                signal.pthread_kill(thread, _SIGNAL)
            elif _overdue(thread, sys._current_frames().get(thread)):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Expired))


def _forget_after_fork() -> None:
    global _watchdog, _signalled_thread, _shown, _shown_stack, _forks
    _shown, _shown_stack, _forks = [inf, 0, 0], None, _forks + 1
    _deadlines.clear()
    _stops.clear()
    _watchdog = _signalled_thread = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)
