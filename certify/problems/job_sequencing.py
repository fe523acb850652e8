"""Job sequencing with deadlines and penalties."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Ordering
from certify.problems.structures.fields import integer, settle
from certify.problems.structures.number_lists import records
from certify.symbolic.helpers import position

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class JobSequencing(Problem):
    """Can the jobs run one after another so that the late ones' penalties are `budget` or less?

    A job is (time, deadline, penalty). A solution is the order of the jobs' indices.
    """

    jobs: tuple[tuple[int, ...], ...]
    budget: int

    default_max_size = 2

    def __post_init__(self) -> None:
        settle(
            self,
            jobs=records(self.jobs, "jobs", ("time", "deadline", "penalty")),
            budget=integer(self.budget, "budget"),
        )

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
    def instances(cls, size: int) -> Iterable[Self]:
        """All lists of `size` jobs with times and penalties 0 to 2 and deadlines 0 to 3, at every budget."""
        for jobs in product(product(range(3), range(4), range(3)), repeat=size):
            yield from cls(jobs, 0).ladder()

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        job = st.tuples(st.integers(0, 5), st.integers(0, 3 * size), st.integers(0, 5))
        return st.builds(cls, st.lists(job, min_size=size, max_size=size), st.integers(0, 2 * size))

    def ladder(self) -> Sequence[Self]:
        return [replace(self, budget=budget) for budget in range(sum(job[2] for job in self.jobs) + 1)]
