"""Any number of jobs meet in one slot exactly if they collide pairwise: Chinese remainders without coprimality."""

from typing import Any

from certify import Proof, SequenceOf, Whole, all_of, implies, lemma, recurrence
from proofs.windows_scheduling.arithmetic import bezout, bezout_first, cancels, divides, exactly, gcd, gcd_divides

JOBS = Whole(0, tested_up_to=4)
PERIODS, STARTS = SequenceOf(Whole(1)), SequenceOf(Whole())
_INTEGERS: dict[str, Any] = dict.fromkeys("zijkmuvxygc", Whole())


def lcm(a: int, b: int) -> Any:
    return a * exactly(b, gcd(a, b))


@recurrence(start=1)
def cycle(previous: int, i: int, p: Any) -> Any:
    return lcm(previous, p[i])


@recurrence(start=0)
def first_meeting(previous: int, i: int, p: Any, s: Any) -> Any:
    """Whole cycles of the earlier jobs are added, until job i runs too."""
    length = cycle(i, p)
    return previous + length * bezout_first(length, p[i]) * exactly(s[i] - previous, gcd(length, p[i]))


@recurrence(start=True)
def all_run(previous: bool, i: int, p: Any, s: Any, slot: int) -> Any:
    return all_of((previous, divides(p[i], slot - s[i])))


@recurrence(start=True)
def all_collide_with(previous: bool, i: int, p: Any, s: Any, period: int, start: int) -> Any:
    return all_of((previous, divides(gcd(p[i], period), start - s[i])))


@recurrence(start=True)
def collide_pairwise(previous: bool, i: int, p: Any, s: Any) -> Any:
    return all_of((previous, all_collide_with(i, p, s, p[i], s[i])))


@lemma(a=Whole(1), b=Whole(1))
def gcd_has_cofactors(a: int, b: int) -> Any:
    return all_of((gcd(a, b) >= 1, divides(gcd(a, b), a), divides(gcd(a, b), b)))


@gcd_has_cofactors.proof
def _gcd_has_cofactors(proof: Proof, a: int, b: int) -> None:
    proof.use(gcd_divides, a, b)
    for number in (a, b):
        proof.use(cancels, number, gcd(a, b), number // gcd(a, b))


@lemma(a=Whole(1), b=Whole(1))
def lcm_is_a_multiple(a: int, b: int) -> Any:
    return all_of((lcm(a, b) >= 1, lcm(a, b) == b * exactly(a, gcd(a, b))))


@lcm_is_a_multiple.proof
def _lcm_is_a_multiple(proof: Proof, a: int, b: int) -> None:
    proof.use(gcd_has_cofactors, a, b)
    proof.have(exactly(b, gcd(a, b)) >= 1)


@lemma(a=Whole(1), b=Whole(1), u=Whole(), v=Whole())
def gcd_divides_combinations(a: int, b: int, u: int, v: int) -> Any:
    return divides(gcd(a, b), a * u + b * v)


@gcd_divides_combinations.proof
def _gcd_divides_combinations(proof: Proof, a: int, b: int, u: int, v: int) -> None:
    common = gcd(a, b)
    quotient = exactly(a, common) * u + exactly(b, common) * v
    proof.use(gcd_has_cofactors, a, b)
    proof.have(a * u + b * v == common * quotient)
    proof.use(cancels, a * u + b * v, common, quotient)


def _as_combination(z: int, a: int, b: int) -> dict[str, Any]:
    times = exactly(z, gcd(a, b))
    return {name: value * times for name, value in bezout.witnesses({"a": a, "b": b}).items()}


@lemma(z=Whole(), a=Whole(1), b=Whole(1), given=lambda z, a, b: divides(gcd(a, b), z), witness=_as_combination)
def multiples_are_combinations(z: int, a: int, b: int, u: int, v: int) -> Any:
    return z == a * u + b * v


@multiples_are_combinations.proof
def _multiples_are_combinations(proof: Proof, a: int, b: int) -> None:
    proof.use(bezout, a, b)


@lemma(
    **_INTEGERS,
    given=lambda z, i, j, k, m, u, v, x, y, g, c: all_of(
        (z == g * x * i + c * j, z == g * y * k + c * m, x * u + y * v == 1)
    ),
)
def mixed_combination(z: int, i: int, j: int, k: int, m: int, u: int, v: int, x: int, y: int, g: int, c: int) -> Any:
    return z == g * x * y * (k * u + i * v) + c * (m * x * u + j * y * v)


@mixed_combination.proof
def _mixed_combination(
    proof: Proof, z: int, i: int, j: int, k: int, m: int, u: int, v: int, x: int, y: int, g: int, c: int
) -> None:
    proof.have(z == z * x * u + z * y * v)
    proof.have(z * x * u == (g * y * k + c * m) * x * u)
    proof.have(z * y * v == (g * x * i + c * j) * y * v)


@lemma(
    z=Whole(),
    a=Whole(1),
    b=Whole(1),
    c=Whole(1),
    given=lambda z, a, b, c: all_of((divides(gcd(a, c), z), divides(gcd(b, c), z))),
)
def gcd_distributes(z: int, a: int, b: int, c: int) -> Any:
    return divides(gcd(lcm(a, b), c), z)


@gcd_distributes.proof
def _gcd_distributes(proof: Proof, z: int, a: int, b: int, c: int) -> None:
    g = gcd(a, b)
    x, y = exactly(a, g), exactly(b, g)
    proof.use(gcd_has_cofactors, a, b)
    u, v = proof.use(bezout, a, b).values()
    proof.have(g * (x * u + y * v) == g)
    proof.have(x * u + y * v == 1)
    i, j = proof.use(multiples_are_combinations, z, a, c).values()
    k, m = proof.use(multiples_are_combinations, z, b, c).values()
    proof.use(mixed_combination, z, i, j, k, m, u, v, x, y, g, c)
    proof.use(lcm_is_a_multiple, a, b)
    proof.have(z == lcm(a, b) * (k * u + i * v) + c * (m * x * u + j * y * v))
    proof.use(gcd_divides_combinations, lcm(a, b), c, k * u + i * v, m * x * u + j * y * v)


@lemma(n=JOBS, p=PERIODS)
def cycle_is_positive(n: int, p: Any) -> Any:
    return cycle(n, p) >= 1


@cycle_is_positive.proof
def _cycle_is_positive(proof: Proof, n: int, p: Any) -> None:
    proof.induct("n")
    proof.use(lcm_is_a_multiple, cycle(n - 1, p), p[n - 1])


@lemma(d=Whole(1), x=Whole(), y=Whole(), k=Whole(), given=lambda d, x, y, k: all_of((divides(d, x), y == x + d * k)))
def multiple_is_added(d: int, y: int) -> Any:
    return divides(d, y)


@multiple_is_added.proof
def _multiple_is_added(proof: Proof, d: int, x: int, y: int, k: int) -> None:
    proof.use(cancels, y, d, exactly(x, d) + k)


@lemma(n=JOBS, p=PERIODS, s=STARTS, slot=Whole(), k=Whole(), given=lambda n, p, s, slot: all_run(n, p, s, slot))
def meetings_repeat(n: int, p: Any, s: Any, slot: int, k: int) -> Any:
    return all_run(n, p, s, slot + cycle(n, p) * k)


@meetings_repeat.proof
def _meetings_repeat(proof: Proof, n: int, p: Any, s: Any, slot: int, k: int) -> None:
    length, period, start = cycle(n - 1, p), p[n - 1], s[n - 1]
    common = gcd(length, period)
    proof.use(cycle_is_positive, n - 1, p)
    proof.use(lcm_is_a_multiple, length, period)
    proof.induct("n", k=exactly(period, common) * k)
    later = slot + cycle(n, p) * k
    proof.have(implies(n >= 1, later == slot + length * (exactly(period, common) * k)))
    proof.have(implies(n >= 1, later - start == slot - start + period * (exactly(length, common) * k)))
    proof.use(multiple_is_added, period, slot - start, later - start, exactly(length, common) * k)


@lemma(p=Whole(1), q=Whole(1), x=Whole(), y=Whole(), given=lambda p, x: divides(p, x))
def shift_by_a_period(p: int, q: int, x: int, y: int) -> Any:
    return divides(gcd(p, q), y) == divides(gcd(p, q), y - x)


@shift_by_a_period.proof
def _shift_by_a_period(proof: Proof, p: int, q: int, x: int, y: int) -> None:
    common = gcd(p, q)
    times = exactly(p, common) * exactly(x, p)
    proof.use(gcd_has_cofactors, p, q)
    proof.have(x == common * times)
    proof.use(multiple_is_added, common, y, y - x, -times)
    proof.use(multiple_is_added, common, y - x, y, times)


@lemma(
    n=JOBS,
    p=PERIODS,
    s=STARTS,
    slot=Whole(),
    period=Whole(1),
    start=Whole(),
    given=lambda n, p, s, slot, period, start: all_of(
        (all_run(n, p, s, slot), all_collide_with(n, p, s, period, start))
    ),
)
def collides_with_the_meetings(n: int, p: Any, slot: int, period: int, start: int) -> Any:
    return divides(gcd(cycle(n, p), period), start - slot)


@collides_with_the_meetings.proof
def _collides_with_the_meetings(proof: Proof, n: int, p: Any, s: Any, slot: int, period: int, start: int) -> None:
    proof.induct("n")
    proof.use(gcd_divides_combinations, 1, period, start - slot, 0)
    proof.use(cycle_is_positive, n - 1, p)
    proof.use(shift_by_a_period, p[n - 1], period, slot - s[n - 1], start - s[n - 1])
    proof.use(gcd_distributes, start - slot, cycle(n - 1, p), p[n - 1], period)


@lemma(
    n=JOBS,
    p=PERIODS,
    s=STARTS,
    given=lambda n, p, s: collide_pairwise(n, p, s),
    witness=lambda n, p, s: {"slot": first_meeting(n, p, s)},
)
def colliding_jobs_meet(n: int, p: Any, s: Any, slot: int) -> Any:
    """Any number of jobs that collide pairwise all run in some one slot"""
    return all_run(n, p, s, slot)


@colliding_jobs_meet.proof
def _colliding_jobs_meet(proof: Proof, n: int, p: Any, s: Any) -> None:
    length, period, start = cycle(n - 1, p), p[n - 1], s[n - 1]
    slot = proof.induct("n")["slot"]
    proof.use(cycle_is_positive, n - 1, p)
    proof.use(collides_with_the_meetings, n - 1, p, s, slot, period, start)
    u, v = proof.use(multiples_are_combinations, start - slot, length, period).values()
    proof.have(implies(n >= 1, first_meeting(n, p, s) == slot + length * u))
    proof.use(meetings_repeat, n - 1, p, s, slot, u)
    proof.use(cancels, first_meeting(n, p, s) - start, period, -v)


@lemma(
    n=JOBS,
    p=PERIODS,
    s=STARTS,
    slot=Whole(),
    period=Whole(1),
    start=Whole(),
    given=lambda n, p, s, slot, period, start: all_of((all_run(n, p, s, slot), divides(period, slot - start))),
)
def newcomer_collides(n: int, p: Any, s: Any, period: int, start: int) -> Any:
    return all_collide_with(n, p, s, period, start)


@newcomer_collides.proof
def _newcomer_collides(proof: Proof, n: int, p: Any, s: Any, slot: int, period: int, start: int) -> None:
    u, v = exactly(slot - s[n - 1], p[n - 1]), -exactly(slot - start, period)
    proof.induct("n")
    proof.have(implies(n >= 1, start - s[n - 1] == p[n - 1] * u + period * v))
    proof.use(gcd_divides_combinations, p[n - 1], period, u, v)


@lemma(n=JOBS, p=PERIODS, s=STARTS, slot=Whole(), given=lambda n, p, s, slot: all_run(n, p, s, slot))
def meeting_jobs_collide(n: int, p: Any, s: Any) -> Any:
    """Any number of jobs that all run in one slot collide pairwise"""
    return collide_pairwise(n, p, s)


@meeting_jobs_collide.proof
def _meeting_jobs_collide(proof: Proof, n: int, p: Any, s: Any, slot: int) -> None:
    proof.induct("n")
    proof.use(newcomer_collides, n - 1, p, s, slot, p[n - 1], s[n - 1])
