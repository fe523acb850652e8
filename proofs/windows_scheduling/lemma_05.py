"""Lemma 5: a residue can be rebuilt from its base-m digits."""

from typing import Any

from certify import Claim, Proof, Whole, lemma, recurrence
from proofs.windows_scheduling.arithmetic import next_digit, product_is_positive


@recurrence(start=1)
def power(previous: int, i: int, m: int) -> int:
    return previous * m


@recurrence(start=0)
def digit_sum(previous: int, i: int, x: int, m: int) -> Any:
    return previous + x // power(i, m) % m * power(i, m)


@lemma(h=Whole(0, tested_up_to=12), m=Whole(1))
def power_is_positive(h: int, m: int) -> Any:
    return power(h, m) >= 1


@power_is_positive.proof
def _power_is_positive(proof: Proof, h: int, m: int) -> None:
    proof.induct("h")
    proof.use(product_is_positive, power(h - 1, m), m)


@lemma(x=Whole(), m=Whole(1), h=Whole(0, tested_up_to=12))
def base_m_digits(x: int, m: int, h: int) -> Any:
    """x mod m^h is the sum of its digits times their place values"""
    return x % power(h, m) == digit_sum(h, x, m)


@base_m_digits.proof
def _base_m_digits(proof: Proof, x: int, m: int, h: int) -> None:
    proof.induct("h")
    proof.use(power_is_positive, h - 1, m)
    proof.use(next_digit, x, power(h - 1, m), m)


claim = Claim(
    "lemma-5",
    "For every integer x and m, h ≥ 1, the first h digits of x in base m add up, by place value, to x mod m^h.",
    published=[base_m_digits],
    expected="proved",
)
