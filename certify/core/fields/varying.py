"""Changing the values of declared fields together: other numbers, other labels, fewer entries."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from certify.core.fields.checks import labels_in
from certify.core.fields.clauses import Clause
from certify.core.fields.graphs import Pairs, WeightedPairs, Weights
from certify.core.fields.kind import Kind
from certify.core.fields.labels import Count, Labels, Member
from certify.core.fields.lists import Index, ListOf, Optional, Record
from certify.core.fields.numbers import Whole

#: The value of each field, which need not make an instance.
Row = dict[str, Any]
Kinds = Mapping[str, Kind]


@dataclass(frozen=True)
class Number:
    """One number in a row. Counts, indices and labels are none."""

    field: str
    kind: Whole
    value: int


def holds_numbers(kind: Kind) -> bool:
    return any(isinstance(part, Whole) for part in kind.walk())


def clamped(kind: Whole, value: int) -> int:
    value = value if kind.least is None else max(value, kind.least)
    return value if kind.most is None else min(value, kind.most)


def numbers_in(kinds: Kinds, row: Row) -> list[Number]:
    found: list[Number] = []
    _map_row(kinds, row, found.append)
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
    """Only these places of a field, under new `labels` if any are given. What names another place goes too."""
    kind, old = kinds[name], labels_in(row[name])
    new = range(len(places)) if isinstance(kind, Count) else labels or [old[place] for place in places]
    changed = row | {name: len(places) if isinstance(kind, Count) else tuple(new)}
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


@dataclass(frozen=True)
class _Renaming:
    field: str
    places: dict[int, int]
    labels: dict[Any, Any]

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
            case Pairs() | WeightedPairs() if kind.of == self.field:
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


def completed(kinds: Kinds, row: Row) -> Row:
    """With a weight for exactly the labels or pairs that there are now."""
    for name, kind in kinds.items():
        kind = kind.present if isinstance(kind, Optional) else kind
        if isinstance(kind, Weights) and row[name] is not None:
            spare = clamped(kind.entry, 1)
            row = row | {name: {key: row[name].get(key, spare) for key in labels_in(row[kind.of])}}
    return row
