"""Watching a process from another, for code that no time limit can interrupt.

A loop inside C, such as `max(permutations(range(15)))`, heeds no signal and lets no other thread run. So the watched
process shows its earliest deadline and a heartbeat in shared memory, and `faulthandler` tells where it is.
"""

import faulthandler
import math
import mmap
import os
import re
import signal
from contextlib import suppress
from time import monotonic, sleep

from certify.core import timelimit
from certify.core.errors import describe_line, is_certify_file, is_users_file

TICK_SECONDS = 0.1
#: Time for a limit to work by itself.
_GRACE_SECONDS = 1.5
#: The same, where the user's own code is not to blame, as for a solver that overruns; and when the command is to end.
_LONG_GRACE_SECONDS, LAST_GRACE_SECONDS = 60, 10
_FRAME = re.compile(r'^  File "(.*)", line (\d+) in ', re.MULTILINE)


class Pulse:
    """Make it, and fork. The watched side calls `show`, and the other `obstacle` at every tick."""

    def __init__(self) -> None:
        self._slots = memoryview(mmap.mmap(-1, 24)).cast("d")
        self._slots[timelimit.DEADLINE] = math.inf
        self._stacks, self._stack_writer = os.pipe()
        os.set_blocking(self._stacks, False)
        os.set_blocking(self._stack_writer, False)
        self._beats, self._ticked, self._asked = 0.0, monotonic(), 0.0
        self._silent = self._late = self._hurried = 0.0

    def show(self) -> None:
        if not faulthandler.is_enabled():
            faulthandler.enable(self._stack_writer, all_threads=False)
        faulthandler.register(signal.SIGUSR2, self._stack_writer, all_threads=False)
        timelimit.show_in(self._slots)

    def fileno(self) -> int:
        return self._stacks

    @property
    def ctrl_c_count(self) -> int:
        return int(self._slots[timelimit.CTRL_C])

    def obstacle(self, process: int, patience: float, must_end: bool = False) -> str | None:
        """Why the process has to be killed, if it has.

        Some of certify's own limits are short, and a call that overruns one does no harm. So a single call may always
        last `patience` seconds, until the process `must_end`.
        """
        now, beats = monotonic(), self._slots[timelimit.BEATS]
        step = min(now - self._ticked, 2 * TICK_SECONDS)  # time that both spent suspended does not count
        self._silent = self._silent + step if beats == self._beats else 0
        self._late = self._late + step if self._slots[timelimit.DEADLINE] < now else 0
        self._hurried += step * must_end
        self._beats, self._ticked = beats, now
        is_hopeless = self._late > (LAST_GRACE_SECONDS if must_end else _LONG_GRACE_SECONDS)
        is_stuck = self._silent > _GRACE_SECONDS + patience * (not must_end) and (must_end or self._late > TICK_SECONDS)
        if not (is_hopeless or is_stuck or self._hurried > LAST_GRACE_SECONDS) or now < self._asked + _GRACE_SECONDS:
            return None
        self._asked = now
        os.kill(process, signal.SIGUSR2)
        sleep(2 * TICK_SECONDS)
        place = self.users_line()
        if not (is_hopeless or (place and (self._slots[timelimit.BEATS] == beats or not is_stuck))):
            return None
        return "a call did not end, and could not be interrupted" + (f" (at {place})" if place else "")

    def users_line(self) -> str:
        """The user's innermost line in the stack that the process wrote last, as it does when it crashes."""
        text = ""
        with suppress(BlockingIOError):
            text = os.read(self._stacks, 2**16).decode("unicode_escape", "replace").rpartition("Stack (most recent")[2]
        frames = _FRAME.findall(text)
        while frames and not is_certify_file(frames[-1][0]):  # the script that started certify
            frames.pop()
        return next((describe_line(file, int(line)) for file, line in frames if is_users_file(file)), "")
