"""Kinds that bring in labels, and kinds that name one label or one pair."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance
from certify.core.fields.checks import ends_in, integer, labels_in, positions, require_distinct, sequence
from certify.core.fields.kind import Kind, Known, Scope
from certify.core.limits import MAX_ITEMS, require_buildable


@dataclass(frozen=True)
class LabelSource(Kind):
    """A field whose labels other fields can name. A listing takes them to be 0 to n - 1."""

    called = "labels, a count or a graph"

    @property
    def is_sized(self) -> bool:
        return self.listed is None

    def _words(self, threshold: str) -> str:
        return ""


@dataclass(frozen=True, kw_only=True)
class PairSource(Kind):
    """A field whose pairs other fields can name."""

    called = "pairs"

    directed: bool = False

    @property
    def has_parallel_pairs(self) -> bool:
        return False


@dataclass(frozen=True)
class Labels(LabelSource):
    """A tuple of distinct hashable values, in the order given. A number n is stored as 0 to n - 1."""

    called = "labels"

    def normalised(self, value: Any, name: str, known: Known) -> tuple[Any, ...]:
        if type(value) is int:
            require_buildable(integer(value, name, 0), name)
            return tuple(range(value))
        items = value if type(value) is tuple else sequence(value, name)
        index = known[name,] = {}  # the `positions`, which also show a repeat
        try:
            for place, label in enumerate(items):
                index[label] = place
        except TypeError:
            index.clear()
        if len(index) < len(items):
            require_distinct(items, name)
        return items

    def _values(self, scope: Scope, share: int | None) -> Sequence[tuple[int, ...]]:
        return [tuple(range(share or 0))]


@dataclass(frozen=True)
class Count(LabelSource):
    """An `int` n of 0 or more, which stands for the labels 0 to n - 1."""

    called = "a count"

    def normalised(self, value: Any, name: str, known: Known) -> int:
        if type(value) is not int or not 0 <= value <= MAX_ITEMS:
            value = integer(value, name, 0)
            require_buildable(value, name)
        return value  # type: ignore[no-any-return]

    def extent(self, value: int) -> int:
        return value

    def _values(self, scope: Scope, share: int | None) -> Sequence[int]:
        return [share or 0]


@dataclass(frozen=True)
class Member(Kind):
    """A value equal to a label of the field `of`. It is stored as given."""

    called = "one label"

    of: str

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {self.of: (LabelSource, PairSource)}

    def linked(self, earlier: Mapping[str, Kind]) -> Kind:
        if isinstance(earlier[self.of], LabelSource):
            return self
        return OnePair(self.of, default=self.default, listed=self.listed, place=self.place).linked(earlier)

    def normalised(self, value: Any, name: str, known: Known) -> Any:
        return self.normalised_entries((value,), name, known)[0]

    def normalised_entries(self, values: tuple[Any, ...], name: str, known: Known) -> tuple[Any, ...]:
        labels = known.get((self.of,)) or positions(known, self.of)
        try:
            for value in values:
                if value not in labels:
                    raise InvalidInstance(f"{name} holds {brief(value)}, which is not among the {self.of}")
        except TypeError as error:
            raise InvalidInstance(f"{name} must be hashable (tuples, not lists): {error}") from None
        return values

    def _values(self, scope: Scope, share: int | None) -> Sequence[Any]:
        return tuple(labels_in(scope.values[self.of]))

    def _words(self, threshold: str) -> str:
        return f"one of the {self.of}"


@dataclass(frozen=True)
class OnePair(Kind):
    """The ends (u, v) of one edge of the field `of`, stored in the order that they have there."""

    called = "one pair"

    of: str
    directed: bool = field(default=False, repr=False)
    #: The field whose labels the ends are. For a NetworkX graph, that is `of` itself.
    on: str = field(default="", repr=False)

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {self.of: (PairSource,)}

    def linked(self, earlier: Mapping[str, Kind]) -> Kind:
        pairs = earlier[self.of]
        assert isinstance(pairs, PairSource)
        if pairs.has_parallel_pairs:
            raise self.error(f'{self.of} may hold a pair twice, so a pair names none; declare it with repeats="refuse"')
        return replace(self, directed=pairs.directed, on=getattr(pairs, "of", self.of))

    @property
    def _edges(self) -> str:
        return f"edges of {self.of}" if self.on == self.of else self.of

    def normalised(self, value: Any, name: str, known: Known) -> Any:
        stored = known.get((self.of, "ends"))
        if stored is None:
            stored = known[self.of, "ends"] = {ends: ends for ends in ends_in(known[self.of])}
        ends = sequence(value, name)
        try:
            found = stored.get(ends) or (None if self.directed else stored.get(ends[::-1]))
        except TypeError:
            found = None
        if found is None:
            form = "" if len(ends) == 2 else "; name an edge as (u, v)"
            raise InvalidInstance(f"{name} is {brief(value)}, which is not among the {self._edges}{form}")
        return found

    def _values(self, scope: Scope, share: int | None) -> Sequence[Any]:
        return ends_in(scope.values[self.of])

    def _words(self, threshold: str) -> str:
        return f"one of the {self._edges}"
