"""`Kind`: what the values of a field are and, apart from that, which of them a sweep lists."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from math import ceil, inf
from random import Random
from reprlib import repr as brief
from typing import Any, ClassVar, Self

from certify.core.annotations import signature_of
from certify.core.errors import DefinitionError, at, describe_line, did_you_mean, nearest_definition_line

#: `pick(low, high)` gives an integer between them, both included. Lower picks make simpler values.
Pick = Callable[[int, int], int]

#: The earlier fields of the instance being built, by name, in their normal form.
Known = dict[Any, Any]

MAX_SEED = 2**32
_MAX_PICKS = 100


class _Required:
    """The default of a field that has none."""


REQUIRED: Any = _Required


class NoValue(Exception):
    """The fields drawn so far leave none for this one, as no label is to be had from an empty list."""


class TooSlow(Exception):
    """Counting would mean a long listing."""


@dataclass(frozen=True)
class Scope:
    """What a field's listed and drawn values depend on."""

    size: int
    kinds: Mapping[str, "Kind"]
    #: How the size is split among the fields that count towards it.
    shares: Mapping[str, int]
    #: The fields that have a value so far.
    values: dict[str, Any]

    def threshold(self) -> int:
        """One more than a count of labels or entries, or a sum of numbers, can come to."""
        totals = [self.kinds[name].total(value) for name, value in self.values.items() if self.kinds[name].has_total]
        return ceil(max([*self.shares.values(), *totals])) + 1


@dataclass(frozen=True, kw_only=True)
class Kind:
    """The declaration of one field, or of a part of one.

    The attributes that take part in `==` say exactly which values it has, and `normalised` enforces
    them. `listed`, and any attribute that starts so, only chooses among those for a sweep.
    """

    #: How a message speaks of a field of this kind.
    called: ClassVar[str]

    default: Any = field(default=REQUIRED, compare=False, repr=False)
    #: The values to list, or a function of earlier fields that gives them. None for the usual ones.
    listed: tuple[Any, ...] | Callable[..., Iterable[Any]] | None = field(default=None, compare=False)
    place: tuple[str, int] = field(
        default_factory=lambda: nearest_definition_line(sys._getframe()), compare=False, repr=False
    )
    #: The parameters of a function that is given as `listed`.
    listed_from: tuple[str, ...] = field(init=False, compare=False, repr=False)
    #: Every `int` from here up is a value as it stands. Lists and records use this to save a call.
    floor: float = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        parameters = signature_of(self.listed).parameters if callable(self.listed) else ()
        object.__setattr__(self, "listed_from", tuple(parameters))
        object.__setattr__(self, "floor", self._floor())

    def _floor(self) -> float:
        return inf

    def error(self, complaint: str) -> DefinitionError:
        return DefinitionError(complaint + at(describe_line(*self.place)))

    # What is a value.

    def normalised(self, value: Any, name: str, known: Known) -> Any:
        """The form in which a value is stored. Raises `InvalidInstance` for anything else."""
        raise NotImplementedError

    def normalised_entries(self, values: tuple[Any, ...], name: str, known: Known) -> tuple[Any, ...]:
        """The entries of the list `name`. Every instance is built through here, so calls are kept few."""
        normal, entry = [], "an entry of " + name
        for value in values:
            normal.append(self.normalised(value, entry, known))
        return tuple(normal)

    def inner(self) -> tuple["Kind", ...]:
        """The kinds that this one is made of."""
        return ()

    def refers_to(self) -> Mapping[str, tuple[type["Kind"], ...]]:
        """The fields that this kind itself names, each with the kinds that it may have."""
        return {}

    def walk(self) -> Iterator["Kind"]:
        yield self
        for part in self.inner():
            yield from part.walk()

    def check_references(self, name: str, earlier: Mapping[str, "Kind"], every: Sequence[str]) -> None:
        for part in self.walk():
            asked = {other: (Kind,) for other in part.listed_from if other != "size" or other in earlier}
            for other, allowed in (asked | dict(part.refers_to())).items():
                if other not in every:
                    raise part.error(f"{name} refers to {other!r}, which is not a field{did_you_mean(other, every)}")
                if other not in earlier:
                    raise part.error(f"{name} refers to {other!r}, which must be declared before it")
                if not isinstance(earlier[other], allowed):
                    wanted = joined([kind.called for kind in allowed], "or")
                    raise part.error(f"{name} needs {other!r} to be {wanted}, not {earlier[other].called}")

    def linked(self, earlier: Mapping[str, "Kind"]) -> "Kind":
        """This kind, with what it takes over from the kinds of the fields that it names."""
        return self

    # What is listed and drawn. `share` is the field's part of the size, if it counts towards that.

    @property
    def is_sized(self) -> bool:
        """Whether the field counts towards an instance's size."""
        return False

    @property
    def has_total(self) -> bool:
        """Whether the field holds numbers whose sum a threshold may be compared with."""
        return False

    @property
    def follows_size(self) -> bool:
        """Whether the numbers listed reach as far as the instance makes them matter."""
        return self.listed is None and any(part.follows_size for part in self.inner())

    def extent(self, value: Any) -> int:
        """The share of the size that a value takes."""
        return len(value)

    def total(self, value: Any) -> Any:
        return 0

    def as_entry(self, width: int) -> Self:
        """This kind as one of many entries, where `width` values of each number must do."""
        return self

    def _given(self, scope: Scope) -> Sequence[Any]:
        if not callable(self.listed):
            return self.listed or ()
        values = self.listed(**{name: scope.values.get(name, scope.size) for name in self.listed_from})
        if not isinstance(values, Iterable):
            raise self.error(f"`listed` must give the values to list, such as a range, not {brief(values)}")
        return values if isinstance(values, range) else tuple(values)

    def values(self, scope: Scope, share: int | None = None) -> Iterable[Any]:
        """The listed values, simplest first."""
        return self._values(scope, share) if self.listed is None else self._given(scope)

    def count(self, scope: Scope, share: int | None = None) -> int:
        return self._count(scope, share) if self.listed is None else len(self._given(scope))

    def draw(self, pick: Pick, scope: Scope, share: int | None = None) -> Any:
        return self._draw(pick, scope, share) if self.listed is None else pick_from(pick, self._given(scope))

    def words(self, threshold: str) -> str:
        """What is listed, for a report. `threshold` says how far a number goes that follows the size."""
        if self.listed is None:
            return self._words(threshold)
        if not callable(self.listed):
            return in_words(self.listed)
        told = " ".join((self.listed.__doc__ or "").strip().split("\n\n")[0].split()).rstrip(".")
        return told[:1].lower() + told[1:] or "the values that its `listed` gives"

    def inner_words(self, threshold: str) -> str:
        """`words` for a part of a field, which gets no share of the size."""
        return self.words(threshold)

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        raise NotImplementedError

    def _count(self, scope: Scope, share: int | None) -> int:
        return sum(1 for _ in self._values(scope, share))

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> Any:
        return pick_from(pick, list(self._values(scope, share)))

    def _words(self, threshold: str) -> str:
        raise NotImplementedError


def subsets(items: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    """Every subset, the smaller ones first."""
    for size in range(len(items) + 1):
        yield from combinations(items, size)


def pick_from(pick: Pick, values: Sequence[Any]) -> Any:
    if not values:
        raise NoValue
    return values[pick(0, len(values) - 1)]


def sparing(pick: Pick, number: int) -> Pick:
    """For so many picks. Hypothesis allows an example only a few thousand, so many are made from one."""
    return pick if number <= _MAX_PICKS else Random(pick(0, MAX_SEED)).randint


def pick_subset(pick: Pick, items: Iterable[Any]) -> tuple[Any, ...]:
    """Subsets of every density."""
    cut = pick(1, 6)
    return tuple([item for item in items if pick(0, 7) >= 7 - cut])


def in_words(values: Sequence[Any]) -> str:
    whole = all(type(value) is int for value in values)
    if whole and len(values) > 2 and len(set(values)) == max(values) - min(values) + 1:
        return f"{min(values)} to {max(values)}"
    if len(values) > 12:
        return f"one of {len(values)} given values"
    return joined(list(map(brief, values)), "or")


def joined(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)
