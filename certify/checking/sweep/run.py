"""Every instance up to a size, smallest first, as a stream of shards."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import replace
from itertools import count, takewhile

from certify.checking.failure import Failure
from certify.checking.family import Family
from certify.checking.far.bulk import largest_number
from certify.checking.obligations import Obligations
from certify.checking.sweep.checkpoint import Checkpoint, Position
from certify.checking.sweep.fingerprint import extended
from certify.checking.sweep.shards import Shard, ShardResult, must_stop, run_shard, shards_of
from certify.checking.sweep.version_1 import as_in_version_1
from certify.checking.sweep.workers import Workers
from certify.checking.tally import Tally
from certify.core.errors import UsageError
from certify.core.verdict import FailureKind

_SAVE_EVERY_SECONDS = 1.0


class Sweep:
    """`run` may be interrupted at any point; `tally` and `position` then say what was established.

    With `fits`, it takes each size for which that holds, and `max_size` is only where it is expected to end.
    """

    def __init__(
        self,
        obligations: Obligations,
        family: Family,
        max_size: int | None,
        *,
        checkpoint: Checkpoint | None = None,
        progress: Callable[[int, int], None] | None = None,
        on_failure: Callable[[Failure], None] | None = None,
        most_after_failure: float = math.inf,
        fits: Callable[[int], bool] | None = None,
    ) -> None:
        self._fits, self._has_ended = fits, False
        self._on_failure, self._most_after_failure = on_failure, most_after_failure
        self._after_failure = 0
        self._announced: set[FailureKind] = set()
        self.largest_number = 0
        #: The solvers' work so far.
        self.solving = 0.0
        self._obligations = obligations
        self._family = family
        self._max_size = max_size
        self._checkpoint = checkpoint
        self._progress = progress
        self._saved_at = time.monotonic()
        # One attribute, so that an interruption never sees a shard both merged and still running.
        self._state = (Position(), ShardResult())
        self._resumable = checkpoint.load(max_size) if checkpoint else Position()
        self.warnings = list(checkpoint.warnings) if checkpoint else []

    @property
    def position(self) -> Position:
        return self._state[0]

    @property
    def tally(self) -> Tally:
        return self.position.tally + self._state[1].tally

    @property
    def is_complete(self) -> bool:
        if self._fits and not self.position.tally.counts.total:
            return self._has_ended
        return self._has_ended or (self._max_size is not None and self.position.size > self._max_size)

    @property
    def has_looked_enough(self) -> bool:
        """Whether the search for other kinds of failure has had its share. It ends with a shard, at any `jobs`."""
        return self._after_failure >= self._most_after_failure

    @property
    def has_overrun(self) -> bool:
        """Whether the solvers have had all the work that a default sweep allows them."""
        return self.solving >= self._obligations.settings.most_solving

    def run(self, jobs: int = 1, executor: Executor | None = None) -> None:
        workers = Workers(self._obligations, jobs, executor) if jobs > 1 or executor else None
        is_caught_up = False  # a file that turns out not to fit is left as it is
        try:
            shards = self._shards()
            self._catch_up(shards)
            is_caught_up = True
            self._report_progress()
            if self.has_looked_enough:
                return
            for shard, result in workers.results(shards) if workers else map(self._run_here, shards):
                self._merge(shard, result)
                if must_stop(self.position.tally) or self.has_looked_enough or self.has_overrun:
                    return
            self._has_ended = True
        finally:
            if workers:
                workers.close()
                self.warnings += workers.warnings
            if self._checkpoint and is_caught_up:
                self._checkpoint.save(self._resumable)

    def _shards(self) -> Iterator[Shard]:
        sizes = count() if self._max_size is None else range(self._max_size + 1)
        for size in takewhile(self._fits, count()) if self._fits else sizes:
            yield from shards_of(self._family, size)

    def _catch_up(self, shards: Iterator[Shard]) -> None:
        """Pass over the shards of an earlier run, make sure that they are the same, and find its failures again.

        Nothing of that run counts before this is through.
        """
        position, digest, old_digest, reached = self._resumable, "", "", (0, 0)
        failures: dict[str, Failure] = {}
        while reached < (position.size, position.offset) and (shard := next(shards, None)):
            digest, reached = extended(digest, shard.instances), shard.end
            if self._checkpoint and self._checkpoint.version == 1:
                old_digest = extended(old_digest, shard.instances, as_in_version_1)
            self._after_failure += len(shard.instances) * bool(failures)
            self.largest_number = max(self.largest_number, largest_number(shard.instances))
            for kind, (size, offset, place, message) in position.found.items():
                if (size, offset) == (shard.size, shard.offset) and place < len(shard.instances):
                    failures[kind] = self._reproduce(shard, kind, place, message, hung=False)
        is_the_same = position.instances == (old_digest or digest) and reached == (position.size, position.offset)
        if not is_the_same or len(failures) < len(position.found):
            raise UsageError("cannot resume: the sweep's instances are not those of the checkpoint")
        position = self._resumable = replace(position, instances=digest)
        for kind in position.found:
            position.tally.fail(failures[kind])
        self._state = (position, ShardResult())

    def _run_here(self, shard: Shard) -> tuple[Shard, ShardResult]:
        result = self._state[1]

        def tick() -> None:
            if self._progress or len(result.tally.failures) > len(self._announced):
                self._report_progress()

        run_shard(self._obligations, shard.instances, result, tick if self._progress or self._on_failure else None)
        return shard, result

    def _report_progress(self) -> None:
        tallies = (self.position.tally, self._state[1].tally)
        for tally in tallies:
            for kind, failure in tally.failures.items():
                if self._on_failure and kind not in self._announced:
                    self._announced.add(kind)
                    self._on_failure(failure)
        if self._progress and (self.position.size or any(t.counts.total + t.skipped for t in tallies)):
            size = self.position.size - self.is_complete
            self._progress(size, sum(t.counts.total + t.skipped for t in tallies))

    def _merge(self, shard: Shard, result: ShardResult) -> None:
        position = self.position
        found = dict(position.found)
        self._after_failure += len(shard.instances) * bool(found)
        done = result.tally.counts.total + result.tally.skipped
        self.largest_number = max(self.largest_number, largest_number(shard.instances[:done]))
        for kind, (place, message) in result.found.items():
            if kind not in found:
                found[kind] = (shard.size, shard.offset, place, message)
                if kind not in result.tally.failures:
                    result.tally.fail(self._reproduce(shard, kind, place, message, result.tally.hung))
        tally = position.tally + result.tally
        self.solving += result.work
        if must_stop(result.tally) or self.has_overrun:  # the shard broke off, so the position stays before it
            position = replace(position, tally=tally, found=found)
        else:
            digest = extended(position.instances, shard.instances) if self._checkpoint else ""
            position = Position(*shard.end, tally, tally if shard.is_last else position.completed, found, digest)
        self._state = (position, ShardResult())
        # A later run takes up what was not settled, perhaps with more time.
        if not tally.counts.unknown and not must_stop(tally):
            self._resumable = position
        if self._checkpoint and time.monotonic() - self._saved_at > _SAVE_EVERY_SECONDS:
            self._checkpoint.save(self._resumable)
            self._saved_at = time.monotonic()
        self._report_progress()

    def _reproduce(self, shard: Shard, kind: str, place: int, message: str, hung: bool) -> Failure:
        """A failure that another process found, with this process's own objects in it."""
        again = ShardResult()
        if not hung:
            run_shard(self._obligations, shard.instances[: place + 1], again)
        call = self._obligations.reduction.python_name
        bare = Failure(FailureKind(kind), shard.instances[place], message=message, timed_out=hung, call=call)
        return again.tally.failures.get(FailureKind(kind), bare)
