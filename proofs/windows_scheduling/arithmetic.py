"""The arithmetic under Lemmas 5, 9 and 15. All is proved, apart from two textbook facts about the gcd."""

import math
from typing import Any

from certify import Proof, Whole, all_of, lemma, opaque


@opaque
def gcd(a: int, b: int) -> int:
    return math.gcd(a, b)


@opaque
def bezout_first(a: int, b: int) -> int:
    common = math.gcd(a, b)
    return pow(a // common, -1, b // common) if a > 0 and b > 0 else 0


@opaque
def bezout_second(a: int, b: int) -> int:
    return (math.gcd(a, b) - a * int(bezout_first(a, b))) // b if b else 0


@lemma(a=Whole(1), b=Whole(1), assumed="the gcd is a common divisor")
def gcd_divides(a: int, b: int) -> Any:
    return all_of((gcd(a, b) >= 1, a % gcd(a, b) == 0, b % gcd(a, b) == 0))


@lemma(
    a=Whole(1),
    b=Whole(1),
    assumed="Bézout's identity",
    witness=lambda a, b: {"u": bezout_first(a, b), "v": bezout_second(a, b)},
)
def bezout(a: int, b: int, u: int, v: int) -> Any:
    return a * u + b * v == gcd(a, b)


@lemma(a=Whole(), b=Whole(1), q=Whole(), r=Whole(0), given=lambda a, b, q, r: all_of((r < b, a == b * q + r)))
def division_is_unique(a: int, b: int, q: int, r: int) -> Any:
    return all_of((a // b == q, a % b == r))


@lemma(a=Whole(1), b=Whole(1))
def product_is_positive(a: int, b: int) -> Any:
    return a * b >= 1


@lemma(x=Whole(), y=Whole(), n=Whole(1))
def congruence(x: int, y: int, n: int) -> Any:
    return (x % n == y % n) == ((x - y) % n == 0)


@congruence.proof
def _congruence(proof: Proof, x: int, y: int, n: int) -> None:
    proof.use(division_is_unique, x - y, n, x // n - y // n, 0)
    proof.use(division_is_unique, x, n, y // n + (x - y) // n, y % n)


@lemma(x=Whole(), p=Whole(1), m=Whole(1))
def next_digit(x: int, p: int, m: int) -> Any:
    return x % (p * m) == x % p + x // p % m * p


@next_digit.proof
def _next_digit(proof: Proof, x: int, p: int, m: int) -> None:
    rest = x % p + x // p % m * p
    proof.have(x // p % m * p <= (m - 1) * p)
    proof.have(all_of((rest >= 0, rest < p * m)))
    proof.have(x == p * m * (x // p // m) + rest)
    proof.use(division_is_unique, x, p * m, x // p // m, rest)


@lemma(z=Whole(), a=Whole(1), b=Whole(1), given=lambda z, a, b: z % (a * b) == 0)
def factor_divides(z: int, a: int, b: int) -> Any:
    return z % a == 0


@factor_divides.proof
def _factor_divides(proof: Proof, z: int, a: int, b: int) -> None:
    proof.use(product_is_positive, a, b)
    proof.use(division_is_unique, z, a, b * (z // (a * b)), 0)


@lemma(a=Whole(1), b=Whole(1), u=Whole(), v=Whole(), given=lambda a, b, u, v: a * u + b * v == 1)
def combination_shows_coprime(a: int, b: int) -> Any:
    return gcd(a, b) == 1


@combination_shows_coprime.proof
def _combination_shows_coprime(proof: Proof, a: int, b: int, u: int, v: int) -> None:
    common = gcd(a, b)
    proof.use(gcd_divides, a, b)
    proof.have(common * (a // common * u + b // common * v) == 1)
    proof.use(division_is_unique, 1, common, a // common * u + b // common * v, 0)


@lemma(a=Whole(1), b=Whole(1), c=Whole(1), given=lambda a, b, c: all_of((gcd(a, c) == 1, gcd(b, c) == 1)))
def product_is_coprime(a: int, b: int, c: int) -> Any:
    return gcd(a * b, c) == 1


@product_is_coprime.proof
def _product_is_coprime(proof: Proof, a: int, b: int, c: int) -> None:
    first, second = proof.use(bezout, a, c), proof.use(bezout, b, c)
    u, v = first["u"] * second["u"], first["v"] + a * first["u"] * second["v"]
    proof.have(a * b * u + c * v == 1)
    proof.use(product_is_positive, a, b)
    proof.use(combination_shows_coprime, a * b, c, u, v)


@lemma(
    z=Whole(),
    p=Whole(1),
    q=Whole(1),
    r=Whole(1),
    given=lambda z, p, q, r: all_of((gcd(q, r) == 1, z % (p * q) == 0, z % (p * r) == 0)),
)
def coprime_multiples(z: int, p: int, q: int, r: int) -> Any:
    return z % (p * q * r) == 0


@coprime_multiples.proof
def _coprime_multiples(proof: Proof, z: int, p: int, q: int, r: int) -> None:
    by = proof.use(bezout, q, r)
    for a, b in ((p, q), (p, r), (p * q, r)):
        proof.use(product_is_positive, a, b)
    proof.have(all_of((z == p * q * (z // (p * q)), z == p * r * (z // (p * r)), q * by["u"] + r * by["v"] == 1)))
    quotient = z // (p * r) * by["u"] + z // (p * q) * by["v"]
    proof.have(z == p * q * r * quotient)
    proof.use(division_is_unique, z, p * q * r, quotient, 0)
