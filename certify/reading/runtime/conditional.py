"""Iterators, lists and dictionaries whose entries are there only under conditions.

Code that was not rewritten sees them as what they stand for, by forking, but may not change them.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from certify.reading.runtime.branches import Unreadable, When
from certify.symbolic import terms
from certify.symbolic.labels import Case, if_then_else, one_of
from certify.symbolic.logic import all_of, truth_term
from certify.symbolic.sets import TracedSet
from certify.symbolic.traced import Path, Symbolic, Traced, plain, refuse_lost_change, traced

#: A set has at least this many slots, so integers below it never collide, and come out in rising order.
#: That ends with a removal: after `{100, 4, 5}` loses 100, the 4 still sits where 100 had pushed it.
_FEWEST_SLOTS = 8
_SMALL_SETS_RISE = list({7, 3, 5, 0}) == [0, 3, 5, 7]


class Stream:
    """An iterator. How far it has got may depend on the solution, so it serves only once."""

    __slots__ = ("_entries", "is_plain", "is_used")

    def __init__(self, entries: Iterator[Any], is_plain: bool = False) -> None:
        self._entries = entries
        #: Whether no entry is a `When`.
        self.is_plain = is_plain
        self.is_used = False

    def take(self, keep: bool = False) -> Iterator[Any]:
        if self.is_used:
            raise Unreadable("an iterator that is used twice")
        self.is_used = not keep
        return self._entries

    def __iter__(self) -> Iterator[Any]:
        return self.take() if self.is_plain else _present(self.take())


def _present(entries: Iterable[Any]) -> Iterator[Any]:
    for entry in entries:
        if type(entry) is not When:
            yield entry
        elif not entry.in_order:
            raise Unreadable("a result that depends on the order of a set")
        elif entry.condition:
            yield entry.item


def entry_for(condition: Any, item: Any, in_order: bool = True) -> Any:
    return item if condition is True and in_order else When(condition, item, in_order)


def parts_of(entry: Any) -> tuple[Any, Any, bool]:
    return (entry.condition, entry.item, entry.in_order) if type(entry) is When else (True, entry, True)


def nested(outer: When | None, inner: When) -> When:
    """The inner entry, where it is reached only through the outer one."""
    if outer is None:
        return inner
    return When(all_of((outer.condition, inner.condition)), inner.item, outer.in_order and inner.in_order)


def how_many(conditions: Iterable[Any], path: Path) -> Any:
    conditions = list(conditions)
    term = terms.total([terms.as_int(truth_term(condition)) for condition in conditions])
    return traced(sum(map(plain, conditions)), term, path)


def set_entries(chosen: TracedSet) -> Iterable[Any]:
    value, path = chosen.value, chosen.path
    if chosen.is_fixed:
        return value  # type: ignore[no-any-return]
    members = [item for item in chosen.members.items() if item[1] is not False]
    are_small = all(type(label) is int and 0 <= label < _FEWEST_SLOTS for label, _ in members)
    in_order = _SMALL_SETS_RISE and chosen.is_intact and are_small
    if in_order:
        members.sort(key=lambda member: member[0])
    in_order = in_order or len(members) < 2
    return [entry_for(traced(label in value, inside, path), label, in_order) for label, inside in members]


class _Conditional(Symbolic):
    __slots__ = ()

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self.value)

    def __getattr__(self, name: str) -> Any:
        if hasattr(self.value, name) and name not in ("count", "index", "get", "keys", "values", "items"):
            self._refuse_change()
        if name in ("keys", "values", "items") and type(self) is ConditionalDict:
            return lambda: ConditionalView(self, name)
        if callable(getattr(self.value, name, None)) and not name.startswith("__"):
            return lambda *arguments: getattr(self.pin(), name)(*arguments)  # it may have changed by then
        return super().__getattr__(name)

    def _refuse_change(self, *_: Any) -> Any:
        raise Unreadable("a change to a collection by code that was not read")

    __setitem__ = __delitem__ = _refuse_change

    def __getitem__(self, key: Any) -> Any:
        return self.pin()[key]

    def __iter__(self) -> Any:
        return self.path.iterate(self, self.pin())

    def __reversed__(self) -> Any:
        return self.path.iterate(self, reversed(self.pin()))

    def __len__(self) -> int:
        return len(self.pin())

    def __contains__(self, item: Any) -> bool:
        return item in self.pin()


class ConditionalList(_Conditional):
    """A list or a tuple. `value` is an empty one of its kind."""

    __slots__ = ("entries",)

    def __init__(self, kind: type, entries: list[Any], path: Path) -> None:
        self.value, self.entries, self.path = kind(), entries, path

    @property
    def is_fixed(self) -> bool:
        return When not in map(type, self.entries)

    def size(self) -> Any:
        return how_many((parts_of(entry)[0] for entry in self.entries), self.path)

    def pin(self) -> Any:
        """Forks on the length alone: each place holds whichever entry has that many before it."""
        if self.is_fixed:
            return type(self.value)(self.entries)
        length, entries = int(self.size()), list(map(parts_of, self.entries))
        if length > 1 and not all(in_order for _, _, in_order in entries):
            raise Unreadable("a result that depends on the order of a set")
        if all(type(item) is Traced and type(item.value) is int for _, item, _ in entries):
            return type(self.value)(_shifted(entries, length))
        places: list[list[Case]] = [[] for _ in range(length)]
        is_next: list[Any] = [True] + [False] * length  # for each place, whether just so many entries came before
        for condition, item, _ in entries:
            for cases, is_free in zip(places, is_next, strict=False):
                if (is_here := all_of((condition, is_free))) is not False:
                    cases.append(Case(item, truth_term(is_here), plain(is_here)))
            is_next = [if_then_else(condition, *pair) for pair in pairwise([False, *is_next])]
        return type(self.value)([one_of(cases, self.path) for cases in places])

    def _joined(self, first: Any, second: Any) -> Any:
        if not (isinstance(first, type(self.value)) and isinstance(second, type(self.value))):
            raise TypeError(f"can only concatenate a {type(self.value).__name__} to another")
        parts = [part.entries if type(part) is ConditionalList else part for part in (first, second)]
        return as_sequence(type(self.value), [*parts[0], *parts[1]], self.path)

    def __add__(self, other: Any) -> Any:
        return self._joined(self, other)

    def __radd__(self, other: Any) -> Any:
        refuse_lost_change(other)
        return self._joined(other, self)

    def __iadd__(self, other: Any) -> Any:
        return self._refuse_change() if type(self.value) is list else NotImplemented

    __imul__ = __iadd__


def _shifted(entries: list[tuple[Any, Any, bool]], length: int) -> list[Any]:
    """The numbers that are there, if they are so many. From the back, each one that is there shifts the later ones.

    Neighbours in the result then stay neighbours at each step, so a solver need not count places to relate them.
    """
    later: list[Any] = []
    for condition, item, _ in reversed(entries):
        with_it = [item, *later][:length]
        later = [if_then_else(condition, *pair) for pair in zip(with_it, later, strict=False)] + with_it[len(later) :]
    return later


def as_sequence(kind: type, entries: list[Any], path: Path) -> Any:
    return ConditionalList(kind, entries, path) if When in map(type, entries) else kind(entries)


class ConditionalRange(_Conditional):
    """A range with an end that is traced."""

    __slots__ = ("ends", "entries")

    def __init__(self, entries: list[Any], ends: tuple[Any, Any], path: Path) -> None:
        self.value, self.entries, self.ends, self.path = range(0), entries, ends, path

    size = ConditionalList.size

    def pin(self) -> Any:
        return range(*self.ends)


class ConditionalDict(_Conditional):
    """`value` holds every key that may be there, and `present` says when those are that need not be."""

    __slots__ = ("in_order", "present")

    def __init__(self, value: dict[Any, Any], path: Path) -> None:
        self.value, self.path = value, path
        self.present: dict[Any, Traced] = {}
        self.in_order = True

    @property
    def is_fixed(self) -> bool:
        return self.in_order and not self.present

    def has(self, key: Any) -> Any:
        return key in self.value and self.present.get(key, True)

    def size(self) -> Any:
        return how_many(map(self.has, self.value), self.path)

    def entries(self, items: Iterable[Any]) -> list[Any]:
        """The keys, values or items of `value`, each under its key's condition."""
        return [entry_for(self.has(key), item, self.in_order) for key, item in zip(self.value, items, strict=True)]

    def in_any_order(self) -> dict[Any, Any]:
        return {key: item for key, item in self.value.items() if self.has(key)}

    def pin(self) -> Any:
        if not self.in_order:
            raise Unreadable("a result that depends on the order of a dictionary's keys")
        return self.in_any_order()

    __ior__ = _Conditional._refuse_change


class ConditionalView(_Conditional):
    """The keys, values or items of a dictionary, as it stands whenever they are used."""

    __slots__ = ("name", "table")

    def __init__(self, table: ConditionalDict, name: str) -> None:
        self.table, self.name, self.value, self.path = table, name, getattr(table.value, name)(), table.path

    @property
    def entries(self) -> list[Any]:
        return self.table.entries(self.value)

    def size(self) -> Any:
        return self.table.size()

    def pin(self) -> Any:
        return getattr(self.table.pin(), self.name)()
