"""The finite spaces that solutions come from.

A space numbers its solutions by *coordinates*: integers, the i-th in `range(space.ranges[i])`.
Solvers see coordinates alone; definitions and translators see solutions alone.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from itertools import accumulate, chain, compress, pairwise, permutations, product
from math import factorial, prod
from random import Random
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance, ShapeError
from certify.core.limits import require_buildable

COUNTLESS = 10**30
_COUNTLESS_BITS = COUNTLESS.bit_length()
_MAY_HOLD_A_MAPPING = frozenset({dict, tuple})


class Space(ABC):
    """A finite set of candidate solutions."""

    ranges: tuple[int, ...]

    #: What "every solution" is limited to, where `pieces()` do not cover all solutions.
    scope: str | None = None

    #: The runs of coordinates that stand for an ordering, and so take each value once.
    orderings: tuple[range, ...] = ()

    @abstractmethod
    def solution(self, coordinates: Sequence[Any]) -> Any:
        """The solution with these coordinates."""

    @abstractmethod
    def coordinates(self, solution: Any) -> tuple[int, ...]:
        """The inverse of `solution`. Raises `ShapeError` for a value outside the space."""

    def canonical(self, solution: Any) -> Any:
        """A fresh copy of `solution` in the form that `accepts` receives."""
        return self.solution(self.coordinates(solution))

    def pieces(self) -> Sequence["Space"]:
        """The spaces of fixed length that a search covers."""
        return (self,)

    def count(self) -> int:
        """How many candidates there are, up to `COUNTLESS`. The true number may be too long to compute."""
        if not all(self.ranges):
            return 0
        number = 1
        for size in self.ranges:
            if (number := number * size) >= COUNTLESS:
                return COUNTLESS
        return number

    def all_coordinates(self) -> Iterator[tuple[int, ...]]:
        return product(*map(range, self.ranges)) if all(self.ranges) else iter(())

    def first_coordinates(self) -> tuple[int, ...]:
        return (0,) * len(self.ranges)

    def random_coordinates(self, random: Random) -> tuple[int, ...]:
        return tuple(map(random.randrange, self.ranges))

    def __iter__(self) -> Iterator[Any]:
        for piece in self.pieces():
            yield from map(piece.solution, piece.all_coordinates())


class _Labelled(Space):
    def __init__(self, labels: Iterable[Hashable]) -> None:
        name = type(self).__name__
        if type(labels) is not tuple and not isinstance(labels, Iterable):
            raise InvalidInstance(f"{name} takes labels, such as range({labels!r}), not {labels!r}")
        # Sets of strings iterate differently in each process; a report must not.
        self.labels = tuple(sorted(labels, key=repr) if type(labels) in (set, frozenset) else labels)
        try:
            self.index = dict(zip(self.labels, range(len(self.labels)), strict=True))
        except TypeError as error:
            raise InvalidInstance(f"{name} needs hashable labels (tuples, not lists): {error}") from None
        if len(self.index) != len(self.labels):
            repeated = next(label for i, label in enumerate(self.labels) if self.index[label] != i)
            raise InvalidInstance(f"{name} got the label {repeated!r} twice")

    def _position(self, label: Any) -> int:
        try:
            return self.index[label]
        except (KeyError, TypeError):
            raise ShapeError(f"{brief(label)} is not one of the labels {brief(self.labels)}") from None

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.labels!r})"


class Subset(_Labelled):
    """A solution is a set of labels."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        super().__init__(labels)
        self.ranges = (2,) * len(self.labels)

    def count(self) -> int:
        size = len(self.labels)
        return 1 << size if size < _COUNTLESS_BITS else COUNTLESS

    def solution(self, coordinates: Sequence[int]) -> frozenset[Any]:
        return frozenset(compress(self.labels, coordinates))

    def coordinates(self, solution: Any) -> tuple[int, ...]:
        if type(solution) is not frozenset and not isinstance(solution, Set):
            raise _wrong_shape("a set of labels", solution)
        chosen = [0] * len(self.labels)
        for label in solution:
            chosen[self._position(label)] = 1
        return tuple(chosen)


class Integers(Space):
    """A solution is a tuple whose i-th entry lies in `range(ranges[i])`."""

    def __init__(self, ranges: Iterable[int]) -> None:
        self.ranges = _checked_ranges(ranges, "Integers")

    def solution(self, coordinates: Sequence[int]) -> tuple[int, ...]:
        return tuple(coordinates)

    def coordinates(self, solution: Any) -> tuple[int, ...]:
        if not isinstance(solution, tuple | list):
            raise _wrong_shape(f"a tuple of {len(self.ranges)} integers", solution)
        if len(solution) != len(self.ranges):
            raise ShapeError(f"expected {len(self.ranges)} entries, got {len(solution)}")
        return _checked_values(solution, self.ranges, range(len(solution)))

    def __repr__(self) -> str:
        return f"Integers({self.ranges!r})"


class Assignment(Space):
    """A solution maps each label to a value in `range(ranges[label])`."""

    def __init__(self, ranges: Mapping[Any, int]) -> None:
        if type(ranges) is not dict and not isinstance(ranges, Mapping):
            raise InvalidInstance(f"Assignment takes {{label: range size}}, not {brief(ranges)}")
        self.labels = tuple(ranges)
        self.ranges = _checked_ranges(ranges.values(), "Assignment")

    @cached_property
    def index(self) -> dict[Any, int]:
        return {label: i for i, label in enumerate(self.labels)}

    def solution(self, coordinates: Sequence[int]) -> dict[Any, int]:
        return dict(zip(self.labels, coordinates, strict=True))

    def coordinates(self, solution: Any) -> tuple[int, ...]:
        return _checked_values(self.values_in_order(solution), self.ranges, self.labels)

    def values_in_order(self, solution: Any) -> list[Any]:
        """The mapping's values in the order of the labels, without looking at them."""
        if type(solution) is not dict:
            if not isinstance(solution, Mapping):
                raise _wrong_shape("a mapping from each label to a value", solution)
            solution = dict(solution)  # a defaultdict would invent what is missing
        try:
            values = [solution[label] for label in self.labels]
        except KeyError as missing:
            raise ShapeError(f"the label {missing.args[0]!r} has no value") from None
        if len(solution) != len(values):
            known = set(self.labels)
            extra = next(label for label in solution if label not in known)
            raise ShapeError(f"{brief(extra)} is not one of the labels {brief(self.labels)}")
        return values

    def __repr__(self) -> str:
        return f"Assignment({self.solution(self.ranges)!r})"


class Ordering(_Labelled):
    """A solution is a tuple holding each label once."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        super().__init__(labels)
        self.ranges = (len(self.labels),) * len(self.labels)
        self.orderings = (range(len(self.labels)),)

    def solution(self, coordinates: Sequence[int]) -> tuple[Any, ...]:
        return tuple(self.labels[i] for i in coordinates)

    def coordinates(self, solution: Any) -> tuple[int, ...]:
        if not isinstance(solution, tuple | list):
            raise _wrong_shape("a tuple holding each label once", solution)
        positions = tuple(map(self._position, solution))
        missing = set(range(len(self.labels))).difference(positions)
        if missing:
            raise ShapeError(f"the label {self.labels[min(missing)]!r} is missing")
        if len(positions) != len(self.labels):
            raise ShapeError(f"expected each of {len(self.labels)} labels once, got {len(positions)} entries")
        return positions

    def count(self) -> int:
        return min(factorial(min(len(self.labels), 30)), COUNTLESS)

    def all_coordinates(self) -> Iterator[tuple[int, ...]]:
        return permutations(range(len(self.labels)))

    def first_coordinates(self) -> tuple[int, ...]:
        return tuple(range(len(self.labels)))

    def random_coordinates(self, random: Random) -> tuple[int, ...]:
        return tuple(random.sample(range(len(self.labels)), len(self.labels)))


class Product(Space):
    """A solution is a tuple with a solution of each part: a pair, for two. Their coordinates follow one another."""

    def __init__(self, *parts: Space) -> None:
        if len(parts) < 2:
            raise InvalidInstance("Product takes two or more spaces, as in Product(Subset(edges), Ordering(vertices))")
        for part in parts:
            if not isinstance(part, Subset | Integers | Assignment | Ordering | Product):
                raise InvalidInstance(
                    f"a part of a Product is a Subset, Integers, Assignment, Ordering or Product, not {brief(part)}"
                )
        self.parts = parts
        self.ranges = tuple(chain.from_iterable(part.ranges for part in parts))
        #: The numbers of each part's coordinates.
        self.spans = [range(*ends) for ends in pairwise(accumulate((len(part.ranges) for part in parts), initial=0))]
        self.orderings = tuple(
            span[run.start : run.stop] for part, span in zip(parts, self.spans, strict=True) for run in part.orderings
        )
        #: Those of all parts. They are the user's objects, so they are vetted before code is traced.
        self.labels: tuple[Any, ...] = tuple(label for part in parts for label in getattr(part, "labels", ()))

    def split(self, coordinates: Sequence[Any]) -> list[tuple[Space, Sequence[Any]]]:
        """Each part with its own coordinates."""
        return [(part, coordinates[span.start : span.stop]) for part, span in zip(self.parts, self.spans, strict=True)]

    def by_part(self, change: Callable[[Space, Any], Any], solution: Any) -> tuple[Any, ...]:
        """`change(part, its solution)` for each part. A `ShapeError` says which part it is about."""
        if not isinstance(solution, tuple | list) or len(solution) != len(self.parts):
            raise _wrong_shape(f"a tuple ({', '.join(type(part).__name__ for part in self.parts)})", solution)
        changed: list[Any] = []
        for part, own in zip(self.parts, solution, strict=True):
            try:
                changed.append(change(part, own))
            except ShapeError as error:
                raise ShapeError(f"in part {len(changed)}, the {type(part).__name__}: {error}") from None
        return tuple(changed)

    def solution(self, coordinates: Sequence[Any]) -> tuple[Any, ...]:
        return tuple([part.solution(own) for part, own in self.split(coordinates)])

    def coordinates(self, solution: Any) -> tuple[int, ...]:
        return sum(self.by_part(lambda part, own: part.coordinates(own), solution), ())

    def count(self) -> int:
        return min(prod(part.count() for part in self.parts), COUNTLESS)

    def all_coordinates(self) -> Iterator[tuple[int, ...]]:
        return _joined_coordinates(self.parts) if all(self.ranges) else iter(())

    def first_coordinates(self) -> tuple[int, ...]:
        return sum((part.first_coordinates() for part in self.parts), ())

    def random_coordinates(self, random: Random) -> tuple[int, ...]:
        return sum((part.random_coordinates(random) for part in self.parts), ())

    def __repr__(self) -> str:
        return f"Product{self.parts!r}"


def _joined_coordinates(parts: Sequence[Space]) -> Iterator[tuple[int, ...]]:
    """`itertools.product` would first list all of each part."""
    if len(parts) == 1:
        return parts[0].all_coordinates()
    return (first + rest for first in parts[0].all_coordinates() for rest in _joined_coordinates(parts[1:]))


class Sequences(Space):
    """A solution is a tuple of any length, with entries in `range(choices)`.

    No search covers all of them. "Every solution" means those of the given `lengths`, which `scope`
    says in words for the report, and a search that finds nothing does not answer "no".
    """

    def __init__(self, choices: int, lengths: Iterable[int], *, scope: str) -> None:
        self.choices = choices
        self.lengths = tuple(sorted(set(lengths)))
        self.scope = scope
        self.ranges = ()

    def solution(self, coordinates: Sequence[int]) -> tuple[int, ...]:
        return tuple(coordinates)

    def coordinates(self, solution: Any) -> tuple[int, ...]:
        if not isinstance(solution, tuple | list):
            raise _wrong_shape("a tuple of integers", solution)
        return self.of_length(len(solution)).coordinates(solution)

    def of_length(self, length: int) -> Integers:
        return Integers((self.choices,) * length)

    def pieces(self) -> Sequence[Space]:

        require_buildable(sum(self.lengths), "entries")
        return [self.of_length(length) for length in self.lengths]

    def count(self) -> int:
        return min(sum(piece.count() for piece in self.pieces()), COUNTLESS)

    def __repr__(self) -> str:
        return f"Sequences({self.choices}, {self.lengths!r}, scope={self.scope!r})"


def copied(solution: Any) -> Any:
    """For a user's code, which may change a mapping that it is handed, also one inside a `Product`'s solution."""
    if type(solution) is tuple and not _MAY_HOLD_A_MAPPING.isdisjoint(map(type, solution)):
        return tuple(map(copied, solution))
    return dict(solution) if type(solution) is dict else solution


def _wrong_shape(expected: str, value: Any) -> ShapeError:
    got = "None (is a `return` missing?)" if value is None else f"the {type(value).__name__} {brief(value)}"
    return ShapeError(f"expected {expected}, got {got}")


def _checked_ranges(ranges: Iterable[int], space: str) -> tuple[int, ...]:
    try:
        sizes = tuple(map(operator.index, ranges))
    except TypeError:
        raise InvalidInstance(f"{space} takes one integer range size per entry, not {brief(ranges)}") from None
    if sizes and min(sizes) < 0:
        raise InvalidInstance(f"{space} got the negative range size {min(sizes)}")
    return sizes


def _checked_values(values: Sequence[Any], ranges: Sequence[int], names: Sequence[Any]) -> tuple[int, ...]:
    numbers: list[int] = []
    for value, size in zip(values, ranges, strict=True):
        if type(value) is not int:
            try:
                value = int(operator.index(value))
            except TypeError:
                raise ShapeError(f"entry {names[len(numbers)]!r} is {brief(value)}, not an integer") from None
        if not 0 <= value < size:
            raise ShapeError(f"entry {names[len(numbers)]!r} is {value}, outside range({size})")
        numbers.append(value)
    return tuple(numbers)
