"""Lemma 15: when two jobs collide."""

from typing import Any

from certify import Claim, Proof, Whole, lemma
from proofs.windows_scheduling.arithmetic import (
    bezout,
    bezout_first,
    bezout_second,
    congruence,
    division_is_unique,
    gcd,
    gcd_divides,
)


@lemma(p=Whole(1), q=Whole(1), slot=Whole(), i=Whole(), j=Whole())
def colliding_jobs_are_congruent(p: int, q: int, slot: int, i: int, j: int) -> Any:
    """Jobs that reach one slot, after i and j periods, have start times congruent modulo the gcd"""
    return (slot - i * p) % gcd(p, q) == (slot - j * q) % gcd(p, q)


@colliding_jobs_are_congruent.proof
def _colliding_jobs_are_congruent(proof: Proof, p: int, q: int, slot: int, i: int, j: int) -> None:
    common, s, t = gcd(p, q), slot - i * p, slot - j * q
    proof.use(gcd_divides, p, q)
    quotient = j * (q // common) - i * (p // common)
    proof.have(s - t == common * quotient)
    proof.use(division_is_unique, s - t, common, quotient, 0)
    proof.use(congruence, s, t, common)


def _meeting(p: int, q: int, s: int, t: int) -> dict[str, Any]:
    steps = (t - s) // gcd(p, q)
    return {"i": steps * bezout_first(p, q), "j": -steps * bezout_second(p, q)}


@lemma(
    p=Whole(1),
    q=Whole(1),
    s=Whole(),
    t=Whole(),
    given=lambda p, q, s, t: s % gcd(p, q) == t % gcd(p, q),
    witness=_meeting,
)
def congruent_jobs_collide(p: int, q: int, s: int, t: int, i: int, j: int) -> Any:
    """Jobs with start times congruent modulo the gcd reach one slot, after some i and j periods"""
    return s + i * p == t + j * q


@congruent_jobs_collide.proof
def _congruent_jobs_collide(proof: Proof, p: int, q: int, s: int, t: int) -> None:
    proof.use(gcd_divides, p, q)
    proof.use(congruence, t, s, gcd(p, q))
    proof.have(t - s == gcd(p, q) * ((t - s) // gcd(p, q)))
    proof.use(bezout, p, q)


claim = Claim(
    "lemma-15",
    "Two unit jobs with exact periods collide exactly if their start times are congruent modulo the gcd "
    "of the periods.",
    depends_on=["bezout"],
    published=[colliding_jobs_are_congruent, congruent_jobs_collide],
    expected="proved",
)
