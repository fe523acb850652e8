"""Windows scheduling with exact periods, on one machine or several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import comb, gcd, lcm
from typing import TYPE_CHECKING, Any, ClassVar, Self

from certify.core.drawing import Drawing
from certify.core.errors import InvalidInstance, ShapeError
from certify.core.fields import declare as fields
from certify.core.problem import Decision, Problem
from certify.core.spaces import Assignment, Integers, Space
from certify.core.verdict import Answer
from certify.problems.coprime_jobs import CoprimeJobs
from certify.problems.structures import drawings
from certify.problems.structures.crowds import has_crowd
from certify.problems.tuned import coding
from certify.problems.tuned import windows as tuned
from certify.symbolic.encoding import Encoding, coordinate_variables, model_coordinates
from certify.symbolic.helpers import all_of, any_of, disjoint, distinct, negate, without_repeats

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_ENUMERATED_PERIODS = range(1, 13)


@dataclass(frozen=True)
class WindowsScheduling(Problem):
    """Can job j start exactly every `periods[j]` slots, with no machine doing two jobs at once?

    A job takes one slot, or `lengths[j]` in a row. A solution is the tuple of first start times. On
    several machines without `migration` it maps ("start", j) and ("machine", j) instead, and its
    JSON is {"starts": [...], "machines": [...]}.
    """

    periods: tuple[int, ...] = fields.numbers(1, listed=_ENUMERATED_PERIODS)
    machines: int = fields.whole(1, default=1, listed=[1])
    migration: bool = fields.flag(default=False, listed=[False])
    lengths: tuple[int, ...] | None = fields.optional(fields.numbers(1, length="periods"), listed=[None])

    problem_name = "windows"
    default_max_size = 3
    solved_through = ("partial-coding", "windows")
    #: Whether the tuned solver may remove identical jobs by counting. Off where that count is under test.
    counts_identical: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if self.lengths is not None and self.jobs_migrate and not self.has_unit_jobs:
            raise InvalidInstance("job lengths are supported on one machine, or without migration")

    @property
    def has_unit_jobs(self) -> bool:
        return self.lengths is None or set(self.lengths) <= {1}

    @property
    def jobs_migrate(self) -> bool:
        return self.migration and self.machines > 1

    @property
    def assigns_machines(self) -> bool:
        return self.machines > 1 and not self.migration

    def schedule(self, starts: Sequence[Any], machines: Sequence[Any] = ()) -> Any:
        """The solution with these start times and, where jobs are tied to machines, these machines."""
        if not self.assigns_machines:
            return tuple(starts)
        return {("start", j): t for j, t in enumerate(starts)} | {("machine", j): m for j, m in enumerate(machines)}

    def starts_and_machines(self, solution: Any) -> tuple[Sequence[Any], Sequence[Any]]:
        """The inverse of `schedule`. Jobs that are not tied to a machine get machine 0."""
        jobs = range(len(self.periods))
        if not self.assigns_machines:
            return solution, [0] * len(jobs)
        return [solution["start", j] for j in jobs], [solution["machine", j] for j in jobs]

    def candidates(self) -> Space:
        ranges = self.schedule(self.periods, [self.machines] * len(self.periods))
        return Assignment(ranges) if self.assigns_machines else Integers(ranges)

    def accepts(self, solution: Any) -> Any:
        """By the collision lemma and its forms for lengths and migration; tests hold these to simulation."""
        starts, machines = self.starts_and_machines(solution)
        jobs = len(self.periods)
        if self.jobs_migrate:
            return negate(has_crowd(jobs, self.machines + 1, lambda i, j: self._overlap(starts, i, j)))
        if self.machines == 1 and self.has_unit_jobs:
            return self._no_collision(starts)
        fits = self.lengths is None or all(map(int.__le__, self.lengths, self.periods))
        return fits and all_of(
            any_of((machines[i] != machines[j], negate(self._overlap(starts, i, j))))
            for i, j in combinations(range(jobs), 2)
        )

    def _overlap(self, starts: Sequence[Any], i: int, j: int) -> Any:
        common = gcd(self.periods[i], self.periods[j])
        if self.lengths is None:
            return starts[i] % common == starts[j] % common
        gap = (starts[j] - starts[i]) % common
        return any_of((gap < self.lengths[i], common - gap < self.lengths[j]))

    def _no_collision(self, starts: Sequence[Any]) -> Any:
        """No two unit jobs overlap. Going period by period keeps this fast on a million jobs."""
        by_period: dict[int, list[Any]] = {}
        for period, start in zip(self.periods, starts, strict=True):
            by_period.setdefault(period, []).append(start)
        residues: dict[tuple[int, int], list[Any]] = {}

        def modulo(period: int, common: int) -> list[Any]:
            if (period, common) not in residues:
                residues[period, common] = without_repeats([start % common for start in by_period[period]])
            return residues[period, common]

        apart = (disjoint(modulo(p, gcd(p, q)), modulo(q, gcd(p, q))) for p, q in combinations(by_period, 2))
        return all_of((all_of(map(distinct, by_period.values())), all_of(apart)))

    def explain(self, solution: Any) -> str | None:
        if self.jobs_migrate:
            return f"more than {self.machines} jobs meet in one slot"
        starts, machines = self.starts_and_machines(solution)
        for i, j in combinations(range(len(self.periods)), 2):
            if machines[i] == machines[j] and self._overlap(starts, i, j):
                return f"jobs {i} and {j} (periods {self.periods[i]} and {self.periods[j]}) collide"
        return "a job is longer than its period"

    def obstruction(self) -> CoprimeJobs:
        return CoprimeJobs(self.periods, self.machines)

    def measures(self) -> dict[str, int]:
        return {"jobs": len(self.periods), "max_period": max(self.periods, default=1), "machines": self.machines}

    @classmethod
    def instance_count(cls, size: int) -> int:
        return int(len(_ENUMERATED_PERIODS) ** size)

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        # Periods drawn freely are nearly always coprime somewhere, which is a dull "no".
        period = st.sampled_from([2, 4, 6, 8, 10, 12, 15, 18, 20, 24, 30, 36])
        return st.builds(cls, st.lists(period, min_size=size, max_size=size))

    def ladder(self) -> Sequence[Self]:
        return [
            replace(self, periods=self.periods[:kept], lengths=self.lengths and self.lengths[:kept])
            for kept in range(len(self.periods) + 1)
        ]

    def decide(self) -> Decision | None:
        if tuned.density(self.periods, self.lengths) > self.machines:
            reason = {"kind": "density", "members": list(range(len(self.periods))), "modulus": lcm(*self.periods)}
            return Decision(Answer.NO, reason=reason, method=f"the density is above {self.machines}")
        if not self.has_unit_jobs:
            return self._decide_with_lengths(self.lengths or ())
        as_coding = tuned.AsCoding(self.periods, self.machines if self.assigns_machines else 1)
        if self.jobs_migrate:
            return self._decide_with_migration(as_coding)
        decision = coding.decide(as_coding.ranges, as_coding.symbols, shrink=self.counts_identical)
        if decision is None or decision.solution is None:
            return None if decision is None else as_coding.refusal(decision)
        return Decision(Answer.YES, self.schedule(*as_coding.schedule(decision.solution)), method="first fit")

    def _decide_with_lengths(self, lengths: Sequence[int]) -> Decision | None:
        if any(map(int.__gt__, lengths, self.periods)):
            return Decision(Answer.NO, reason={"kind": "overlong-job"}, method="a job's length")
        found = tuned.first_fit(self.periods, lengths, self.machines)
        return None if found is None else Decision(Answer.YES, self.schedule(*found), method="first fit")

    def _decide_with_migration(self, as_coding: tuned.AsCoding) -> Decision | None:
        found = coding.bound_or_guess(as_coding.ranges, as_coding.symbols, self.machines)
        if isinstance(found, Decision):
            return as_coding.refusal(found)
        fixed = tuned.first_fit(self.periods, [1] * len(self.periods), self.machines)
        starts = fixed[0] if fixed else tuned.least_loaded(self.periods, self.machines)
        guess = tuple(as_coding.schedule(found)[0] if starts is None else starts)
        return Decision(Answer.YES, guess, method="first fit") if starts or self.accepts(guess) else None

    def encode(self, read: frozenset[int]) -> Encoding | None:
        space, jobs = self.candidates(), len(self.periods)
        if self.jobs_migrate:
            if lcm(*self.periods) > min(tuned.MAX_SLOTS, comb(jobs, min(jobs, self.machines + 1))):
                return None
            formula = tuned.slot_counts(self.periods, coordinate_variables(space), self.machines)
            return Encoding(formula, lambda model: model_coordinates(space, model))
        if not self.has_unit_jobs:
            return None
        variables = coordinate_variables(space) if read else []
        encoding = tuned.AsCoding(self.periods, self.machines).encode(
            {i: variables[i] for i in sorted(read) if i < jobs},
            {i - jobs: variables[i] for i in sorted(read) if i >= jobs},
            shrink=self.counts_identical,
        )
        return Encoding(encoding.formula, lambda model: self.schedule(*encoding.solution(model)))

    def drawing(self, solution: Any = None) -> Drawing | None:
        if solution is None:
            return drawings.timeline(self.periods, None, lcm(*self.periods))
        starts, machines = self.starts_and_machines(solution)

        def runs(job: int, slot: int) -> int | None:
            busy = (slot - starts[job]) % self.periods[job] < (self.lengths[job] if self.lengths else 1)
            return machines[job] if busy else None

        return drawings.timeline(self.periods, runs, lcm(*self.periods))

    def solution_to_json(self, solution: Any) -> Any:
        starts, machines = self.starts_and_machines(solution)
        return {"starts": list(starts), "machines": list(machines)} if self.assigns_machines else list(starts)

    def solution_from_json(self, data: Any) -> Any:
        if not self.assigns_machines:
            return self.candidates().canonical(data)
        if not (isinstance(data, dict) and all(isinstance(data.get(key), list) for key in ("starts", "machines"))):
            raise ShapeError('expected {"starts": [...], "machines": [...]}')
        return self.candidates().canonical(self.schedule(data["starts"], data["machines"]))
