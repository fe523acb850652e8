"""Z3 itself: one reused context per thread, fed with text.

Z3 runs on a thread of its own while the caller waits in short steps. A time limit or Ctrl-C
therefore reaches the caller on time, whatever the solver is doing.
"""

import os
import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from certify.core.errors import SolverError

_WAIT_SECONDS = 0.02
_MAX_EFFORT = 2**32 - 1
_TRUE_VARIABLE = re.compile(r"k!(\d+) \(\) Bool\s+true")

_local = threading.local()


class Engine:
    def __init__(self) -> None:
        import z3

        # Z3 would otherwise catch Ctrl-C itself, and report it as an ordinary "unknown".
        z3.set_param("ctrl_c", False)
        self._z3 = z3
        self._context = z3.Context()
        self._requests: SimpleQueue[Callable[[], Any] | None] = SimpleQueue()
        self._replies: SimpleQueue[tuple[Any, BaseException | None]] = SimpleQueue()
        self._thread = threading.Thread(target=_serve, args=(self._requests, self._replies), daemon=True)
        self._thread.start()
        self._process = os.getpid()
        #: Whose assertions the SMT context holds.
        self.owner: object = None
        self.run("(push)")

    def __del__(self) -> None:
        if hasattr(self, "_requests"):
            self._requests.put(None)

    def _call(self, work: Callable[[], Any]) -> Any:
        try:
            self._requests.put(work)
            while True:
                try:
                    result, error = self._replies.get(timeout=_WAIT_SECONDS)
                    break
                except Empty:
                    continue
        except BaseException:
            self._abandon()
            raise
        if error is not None:
            self._abandon()
            raise SolverError(f"Z3 failed: {error}") from error
        return result

    def _abandon(self) -> None:
        """Stop the running call, and never use this context again."""
        _local.engine = None
        self._requests.put(None)
        threading.Thread(target=self._interrupt_until_stopped, daemon=True).start()
        self._thread.join(0.2)

    def _interrupt_until_stopped(self) -> None:
        while self._thread.is_alive():  # an interrupt is lost if it comes before the search starts
            with suppress(self._z3.Z3Exception):  # the wrapper reports the cancelled call's error
                self._context.interrupt()
            time.sleep(0.005)

    def run(self, commands: str) -> str:
        """Run SMT-LIB commands, and return what they print."""
        output: str = self._call(lambda: self._z3.z3core.Z3_eval_smtlib2_string(self._context.ref(), commands))
        return output

    def check(self, commands: str, effort: int) -> str:
        """Run commands, then `check-sat` within a budget that does not depend on the machine."""
        limit = "(set-option :reproducible-resource-limit {})"
        return self.run(commands + limit.format(min(effort, _MAX_EFFORT)) + "(check-sat)" + limit.format(0)).strip()

    def sat_solver(self) -> Any:
        return self._z3.SolverFor("QF_FD", ctx=self._context)

    def check_clauses(self, solver: Any, dimacs: str, effort: int | None) -> tuple[str, set[int]]:
        """Add clauses to a `sat_solver`. Returns its answer, and a model's true variables."""

        def work() -> tuple[str, set[int]]:
            if dimacs:
                solver.from_string(dimacs)
            solver.set("rlimit", min(effort or 0, _MAX_EFFORT))
            answer = str(solver.check())
            model = solver.model().sexpr() if answer == "sat" else ""
            return answer, set(map(int, _TRUE_VARIABLE.findall(model)))

        result: tuple[str, set[int]] = self._call(work)
        return result


def _serve(requests: Any, replies: Any) -> None:
    while (work := requests.get()) is not None:
        try:
            replies.put((work(), None))
        except Exception as error:
            replies.put((None, error))
        del work


def current_engine() -> Engine:
    engine: Engine | None = getattr(_local, "engine", None)
    if engine is None or engine._process != os.getpid():
        engine = _local.engine = Engine()
    return engine


def restart_engine() -> None:
    """Drop this thread's context, so that the next models do not depend on earlier queries."""
    _local.engine = None
