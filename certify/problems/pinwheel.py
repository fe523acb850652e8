"""Pinwheel scheduling: windows scheduling in which periods are upper bounds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import lcm
from typing import TYPE_CHECKING, Any, Self

from certify.core.drawing import Drawing
from certify.core.errors import ShapeError
from certify.core.fields import declare as fields
from certify.core.limits import require_buildable
from certify.core.problem import Decision, Problem
from certify.core.spaces import Sequences
from certify.problems.structures import drawings
from certify.problems.tuned import pinwheel as tuned
from certify.symbolic.helpers import all_of, is_plain, member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_SHORT_CYCLE = 6
_LONGEST_CYCLE = 24


@dataclass(frozen=True)
class Pinwheel(Problem):
    """Can job j run at least once in every `periods[j]` slots, with one job per machine and slot?

    In the compact form there are `counts[i]` jobs of period `periods[i]`, numbered in that order. Jobs
    may change machines. A solution is a cycle of job indices of any length, with `machines` entries to
    a slot; in JSON, each slot of several machines is a list. An idle slot repeats some job.
    """

    periods: tuple[int, ...] = fields.numbers(1, listed=range(1, 9))
    machines: int = fields.whole(1, default=1, listed=[1])
    counts: tuple[int, ...] | None = fields.optional(fields.numbers(0, length="periods"), listed=[None])

    default_max_size = 4

    @property
    def job_count(self) -> int:
        return len(self.periods) if self.counts is None else sum(self.counts)

    def job_periods(self) -> tuple[int, ...]:
        """The period of each job, with the compact form written out."""
        if self.counts is None:
            return self.periods
        require_buildable(self.job_count, "jobs")
        return tuple(period for period, count in zip(self.periods, self.counts, strict=True) for _ in range(count))

    def candidates(self) -> Sequences:
        require_buildable(self.job_count, "jobs in a schedule")  # an instance can be compact, but not its cycles
        slots = [*range(_SHORT_CYCLE + 1), min(lcm(*self.periods), _LONGEST_CYCLE)]
        scope = f"cycles of up to {_SHORT_CYCLE} slots, and of min(lcm of the periods, {_LONGEST_CYCLE}) slots"
        lengths = [n * self.machines for n in slots if n * self.machines >= self.job_count]  # each job runs
        return Sequences(self.job_count, lengths, scope=scope)

    def accepts(self, cycle: Sequence[Any]) -> Any:
        slots, partial = divmod(len(cycle), self.machines)
        if partial or len(cycle) < self.job_count:
            return False
        if is_plain(cycle):
            return self._late_job(cycle) is None
        twice = tuple(cycle) * 2
        return all_of(
            member(job, twice[slot * self.machines : (slot + min(period, slots)) * self.machines])
            for job, period in enumerate(self.job_periods())
            for slot in range(slots if period < slots else 1)
        )

    def _late_job(self, cycle: Sequence[int]) -> int | None:
        """`accepts` for plain cycles, in time linear in their length."""
        periods, slots = self.job_periods(), len(cycle) // self.machines
        last_run = {job: entry // self.machines - slots for entry, job in enumerate(cycle)}
        for entry, job in enumerate(cycle):
            if entry // self.machines - last_run[job] > periods[job]:
                return job
            last_run[job] = entry // self.machines
        return next((job for job in range(len(periods)) if job not in last_run), None)

    def explain(self, cycle: Sequence[int]) -> str | None:
        if len(cycle) % self.machines:
            return f"its length is not a multiple of the {self.machines} machines"
        job = self._late_job(cycle)
        return None if job is None else f"job {job} waits more than its {self.job_periods()[job]} slots"

    def measures(self) -> dict[str, int]:
        return {
            "jobs": self.job_count,
            "entries": len(self.periods),
            "max_period": max(self.periods, default=1),
            "machines": self.machines,
        }

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return st.builds(cls, st.lists(st.integers(2, 2 * size + 2), min_size=size, max_size=size))

    def ladder(self) -> Sequence[Self]:
        return [
            replace(self, periods=self.periods[:kept], counts=self.counts and self.counts[:kept])
            for kept in range(len(self.periods) + 1)
        ]

    def decide(self) -> Decision:
        return tuned.decide(self.periods, self.counts or [1] * len(self.periods), self.machines)

    def drawing(self, cycle: Any = None) -> Drawing | None:
        if self.job_count > drawings.MAX_JOBS:
            return None
        if not cycle:
            return drawings.timeline(self.job_periods(), None, lcm(*self.periods))
        slots = self._slots(cycle)
        return drawings.timeline(
            self.job_periods(), lambda job, slot: slots[slot].index(job) if job in slots[slot] else None, len(slots)
        )

    def _slots(self, cycle: Sequence[int]) -> list[list[int]]:
        return [list(cycle[i : i + self.machines]) for i in range(0, len(cycle), self.machines)]

    def solution_to_json(self, cycle: Sequence[int]) -> Any:
        return list(cycle) if self.machines == 1 else [sorted(set(slot)) for slot in self._slots(cycle)]

    def solution_from_json(self, data: Any) -> Any:
        if self.machines > 1:
            if not isinstance(data, list) or not all(isinstance(s, list) and len(s) <= self.machines for s in data):
                raise ShapeError(f"expected a list of slots, each a list of at most {self.machines} jobs")
            require_buildable(len(data) * self.machines, "entries in a schedule")
            data = [job for slot in data for job in slot + (slot[:1] or [0]) * (self.machines - len(slot))]
        return self.candidates().canonical(data)
