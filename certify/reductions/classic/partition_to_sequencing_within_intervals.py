"""Partition to sequencing within intervals."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.partition import Partition
from certify.problems.sequencing_within_intervals import SequencingWithinIntervals
from certify.symbolic.helpers import if_then_else, member, negate, subset_where


@reduction(Partition, SequencingWithinIntervals, size={"tasks": "sizes + 1"}, max_size=3)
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
            starts.append(if_then_else(member(i, early), before, after))
            before, after = before + size * member(i, early), after + size * negate(member(i, early))
        return (*starts, middle)

    return Certificate(
        SequencingWithinIntervals(tasks),
        forward,
        backward=lambda starts: subset_where({i: start < middle for i, start in enumerate(starts[:-1])}),
    )
