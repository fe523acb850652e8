"""Partition to sequencing within intervals."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.partition import Partition
from certify.problems.sequencing_within_intervals import SequencingWithinIntervals


@reduction(Partition, SequencingWithinIntervals, size={"tasks": "sizes + 1"}, max_size=4)
def partition_to_sequencing_within_intervals(source: Partition) -> Certificate:
    """With sum S, the sizes are tasks in [0, S + 1], and a unit task is pinned to the middle.

    Its window is [⌈S/2⌉, ⌈(S + 1)/2⌉], which is empty if S is odd. Source: Garey and Johnson 1979.
    """
    total = sum(source.sizes)
    middle = (total + 1) // 2
    tasks = (*((0, total + 1, size) for size in source.sizes), (middle, (total + 2) // 2, 1))

    def forward(early: Any) -> tuple[Any, ...]:
        starts, before, after = [], 0, middle + 1
        for i, size in enumerate(source.sizes):
            starts.append(before if i in early else after)
            if i in early:
                before += size
            else:
                after += size
        return (*starts, middle)

    return Certificate(
        SequencingWithinIntervals(tasks),
        forward,
        backward=lambda starts: frozenset(i for i in range(len(source.sizes)) if starts[i] < middle),
    )
