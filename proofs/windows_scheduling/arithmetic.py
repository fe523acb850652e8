"""The arithmetic under the paper's lemmas, from Euclid's algorithm on."""

from typing import Any

from certify import Claim, Proof, Whole, all_of, descent, if_then_else, implies, lemma


@descent(start=0)
def euclid(b: int, a: int) -> Any:
    return if_then_else(a % b == 0, b, euclid(a % b, b))


def gcd(a: int, b: int) -> Any:
    return euclid(b, a)


def exactly(a: int, b: int) -> Any:
    """a / b for a positive b, in a form that is defined for any."""
    return a // if_then_else(b == 0, 1, b)


def divides(a: int, b: int) -> Any:
    return b == a * exactly(b, a)


@descent(start=0)
def coefficient(b: int, a: int) -> Any:
    """A u for which a·u is the gcd modulo b, from the one for the next step of Euclid's algorithm."""
    return if_then_else(a % b == 0, 0, exactly(euclid(a % b, b) - b * coefficient(a % b, b), a % b))


def bezout_first(a: int, b: int) -> Any:
    return coefficient(b, a)


def bezout_second(a: int, b: int) -> Any:
    return exactly(gcd(a, b) - a * coefficient(b, a), b)


@lemma(a=Whole(), b=Whole(1), q=Whole(), r=Whole(0), given=lambda a, b, q, r: all_of((r < b, a == b * q + r)))
def division_is_unique(a: int, b: int, q: int, r: int) -> Any:
    return all_of((a // b == q, a % b == r))


@lemma(a=Whole(), b=Whole(1), q=Whole(), given=lambda a, b, q: a == b * q)
def cancels(a: int, b: int, q: int) -> Any:
    return all_of((exactly(a, b) == q, a % b == 0))


@cancels.proof
def _cancels(proof: Proof, a: int, b: int, q: int) -> None:
    proof.use(division_is_unique, a, b, q, 0)


@lemma(z=Whole(), n=Whole(1), same=Whole(1), given=lambda n, same: n == same)
def leaves_no_remainder(z: int, n: int, same: int) -> Any:
    """The divisor comes in two forms, since Z3 is slow to find that two products are equal"""
    return divides(n, z) == (z % same == 0)


@leaves_no_remainder.proof
def _leaves_no_remainder(proof: Proof, z: int, n: int) -> None:
    proof.use(cancels, z, n, exactly(z, n))


@lemma(a=Whole(1), b=Whole(1))
def gcd_divides(a: int, b: int) -> Any:
    """Euclid's algorithm gives a common divisor"""
    return all_of((gcd(a, b) >= 1, a % gcd(a, b) == 0, b % gcd(a, b) == 0))


@gcd_divides.proof
def _gcd_divides(proof: Proof, a: int, b: int) -> None:
    rest, common = a % b, gcd(a, b)
    proof.unfold(euclid)
    proof.induct("b", a=b, b=rest)
    proof.have(common >= 1)
    b_times = if_then_else(rest == 0, 1, b // common)
    a_times = a // b * b_times + if_then_else(rest == 0, 0, rest // common)
    proof.have(b == common * b_times)
    proof.have(a == common * a_times)
    proof.use(cancels, a, common, a_times)
    proof.use(cancels, b, common, b_times)


@lemma(a=Whole(1), b=Whole(1), witness=lambda a, b: {"u": bezout_first(a, b), "v": bezout_second(a, b)})
def bezout(a: int, b: int, u: int, v: int) -> Any:
    """The result of Euclid's algorithm is an integer combination of its inputs, so every common divisor divides it"""
    return a * u + b * v == gcd(a, b)


@bezout.proof
def _bezout(proof: Proof, a: int, b: int) -> None:
    rest = a % b
    proof.unfold(euclid, coefficient)
    earlier = proof.induct("b", a=b, b=rest)
    v = if_then_else(rest == 0, 1, earlier["u"] - a // b * earlier["v"])
    proof.have(implies(rest != 0, all_of((bezout_first(a, b) == earlier["v"], gcd(a, b) == gcd(b, rest)))))
    proof.have(gcd(a, b) - a * bezout_first(a, b) == b * v)
    proof.use(cancels, gcd(a, b) - a * bezout_first(a, b), b, v)


@lemma(a=Whole(1), b=Whole(1))
def product_is_positive(a: int, b: int) -> Any:
    return a * b >= 1


@lemma(a=Whole(1), b=Whole(1), q=Whole(), given=lambda a, b, q: a == b * q)
def divisor_is_no_larger(a: int, b: int) -> Any:
    return b <= a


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


claim = Claim(
    "bezout",
    "Euclid's algorithm gives a common divisor that is an integer combination of its inputs.",
    published=[gcd_divides, bezout],
    expected="proved",
)
