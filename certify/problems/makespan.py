"""Makespan, or multiprocessor scheduling."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Assignment
from certify.symbolic.helpers import all_of


@dataclass(frozen=True)
class Makespan(Problem):
    """Can identical machines finish all jobs by the `deadline`? A solution maps each job's index to its machine."""

    lengths: tuple[int, ...] = fields.numbers(1)
    machines: int = fields.whole(1, listed=(1, 2, 3))
    deadline: int = fields.whole(0)

    default_max_size = 3

    def candidates(self) -> Assignment:
        return Assignment(dict.fromkeys(range(len(self.lengths)), self.machines))

    def accepts(self, machine: Mapping[int, Any]) -> Any:
        # Going by jobs keeps the work independent of the number of machines.
        jobs = list(enumerate(self.lengths))
        return all_of(sum(length * (machine[j] == machine[i]) for j, length in jobs) <= self.deadline for i, _ in jobs)
