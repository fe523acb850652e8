"""Running shards on an executor, in order and without losing any to a dead worker."""

import io
import marshal
import pickle
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from dataclasses import dataclass
from types import CodeType, FunctionType
from typing import Any, ForwardRef

from certify.checking.obligations import Obligations
from certify.checking.sweep import cluster
from certify.checking.sweep.pool import Pool
from certify.checking.sweep.shards import LOST, Shard, ShardResult, run_packed_shard, run_shard
from certify.core.annotations import annotated_in_text, annotations_of
from certify.core.errors import CertifyError, SolverError, UsageError
from certify.formats.python_files import loaded_files
from certify.solving.observers import current_observers

_ATTEMPTS = 4
_WAIT_SECONDS = 0.05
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
        self._executor: Executor | Pool | None = executor
        self._health = cluster.Health(executor)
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
        if isinstance(self._executor, Pool):
            self._executor.close()
            self._executor = None
        else:
            for task in self._tasks:
                if task.future is not None:
                    task.future.cancel()

    def _submit(self, task: _Task) -> None:
        if self._owns_executor and self._executor is None:
            self._executor = Pool(self._jobs, self._obligations.settings.solver_seconds)
        task.future = None
        if self._executor is not None and not self._health.trouble():
            try:
                task.future = self._executor.submit(
                    _run_shard_on, cluster.PYTHON, self._packed, task.packed, bool(current_observers())
                )
            except Exception as error:
                if not (isinstance(error, BrokenExecutor) or self._health.trouble(at_once=True)):
                    raise

    def _next_result(self) -> tuple[Shard, ShardResult]:
        task = self._tasks[0]
        while (result := self._outcome(task)) is None:
            task.attempts += 1
            if trouble := self._health.trouble(at_once=True):
                result = _unsettled(task.shard, trouble)
                break
            if isinstance(self._executor, Pool) and (obstacle := self._executor.obstacle()):
                result = _unsettled(task.shard, f"a worker was stopped: {obstacle}")
                break
            if task.attempts == _ATTEMPTS:
                start = task.shard.instances[0]
                result = _unsettled(task.shard, f"workers died {_ATTEMPTS} times on the shard that starts at {start!r}")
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
                if _is_done(task) and not task.future.cancelled() and isinstance(task.future.exception(), TimeoutError):
                    raise
                if self._health.trouble():
                    break
            except (CertifyError, SolverError):
                raise
            except (BrokenExecutor, CancelledError):
                break
            except Exception as error:
                if type(error).__name__ != "KilledWorker" and not self._health.trouble(at_once=True):
                    raise
                break
        return None

    def _recover(self, task: _Task) -> None:
        if not self._owns_executor:
            self._submit(task)
            if task.future is None and not self._health.trouble():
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
        pool = Pool(jobs)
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
            pool.close()
    for number, task in left.items():
        yield number, task()


def _run_packed(task: bytes) -> Any:
    return pickle.loads(task)()


def _run_shard_on(python: str, obligations: bytes, instances: bytes, observe: bool) -> ShardResult:
    cluster.require_same_python(python)
    return run_packed_shard(obligations, instances, observe, cluster.stop_if_abandoned)


def _unsettled(shard: Shard, why: str) -> ShardResult:
    result = ShardResult()
    result.tally.counts.unknown = len(shard.instances)
    result.tally.warnings[LOST] = why
    return result


def _is_done(task: _Task) -> bool:
    return task.future is None or task.future.done()


def _succeeded(task: _Task) -> bool:
    future = task.future
    return future is not None and future.done() and not future.cancelled() and future.exception() is None


def _pack(value: Any) -> bytes:
    import cloudpickle

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: Any) -> Any:
            if isinstance(thing, CodeType):  # cloudpickle would drop the file name that messages point at
                return marshal.loads, (marshal.dumps(thing),)
            if isinstance(thing, FunctionType):
                with annotated_in_text(thing):
                    return super().reducer_override(thing)
            if type(thing) is ForwardRef:  # it may hold the whole scope that it was written in
                return str, (thing.__forward_arg__,)
            reduced = super().reducer_override(thing)
            if (
                isinstance(thing, type)
                and "__annotate_func__" in vars(thing)
                and type(reduced) is tuple
                and reduced[2:]
            ):
                reduced[2][0]["__annotations__"] = annotations_of(thing)  # cloudpickle would drop deferred ones
            return reduced

    for module in loaded_files():  # workers cannot import these, so their code travels with the task
        cloudpickle.register_pickle_by_value(module)
    buffer = io.BytesIO()
    try:
        Packer(buffer).dump(value)
    except Exception as error:
        raise UsageError(f"the reduction cannot be sent to other workers ({error}); use one job") from error
    return buffer.getvalue()
