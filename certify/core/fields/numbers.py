"""Kinds that hold one number, or a flag."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from reprlib import repr as brief
from typing import Any, Self

from certify.core.errors import InvalidInstance
from certify.core.fields.checks import integer
from certify.core.fields.kind import Kind, Known, Pick, Scope

_VERY_LOW = -(10**9)  # an `int` compares faster than -inf; what lies below is checked in full


@dataclass(frozen=True)
class Numeric(Kind):
    """What whole numbers and fractions share. Either can be a weight or an entry."""

    @property
    def follows_size(self) -> bool:
        return self.listed is None

    @property
    def simplest(self) -> Any:
        raise NotImplementedError

    def normalised_entries(self, values: tuple[Any, ...], name: str, known: Known) -> tuple[Any, ...]:
        return tuple([self.normalised(value, f"{name}[{i}]", known) for i, value in enumerate(values)])


@dataclass(frozen=True)
class Whole(Numeric):
    """An `int` from `least` to `most`, where None is no limit. Other integer types are converted; `bool` is refused."""

    called = "a number"

    least: int | None = None
    most: int | None = None

    def normalised(self, value: Any, name: str, known: Known) -> int:
        # A traced number claims to be an `int`. It is kept, and its comparisons with the limits go on its path.
        if value.__class__ is not int or (self.least is not None and value < self.least):
            value = integer(value, name, self.least)
        if self.most is not None and value > self.most:
            raise InvalidInstance(f"{name} must be {'at most ' * (self.least != self.most)}{self.most}, not {value}")
        return value  # type: ignore[no-any-return]

    def _floor(self) -> float:
        if self.most is not None:
            return inf
        return _VERY_LOW if self.least is None else self.least

    def normalised_entries(self, values: tuple[Any, ...], name: str, known: Known) -> tuple[int, ...]:
        if not values or (
            set(map(type, values)) == {int}
            and (self.least is None or min(values) >= self.least)
            and (self.most is None or max(values) <= self.most)
        ):
            return values
        return super().normalised_entries(values, name, known)

    @property
    def simplest(self) -> int:
        """The value nearest to 0."""
        low = 0 if self.least is None else max(self.least, 0)
        return low if self.most is None else min(low, self.most)

    def _within(self, distance: int) -> range:
        low, high = self.simplest - distance, self.simplest + distance
        low = low if self.least is None else max(low, self.least)
        return range(low, (high if self.most is None else min(high, self.most)) + 1)

    def _near(self, scope: Scope) -> range:
        return self._within(max(scope.threshold() - abs(self.simplest), 1) if scope.shares else scope.size)

    def span(self, scope: Scope) -> Sequence[int]:
        """The listed values, in rising order."""
        values = self._near(scope) if self.listed is None else self._given(scope)
        return values if isinstance(values, range) else sorted(values)

    def as_entry(self, width: int) -> Self:
        if self.listed is not None:
            return self
        values = next((near for d in range(width) if len(near := self._within(d)) >= width), self._within(width))
        return replace(self, listed=tuple(_simplest_first(values)))

    def _values(self, scope: Scope, share: int | None) -> Sequence[int]:
        return _simplest_first(self._near(scope))

    def _count(self, scope: Scope, share: int | None) -> int:
        return len(self._near(scope))

    def draw(self, pick: Pick, scope: Scope, share: int | None = None) -> int:
        """Goes past a fixed list of values, in the directions in which that list goes."""
        if callable(self.listed):
            return int(super().draw(pick, scope))
        if self.listed is None:
            near = self._near(scope)
            return pick(near[0], near[-1])
        low, high = min(self.listed), max(self.listed)
        further = max(8, 3 * (high - low))
        low, high = low - further * (low < 0), high + further
        low = low if self.least is None else max(low, self.least)
        return pick(low, high if self.most is None else min(high, self.most))

    def _words(self, threshold: str) -> str:
        if self.least is not None and self.least == self.most:
            return str(self.least)
        if self.least is not None and self.least >= 0:
            if not threshold:
                top = f"{self.least} + `size`" if self.least else "`size`"
            else:
                top = f"{threshold} (at least {self.least + 1})" if self.least else threshold
            return f"{self.least} to {top}" + ("" if self.most is None else f", but at most {self.most}")
        limits = [f"at {word} {n}" for word, n in (("least", self.least), ("most", self.most)) if n is not None]
        if threshold:
            reach = f"up to {threshold}" + (f" (at least {1 - self.simplest})" if self.simplest else "") + " from 0"
        else:
            reach = f"up to `size` from {self.simplest}"
        return ", but ".join([f"any integer {reach}", *filter(None, [" and ".join(limits)])])


def _simplest_first(values: range) -> Sequence[int]:
    return values if values[0] >= 0 else sorted(values, key=lambda value: (abs(value), value < 0))


@dataclass(frozen=True)
class Flag(Kind):
    """True or False, and nothing else."""

    called = "a flag"

    def normalised(self, value: Any, name: str, known: Known) -> bool:
        if not isinstance(value, bool):
            raise InvalidInstance(f"{name} must be true or false, not {brief(value)}")
        return value

    def _values(self, scope: Scope, share: int | None) -> Sequence[bool]:
        return (False, True)

    def _words(self, threshold: str) -> str:
        return "False or True"
