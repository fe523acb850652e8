"""A Dask cluster: refusing one that cannot run the work, and noticing when it is lost."""

import logging
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any

from certify.core.errors import UsageError
from certify.core.timelimit import TimeLimit, within

PYTHON = "{}.{}".format(*sys.version_info)
_CONNECT_SECONDS = 10
#: How long a scheduler may be silent, or have no workers. A nanny restarts one in a few seconds.
PATIENCE_SECONDS = 20.0
_ASK_EVERY_SECONDS = 1


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on a running Dask scheduler, whose workers have certify installed."""
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('a scheduler needs the "dask" extra: pip install ".[dask]" in a clone of certify') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)  # it tells of a lost scheduler in tracebacks
    try:
        with suppress(TimeLimit):  # a busy worker is asked with its first task
            within(PATIENCE_SECONDS, _require_fit, client)
        yield client.get_executor(pure=False)
    finally:
        with suppress(OSError), warnings.catch_warnings(action="ignore"):
            client.close(timeout=2)
        log.setLevel(level)


def _require_fit(client: Any) -> None:
    with suppress(OSError):  # the sweep reports a lost scheduler
        for worker, versions in client.get_versions()["workers"].items():
            require_same_python(PYTHON, ".".join(versions["packages"]["python"].split(".")[:2]), f"the worker {worker}")
        for worker, result in client.run(require_same_python, PYTHON, on_error="return").items():
            if isinstance(result, ImportError | AttributeError):
                raise UsageError(f"the worker {worker} does not have this version of certify: {result}")


def require_same_python(wanted: str, found: str = PYTHON, who: str = "a worker") -> None:
    """Code travels as bytecode, which crashes any other Python."""
    if found != wanted:
        raise UsageError(f"{who} runs Python {found}, and this is Python {wanted}; they must be the same")


def stop_if_abandoned() -> None:
    """Dask cannot stop a task that has started, so a worker would go on for a command that has ended."""
    if (distributed := sys.modules.get("distributed")) is not None:
        with suppress(ValueError, LookupError, AttributeError):  # this is no task of Dask's
            worker = distributed.get_worker()
            if worker.state.tasks[worker.get_current_task()].state == "cancelled":
                raise CancelledError


class Health:
    """Dask's futures never end if its scheduler is lost, or has no workers. Other executors are taken to be well."""

    def __init__(self, executor: Executor | None) -> None:
        is_dask = type(executor).__module__.startswith("distributed.")
        self._client = getattr(executor, "_client", None) if is_dask else None
        self._asked = self._had_workers = monotonic()
        self._trouble: str | None = None

    def trouble(self, at_once: bool = False) -> str | None:
        """Why no more results will come, if so."""
        if self._client is None or self._trouble or (monotonic() < self._asked + _ASK_EVERY_SECONDS and not at_once):
            return self._trouble
        try:
            workers = within(PATIENCE_SECONDS, self._client.nthreads) if self._client.status == "running" else None
        except (OSError, RuntimeError, AttributeError, TimeLimit):  # the last two as the client closes
            workers = None
        self._asked = monotonic()
        if workers is None:
            self._trouble = "the Dask scheduler was lost"
        elif workers:
            self._had_workers = self._asked
        elif self._asked > self._had_workers + PATIENCE_SECONDS:
            self._trouble = f"the Dask scheduler has had no workers for {PATIENCE_SECONDS:g} s"
        return self._trouble
