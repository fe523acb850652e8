"""Running shards on an executor, in order and without losing any to a dead worker."""

import io
import marshal
import pickle
import signal
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import CodeType
from typing import Any

from certify.checking.obligations import Obligations
from certify.checking.sweep.shards import Shard, ShardResult, run_packed_shard, run_shard
from certify.core.errors import CertifyError, SolverError, UsageError
from certify.core.timelimit import poll_by_alarm
from certify.formats.python_files import loaded_files
from certify.solving.observers import current_observers

_ATTEMPTS = 4
_WAIT_SECONDS = 0.05
_IDLE_SECONDS = 10  # after which a worker that has lost its coordinator ends by itself
_AHEAD_FOR_OTHER_EXECUTORS = 64


@dataclass
class _Task:
    shard: Shard
    packed: bytes
    future: "Future[ShardResult] | None" = None
    attempts: int = 0


class Workers:
    """Uses the given executor, or else `jobs` processes of its own, which it replaces if they die."""

    def __init__(self, obligations: Obligations, jobs: int, executor: Executor | None) -> None:
        self._obligations = obligations
        self._packed = _pack(obligations)
        self._jobs = jobs
        self._owns_executor = executor is None
        self._executor = executor
        self._tasks: deque[_Task] = deque()
        self.warnings: list[str] = []

    def results(self, shards: Iterable[Shard]) -> Iterator[tuple[Shard, ShardResult]]:
        """Only a few shards are ahead at any time, so memory does not grow with the sweep."""
        ahead = 4 * self._jobs if self._owns_executor else _AHEAD_FOR_OTHER_EXECUTORS
        for shard in shards:
            self._tasks.append(_Task(shard, _pack(shard.instances)))
            self._submit(self._tasks[-1])
            while self._tasks and (len(self._tasks) >= ahead or _is_done(self._tasks[0])):
                yield self._next_result()
        while self._tasks:
            yield self._next_result()

    def close(self) -> None:
        if self._owns_executor and self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)  # type: ignore[call-arg]
            self._executor = None
        else:
            for task in self._tasks:
                if task.future is not None:
                    task.future.cancel()

    def _submit(self, task: _Task) -> None:
        if self._owns_executor and self._executor is None:
            self._executor = process_pool(self._jobs)
        task.future = None
        if self._executor is not None:
            with suppress(BrokenExecutor):
                task.future = self._executor.submit(
                    run_packed_shard, self._packed, task.packed, bool(current_observers())
                )

    def _next_result(self) -> tuple[Shard, ShardResult]:
        task = self._tasks[0]
        while (result := self._outcome(task)) is None:
            task.attempts += 1
            if task.attempts == _ATTEMPTS:
                result = ShardResult()
                result.tally.counts.unknown = len(task.shard.instances)
                result.tally.warnings["died"] = (
                    f"workers died {_ATTEMPTS} times on the shard that starts at {task.shard.instances[0]!r}"
                )
                break
            self._recover(task)
        self._tasks.popleft()
        for script, answer in result.observed:
            for observer in current_observers():
                observer(script, answer)
        return task.shard, result

    def _outcome(self, task: _Task) -> ShardResult | None:
        """The task's result, or None if its worker was lost."""
        if not task.shard.instances:
            return ShardResult()
        if self._executor is None:
            result = ShardResult()
            run_shard(self._obligations, task.shard.instances, result)
            return result
        while task.future is not None:
            try:
                return task.future.result(_WAIT_SECONDS)  # short waits let a time limit through
            except TimeoutError:
                if task.future.done():
                    return task.future.result()
            except (CertifyError, SolverError):
                raise
            except (BrokenExecutor, CancelledError):
                break
            except Exception as error:
                if type(error).__name__ != "KilledWorker":  # Dask's word for it
                    raise
                break
        return None

    def _recover(self, task: _Task) -> None:
        if not self._owns_executor:
            self._submit(task)
            if task.future is None:
                self._executor = None
                self.warnings.append("the executor broke, so the rest of the sweep ran in this process")
            return
        lost = [other for other in self._tasks if not _succeeded(other)]
        self.close()
        for other in lost:
            self._submit(other)


def in_any_order(tasks: Sequence[Callable[[], Any]], jobs: int) -> Generator[tuple[int, Any], None, None]:
    """Each task's number and result. Those whose worker dies are run here at the end."""
    left = dict(enumerate(tasks))
    if jobs > 1 and len(tasks) > 1 and not current_observers():
        pool = process_pool(jobs)
        try:
            running = {pool.submit(_run_packed, _pack(task)): number for number, task in left.items()}
            while running:
                for future in [future for future in running if future.done()]:
                    number, result = running.pop(future), future.result()
                    del left[number]
                    yield number, result
                time.sleep(_WAIT_SECONDS / 2)
        except BrokenExecutor:
            pass
        finally:
            pool.shutdown(wait=True, kill_workers=True)
    for number, task in left.items():
        yield number, task()


def _run_packed(task: bytes) -> Any:
    return pickle.loads(task)()


def process_pool(jobs: int) -> Any:
    """Unlike the standard pool, loky needs no `__main__` guard in the user's script, and can be killed."""
    import loky

    warnings.filterwarnings("ignore", "A worker (was restarted|stopped) while")  # loky replaces it, and loses nothing
    return loky.ProcessPoolExecutor(jobs, timeout=_IDLE_SECONDS, initializer=_start_worker)


def _is_done(task: _Task) -> bool:
    return task.future is None or task.future.done()


def _succeeded(task: _Task) -> bool:
    future = task.future
    return future is not None and future.done() and not future.cancelled() and future.exception() is None


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the coordinator stops it, having noted what was established
    poll_by_alarm()


def _pack(value: Any) -> bytes:
    import cloudpickle

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: Any) -> Any:
            if isinstance(thing, CodeType):  # cloudpickle would drop the file name that messages point at
                return marshal.loads, (marshal.dumps(thing),)
            return super().reducer_override(thing)

    for module in loaded_files():  # workers cannot import these, so their code travels with the task
        cloudpickle.register_pickle_by_value(module)
    buffer = io.BytesIO()
    try:
        Packer(buffer).dump(value)
    except Exception as error:
        raise UsageError(f"the reduction cannot be sent to other workers ({error}); use one job") from error
    return buffer.getvalue()


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on a running Dask scheduler, whose workers have certify installed."""
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('a scheduler needs the "dask" extra: pip install ".[dask]" in a clone of certify') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
