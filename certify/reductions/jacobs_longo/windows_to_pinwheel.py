"""The padding step of Theorem 24 of Jacobs and Longo."""

from collections.abc import Iterator, Sequence
from itertools import chain, product
from math import lcm
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.pinwheel import Pinwheel
from certify.problems.windows_scheduling import WindowsScheduling


def _short_schedules(size: int) -> Iterator[WindowsScheduling]:
    """All lists of `size` unit jobs on one machine whose periods all divide 6, or all divide 8."""
    lists = dict.fromkeys(chain(product((1, 2, 3, 6), repeat=size), product((1, 2, 4, 8), repeat=size)))
    return map(WindowsScheduling, lists)


def idle_slots(periods: Sequence[int]) -> int:
    """How many slots of one full round are free. It is negative if the density exceeds 1."""
    return lcm(*periods) - sum(lcm(*periods) // period for period in periods)


def padded(source: WindowsScheduling, padding: int) -> Certificate:
    periods, length = source.periods, lcm(*source.periods)
    target = Pinwheel((*periods, length), counts=(*[1] * len(periods), padding))

    def forward(starts: Sequence[Any]) -> tuple[Any, ...]:
        require_buildable(length, "slots")
        cycle, next_padding = [], len(periods)
        for slot in range(length):
            running = [job for job, period in enumerate(periods) if starts[job] == slot % period]
            cycle.append(next(iter(running), next_padding))
            if not running:
                next_padding += 1
        return tuple(cycle)

    def backward(cycle: Sequence[Any]) -> tuple[Any, ...]:
        """At density 1 no job can run early, so its first run fixes all."""
        return tuple(cycle.index(job) for job in range(len(periods)))

    return Certificate(target, forward, backward)


@reduction(
    WindowsScheduling,
    Pinwheel,
    precondition=lambda source: source.has_unit_jobs and source.machines == 1,
    instances=_short_schedules,
    size={"entries": "jobs + 1", "jobs": "jobs + max_period**jobs", "max_period": "max_period**jobs"},
    max_size=6,
)
def windows_to_pinwheel(source: WindowsScheduling) -> Certificate:
    """Adds jobs whose period is the least common multiple, until the density is 1.

    At that density, periods that are upper bounds must be met exactly. An instance that is already
    denser gets no padding. Source: Jacobs and Longo 2014, Theorem 24.
    """
    return padded(source, max(idle_slots(source.periods), 0))
