"""Z3 itself: one reused context for each calling thread, fed with text.

Z3's objects are made, used and freed on a thread of their own while the caller waits in short steps.
A time limit or Ctrl-C therefore reaches the caller on time, and never lands between two calls of Z3.
"""

import atexit
import math
import os
import re
import threading
import weakref
from queue import Empty, SimpleQueue
from typing import Any

from certify.core.errors import SolverError
from certify.core.timelimit import off_the_clock
from certify.solving.effort import spend, work_left

_WAIT_SECONDS = 0.02
_MAX_EFFORT = 2**32 - 1
_TRUE_VARIABLE = re.compile(r"k!(\d+) \(\) Bool\s+true")
_EFFORT_OPTION = "(set-option :reproducible-resource-limit {})"
_EFFORT_SO_FAR = "(get-info :rlimit)"
#: The work that a call costs, a character of its text, and a unit of effort in each core.
_CALL, _CHARACTER, _SMT_UNIT, _SAT_UNIT = 500, 0.2, 0.3, 0.13

_local = threading.local()
_servers: set["_Server"] = set()


class _Server:
    """Serves requests until it gets anything that is not one.

    It has a thread and is not one, since Python keeps adding private fields to `Thread`.
    """

    def __init__(self) -> None:
        from certify.solving import z3_library

        off_the_clock(z3_library.library)
        self.thread = threading.Thread(target=self._serve, name="certify-z3", daemon=True)
        self._new_context = z3_library.Context
        self._context: Any = None
        self._freeing = threading.Lock()
        self.requests: SimpleQueue[Any] = SimpleQueue()
        self.replies: SimpleQueue[tuple[Any, Exception | None]] = SimpleQueue()
        #: Held here, since a weak reference calls back only while it is itself alive.
        self.client: Any = None

    def _serve(self) -> None:
        _servers.add(self)
        while isinstance(request := self.requests.get(), tuple):
            try:
                if self._context is None:
                    self._context = self._new_context()
                    self.evaluate("(push)")
                self.replies.put((request[0](*request[1:]), None))
            except Exception as error:
                self.replies.put((None, SolverError(f"Z3 failed: {error}")))
        with self._freeing:
            if self._context is not None:
                self._context.close()
            self._context = None
        _servers.discard(self)

    def evaluate(self, commands: str) -> Any:
        return self._context.evaluate(commands)

    def check_clauses(self, dimacs: str, afresh: bool, effort: int) -> tuple[str, set[int], str]:
        if afresh:
            self._context.forget_clauses()
        answer, model = self._context.check_clauses(dimacs, effort)
        return answer, set(map(int, _TRUE_VARIABLE.findall(model))), self.evaluate(_EFFORT_SO_FAR)

    def stop(self) -> None:
        self.requests.put(None)
        while self.thread.is_alive():  # an interrupt is lost if it comes before the search starts
            with self._freeing:
                if self._context is not None:
                    self._context.interrupt()
            self.thread.join(0.005)


class Engine:
    def __init__(self) -> None:
        self._server = _Server()
        self._server.client = weakref.ref(self, self._server.requests.put)  # ends the thread with this object
        self._server.thread.start()
        self.process = os.getpid()
        #: Whose assertions the SMT core holds, and whose clauses the SAT core.
        self.smt_owner: object = None
        self.sat_owner: object = None
        self._effort = 0

    def _call(self, *request: Any) -> Any:
        try:
            self._server.requests.put(request)
            while True:
                try:
                    result, error = self._server.replies.get(timeout=_WAIT_SECONDS)
                except Empty:
                    continue
                if error is not None:
                    raise error
                return result
        except BaseException:
            _local.engine = None
            threading.Thread(target=self._server.stop, daemon=True).start()
            raise

    def run(self, commands: str) -> str:
        """Run SMT-LIB commands, and return what they print."""
        spend(_CALL + _CHARACTER * len(commands))
        return str(self._call(self._server.evaluate, commands))

    def check(self, commands: str, effort: int) -> str:
        """Run commands, then `check-sat` within a budget that does not depend on the machine."""
        limited = _EFFORT_OPTION.format(_affordable(effort, _SMT_UNIT)) + "(check-sat)" + _EFFORT_OPTION.format(0)
        answer, _, so_far = self.run(commands + limited + _EFFORT_SO_FAR).rpartition("(:rlimit")
        self._count(so_far, _SMT_UNIT)
        return answer.strip()

    def check_clauses(self, dimacs: str, *, afresh: bool, effort: int | None = None) -> tuple[str, set[int]]:
        """Add clauses to the SAT core. Returns its answer, and a model's true variables."""
        spend(10 * _CALL + _CHARACTER * len(dimacs))
        limit = 0 if effort is None and work_left() == math.inf else _affordable(effort or _MAX_EFFORT, _SAT_UNIT)
        answer, true, so_far = self._call(self._server.check_clauses, dimacs, afresh, limit)
        self._count(so_far, _SAT_UNIT)
        return answer, true

    def _count(self, so_far: str, unit: float) -> None:
        effort = int("".join(filter(str.isdigit, so_far)) or self._effort)
        spend(max(0, effort - self._effort) * unit)
        self._effort = effort


def _affordable(effort: int, unit: float) -> int:
    """At least 1, since 0 is no limit to Z3."""
    return int(max(1, min(effort, _MAX_EFFORT, work_left() / unit + 1)))


def current_engine() -> Engine:
    engine: Engine | None = getattr(_local, "engine", None)
    if engine is None or engine.process != os.getpid():
        engine = _local.engine = Engine()
    return engine


def restart_engine() -> None:
    """Drop this thread's context, so that the next models do not depend on earlier queries."""
    _local.engine = None


@atexit.register
def _wind_down() -> None:
    """Z3 can crash if the process ends under a running call."""
    for server in list(_servers):
        if server.thread.is_alive():
            server.requests.put(None)
            server.thread.join(0.3)
