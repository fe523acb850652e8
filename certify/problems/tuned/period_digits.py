"""Start times as digits over a coprime base of the periods, for periods of any length.

Two jobs collide exactly if their start times agree in every digit that both periods have. A period can hold a factor
100,000 times, so nothing here takes a step for each time.
"""

from collections.abc import Iterable
from itertools import groupby, pairwise
from math import gcd, prod

#: More copies of a factor than this, which no period tells apart, make one digit.
_MAX_RUN = 32


class PeriodDigits:
    """Digit i of a time t is `t // places[i] % ranges[i]`."""

    def __init__(self, periods: Iterable[int]) -> None:
        self._positions: dict[int, tuple[int, ...]] = dict.fromkeys(periods, ())
        self._bases: list[int] = []
        self.ranges: list[int] = []
        self.places: list[int] = []
        for base in _coprime_base(self._positions):
            exponents = {period: _divide_out(period, base)[1] for period in self._positions if period % base == 0}
            first, ends = len(self.ranges), {}
            for low, high in pairwise([0, *sorted(set(exponents.values()))]):
                step = high - low if high - low > _MAX_RUN else 1
                for exponent in range(low, high, step):
                    self._bases.append(base)
                    self.ranges.append(base**step)
                    self.places.append(base**exponent)
                ends[high] = len(self.ranges)
            for period, exponent in exponents.items():
                self._positions[period] += tuple(range(first, ends[exponent]))
        self._weights: dict[int, list[int]] = {}

    def positions(self, period: int) -> tuple[int, ...]:
        """The digits whose ranges multiply to the period."""
        return self._positions[period]

    def time(self, period: int, digits: Iterable[int]) -> int:
        """The time below the period that has these digits, by Chinese remainders."""
        if period not in self._weights:
            positions = self._positions[period]
            powers = {self._bases[i]: self.places[i] * self.ranges[i] for i in positions}
            units = {base: _unit(period, base, power) for base, power in list(powers.items())[:-1]}
            last = 1 - sum(units.values())  # the units add up to 1, which spares the largest base its inverse
            self._weights[period] = [units.get(self._bases[i], last) * self.places[i] for i in positions]
        return sum([weight * digit for weight, digit in zip(self._weights[period], digits, strict=True)]) % period

    def systems(self) -> list[list[int]]:
        """The ranges of each base's digits, lowest first."""
        digits = groupby(zip(self._bases, self.ranges, strict=True), key=lambda digit: digit[0])
        return [[size for _, size in system] for _, system in digits]

    def modulus(self, positions: Iterable[int]) -> int:
        return prod(self.ranges[i] for i in positions)


def _unit(period: int, base: int, power: int) -> int:
    """1 modulo the power of the base, and 0 modulo the rest of the period. Each of Newton's steps doubles its reach."""
    rest = period // power
    inverse, reach = pow(rest, -1, base), base
    while reach < power:
        reach = min(reach * reach, power)
        inverse = inverse * (2 - rest % reach * inverse) % reach
    return rest * inverse


def _divide_out(number: int, factor: int) -> tuple[int, int]:
    """The number without the factor, and how often it held it, by repeated squaring."""
    quotient, remainder = divmod(number, factor)
    if remainder:
        return number, 0
    rest, squares = _divide_out(quotient, factor * factor)
    return (rest, 2 * squares + 1) if rest % factor else (rest // factor, 2 * squares + 2)


def _coprime_base(numbers: Iterable[int]) -> list[int]:
    """Unlike `arithmetic.coprime_base`, which the audited reductions use, this takes out a whole power at once."""
    base: list[int] = []
    waiting = sorted(numbers, reverse=True)
    while waiting:
        number = waiting.pop()
        for member in base:
            if gcd(number, member) > 1:
                number = _divide_out(number, member)[0]
                if (common := gcd(number, member)) > 1:
                    base.remove(member)
                    waiting += [number // common, member // common, common]
                    break
        else:
            base += [number] * (number > 1)
    return sorted(base)
