"""Lemma 26: when a schedule with migration is infeasible."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from math import gcd, lcm
from typing import Any

from certify import CandidateOf, Check, Claim, InstanceOf, Outcome, Whole, all_of, any_of, check_lemma, count, lemma
from certify.problems import WindowsScheduling
from certify.proving.lemmas.statements import Lemma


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


@lemma(p=Whole(1), q=Whole(1), r=Whole(1), common=Whole(1), slot=Whole(), i=Whole(), j=Whole(), k=Whole())
def colliding_jobs_meet(p: int, q: int, r: int, common: int, slot: int, i: int, j: int, k: int) -> Any:
    """Three jobs collide pairwise exactly if SymPy finds a slot for all, for numbers too large to simulate"""
    from sympy.ntheory.modular import solve_congruence

    periods = tuple(int(factor) * int(common) for factor in (p, q, r))
    starts = [int(slot) + int(shift) * int(common) for shift in (i, j, k)]
    meets = solve_congruence(*zip(starts, periods, strict=True)) is not None
    return _has_colliding_set(WindowsScheduling(periods, 2, migration=True), starts) == meets


claim = Claim(
    "lemma-26",
    "With migration, a schedule on m machines is infeasible exactly if some m + 1 jobs collide pairwise.",
    depends_on=["lemma-15"],
    published=[_simulated, Check(colliding_jobs_meet, options={"bound": 1})],
    expected="verified",
)
