"""Changing the values of declared fields together: other numbers, other labels, fewer entries."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from certify.core.fields.checks import ends_in, labels_in
from certify.core.fields.classes import Classes
from certify.core.fields.clauses import Clause
from certify.core.fields.graphs import Pairs, WeightedPairs, Weights
from certify.core.fields.kind import Kind
from certify.core.fields.labels import Count, Labels, Member, OnePair
from certify.core.fields.lists import Index, ListOf, Optional, Record
from certify.core.fields.matrices import Matrix
from certify.core.fields.numbers import Numeric, Whole
from certify.core.fields.rationals import Rational

#: The value of each field, which need not make an instance.
Row = dict[str, Any]
Kinds = Mapping[str, Kind]
#: A row may hold a NetworkX graph as its labels, and under its name with this ending, its pairs.
EDGES = " edges"


@dataclass(frozen=True)
class Number:
    """One number in a row. Counts, indices and labels are none. A fraction is two: its numerator and denominator."""

    field: str
    kind: Whole
    value: int


def holds_numbers(kind: Kind) -> bool:
    return any(isinstance(part, Numeric) for part in kind.walk())


def clamped(kind: Whole, value: int) -> int:
    value = value if kind.least is None else max(value, kind.least)
    return value if kind.most is None else min(value, kind.most)


def numbers_in(kinds: Kinds, row: Row) -> list[Number]:
    found: list[Number] = []

    def note(number: Number) -> int:
        found.append(number)
        return number.value

    _map_row(kinds, row, note)
    return found


def with_numbers(kinds: Kinds, row: Row, values: Sequence[Any]) -> Row:
    """The same shape with other numbers, in the order of `numbers_in`."""
    remaining = iter(values)
    return _map_row(kinds, row, lambda number: next(remaining))


def _map_row(kinds: Kinds, row: Row, change: Callable[[Number], Any]) -> Row:
    def mapped(name: str, kind: Kind, value: Any) -> Any:
        match kind:
            case Whole():
                return change(Number(name, kind, value))
            case Rational():
                above, below = kind.parts
                return kind.of_parts(mapped(name, above, value.numerator), mapped(name, below, value.denominator))
            case Matrix() if value:
                shape = (len(value), len(value[0]))
                return kind.built(shape, [mapped(name, kind.entry, value[i][j]) for i, j in kind.cells(shape)])
            case ListOf():
                return tuple([mapped(name, kind.entry, entry) for entry in value])
            case Record():
                return tuple([mapped(name, *pair) for pair in zip(kind.parts, value, strict=True)])
            case Optional() if value is not None:
                return mapped(name, kind.present, value)
            case WeightedPairs() if kind.weight is not None:
                return tuple([(u, v, mapped(name, kind.weight, weight)) for u, v, weight in value])
            case Weights():
                return {key: mapped(name, kind.entry, weight) for key, weight in value.items()}
        return value

    return row | {name: mapped(name, kind, row[name]) for name, kind in kinds.items() if holds_numbers(kind)}


def keeping(kinds: Kinds, row: Row, name: str, places: Sequence[int], labels: Sequence[Any] | None = None) -> Row:
    """Only these places of a field, under new `labels` if any are given. What names another place goes too.

    The field may have grown in `row`. Its new labels then get the simplest entries of a matrix, and join some class.
    """
    kind, old = kinds[name], labels_in(row[name])
    if max(places, default=-1) >= len(old):
        labels = labels and [label for place, label in zip(places, labels, strict=True) if place < len(old)]
        places = [place for place in places if place < len(old)]
    new = range(len(places)) if isinstance(kind, Count) else labels or [old[place] for place in places]
    changed = row | {name: len(places) if isinstance(kind, Count) else tuple(new)}
    if isinstance(kind, Matrix) and kind.columns is None:
        changed[name] = tuple([tuple([old[i][j] for j in places]) for i in places])
    is_named = isinstance(kind, Labels | Count)
    renaming = _Renaming(
        name,
        {place: i for i, place in enumerate(places)},
        {old[place]: label for place, label in zip(places, new, strict=True)} if is_named else {},
    )
    for other, other_kind in kinds.items():
        if other != name:
            with suppress(KeyError):  # a single label that is gone; the constructor will judge it
                changed[other] = renaming.of(other_kind, row[other])
    return changed


def side_by_side(kinds: Kinds, first: Row, second: Row, adds_thresholds: bool) -> Row:
    """Two rows as one, on the labels 0 to n - 1: the disjoint union of two graphs, say. It need not be an instance."""
    joined: Row = {}
    for name, kind in kinds.items():
        if isinstance(kind, Labels | Count | ListOf) and kind.is_sized:
            start, old = len(labels_in(first[name])), labels_in(second[name])
            places = {place: start + place for place in range(len(old))}
            if not isinstance(kind, ListOf):
                first = keeping(kinds, first, name, range(start), range(start))
                joined[name] = start + len(old) if isinstance(kind, Count) else tuple(range(start + len(old)))
            moved = _Renaming(
                name, places, {} if isinstance(kind, ListOf) else dict(zip(old, places.values(), strict=True))
            )
            second = second | {other: moved.of(part, second[other]) for other, part in kinds.items() if other != name}
    for name, kind in kinds.items():
        is_a_list = isinstance(kind, Pairs | WeightedPairs) or (type(kind) is ListOf and type(kind.length) is not int)
        if is_a_list or (isinstance(kind, Whole) and adds_thresholds):
            joined[name] = first[name] + second[name]
        elif isinstance(kind, Weights):
            joined[name] = {**first[name], **second[name]}
    return first | joined


@dataclass(frozen=True)
class _Renaming:
    field: str
    places: dict[int, int]
    labels: dict[Any, Any]
    #: If given, the ends that each field with pairs still has.
    ends: Mapping[str, Collection[Any]] | None = None

    def of(self, kind: Kind, value: Any) -> Any:
        """Raises `KeyError` for a value that names something which is gone."""
        labels = self.labels
        match kind:
            case Member() if kind.of == self.field:
                return labels[value]
            case Index() if kind.of == self.field:
                return self.places[value]
            case Clause() if kind.of == self.field:
                return tuple([(self.places[abs(x) - 1] + 1) * (1 if x > 0 else -1) for x in value])
            case OnePair() if kind.on == self.field:
                return labels[value[0]], labels[value[1]]
            case OnePair() if self.ends is not None:
                if value not in self.ends[kind.of] and (kind.directed or value[::-1] not in self.ends[kind.of]):
                    raise KeyError(value)
            case Classes():
                return self._classes(kind, value)
            case Matrix():
                return self._matrix(kind, value) if self.field in (kind.rows, kind.columns) else value
            case Pairs() | WeightedPairs() if kind.of == self.field:
                value = _contracted(value, labels, kind.directed) if kind.structure.connected else value
                return tuple([(labels[u], labels[v], *rest) for u, v, *rest in value if u in labels and v in labels])
            case Weights() if kind.of == self.field and labels:
                return {labels[key]: weight for key, weight in value.items() if key in labels}
            case Weights() if isinstance(kind.keys, Pairs) and kind.keys.of == self.field:
                return {(labels[u], labels[v]): w for (u, v), w in value.items() if u in labels and v in labels}
            case Record():
                return tuple([self.of(*pair) for pair in zip(kind.parts, value, strict=True)])
            case Optional() if value is not None:
                return self.of(kind.present, value)
            case ListOf():
                entries = []
                for entry in [value[i] for i in self.places if i < len(value)] if kind.length == self.field else value:
                    with suppress(KeyError):
                        entries.append(self.of(kind.entry, entry))
                return tuple(entries)
        return value

    def _matrix(self, kind: Matrix, old: Any) -> Any:
        height, width, spare = len(old), len(old[0]) if old else 0, kind.entry.simplest
        rows = list(self.places if kind.rows == self.field else range(height))
        columns = rows if kind.columns is None else list(self.places if kind.columns == self.field else range(width))
        shape = (len(rows), len(columns))
        cells = ((rows[i], columns[j]) for i, j in kind.cells(shape))
        return kind.built(shape, (old[i][j] if i < height and j < width else spare for i, j in cells))

    def _classes(self, kind: Classes, classes: Any) -> Any:
        """A class goes with its last member. The members of one that goes first join the last that stays."""
        if kind.number == self.field and self.places:
            *kept, last = [classes[i] if i < len(classes) else () for i in self.places]
            strays = [label for i, members in enumerate(classes) if i not in self.places for label in members]
            classes = (*kept, (*last, *strays))
        if kind.of != self.field:
            return classes
        placed = {label for members in classes for label in members}
        if classes and (unplaced := [label for label in self.labels if label not in placed]):
            classes = (*classes[:-1], (*classes[-1], *unplaced))
        renamed = [(old, tuple([self.labels[label] for label in old if label in self.labels])) for old in classes]
        return tuple([new for old, new in renamed if new or not old or kind.number is not None])


def _contracted(edges: Sequence[Any], kept: Collection[Any], directed: bool) -> list[Any]:
    """With each vertex that goes merged into a nearest one that stays, which keeps a tree a tree."""
    around: dict[Any, list[Any]] = {}
    for u, v, *_ in edges:
        around.setdefault(u, []).append(v)
        around.setdefault(v, []).append(u)
    home, reached = {v: v for v in kept}, list(kept)
    for u in reached:  # the list grows meanwhile
        for v in around.get(u, ()):
            if v not in home:
                home[v] = home[u]
                reached.append(v)
    if len(home) == len(kept):
        return list(edges)
    ends: Any = tuple if directed else frozenset
    moved = [(home[u], home[v], *rest) for u, v, *rest in edges if u in home and (u == v or home[u] != home[v])]
    return list({ends(edge[:2]): edge for edge in moved}.values())


def ends_of(row: Row, name: str) -> list[tuple[Any, Any]]:
    return ends_in(row.get(name + EDGES, row[name]))


def completed(kinds: Kinds, row: Row) -> Row:
    """With a weight for exactly the labels or pairs that there are now, and no choice of a pair that is gone."""
    for name, kind in kinds.items():
        if ends := {part.of: set(ends_of(row, part.of)) for part in kind.walk() if isinstance(part, OnePair)}:
            with suppress(KeyError):
                row = row | {name: _Renaming(EDGES, {}, {}, ends).of(kind, row[name])}
        kind = kind.present if isinstance(kind, Optional) else kind
        if isinstance(kind, Weights) and row[name] is not None:
            spare = clamped(kind.entry, 1) if isinstance(kind.entry, Whole) else kind.entry.simplest
            row = row | {name: {key: row[name].get(key, spare) for key in labels_in(row[kind.of])}}
    return row
