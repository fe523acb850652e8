"""The command runs in a child process. Its parent gives the exit status, whatever a user's code does to the child."""

import json
import math
import os
import select
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from certify.cli.statuses import INTERRUPTED, REFUTED, UNKNOWN
from certify.core.digits import long_integers
from certify.core.pulse import LAST_GRACE_SECONDS, TICK_SECONDS, Pulse
from certify.formats.json_text import dump_json
from certify.report.terminal import harmless

#: For exit handlers, and for threads that the user's code left running.
_EXIT_SECONDS = 3
_PR_SET_PDEATHSIG = 1
_CLEAR_LINE_AND_SHOW_CURSOR = "\r\x1b[2K\x1b[?25h"

#: In the child: its process id, and the pipe to its parent.
_line: tuple[int, int] | None = None


def tell(**facts: Any) -> None:
    """Let the parent know any of the attributes of `_Child`."""
    if _line and _line[0] == os.getpid():
        rest = f"\n{json.dumps(facts)}\n".encode()  # a time limit may have cut the line before short
        with suppress(OSError):
            while rest:
                rest = rest[os.write(_line[1], rest) :]


def split() -> None:
    """Returns in the child alone, or at once where there can be none."""
    global _line
    if not hasattr(os, "fork"):
        return
    pulse, (reader, writer), parent = Pulse(), os.pipe(), os.getpid()
    held = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP})
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, the child's status is lost
    try:
        with suppress(OSError):  # no more processes are allowed
            if pid := os.fork():
                os.close(writer)
                try:
                    os._exit(_Child(pid, pulse, reader).wait(held))
                finally:
                    os._exit(UNKNOWN)
            _line = (os.getpid(), writer)
            pulse.show()
            _end_with(parent)
        os.close(reader)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, held)


def _end_with(parent: int) -> None:
    """The parent passes on other signals, but cannot see SIGKILL coming."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(UNKNOWN)


class _Child:
    #: The command whose result is still to be printed.
    owes: str | None = None
    as_json = False
    #: When `--timeout` ends, and how long a single step may take.
    end = patience = math.inf
    status: int | None = None
    #: Those found so far, each as JSON text.
    failures: Sequence[str] = ()

    def __init__(self, pid: int, pulse: Pulse, reader: int) -> None:
        self._pid, self._pulse, self._reader = pid, pulse, reader
        self._ctrl_c_times: list[float] = []
        self._passed_on = 0
        self._begun = b""
        self._done_at = math.inf

    def wait(self, mask: Any) -> int:
        if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
            signal.signal(signal.SIGINT, lambda *_: self._ctrl_c_times.append(monotonic()))
        for number in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) is signal.SIG_DFL:
                signal.signal(number, self._end_both)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        why = None
        while not (ended := os.waitpid(self._pid, os.WNOHANG))[0]:
            self._listen(TICK_SECONDS)
            if why is None and (why := self._reason_to_kill()):
                os.kill(self._pid, signal.SIGKILL)
        self._listen(0)
        if self.status is not None:
            return self.status
        self._report(why or self._how_it_ended(os.waitstatus_to_exitcode(ended[1])))
        return INTERRUPTED if self._ctrl_c_times else REFUTED if self._is_refuted else UNKNOWN

    @property
    def _is_refuted(self) -> bool:
        return bool(self.failures) and self.owes is not None

    def _listen(self, seconds: float) -> None:
        if select.select([self._reader], [], [], seconds)[0]:
            heard = os.read(self._reader, 2**20)
            *lines, self._begun = (self._begun + heard).split(b"\n")
            for line in lines:
                with suppress(ValueError):
                    vars(self).update(json.loads(line))
            if not heard:  # it is about to end
                sleep(seconds / 100)

    def _reason_to_kill(self) -> str | None:
        now, times = monotonic(), self._ctrl_c_times
        if self.status is not None:
            self._done_at = min(self._done_at, now)
            return "it is done" if now > self._done_at + _EXIT_SECONDS else None
        # A terminal signals both processes, and `kill` only this one.
        if len(times) > max(self._passed_on, self._pulse.ctrl_c_count) and now > times[-1] + TICK_SECONDS:
            self._passed_on = len(times)
            os.kill(self._pid, signal.SIGINT)
        if times and now > times[0] + LAST_GRACE_SECONDS:
            return "interrupted"
        obstacle = self._pulse.obstacle(self._pid, self.patience, must_end=bool(times) or now > self.end)
        return obstacle and f"{'interrupted' if times else 'the time limit was reached'}: {obstacle}"

    def _end_both(self, number: int, _frame: Any) -> None:
        with suppress(OSError):
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    def _how_it_ended(self, code: int) -> str:
        if code >= 0:
            return f"the code that was run ended the process, as `os._exit({code})` does"
        place = self._pulse.users_line()
        cause = ", perhaps for lack of memory" if -code == signal.SIGKILL else f" (at {place})" if place else ""
        return f"the process was ended by signal {-code} ({signal.strsignal(-code)}){cause}"

    def _report(self, why: str) -> None:
        """The child's counts are lost with it, so the result has only its main keys."""
        with long_integers():
            verdict = {
                "verdict": "refuted" if self._is_refuted else "unknown",
                "statement": f"{why[0].upper()}{why[1:]}.",
                "failures": list(map(json.loads, self.failures)),
            }
        results: dict[str | None, dict[str, Any]] = {
            "check": verdict,
            "prove": verdict | {"proof": None},
            "solve": {"answer": "unknown", "solution": None, "method": why},
            "verify": {"status": "unchecked", "why": why, "checked": [], "trusted": [], "on_its_word": []},
        }
        with suppress(OSError):
            if sys.stderr.isatty():  # a progress bar may have been cut off
                print(_CLEAR_LINE_AND_SHOW_CURSOR, end="", file=sys.stderr, flush=True)
            if (result := results.get(self.owes)) is None:
                print(f"error: {harmless(why)}", file=sys.stderr, flush=True)
            else:
                word = next(iter(result.values()))
                why = f"a counterexample was found, and then {why}" if self._is_refuted else why
                print(dump_json(result) if self.as_json else f"{word}: {harmless(why)}\n", end="", flush=True)
