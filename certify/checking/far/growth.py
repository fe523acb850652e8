"""Telling from measurements how a target's size and a construction's steps grow. It changes no verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import log
from statistics import linear_regression
from typing import NamedTuple

UNKNOWN, POLYNOMIAL, PSEUDO_POLYNOMIAL, EXPONENTIAL = _RANKS = (
    "unknown",
    "polynomial",
    "pseudo-polynomial",
    "exponential",
)
_SUBJECTS = {"size": "the target's size", "steps": "the construction's steps"}
#: A polynomial's degree between two points levels off. One that is still rising here is taken for exponential.
_STEEP = 5.5
_FEWEST_POINTS = 4
_SMALLEST_CONVINCING = 16
_SCATTER = 0.08


class Point(NamedTuple):
    """`scale` is the length of each field, or the number of bits in each number."""

    scale: int
    source_bits: int
    size: int
    steps: int


@dataclass
class Growth:
    classes: dict[str, str] = field(default_factory=lambda: dict.fromkeys(_SUBJECTS, UNKNOWN))
    #: In the source's bits, where growth is polynomial.
    degrees: dict[str, float] = field(default_factory=dict)
    _evidence: dict[str, str] = field(default_factory=dict)
    _doubted: set[str] = field(default_factory=set)

    def doubt(self, subject: str) -> None:
        """The measurements are known to miss some cost, so they can only warn."""
        self._doubted.add(subject)
        if self.classes[subject] == POLYNOMIAL:
            self.classes[subject] = UNKNOWN

    def add_lengths(self, points: Sequence[Point], are_typical: bool = True) -> None:
        """Measurements on ever longer instances. If they may be the easiest of their size, they can only warn."""
        if len(points) < _FEWEST_POINTS:
            return
        for subject in _SUBJECTS:
            slopes = [_slope(a, b, subject, "scale") for a, b in pairwise(points)]
            early, before, last = slopes[-3:]
            # Each point is a random instance, so one slope may dip.
            if last >= _STEEP and last > max((0.95 if early < before else 1.25) * before, 1.25 * early):
                self._find(subject, EXPONENTIAL, points[-3:], "lengths")
                continue
            is_level = are_typical and points[-1].scale >= _SMALLEST_CONVINCING and (last < 4 or last < before + 0.5)
            if is_level and (degree := _degree(points, subject)) is not None:
                self._find(subject, POLYNOMIAL, points[-3:], "lengths")
                self.degrees[subject] = max(round(degree, 1), self.degrees.get(subject, 0))

    def add_magnitudes(self, points: Sequence[Point]) -> None:
        """Measurements on ever larger numbers, which had to end early."""
        for subject in _SUBJECTS:
            if len(points) < 3:
                self.doubt(subject)
                continue
            first, last = points[-3], points[-1]
            # At least the cube root of the numbers, and more than a small power of their digits.
            doublings = log(max(getattr(last, subject), 1) / max(getattr(first, subject), 1), 2)
            if doublings > max(1, (last.scale - first.scale) / 3):
                self._find(subject, PSEUDO_POLYNOMIAL, points[-3:], "numbers' bits")

    def _find(self, subject: str, found: str, points: Sequence[Point], scale: str) -> None:
        if found == POLYNOMIAL and subject in self._doubted:
            return
        if _RANKS.index(found) > _RANKS.index(self.classes[subject]):
            self.classes[subject] = found
            values = ", ".join(f"{getattr(point, subject):,}" for point in points)
            unit = "bits" if subject == "size" else "steps" if scale == "lengths" else "steps or words of memory"
            self._evidence[subject] = f"{values} {unit} as the {scale} go {', '.join(str(p.scale) for p in points)}"

    def polynomial_degrees(self) -> dict[str, float | None]:
        return {name: self.degrees[name] if found == POLYNOMIAL else None for name, found in self.classes.items()}

    def notes(self) -> list[str]:
        degrees = self.polynomial_degrees().items()
        parts = [f"degree {degree:g} in {_SUBJECTS[name]}" for name, degree in degrees if degree is not None]
        return [f"Measured growth: {' and '.join(parts)}."] if parts else []

    def warnings(self) -> list[str]:
        return [
            f"the growth of {_SUBJECTS[name]} looks {found}: {self._evidence[name]}"
            for name, found in self.classes.items()
            if found in (PSEUDO_POLYNOMIAL, EXPONENTIAL)
        ]


def is_enough(points: Sequence[Point]) -> bool:
    """Whether they plainly show a polynomial, so that a costly further one would add nothing."""
    if len(points) <= _FEWEST_POINTS or points[-1].scale <= _SMALLEST_CONVINCING:
        return False
    return all(_slope(a, b, subject, "scale") < 4 for subject in _SUBJECTS for a, b in pairwise(points[-3:]))


def next_cost(points: Sequence[Point], scale: int) -> float:
    """The logarithm to base 2 of what that scale would cost, were growth exponential."""
    if len(points) < 2:
        return 0
    before, last = (log(max(point.size / 8, point.steps, 1), 2) for point in points[-2:])
    return last + max(0.0, last - before) * (scale - points[-1].scale) / (points[-1].scale - points[-2].scale)


def _degree(points: Sequence[Point], subject: str) -> float | None:
    """The slope of a line through the last points, on logarithmic axes. None if they lie on no line.

    Each point is one random instance, which may have many crossings, say, or few. The more they scatter, the more of
    them it takes.
    """
    for number in range(3, len(points) + 1):
        xs, ys = ([log(max(getattr(p, name), 1)) for p in points[-number:]] for name in ("source_bits", subject))
        if max(xs) > min(xs):
            slope, start = linear_regression(xs, ys)
            scatter = max(abs(y - start - slope * x) for x, y in zip(xs, ys, strict=True))
            if scatter <= _SCATTER * (number - 2) * (max(xs) - min(xs)):
                return max(0.0, slope)
    return None


def _slope(first: Point, second: Point, subject: str, against: str) -> float:
    run = log(max(getattr(second, against), 1) / max(getattr(first, against), 1))
    return log(max(getattr(second, subject), 1) / max(getattr(first, subject), 1)) / run if run > 0 else 0
