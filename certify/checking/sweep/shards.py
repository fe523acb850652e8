"""The unit of a sweep's work. Its bounds and results do not depend on who runs it."""

import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Any

from certify.checking.family import Family
from certify.checking.obligations import Obligations
from certify.checking.tally import Tally
from certify.core.problem import Problem
from certify.solving.afresh import start_afresh
from certify.solving.effort import Allowance, allowing
from certify.solving.observers import observing

#: Each may have cost a full time limit, and the verdict can no longer be a pass.
MAX_UNKNOWN = 3
#: The topic of the warning that says why no worker gave a shard's result.
LOST = "died"
_SMALLEST, _LARGEST = 16, 512


@dataclass(frozen=True)
class Shard:
    size: int
    #: The position of its first instance among those of its size.
    offset: int
    instances: list[Problem]
    #: Whether it is the last of its size.
    is_last: bool

    @property
    def end(self) -> tuple[int, int]:
        """The size and offset of the next shard."""
        return (self.size + 1, 0) if self.is_last else (self.size, self.offset + len(self.instances))


@dataclass
class ShardResult:
    tally: Tally = field(default_factory=Tally)
    #: For each kind of failure, the first instance's place in the shard, and the message.
    found: dict[str, tuple[int, str]] = field(default_factory=dict)
    #: Z3's obligations with its answers, if the coordinator has observers.
    observed: list[tuple[str, str]] = field(default_factory=list)
    #: The solvers' work, where that is limited.
    work: float = 0


def shards_of(family: Family, size: int) -> Iterator[Shard]:
    """Small shards first, so that a short sweep of slow instances still spreads over the workers."""
    instances, offset = family.instances(size), 0
    batch = list(islice(instances, _SMALLEST))
    while True:
        following = list(islice(instances, min(_LARGEST, max(_SMALLEST, offset // 4))))
        yield Shard(size, offset, batch, not following)
        if not following:
            return
        offset, batch = offset + len(batch), following


def must_stop(tally: Tally) -> bool:
    return tally.hung or tally.halted or tally.counts.unknown >= MAX_UNKNOWN


def run_shard(
    obligations: Obligations, instances: list[Problem], result: ShardResult, tick: Callable[[], Any] | None = None
) -> None:
    """Fills in `result` as it goes, so that an interruption keeps what was found."""
    start_afresh()
    tally, allowance = result.tally, Allowance(obligations.settings.most_solving)
    with allowing(allowance, is_hasty=False):
        for place, instance in enumerate(instances):
            obligations.check(instance, tally)
            result.work = allowance.spent
            if len(tally.failures) > len(result.found):
                for kind, failure in tally.failures.items():
                    result.found.setdefault(kind.value, (place, failure.message))
            if tick is not None:
                tick()
            if must_stop(tally) or allowance.left <= 0:
                return


def run_packed_shard(obligations: bytes, instances: bytes, observe: bool, tick: Callable[[], Any]) -> ShardResult:
    """A worker's task. Its result holds none of the user's objects."""
    result = ShardResult()
    with observing(*[lambda script, answer: result.observed.append((script, answer))] * observe):
        run_shard(_unpacked(obligations), pickle.loads(instances), result, tick)
    result.tally.failures = {}
    return result


@lru_cache(maxsize=2)
def _unpacked(obligations: bytes) -> Obligations:
    unpacked: Obligations = pickle.loads(obligations)
    return unpacked
