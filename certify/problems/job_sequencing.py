"""Job sequencing with deadlines and penalties."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Ordering
from certify.symbolic.helpers import position

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def _budgets(jobs: Sequence[tuple[int, ...]]) -> range:
    """0 to the sum of the penalties."""
    return range(sum(penalty for _, _, penalty in jobs) + 1)


@dataclass(frozen=True)
class JobSequencing(Problem):
    """Can the jobs run one after another so that the late ones' penalties are `budget` or less?

    A job is (time, deadline, penalty). A solution is the order of the jobs' indices.
    """

    jobs: tuple[tuple[int, ...], ...] = fields.records(
        time=fields.whole(0), deadline=fields.whole(0, listed=range(4)), penalty=fields.whole(0)
    )
    budget: int = fields.whole(listed=_budgets)

    default_max_size = 2

    def candidates(self) -> Ordering:
        return Ordering(range(len(self.jobs)))

    def late(self, order: Sequence[Any]) -> list[Any]:
        """For each job, whether it ends after its deadline."""
        places = [position(job, order) for job in range(len(self.jobs))]
        return [
            sum(other[0] * (at <= place) for other, at in zip(self.jobs, places, strict=True)) > deadline
            for (_, deadline, _), place in zip(self.jobs, places, strict=True)
        ]

    def accepts(self, order: Sequence[Any]) -> Any:
        return sum(job[2] * late for job, late in zip(self.jobs, self.late(order), strict=True)) <= self.budget

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        job = st.tuples(st.integers(0, 5), st.integers(0, 3 * size), st.integers(0, 5))
        return st.builds(cls, st.lists(job, min_size=size, max_size=size), st.integers(0, 2 * size))
