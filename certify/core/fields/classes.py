"""The kind that splits labels into classes, as a colouring of the vertices does."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import comb, factorial, isqrt
from random import Random
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance
from certify.core.fields.checks import labels_in, positions, sequence
from certify.core.fields.kind import MAX_SEED, Kind, Known, NoValue, Pick, Scope
from certify.core.fields.labels import LabelSource
from certify.core.fields.lists import Rows


@dataclass(frozen=True)
class Classes(Rows):
    """A tuple of classes, with each label of the field `of` in exactly one. A class is a tuple in the labels' order.

    `number` says how many there are, or names a field that is as long. None is any number.
    """

    called = "classes"

    of: str
    number: int | str | None = None
    empty: bool = False

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        counted: dict[str, Any] = {self.number: (Rows, LabelSource)} if isinstance(self.number, str) else {}
        return counted | {self.of: (LabelSource,)}

    def _fixed_number(self, known: Known) -> int | None:
        return len(labels_in(known[self.number])) if isinstance(self.number, str) else self.number

    def normalised(self, value: Any, name: str, known: Known) -> tuple[tuple[Any, ...], ...]:
        if isinstance(value, Mapping):
            raise InvalidInstance(f"{name} must be a sequence of classes, such as [[0, 2], [1]], not {brief(value)}")
        index, given = positions(known, self.of), sequence(value, name)
        homes: dict[int, int] = {}
        for i, members in enumerate(given):
            members = sequence(members, f"{name}[{i}]")
            if not members and not self.empty:
                raise InvalidInstance(f"{name}[{i}] is empty; declare it with empty=True to allow that")
            for label in members:
                try:
                    place = index[label]
                except (KeyError, TypeError):
                    raise InvalidInstance(
                        f"{name}[{i}] holds {brief(label)}, which is not among the {self.of}"
                    ) from None
                if place in homes:
                    raise InvalidInstance(f"{name} holds {brief(label)} twice, in classes {homes[place]} and {i}")
                homes[place] = i
        classes: list[list[Any]] = [[] for _ in given]
        for label, place in index.items():
            if place not in homes:
                raise InvalidInstance(f"{name} has no class for {brief(label)}")
            classes[homes[place]].append(label)
        if (wanted := self._fixed_number(known)) not in (None, len(classes)):
            raise InvalidInstance(f"{name} must have {wanted} classes, not {len(classes)}")
        return tuple(map(tuple, classes))

    def _numbers(self, scope: Scope) -> list[tuple[int, int]]:
        """The listed numbers of classes that have members, each with a number of empty ones."""
        n, fixed = len(labels_in(scope.values[self.of])), self._fixed_number(scope.values)
        if fixed is None:
            return [(used, unused) for unused in range(1 + self.empty) for used in range(n + 1)]
        return [(used, fixed - used) for used in range(min(fixed, n), -1, -1) if self.empty or used == fixed]

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        labels = tuple(labels_in(scope.values[self.of]))
        return (split + ((),) * unused for used, unused in self._numbers(scope) for split in _splits(labels, used))

    def _count(self, scope: Scope, share: int | None) -> int:
        n = len(labels_in(scope.values[self.of]))
        return sum(_split_count(n, used) for used, _ in self._numbers(scope))

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> Any:
        """In any order. Mostly there are few enough classes for each to leave a choice."""
        labels, number = list(labels_in(scope.values[self.of])), self._fixed_number(scope.values)
        n = len(labels)
        if number is None:
            number = pick(min(n, 1), n) if pick(0, 3) == 3 else pick(min(n, 2), min(n, isqrt(n) + 2))
            number += self.empty and pick(0, 7) == 7
        if (n and not number) or (number > n and not self.empty):
            raise NoValue
        random = Random(pick(0, MAX_SEED))
        homes = random.sample(range(number), min(n, number - (self.empty and number > 1 and random.random() < 0.1)))
        homes += random.choices(homes, k=n - len(homes)) if homes else []
        random.shuffle(homes)
        classes: list[list[Any]] = [[] for _ in range(number)]
        for label, home in zip(labels, homes, strict=True):
            classes[home].append(label)
        return tuple(map(tuple, classes))

    def _words(self, threshold: str) -> str:
        number = f"as many classes as {self.number}" if isinstance(self.number, str) else f"{self.number} classes"
        empty = ", with or without an empty one" if self.number is None else ", of which some may be empty"
        return f"any split of the {self.of} into {'classes' if self.number is None else number}, in one order" + (
            empty * self.empty
        )


def _splits(labels: Sequence[Any], number: int) -> Iterator[tuple[tuple[Any, ...], ...]]:
    """Into so many classes, none empty, in the order of their first members."""
    if not labels or not 0 < number <= len(labels):
        yield from [()] * (not labels and not number)
        return
    *earlier, last = labels
    yield from ((*split, (last,)) for split in _splits(earlier, number - 1))
    for split in _splits(earlier, number):
        yield from ((*split[:i], (*split[i], last), *split[i + 1 :]) for i in range(number))


def _split_count(n: int, number: int) -> int:
    """Stirling's number of the second kind."""
    return int(sum((-1) ** i * comb(number, i) * (number - i) ** n for i in range(number + 1)) // factorial(number))
