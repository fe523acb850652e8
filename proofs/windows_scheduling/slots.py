"""Counting a schedule's slots, for any number of jobs. `job[t]` runs in slot t; a number past the jobs is an idle slot.

Job j has the period `p[j]`, which goes `q[j]` times into the length of a round.
"""

from typing import Any

from certify import Proof, SequenceOf, Whole, all_of, if_then_else, implies, lemma, recurrence

COUNT, POSITIVE = Whole(0, tested_up_to=3), Whole(1, tested_up_to=2)
SCHEDULE, PER_JOB = SequenceOf(Whole(0, tested_up_to=2), 2), SequenceOf(POSITIVE, 2)
JOBS: dict[str, Any] = {"n": COUNT, "job": SCHEDULE, "p": PER_JOB, "q": PER_JOB, "length": POSITIVE}


@recurrence(start=0)
def runs(previous: int, i: int, job: Any, first: int, j: int) -> Any:
    """How often job j runs in so many slots from the `first`."""
    return previous + (job[first + i] == j)


@recurrence(start=0)
def busy(previous: int, i: int, job: Any, first: int, n: int) -> Any:
    return previous + (job[first + i] < n)


@recurrence(start=0)
def demand(previous: int, j: int, q: Any) -> Any:
    """The density, times the length of a round."""
    return previous + q[j]


@recurrence(start=True)
def is_in_time(previous: bool, k: int, job: Any, first: int, j: int, period: int) -> Any:
    return all_of((previous, runs(period, job, first + k * period, j) >= 1))


@recurrence(start=True)
def all_in_time(previous: bool, j: int, job: Any, first: int, p: Any, q: Any, length: int) -> Any:
    """What a pinwheel schedule does in the round from any `first` slot: each job runs in each of its windows."""
    return all_of((previous, p[j] * q[j] == length, is_in_time(q[j], job, first, j, p[j])))


@recurrence(start=True)
def runs_only_at(previous: bool, i: int, job: Any, first: int, j: int, start: int) -> Any:
    return all_of((previous, (job[first + i] == j) == (i == start)))


@recurrence(start=True)
def is_exact(previous: bool, k: int, job: Any, j: int, period: int, start: int) -> Any:
    return all_of((previous, runs_only_at(period, job, k * period, j, start)))


@recurrence(start=True)
def all_exact(previous: bool, j: int, job: Any, p: Any, q: Any, length: int, starts: Any) -> Any:
    return all_of((previous, p[j] * q[j] == length, starts[j] < p[j], is_exact(q[j], job, j, p[j], starts[j])))


@lemma(m=COUNT, k=COUNT, job=SCHEDULE, first=Whole(), j=Whole())
def runs_add_up(m: int, k: int, job: Any, first: int, j: int) -> Any:
    return runs(m + k, job, first, j) == runs(m, job, first, j) + runs(k, job, first + m, j)


@runs_add_up.proof
def _runs_add_up(proof: Proof) -> None:
    proof.induct("k")


@lemma(m=COUNT, job=SCHEDULE, first=Whole(), n=Whole(0))
def busy_adds_up(m: int, job: Any, first: int, n: int) -> Any:
    one_more = busy(m, job, first, n + 1) == busy(m, job, first, n) + runs(m, job, first, n)
    return all_of((one_more, busy(m, job, first, 0) == 0, busy(m, job, first, n) <= m))


@busy_adds_up.proof
def _busy_adds_up(proof: Proof) -> None:
    proof.induct("m")


@lemma(
    k=POSITIVE,
    job=SCHEDULE,
    first=Whole(),
    j=Whole(),
    period=POSITIVE,
    given=lambda k, job, first, j, period: is_in_time(k, job, first, j, period),
)
def each_window_counts(k: int, job: Any, first: int, j: int, period: int) -> Any:
    early = runs(period, job, first, j) - 1
    return all_of((early >= 0, runs(k * period, job, first, j) >= k + early))


@each_window_counts.proof
def _each_window_counts(proof: Proof, k: int, job: Any, first: int, j: int, period: int) -> None:
    proof.induct("k")
    proof.have((k - 1) * period >= 0)
    proof.use(runs_add_up, (k - 1) * period, period, job, first, j)
    proof.have(implies(k == 1, runs(period, job, first, j) >= 1))


def _in_time(n: int, job: Any, first: int, p: Any, q: Any, length: int) -> Any:
    return all_in_time(n, job, first, p, q, length)


@lemma(**JOBS, first=Whole(), j=Whole(0), given=_in_time)
def early_runs_cost_slots(n: int, job: Any, first: int, p: Any, q: Any, length: int, j: int) -> Any:
    early = if_then_else(j < n, runs(p[j], job, first, j) - 1, 0)
    return all_of((early >= 0, busy(length, job, first, n) >= demand(n, q) + early))


@early_runs_cost_slots.proof
def _early_runs_cost_slots(proof: Proof, n: int, job: Any, first: int, p: Any, q: Any, length: int) -> None:
    proof.induct("n")
    proof.use(busy_adds_up, length, job, first, if_then_else(n == 0, 0, n - 1))
    proof.use(each_window_counts, q[n - 1], job, first, n - 1, p[n - 1])


@lemma(**JOBS, first=Whole(), given=_in_time)
def density_is_at_most_one(n: int, q: Any, length: int) -> Any:
    """Any number of jobs that have a pinwheel schedule have a density of at most 1"""
    return demand(n, q) <= length


@density_is_at_most_one.proof
def _density_is_at_most_one(proof: Proof, n: int, job: Any, first: int, p: Any, q: Any, length: int) -> None:
    proof.use(early_runs_cost_slots, n, job, p, q, length, first, n)
    proof.use(busy_adds_up, length, job, first, n)


def _dense_and_in_time(n: int, job: Any, p: Any, q: Any, length: int, t: int, j: int) -> Any:
    return all_of((j < n, demand(n, q) == length, *(all_in_time(n, job, first, p, q, length) for first in (t, t + 1))))


@lemma(**JOBS, t=Whole(), j=Whole(0), given=_dense_and_in_time)
def dense_schedules_are_exact(job: Any, p: Any, t: int, j: int) -> Any:
    """At density 1, with any number of jobs, each runs in a slot exactly if it runs a period later"""
    return (job[t] == j) == (job[t + p[j]] == j)


@dense_schedules_are_exact.proof
def _dense_schedules_are_exact(proof: Proof, n: int, job: Any, p: Any, q: Any, length: int, t: int, j: int) -> None:
    for first in (t, t + 1):
        proof.use(early_runs_cost_slots, n, job, p, q, length, first, j)
        proof.use(busy_adds_up, length, job, first, n)
        proof.have(runs(p[j], job, first, j) == 1)
    proof.use(runs_add_up, 1, p[j], job, t, j)
    proof.have(runs(0, job, t, j) == 0)


@lemma(
    m=COUNT,
    job=SCHEDULE,
    first=Whole(),
    j=Whole(),
    start=Whole(0),
    given=lambda m, job, first, j, start: runs_only_at(m, job, first, j, start),
)
def runs_once(m: int, job: Any, first: int, j: int, start: int) -> Any:
    return runs(m, job, first, j) == if_then_else(start < m, 1, 0)


@runs_once.proof
def _runs_once(proof: Proof) -> None:
    proof.induct("m")


@lemma(
    k=COUNT,
    job=SCHEDULE,
    j=Whole(),
    period=POSITIVE,
    start=Whole(0),
    given=lambda k, job, j, period, start: all_of((start < period, is_exact(k, job, j, period, start))),
)
def runs_once_a_period(k: int, job: Any, j: int, period: int) -> Any:
    return runs(k * period, job, 0, j) == k


@runs_once_a_period.proof
def _runs_once_a_period(proof: Proof, k: int, job: Any, j: int, period: int, start: int) -> None:
    proof.induct("k")
    proof.have(implies(k >= 1, (k - 1) * period >= 0))
    proof.use(runs_add_up, (k - 1) * period, period, job, 0, j)
    proof.use(runs_once, period, job, (k - 1) * period, j, start)


@lemma(**JOBS, starts=SCHEDULE, given=lambda n, job, p, q, length, starts: all_exact(n, job, p, q, length, starts))
def exact_schedules_meet_the_demand(n: int, job: Any, q: Any, length: int) -> Any:
    return busy(length, job, 0, n) == demand(n, q)


@exact_schedules_meet_the_demand.proof
def _exact_schedules_meet_the_demand(proof: Proof, n: int, job: Any, p: Any, q: Any, length: int, starts: Any) -> None:
    proof.induct("n")
    proof.use(busy_adds_up, length, job, 0, if_then_else(n == 0, 0, n - 1))
    proof.use(runs_once_a_period, q[n - 1], job, n - 1, p[n - 1], starts[n - 1])
