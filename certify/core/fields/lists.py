"""Kinds made of other kinds: lists, records and optional values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain, combinations, product
from math import comb, prod
from reprlib import repr as brief
from typing import Any, Literal, Self

from certify.core.errors import InvalidInstance
from certify.core.fields.checks import integer, require_distinct, sequence
from certify.core.fields.kind import Kind, Known, NoValue, Pick, Scope, pick_subset, subsets
from certify.core.fields.labels import Count, Labels, Member, OnePair
from certify.core.fields.numbers import Numeric, Whole

Repeats = Literal["keep", "drop", "refuse"]

_INNER_LENGTHS = range(3)
_LONGEST_DRAWN = 5


def _length(value: Any) -> int:
    return value if type(value) is int else len(value)


@dataclass(frozen=True)
class Rows(Kind):
    """A tuple whose length and positions other fields can name."""

    called = "a list"


@dataclass(frozen=True)
class ListOf(Rows):
    """A tuple of entries in the order given; a set is sorted first.

    `length` is a number, the name of a field that is as long, or None for any. `repeats` says what
    becomes of an entry that equals an earlier one.
    """

    entry: Kind
    length: int | str | None = None
    repeats: Repeats = "keep"

    def inner(self) -> tuple[Kind, ...]:
        return (self.entry,)

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {self.length: (Rows, Labels, Count)} if isinstance(self.length, str) else {}

    def linked(self, earlier: Mapping[str, Kind]) -> Self:
        return replace(self, entry=self.entry.linked(earlier))

    def normalised(self, value: Any, name: str, known: Known) -> tuple[Any, ...]:
        items = value if type(value) is tuple else sequence(value, name)
        if items:
            floor = self.entry.floor
            for item in items:
                if type(item) is not int or item < floor:
                    items = self.entry.normalised_entries(items, name, known)
                    break
            if self.repeats == "drop":
                items = tuple(dict.fromkeys(items))
            elif self.repeats == "refuse":
                require_distinct(items, name)
        if (length := self.length) is not None:
            wanted = length if type(length) is int else known[length]
            if len(items) != wanted and len(items) != (wanted := _length(wanted)):
                if isinstance(length, str):
                    raise InvalidInstance(f"there are {wanted} {length} but {len(items)} {name}")
                raise InvalidInstance(f"{name} must have {wanted} entries, not {len(items)}")
        return items

    def normalised_entries(self, values: tuple[Any, ...], name: str, known: Known) -> tuple[Any, ...]:
        """Lists of plain values, such as a family of sets, are first checked all at once."""
        if self.length is None and type(self.entry) in _PLAIN:
            rows = []
            flat: list[Any] = []
            for row in values:
                row = row if type(row) is tuple else sequence(row, "an entry of " + name)
                rows.append(row)
                flat += row
            try:
                entries = tuple(flat)
                if not entries or (
                    self.entry.normalised_entries(entries, name, known) is entries
                    and (self.repeats == "keep" or len(entries) == 1 or sum(map(len, map(set, rows))) == len(entries))
                ):
                    return tuple(rows)
            except InvalidInstance:
                pass  # one list at a time gives the better message
            return tuple([self.normalised(row, "an entry of " + name, known) for row in rows])
        return super().normalised_entries(values, name, known)

    def _fixed_length(self, known: Known) -> int | None:
        return _length(known[self.length]) if isinstance(self.length, str) else self.length

    @property
    def is_subset(self) -> bool:
        """Whether other fields bound its length, as they do for distinct labels."""
        names_labels = any(isinstance(part, Member | Index | OnePair) for part in self.entry.walk())
        return self.length is None and self.repeats != "keep" and names_labels

    @property
    def is_sized(self) -> bool:
        return self.listed is None and self.length is None and not self.is_subset

    @property
    def has_total(self) -> bool:
        return isinstance(self.entry, Numeric) or self.entry.has_total

    def total(self, value: Any) -> int:
        if isinstance(self.entry, Record):  # each column is summed by itself
            columns = [(i, ListOf(part, place=self.place)) for i, part in enumerate(self.entry.parts)]
            return max(column.total([row[i] for row in value]) for i, column in columns if column.has_total)
        return sum(map(abs if isinstance(self.entry, Numeric) else self.entry.total, value))

    def as_entry(self, width: int) -> Self:
        return replace(self, entry=self.entry.as_entry(width))

    def _lengths(self, scope: Scope, share: int | None) -> Iterable[int]:
        length = share if self.length is None else self._fixed_length(scope.values)
        return _INNER_LENGTHS if length is None else [length]

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        if share == 0:
            return [()]
        entries = tuple(self.entry.values(scope))
        if self.is_subset:
            return subsets(entries)
        return chain.from_iterable(
            product(entries, repeat=n) if self.repeats == "keep" else combinations(entries, n)
            for n in self._lengths(scope, share)
        )

    def _count(self, scope: Scope, share: int | None) -> int:
        entries = self.entry.count(scope)
        if self.is_subset:
            return 1 << entries
        return sum(entries**n if self.repeats == "keep" else comb(entries, n) for n in self._lengths(scope, share))

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> tuple[Any, ...]:
        if self.is_subset:
            return pick_subset(pick, self.entry.values(scope))
        length = share if self.length is None else self._fixed_length(scope.values)
        length = pick(0, _LONGEST_DRAWN) if length is None else length
        entries = [self.entry.draw(pick, scope) for _ in range(length)]
        if self.repeats == "keep":
            return tuple(entries)
        distinct = dict.fromkeys(entries)
        for _ in range(4 * length):
            if len(distinct) < length:
                distinct[self.entry.draw(pick, scope)] = None
        if len(distinct) < length and self.length is not None:
            raise NoValue
        return tuple(distinct)

    def _words(self, threshold: str) -> str:
        each = self.entry.inner_words(threshold)
        if self.is_subset:
            if isinstance(self.entry, Member | Index | OnePair) and self.entry.listed is None:
                return each.replace("one of", "any subset of", 1)
            return f"any set of entries, each {each}"
        each = f"each {each}" if self.repeats == "keep" else f"distinct and in one order, each {each}"
        if isinstance(self.length, str):
            return f"as many as {self.length}, {each}"
        return each if self.length is None else f"{self.length} entries, {each}"

    def inner_words(self, threshold: str) -> str:
        words = self.words(threshold)
        return f"a list of up to {_INNER_LENGTHS[-1]}, {words}" if self.is_sized else words


@dataclass(frozen=True)
class Index(Kind):
    """An `int` from 0 to below the count `of`, or below the length of the list `of`."""

    called = "an index"

    of: str

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {self.of: (Rows, Labels, Count)}

    def normalised(self, value: Any, name: str, known: Known) -> int:
        end = known[self.of]
        if type(end) is not int:
            end = len(end)
        if type(value) is not int:
            value = integer(value, name)
        if not 0 <= value < end:
            raise InvalidInstance(f"{name} is {value}, but there are {end} {self.of}, numbered from 0")
        return value  # type: ignore[no-any-return]

    def normalised_entries(self, values: tuple[Any, ...], name: str, known: Known) -> tuple[Any, ...]:
        end = _length(known[self.of])
        for value in values:
            if type(value) is not int or not 0 <= value < end:
                return super().normalised_entries(values, name, known)
        return values

    def _values(self, scope: Scope, share: int | None) -> range:
        return range(_length(scope.values[self.of]))

    def _words(self, threshold: str) -> str:
        return f"one of the indices of {self.of}"


_PLAIN = (Member, Index, Whole)


@dataclass(frozen=True)
class Record(Kind):
    """A plain tuple with one value of each of the `parts`. The `names` are for messages."""

    called = "a record"

    names: tuple[str, ...]
    parts: tuple[Kind, ...]

    def inner(self) -> tuple[Kind, ...]:
        return self.parts

    def linked(self, earlier: Mapping[str, Kind]) -> Self:
        return replace(self, parts=tuple(part.linked(earlier) for part in self.parts))

    def normalised(self, value: Any, name: str, known: Known) -> tuple[Any, ...]:
        return self.normalised_entries((value,), name, known, prefix="")[0]  # type: ignore[no-any-return]

    def normalised_entries(
        self, values: tuple[Any, ...], name: str, known: Known, prefix: str = "an entry of "
    ) -> tuple[Any, ...]:
        rows, parts, names = [], self.parts, self.names
        for row in values:
            if isinstance(row, set | frozenset):
                raise InvalidInstance(
                    f"{prefix}{name} is ({', '.join(names)}), in that order, not the set {brief(row)}"
                )
            if type(row) is not tuple:
                row = sequence(row, prefix + name)
            if len(row) != len(parts):
                raise InvalidInstance(f"{prefix}{name} is ({', '.join(names)}), not {brief(row)}")
            place = 0
            try:
                for part in parts:
                    item = row[place]
                    if type(item) is not int or item < part.floor:
                        normal = part.normalised(item, names[place], known)
                        if normal is not item:
                            row = (*row[:place], normal, *row[place + 1 :])
                    place += 1
            except InvalidInstance as error:
                raise InvalidInstance(f"{prefix}{name} is {brief(row)}: {error}") from None
            rows.append(row)
        return tuple(rows)

    @property
    def has_total(self) -> bool:
        return any(isinstance(part, Numeric) or part.has_total for part in self.parts)

    def total(self, value: Any) -> int:
        return ListOf(self, place=self.place).total([value])

    def as_entry(self, width: int) -> Self:
        return replace(self, parts=tuple(part.as_entry(min(width, 3)) for part in self.parts))

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        return product(*(part.values(scope) for part in self.parts))

    def _count(self, scope: Scope, share: int | None) -> int:
        return prod(part.count(scope) for part in self.parts)

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> tuple[Any, ...]:
        return tuple([part.draw(pick, scope) for part in self.parts])

    def _words(self, threshold: str) -> str:
        words = [part.inner_words(threshold) for part in self.parts]
        if len(set(words)) == 1:
            return f"({', '.join(self.names)}) with each part {words[0]}"
        return "(" + ", ".join(f"{name}: {said}" for name, said in zip(self.names, words, strict=True)) + ")"


@dataclass(frozen=True)
class Optional(Kind):
    """None, or a value of the kind `present`."""

    called = "an optional value"

    present: Kind

    def inner(self) -> tuple[Kind, ...]:
        return (self.present,)

    def normalised(self, value: Any, name: str, known: Known) -> Any:
        return None if value is None else self.present.normalised(value, name, known)

    def linked(self, earlier: Mapping[str, Kind]) -> Self:
        return replace(self, present=self.present.linked(earlier))

    @property
    def is_sized(self) -> bool:
        return self.listed is None and self.present.is_sized

    @property
    def has_total(self) -> bool:
        return self.present.has_total

    def extent(self, value: Any) -> int:
        return 0 if value is None else self.present.extent(value)

    def total(self, value: Any) -> int:
        return 0 if value is None else self.present.total(value)

    def as_entry(self, width: int) -> Self:
        return replace(self, present=self.present.as_entry(width))

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        return chain([] if share else [None], self.present.values(scope, share))

    def _count(self, scope: Scope, share: int | None) -> int:
        return (not share) + self.present.count(scope, share)

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> Any:
        return self.present.draw(pick, scope, share) if pick(0, 3) else None

    def _words(self, threshold: str) -> str:
        return f"None, or {self.present.words(threshold)}"

    def inner_words(self, threshold: str) -> str:
        return f"None, or {self.present.inner_words(threshold)}" if self.listed is None else self.words(threshold)
