"""Theorem 12 over any true factorization. `f` is a relative prime vector, and `a` and `b` are two jobs' symbols.

A symbol is 1 at the factors that make up its job's period. Of equal factors, it has the first few.
"""

from typing import Any

from certify import Proof, SequenceOf, Whole, all_of, any_of, if_then_else, implies, lemma, recurrence
from proofs.windows_scheduling.arithmetic import (
    bezout,
    cancels,
    combination_shows_coprime,
    divides,
    divisor_is_no_larger,
    exactly,
    gcd,
    gcd_divides,
    leaves_no_remainder,
    product_is_coprime,
    product_is_positive,
)
from proofs.windows_scheduling.lemma_09 import (
    FACTORS,
    copies,
    equal_or_coprime,
    is_relative_prime,
    one_more_factor,
    product_splits,
)

SYMBOL = SequenceOf(Whole(0, 1), 2)
PAIR: dict[str, Any] = {"d": Whole(0, tested_up_to=4), "f": FACTORS, "a": SYMBOL, "b": SYMBOL}


@recurrence(start=1)
def period(previous: int, i: int, f: Any, a: Any) -> Any:
    return if_then_else(a[i] == 1, previous * f[i], previous)


@recurrence(start=1)
def shared(previous: int, i: int, f: Any, a: Any, b: Any, but: int) -> Any:
    """The product of the factors that both symbols have, less those that equal `but`."""
    return if_then_else(all_of((a[i] == 1, b[i] == 1, f[i] != but)), previous * f[i], previous)


@recurrence(start=1)
def only(previous: int, i: int, f: Any, a: Any, b: Any) -> Any:
    return if_then_else(all_of((a[i] == 1, b[i] == 0)), previous * f[i], previous)


@recurrence(start=True)
def has_all(previous: bool, i: int, f: Any, a: Any, v: int) -> Any:
    return all_of((previous, any_of((f[i] != v, a[i] == 1))))


@recurrence(start=True)
def is_symbol(previous: bool, i: int, f: Any, a: Any) -> Any:
    return all_of((previous, implies(a[i] == 1, has_all(i, f, a, f[i]))))


@recurrence(start=True)
def codes_agree(previous: bool, i: int, f: Any, a: Any, b: Any, x: int, y: int) -> Any:
    """On each shared attribute, the start times x and y have the same entry of the residue vector."""
    place = copies(i, f, f[i])
    return all_of(
        (previous, implies(all_of((a[i] == 1, b[i] == 1)), exactly(x, place) % f[i] == exactly(y, place) % f[i]))
    )


def _are_symbols(d: int, f: Any, a: Any, b: Any) -> Any:
    return all_of((is_relative_prime(d, f), is_symbol(d, f, a), is_symbol(d, f, b)))


@lemma(x=Whole(1), y=Whole(1), given=lambda x, y: gcd(x, y) == 1)
def coprime_both_ways(x: int, y: int) -> Any:
    return gcd(y, x) == 1


@coprime_both_ways.proof
def _coprime_both_ways(proof: Proof, x: int, y: int) -> None:
    by = proof.use(bezout, x, y)
    proof.use(combination_shows_coprime, y, x, by["v"], by["u"])


@lemma(s=Whole(1), x=Whole(1), y=Whole(1), given=lambda x, y: gcd(x, y) == 1)
def gcd_of_multiples(s: int, x: int, y: int) -> Any:
    return gcd(s * x, s * y) == s


@gcd_of_multiples.proof
def _gcd_of_multiples(proof: Proof, s: int, x: int, y: int) -> None:
    common = gcd(s * x, s * y)
    for factor in (x, y):
        proof.use(product_is_positive, s, factor)
    small, large = proof.use(bezout, x, y), proof.use(bezout, s * x, s * y)
    proof.use(gcd_divides, s * x, s * y)
    proof.have(s == s * x * small["u"] + s * y * small["v"])
    times = s * x // common * small["u"] + s * y // common * small["v"]
    proof.have(s == common * times)
    proof.use(divisor_is_no_larger, s, common, times)
    proof.use(divisor_is_no_larger, common, s, x * large["u"] + y * large["v"])


@lemma(**PAIR)
def period_splits(d: int, f: Any, a: Any, b: Any) -> Any:
    both, own = shared(d, f, a, b, 0), only(d, f, a, b)
    return all_of((both >= 1, own >= 1, both == shared(d, f, b, a, 0), period(d, f, a) == both * own))


@period_splits.proof
def _period_splits(proof: Proof, d: int, f: Any, a: Any, b: Any) -> None:
    proof.induct("d")
    proof.use(product_is_positive, shared(d - 1, f, a, b, 0), f[d - 1])
    proof.use(product_is_positive, only(d - 1, f, a, b), f[d - 1])


@lemma(**PAIR, v=Whole(1), given=lambda d, f, b, v: all_of((equal_or_coprime(d, f, v), has_all(d, f, b, v))))
def own_factors_are_coprime(d: int, f: Any, a: Any, b: Any, v: int) -> Any:
    return gcd(only(d, f, a, b), v) == 1


@own_factors_are_coprime.proof
def _own_factors_are_coprime(proof: Proof, d: int, f: Any, a: Any, b: Any, v: int) -> None:
    proof.induct("d")
    proof.use(combination_shows_coprime, 1, v, 1, 0)
    proof.use(period_splits, d - 1, f, a, b)
    proof.use(product_is_coprime, only(d - 1, f, a, b), f[d - 1], v)


@lemma(**PAIR, given=_are_symbols)
def own_parts_are_coprime(d: int, f: Any, a: Any, b: Any) -> Any:
    return all_of((gcd(only(d, f, a, b), only(d, f, b, a)) == 1, gcd(only(d, f, b, a), only(d, f, a, b)) == 1))


@own_parts_are_coprime.proof
def _own_parts_are_coprime(proof: Proof, d: int, f: Any, a: Any, b: Any) -> None:
    last = f[d - 1]
    proof.induct("d")
    for first, second in ((a, b), (b, a)):
        mine, theirs = only(d - 1, f, first, second), only(d - 1, f, second, first)
        proof.use(combination_shows_coprime, only(d, f, first, second), only(d, f, second, first), 1, 0)
        proof.use(period_splits, d - 1, f, first, second)
        proof.use(own_factors_are_coprime, d - 1, f, second, first, last)
        proof.use(coprime_both_ways, theirs, last)
        proof.use(product_is_coprime, mine, last, theirs)
        proof.use(product_is_positive, mine, last)
        proof.use(coprime_both_ways, mine * last, theirs)


@lemma(
    **PAIR,
    v=Whole(1),
    given=lambda d, f, a, b, v: all_of((equal_or_coprime(d, f, v), has_all(d, f, a, v), has_all(d, f, b, v))),
)
def shared_part_splits(d: int, f: Any, a: Any, b: Any, v: int) -> Any:
    rest = shared(d, f, a, b, v)
    return all_of((rest >= 1, gcd(rest, v) == 1, shared(d, f, a, b, 0) == copies(d, f, v) * rest))


@shared_part_splits.proof
def _shared_part_splits(proof: Proof, d: int, f: Any, a: Any, b: Any, v: int) -> None:
    proof.induct("d")
    proof.use(combination_shows_coprime, 1, v, 1, 0)
    proof.use(product_is_positive, shared(d - 1, f, a, b, v), f[d - 1])
    proof.use(product_is_coprime, shared(d - 1, f, a, b, v), f[d - 1], v)


@lemma(
    x=Whole(),
    y=Whole(),
    p=Whole(1),
    q=Whole(1),
    v=Whole(1),
    m=Whole(1),
    given=lambda p, q, v, m: all_of((gcd(q, v) == 1, m == p * q)),
)
def one_more_digit(x: int, y: int, p: int, v: int, m: int) -> Any:
    return all_of((divides(m, x - y), exactly(x, p) % v == exactly(y, p) % v)) == divides(m * v, x - y)


@one_more_digit.proof
def _one_more_digit(proof: Proof, x: int, y: int, p: int, q: int, v: int, m: int) -> None:
    proof.use(one_more_factor, x, y, p, q, v)
    proof.use(product_is_positive, m, v)
    proof.have(all_of((exactly(x, p) == x // p, exactly(y, p) == y // p)))
    proof.use(leaves_no_remainder, x - y, m, p * q)
    proof.use(leaves_no_remainder, x - y, m * v, p * q * v)


@lemma(**PAIR, x=Whole(), y=Whole(), given=_are_symbols)
def shared_digits_decide(d: int, f: Any, a: Any, b: Any, x: int, y: int) -> Any:
    return codes_agree(d, f, a, b, x, y) == divides(shared(d, f, a, b, 0), x - y)


@shared_digits_decide.proof
def _shared_digits_decide(proof: Proof, d: int, f: Any, a: Any, b: Any, x: int, y: int) -> None:
    last = f[d - 1]
    proof.induct("d")
    proof.use(cancels, x - y, 1, x - y)
    proof.use(product_splits, d - 1, f, last)
    proof.use(period_splits, d - 1, f, a, b)
    proof.use(shared_part_splits, d - 1, f, a, b, last)
    proof.use(
        one_more_digit, x, y, copies(d - 1, f, last), shared(d - 1, f, a, b, last), last, shared(d - 1, f, a, b, 0)
    )


@lemma(**PAIR, x=Whole(), y=Whole(), given=_are_symbols)
def jobs_collide_as_codes_agree(d: int, f: Any, a: Any, b: Any, x: int, y: int) -> Any:
    """Over any true factorization, start times are congruent modulo the gcd exactly if no attribute tells them apart"""
    return codes_agree(d, f, a, b, x, y) == divides(gcd(period(d, f, a), period(d, f, b)), x - y)


@jobs_collide_as_codes_agree.proof
def _jobs_collide_as_codes_agree(proof: Proof, d: int, f: Any, a: Any, b: Any, x: int, y: int) -> None:
    proof.use(period_splits, d, f, a, b)
    proof.use(period_splits, d, f, b, a)
    proof.use(own_parts_are_coprime, d, f, a, b)
    proof.use(gcd_of_multiples, shared(d, f, a, b, 0), only(d, f, a, b), only(d, f, b, a))
    proof.have(gcd(period(d, f, a), period(d, f, b)) == shared(d, f, a, b, 0))
    proof.use(shared_digits_decide, d, f, a, b, x, y)
