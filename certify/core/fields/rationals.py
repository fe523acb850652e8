"""The kind that holds one fraction."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from heapq import heappop, heappush
from itertools import islice, pairwise
from math import ceil, floor
from reprlib import repr as brief
from typing import Any, Self

from certify.core.errors import InvalidInstance
from certify.core.exact import number_from_json
from certify.core.fields.kind import Known, Pick, Scope, joined
from certify.core.fields.numbers import Numeric, Whole

#: A threshold is listed in sixths, which is what sums of the listed halves and thirds come to.
_PARTS = 6
_LARGEST_DRAWN_DENOMINATOR = 30


def as_fraction(value: Any, name: str) -> Fraction:
    """From any exact number, or from text such as "2/3", which is how JSON holds one."""
    if type(value) is Fraction:
        return value
    if isinstance(value, float):
        raise InvalidInstance(f"{name} must be exact, as Fraction(1, 3) or '1/3' is, not the float {value!r}")
    try:
        if not isinstance(value, bool):
            return Fraction(number_from_json(value))
    except ValueError:
        pass
    raise InvalidInstance(f"{name} must be a fraction, such as Fraction(1, 3) or '1/3', not {brief(value)}")


@dataclass(frozen=True)
class Rational(Numeric):
    """A `Fraction` between `low` and `high`, where None is no limit. An open limit is itself no value."""

    called = "a fraction"

    low: Fraction | None = None
    high: Fraction | None = None
    is_low_open: bool = False
    is_high_open: bool = False

    def holds(self, value: Fraction) -> bool:
        return (self.low is None or (value > self.low if self.is_low_open else value >= self.low)) and (
            self.high is None or (value < self.high if self.is_high_open else value <= self.high)
        )

    def normalised(self, value: Any, name: str, known: Known) -> Fraction:
        if not self.holds(number := as_fraction(value, name)):
            raise InvalidInstance(f"{name} must be {self._limits()}, not {number}")
        return number

    def _limits(self) -> str:
        low = [] if self.low is None else [f"{'above' if self.is_low_open else 'at least'} {self.low}"]
        high = [] if self.high is None else [f"{'below' if self.is_high_open else 'at most'} {self.high}"]
        return joined(low + high)

    @property
    def simplest(self) -> Fraction:
        return next(self._simplest_first())

    def within(self, distance: int) -> tuple[Fraction, Fraction]:
        """The ends of the range, as far as it lies that near to its point nearest 0."""
        centre = Fraction(0) if self.low is None else max(self.low, Fraction(0))
        centre = centre if self.high is None else min(centre, self.high)
        low, high = centre - distance, centre + distance
        return low if self.low is None else max(low, self.low), high if self.high is None else min(high, self.high)

    def _simplest_first(self) -> Iterator[Fraction]:
        """The ends of a stretch near 0, and then always the fraction of least denominator in any gap."""
        low, high = self.within(1)
        points = sorted({low, high, min(max(low, Fraction(0)), high)})
        yield from sorted(filter(self.holds, points), key=_plainness)
        gaps: list[Any] = []
        fresh = list(pairwise(points))
        while fresh:
            for start, end in fresh:
                heappush(gaps, (_plainness(middle := _between(start, end)), start, middle, end))
            _, start, middle, end = heappop(gaps)
            yield middle
            fresh = [(start, middle), (middle, end)]

    def as_entry(self, width: int) -> Self:
        """Four values at least, so that halves meet thirds."""
        if self.listed is not None:
            return self
        return replace(self, listed=tuple(islice(self._simplest_first(), max(width, 4))))

    def _reach(self, scope: Scope) -> int:
        return scope.threshold() if scope.shares else scope.size

    def _values(self, scope: Scope, share: int | None) -> Sequence[Fraction]:
        low, high = self.within(self._reach(scope))
        parts = (Fraction(n, _PARTS) for n in range(ceil(low * _PARTS), floor(high * _PARTS) + 1))
        return sorted({*filter(self.holds, parts), *islice(self._simplest_first(), 3)}, key=_plainness)

    def draw(self, pick: Pick, scope: Scope, share: int | None = None) -> Fraction:
        """Goes past a fixed list of values."""
        if callable(self.listed):
            return Fraction(super().draw(pick, scope))
        reach = self._reach(scope) if self.listed is None else 3
        return self.drawn(pick, pick(1, _LARGEST_DRAWN_DENOMINATOR), max(reach, 1))

    def drawn(self, pick: Pick, denominator: int, distance: int) -> Fraction:
        """A value with that denominator, or else one that splits the range into about as many parts."""
        low, high = self.within(distance)
        first, last = ceil(low * denominator), floor(high * denominator)
        if first <= last and self.holds(value := Fraction(pick(first, last), denominator)):
            return value
        return low + (high - low) * Fraction(pick(1, denominator), denominator + 1)

    @property
    def parts(self) -> tuple[Whole, Whole]:
        """Kinds for its numerator and its denominator."""
        least = None if self.low is None or self.low < 0 else int(not self.holds(Fraction(0)))
        most = None if self.high is None or self.high > 0 else -int(not self.holds(Fraction(0)))
        return Whole(least, most, place=self.place), Whole(1, place=self.place)

    def of_parts(self, numerator: int, denominator: int) -> Fraction:
        """Their quotient. If that lies too far from 0, whole units are taken off, which keeps its denominator."""
        value = Fraction(int(numerator), max(int(denominator), 1))
        if self.high is not None and value > self.high > 0:
            return value - ceil(value - self.high)
        return value + ceil(self.low - value) if self.low is not None and value < self.low < 0 else value

    def words(self, threshold: str) -> str:
        if isinstance(self.listed, tuple) and len(self.listed) <= 12:
            return joined(list(map(str, self.listed)), "or")
        return super().words(threshold)

    def _words(self, threshold: str) -> str:
        limits = f" that is {self._limits()}" if self._limits() else ""
        reach, centre = threshold or "`size`", self.within(0)[0]
        reach = f"up to {reach}" if self.low == centre == 0 else f"whose distance from {centre} is at most {reach}"
        is_bounded = self.low is not None and self.high is not None and self.within(1) == (self.low, self.high)
        others = [str(value) for value in islice(self._simplest_first(), 3) if _PARTS % value.denominator]
        sixths = f"any multiple of 1/{_PARTS}{limits}" + ("" if is_bounded and threshold else f", {reach}")
        return ", or ".join([sixths, *others])


def _plainness(value: Fraction) -> tuple[int, Fraction, bool]:
    return value.denominator, abs(value), value < 0


def _between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator strictly between two others, by their continued fractions."""
    whole = floor(low)
    if whole + 1 < high:
        return Fraction(whole + 1)
    if low == whole:
        return whole + Fraction(1, floor(1 / (high - whole)) + 1)
    return whole + 1 / _between(1 / (high - whole), 1 / (low - whole))
