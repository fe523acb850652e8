"""Local worker processes that outlive neither their coordinator nor a call that cannot be interrupted."""

import os
import signal
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from certify.core.pulse import TICK_SECONDS, Pulse
from certify.core.timelimit import poll_by_alarm

T = TypeVar("T")

_IDLE_SECONDS = 10


class Pool:
    """Unlike the standard pool, loky needs no `__main__` guard in the user's script, and can be killed.

    A single call into C may last `patience` seconds.
    """

    def __init__(self, jobs: int, patience: float = 10) -> None:
        from multiprocessing import Pipe

        import loky

        # loky replaces such a worker, and loses nothing.
        warnings.filterwarnings("ignore", "A worker (was restarted|stopped) while")
        self._line, self._their_end = Pipe()
        self._executor = loky.ProcessPoolExecutor(
            jobs, timeout=_IDLE_SECONDS, initializer=_start_worker, initargs=(self._their_end, patience)
        )

    def submit(self, function: Callable[..., T], *arguments: Any) -> "Future[T]":
        return self._executor.submit(function, *arguments)  # type: ignore[no-any-return]

    def obstacle(self) -> str | None:
        """Why a worker had to be killed, if one had."""
        return self._line.recv() if self._line.poll() else None

    def close(self) -> None:
        try:
            self._executor.shutdown(wait=True, kill_workers=True)
        finally:
            self._line.close()
            self._their_end.close()


def _start_worker(line: Any, patience: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the coordinator stops it, having noted what was established
    if hasattr(os, "fork"):
        pulse, worker = Pulse(), os.getpid()
        with suppress(OSError), warnings.catch_warnings(action="ignore"):  # of a library's threads
            if os.fork() == 0:
                try:
                    _watch(worker, pulse, line, patience)
                finally:
                    os._exit(0)
            pulse.show()
    poll_by_alarm()


def _watch(worker: int, pulse: Pulse, line: Any, patience: float) -> None:
    """The coordinator sends nothing, so the line is readable only when that is gone."""
    kept = sorted([line.fileno(), pulse.fileno()])  # loky learns that a worker died when its files close
    for low, high in zip([-1, *kept], [*kept, 2**16], strict=True):
        os.closerange(low + 1, high)
    while os.getppid() == worker:
        if line.poll(TICK_SECONDS):
            break
        if obstacle := os.getppid() == worker and pulse.obstacle(worker, patience):
            line.send(obstacle)
            break
    if os.getppid() == worker:
        os.kill(worker, signal.SIGKILL)
