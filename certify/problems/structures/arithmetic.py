"""Primes, coprime bases and residue vectors."""

from collections.abc import Iterable, Sequence
from math import gcd, isqrt, log, prod
from typing import Any


def first_primes(count: int) -> list[int]:
    end = 15 if count < 6 else int(count * (log(count) + log(log(count)))) + 1  # Rosser's bound
    sieve = bytearray([1]) * end
    for number in range(2, isqrt(end) + 1):
        if sieve[number]:
            sieve[number * number :: number] = bytes(len(range(number * number, end, number)))
    return [number for number in range(2, end) if sieve[number]][:count]


def coprime_base(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime integers above 1, of whose powers each number is a product. Needs no factoring."""
    base: list[int] = []
    waiting = sorted(set(numbers), reverse=True)
    while waiting:
        number = waiting.pop()
        for i, member in enumerate(base):
            while number % member == 0:
                number //= member
            if (common := gcd(number, member)) > 1:
                del base[i]
                waiting += [number // common, member // common, common]
                break
        else:
            if number > 1:
                base.append(number)
    return sorted(base)


def exponent(factor: int, number: int) -> int:
    """How often `factor` divides `number`."""
    times = 0
    while number % factor == 0:
        number //= factor
        times += 1
    return times


def relative_prime_factorization(periods: Iterable[int]) -> list[int]:
    """Sorted factors, pairwise equal or coprime, such that each period is the product of some.

    This is Lemma 13 of Jacobs and Longo, repaired: a factor repeats as often as any period needs it.
    """
    distinct = set(periods)
    return [f for f in coprime_base(distinct) for _ in range(max(exponent(f, p) for p in distinct))]


class ResidueVectors:
    """Numbers as vectors of digits over a relative prime vector (Jacobs and Longo, Definition 7)."""

    def __init__(self, factors: Sequence[int]) -> None:
        self.factors = tuple(factors)
        #: The i-th digit's place value: its factor to the number of earlier copies.
        self.places = [1] * len(factors)
        for i in range(1, len(factors)):
            if factors[i] == factors[i - 1]:
                self.places[i] = self.places[i - 1] * factors[i]
        self._weights: dict[tuple[int, ...], tuple[int, list[int]]] = {}

    def positions(self, period: int) -> tuple[int, ...]:
        """The earliest factors whose product is the period."""
        return tuple(i for i, factor in enumerate(self.factors) if period % (self.places[i] * factor) == 0)

    def digit(self, number: Any, i: int) -> Any:
        return number // self.places[i] % self.factors[i]

    def number(self, positions: tuple[int, ...], digits: Iterable[Any]) -> Any:
        """The number below the positions' product that has these digits, by Chinese remainders."""
        if positions not in self._weights:
            modulus = prod(self.factors[i] for i in positions)
            powers = {self.factors[i]: self.places[i] * self.factors[i] for i in positions}
            units = {f: modulus // power * pow(modulus // power, -1, power) for f, power in powers.items()}
            self._weights[positions] = modulus, [units[self.factors[i]] * self.places[i] for i in positions]
        modulus, weights = self._weights[positions]
        return sum([weight * digit for weight, digit in zip(weights, digits, strict=True)]) % modulus
