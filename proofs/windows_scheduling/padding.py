"""Theorem 24's padding, for any number of jobs. The n jobs are followed by r padding jobs, whose period is a round."""

from typing import Any

from certify import Proof, Whole, all_of, if_then_else, implies, lemma, recurrence
from proofs.windows_scheduling.slots import (
    COUNT,
    JOBS,
    PER_JOB,
    POSITIVE,
    SCHEDULE,
    all_exact,
    all_in_time,
    busy,
    demand,
    dense_schedules_are_exact,
    exact_schedules_meet_the_demand,
    is_exact,
    runs_only_at,
)


def idle(slots: int, job: Any, n: int) -> Any:
    return slots - busy(slots, job, 0, n)


def padded(t: int, job: Any, n: int, length: int) -> Any:
    """What runs in slot t once the idle slots of each round have gone to the padding jobs, in order."""
    slot = t % length
    return if_then_else(job[slot] < n, job[slot], n + idle(slot, job, n))


@recurrence(start=0)
def idle_slot(previous: int, i: int, job: Any, n: int, k: int) -> Any:
    """The one that has k idle slots before it."""
    return if_then_else(all_of((job[i] >= n, idle(i, job, n) == k)), i, previous)


@recurrence(start=True)
def are_padding(previous: bool, k: int, p: Any, q: Any, n: int, length: int) -> Any:
    return all_of((previous, p[n + k] == length, q[n + k] == 1))


@lemma(m=COUNT, job=SCHEDULE, n=COUNT, k=Whole(0), given=lambda m, job, n, k: k < idle(m, job, n))
def idle_slots_are_numbered(m: int, job: Any, n: int, k: int) -> Any:
    slot = idle_slot(m, job, n, k)
    return all_of((slot >= 0, slot < m, job[slot] >= n, idle(slot, job, n) == k))


@idle_slots_are_numbered.proof
def _idle_slots_are_numbered(proof: Proof) -> None:
    proof.induct("m")


@lemma(
    m=COUNT,
    job=SCHEDULE,
    first=Whole(),
    j=Whole(),
    start=COUNT,
    given=lambda m, job, first, j, start: runs_only_at(m, job, first, j, start),
)
def runs_at_its_start(m: int, job: Any, first: int, j: int, start: int) -> Any:
    return implies(start < m, job[first + start] == j)


@runs_at_its_start.proof
def _runs_at_its_start(proof: Proof) -> None:
    proof.induct("m")


def _is_exact_past(m: int, job: Any, j: int, period: int, start: int, k: int) -> Any:
    return all_of((start < period, k < m, is_exact(m, job, j, period, start)))


@lemma(m=COUNT, job=SCHEDULE, j=Whole(), period=POSITIVE, start=COUNT, k=COUNT, given=_is_exact_past)
def runs_in_each_period(job: Any, j: int, period: int, start: int, k: int) -> Any:
    return job[k * period + start] == j


@runs_in_each_period.proof
def _runs_in_each_period(proof: Proof, m: int, job: Any, j: int, period: int, start: int) -> None:
    proof.induct("m")
    proof.use(runs_at_its_start, period, job, (m - 1) * period, j, start)


def _is_a_job(n: int, job: Any, p: Any, q: Any, length: int, starts: Any, j: int) -> Any:
    return all_of((j < n, all_exact(n, job, p, q, length, starts)))


@lemma(**JOBS, starts=SCHEDULE, j=Whole(0), given=_is_a_job)
def each_job_is_exact(job: Any, p: Any, q: Any, length: int, starts: Any, j: int) -> Any:
    return all_of((p[j] * q[j] == length, starts[j] < p[j], is_exact(q[j], job, j, p[j], starts[j])))


@each_job_is_exact.proof
def _each_job_is_exact(proof: Proof) -> None:
    proof.induct("n")


def _next_turn(first: int, start: int, period: int) -> Any:
    return first + (start - first) % period


def _next_round(first: int, start: int, period: int, times: int) -> Any:
    """How many periods into its round that turn is."""
    return -((start - first) // period) - times * (_next_turn(first, start, period) // (period * times))


@lemma(first=Whole(), start=Whole(0), period=Whole(1), times=Whole(1), given=lambda start, period: start < period)
def turns_repeat_each_round(first: int, start: int, period: int, times: int) -> Any:
    k = _next_round(first, start, period, times)
    return all_of((_next_turn(first, start, period) % (period * times) == k * period + start, k >= 0, k < times))


@turns_repeat_each_round.proof
def _turns_repeat_each_round(proof: Proof, first: int, start: int, period: int, times: int) -> None:
    k, slot = _next_round(first, start, period, times), _next_turn(first, start, period) % (period * times)
    proof.have(slot == k * period + start)
    proof.have(all_of((slot >= 0, slot < period * times)))


@lemma(
    **JOBS,
    starts=SCHEDULE,
    j=Whole(0),
    first=Whole(),
    given=_is_a_job,
    witness=lambda first, starts, p, j: {"t": _next_turn(first, starts[j], p[j])},
)
def jobs_stay_in_time(n: int, job: Any, p: Any, length: int, j: int, first: int, t: int) -> Any:
    """Padding an exact schedule leaves each job a run in every window of its period"""
    return all_of((first <= t, t < first + p[j], padded(t, job, n, length) == j))


@jobs_stay_in_time.proof
def _jobs_stay_in_time(
    proof: Proof, n: int, job: Any, p: Any, q: Any, length: int, starts: Any, j: int, first: int
) -> None:
    proof.use(each_job_is_exact, n, job, p, q, length, starts, j)
    proof.use(turns_repeat_each_round, first, starts[j], p[j], q[j])
    proof.use(runs_in_each_period, q[j], job, j, p[j], starts[j], _next_round(first, starts[j], p[j], q[j]))


def _is_a_padding_job(n: int, job: Any, p: Any, q: Any, length: int, starts: Any, k: int) -> Any:
    return all_of((k < length - demand(n, q), all_exact(n, job, p, q, length, starts)))


@lemma(
    **JOBS,
    starts=SCHEDULE,
    k=Whole(0),
    first=Whole(),
    given=_is_a_padding_job,
    witness=lambda first, job, n, length, k: {"t": _next_turn(first, idle_slot(length, job, n, k), length)},
)
def padding_is_in_time(n: int, job: Any, length: int, k: int, first: int, t: int) -> Any:
    """It gives each of the r padding jobs a run in every window of a round's length"""
    return all_of((first <= t, t < first + length, padded(t, job, n, length) == n + k))


@padding_is_in_time.proof
def _padding_is_in_time(
    proof: Proof, n: int, job: Any, p: Any, q: Any, length: int, starts: Any, k: int, first: int
) -> None:
    proof.use(exact_schedules_meet_the_demand, n, job, p, q, length, starts)
    proof.use(idle_slots_are_numbered, length, job, n, k)
    proof.use(turns_repeat_each_round, first, idle_slot(length, job, n, k), length, 1)


@lemma(
    r=COUNT,
    p=PER_JOB,
    q=PER_JOB,
    n=COUNT,
    length=POSITIVE,
    given=lambda r, p, q, n, length: are_padding(r, p, q, n, length),
)
def padding_adds_its_number(r: int, q: Any, n: int) -> Any:
    return demand(n + r, q) == demand(n, q) + r


@padding_adds_its_number.proof
def _padding_adds_its_number(proof: Proof) -> None:
    proof.induct("r")


def _is_padded_and_in_time(n: int, job: Any, p: Any, q: Any, length: int, r: int, t: int, j: int) -> Any:
    in_time = (all_in_time(n + r, job, first, p, q, length) for first in (t, t + 1))
    return all_of((j < n, r == length - demand(n, q), are_padding(r, p, q, n, length), *in_time))


@lemma(**JOBS, r=COUNT, t=Whole(), j=Whole(0), given=_is_padded_and_in_time)
def padded_schedules_are_exact(job: Any, p: Any, t: int, j: int) -> Any:
    """In any pinwheel schedule of the padded jobs, each of the first n repeats with exactly its period"""
    return (job[t] == j) == (job[t + p[j]] == j)


@padded_schedules_are_exact.proof
def _padded_schedules_are_exact(
    proof: Proof, n: int, job: Any, p: Any, q: Any, length: int, r: int, t: int, j: int
) -> None:
    proof.use(padding_adds_its_number, r, p, q, n, length)
    proof.use(dense_schedules_are_exact, n + r, job, p, q, length, t, j)
