"""Sequencing within intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any, Self

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Integers
from certify.symbolic.helpers import all_of, any_of

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class SequencingWithinIntervals(Problem):
    """Can each task run between its release and its deadline, one at a time?

    A task is (release, deadline, length). A solution is the tuple of start times.
    """

    tasks: tuple[tuple[int, ...], ...] = fields.records(
        release=fields.whole(0), deadline=fields.whole(0, listed=range(5)), length=fields.whole(0, listed=(1, 2))
    )

    default_max_size = 2

    def candidates(self) -> Integers:
        return Integers(max(deadline - length + 1, 0) for _, deadline, length in self.tasks)

    def accepts(self, starts: Sequence[Any]) -> Any:
        released = all_of(start >= task[0] for start, task in zip(starts, self.tasks, strict=True))
        runs = [(start, start + task[2]) for start, task in zip(starts, self.tasks, strict=True)]
        return all_of((released, all_of(any_of((a[1] <= b[0], b[1] <= a[0])) for a, b in combinations(runs, 2))))

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        parts = (st.integers(0, 2 * size), st.integers(1, 3), st.integers(0, 4))
        task = st.builds(lambda release, length, slack: (release, release + length + slack, length), *parts)
        return st.builds(cls, st.lists(task, min_size=size, max_size=size))
