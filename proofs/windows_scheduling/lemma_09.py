"""Lemma 9: a residue vector determines the residue modulo the product of its factors."""

from typing import Any

from certify import Check, Claim, Proof, SequenceOf, Whole, all_of, any_of, if_then_else, implies, lemma, recurrence
from proofs.windows_scheduling.arithmetic import (
    combination_shows_coprime,
    congruence,
    coprime_multiples,
    division_is_unique,
    factor_divides,
    gcd,
    next_digit,
    product_is_coprime,
    product_is_positive,
)

FACTORS = SequenceOf(Whole(1))
LENGTH = Whole(0, tested_up_to=6)


@recurrence(start=1)
def whole_product(previous: int, i: int, f: Any) -> Any:
    return previous * f[i]


@recurrence(start=1)
def copies(previous: int, i: int, f: Any, v: int) -> Any:
    """The product of the entries so far that equal v. For a sorted vector, it is Definition 7's f_i^h."""
    return if_then_else(f[i] == v, previous * v, previous)


@recurrence(start=1)
def others(previous: int, i: int, f: Any, v: int) -> Any:
    return if_then_else(f[i] == v, previous, previous * f[i])


@recurrence(start=True)
def equal_or_coprime(previous: bool, i: int, f: Any, v: int) -> Any:
    return all_of((previous, any_of((f[i] == v, gcd(f[i], v) == 1))))


@recurrence(start=True)
def is_relative_prime(previous: bool, i: int, f: Any) -> Any:
    return all_of((previous, equal_or_coprime(i, f, f[i])))


@recurrence(start=True)
def same_residue_vector(previous: bool, i: int, f: Any, x: int, y: int) -> Any:
    place = copies(i, f, f[i])
    return all_of((previous, x // place % f[i] == y // place % f[i]))


@lemma(d=LENGTH, f=FACTORS, v=Whole(1))
def product_splits(d: int, f: Any, v: int) -> Any:
    return all_of(
        (copies(d, f, v) >= 1, others(d, f, v) >= 1, whole_product(d, f) == copies(d, f, v) * others(d, f, v))
    )


@product_splits.proof
def _product_splits(proof: Proof, d: int, f: Any, v: int) -> None:
    proof.induct("d")
    proof.use(product_is_positive, copies(d - 1, f, v), v)
    proof.use(product_is_positive, others(d - 1, f, v), f[d - 1])


@lemma(d=LENGTH, f=FACTORS, v=Whole(1), given=lambda d, f, v: equal_or_coprime(d, f, v))
def others_are_coprime(d: int, f: Any, v: int) -> Any:
    return gcd(others(d, f, v), v) == 1


@others_are_coprime.proof
def _others_are_coprime(proof: Proof, d: int, f: Any, v: int) -> None:
    proof.induct("d")
    proof.use(combination_shows_coprime, 1, v, 1, 0)
    proof.use(product_splits, d - 1, f, v)
    proof.use(product_is_coprime, others(d - 1, f, v), f[d - 1], v)


@lemma(x=Whole(), y=Whole(), p=Whole(1), v=Whole(1), given=lambda x, y, p: (x - y) % p == 0)
def digit_decides(x: int, y: int, p: int, v: int) -> Any:
    return (x // p % v == y // p % v) == ((x - y) % (p * v) == 0)


@digit_decides.proof
def _digit_decides(proof: Proof, x: int, y: int, p: int, v: int) -> None:
    proof.use(product_is_positive, p, v)
    proof.use(congruence, x, y, p)
    proof.use(congruence, x, y, p * v)
    proof.use(next_digit, x, p, v)
    proof.use(next_digit, y, p, v)


@lemma(x=Whole(), y=Whole(), p=Whole(1), q=Whole(1), v=Whole(1), given=lambda q, v: gcd(q, v) == 1)
def one_more_factor(x: int, y: int, p: int, q: int, v: int) -> Any:
    return all_of(((x - y) % (p * q) == 0, x // p % v == y // p % v)) == ((x - y) % (p * q * v) == 0)


@one_more_factor.proof
def _one_more_factor(proof: Proof, x: int, y: int, p: int, q: int, v: int) -> None:
    proof.use(product_is_positive, p, q)
    proof.use(product_is_positive, p, v)
    proof.use(digit_decides, x, y, p, v)
    proof.use(coprime_multiples, x - y, p, q, v)
    for a, b in ((p, q), (p * q, v), (p * v, q)):
        proof.use(factor_divides, x - y, a, b)


@lemma(d=LENGTH, f=FACTORS, x=Whole(), y=Whole(), given=lambda d, f: is_relative_prime(d, f))
def residue_vector_is_unique(d: int, f: Any, x: int, y: int) -> Any:
    """Two integers have the same residue vector exactly if they are congruent modulo the product"""
    return same_residue_vector(d, f, x, y) == ((x - y) % whole_product(d, f) == 0)


@residue_vector_is_unique.proof
def _residue_vector_is_unique(proof: Proof, d: int, f: Any, x: int, y: int) -> None:
    last = f[d - 1]
    proof.induct("d")
    proof.use(product_splits, d - 1, f, last)
    proof.use(others_are_coprime, d - 1, f, last)
    own, rest = copies(d - 1, f, last), others(d - 1, f, last)
    proof.use(one_more_factor, x, y, own, rest, last)
    proof.use(division_is_unique, x - y, 1, x - y, 0)
    proof.have(
        implies(d >= 1, all_of((whole_product(d - 1, f) == own * rest, whole_product(d, f) == own * rest * last)))
    )


claim = Claim(
    "lemma-9",
    "Over a relative prime vector of any length, two integers have the same residue vector exactly if they are "
    "congruent modulo the vector's product.",
    depends_on=["bezout", "lemma-5"],
    published=[Check(residue_vector_is_unique, options={"bound": 3}, deep={"bound": 4})],
    expected="proved",
)
