"""Lemma 26: when a schedule with migration is infeasible."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from math import gcd, lcm
from typing import Any

from certify import (
    CandidateOf,
    Check,
    Claim,
    InstanceOf,
    Lemma,
    Outcome,
    all_of,
    any_of,
    check_lemma,
    count,
    lemma,
)
from certify.problems import WindowsScheduling
from proofs.windows_scheduling.common import proof
from proofs.windows_scheduling.meeting import colliding_jobs_meet, meeting_jobs_collide


def _overloads_a_slot(instance: WindowsScheduling, starts: Sequence[Any]) -> Any:
    """Slot-by-slot simulation, which relies on no lemma."""
    jobs = list(zip(starts, instance.periods, strict=True))
    loads = (count(start == slot % period for start, period in jobs) for slot in range(lcm(*instance.periods)))
    return any_of(load > instance.machines for load in loads)


def _has_colliding_set(instance: WindowsScheduling, starts: Sequence[Any]) -> Any:
    def collide(i: int, j: int) -> Any:
        common = gcd(instance.periods[i], instance.periods[j])
        return starts[i] % common == starts[j] % common

    sets = combinations(range(len(starts)), instance.machines + 1)
    return any_of(all_of(collide(i, j) for i, j in combinations(jobs, 2)) for jobs in sets)


def _migrating(size: int) -> Iterator[WindowsScheduling]:
    """All `size` periods among 1, 2, 3, 4, 6, 10 and 15, in sorted order only, on 1 to 3 machines with migration."""
    lists = combinations_with_replacement((1, 2, 3, 4, 6, 10, 15), size)
    return (WindowsScheduling(periods, machines, migration=True) for periods in lists for machines in (1, 2, 3))


def _against_simulation(size: int) -> Lemma:
    @lemma(instance=InstanceOf(WindowsScheduling, max_size=size, instances=_migrating), starts=CandidateOf("instance"))
    def agrees_with_simulation(instance: WindowsScheduling, starts: Sequence[Any]) -> Any:
        """Simulation finds an overloaded slot exactly if m + 1 jobs collide pairwise"""
        return _overloads_a_slot(instance, starts) == _has_colliding_set(instance, starts)

    return agrees_with_simulation


def _simulated(deep: bool) -> Outcome:
    return check_lemma(_against_simulation(5 if deep else 4), step_timeout=60)


claim = Claim(
    "lemma-26",
    "With migration, a schedule on m machines is infeasible exactly if some m + 1 jobs collide pairwise.",
    depends_on=["lemma-15"],
    published=[proof(colliding_jobs_meet), proof(meeting_jobs_collide), Check(_simulated, corroborates=True)],
    expected="proved",
)
