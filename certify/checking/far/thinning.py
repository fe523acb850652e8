"""Taking from a row all that some property of it does not need."""

from collections.abc import Callable
from functools import partial
from typing import Any

from certify.checking.far.domain import Domain
from certify.core.fields.clauses import Clause
from certify.core.fields.labels import Count, Labels
from certify.core.fields.lists import ListOf
from certify.core.fields.varying import Row, keeping

#: A long list that resists runs of this share of it is left as it is.
_FINEST = 32


class Thinning:
    """The property may hang on where an entry stands, so entries that cannot go are made short and alike."""

    def __init__(self, domain: Domain, row: Row, holds: Callable[[Row], bool]) -> None:
        self._domain, self._row, self._holds = domain, row, holds

    def run(self) -> Row:
        kinds, lists = self._domain.kinds, self._domain.lists[::-1]
        nested = [name for name in lists if isinstance(getattr(kinds[name], "entry", None), ListOf | Clause)]
        for name in nested:
            self._by_runs(len(self._row[name]), partial(self._cut_short, name))
        for name in (*lists, *(name for name, kind in kinds.items() if isinstance(kind, Labels | Count))):
            self._by_runs(self._domain.extent(self._row, name), partial(self._without, name))
        for name in nested:
            for place, entry in enumerate(self._row[name]):
                self._by_runs(len(entry), partial(self._without_parts, name, place))
            for place in range(len(self._row[name]) - 1):
                self._adopt(self._with_entry(name, place, self._row[name][-1]))
        return self._row

    def _adopt(self, row: Row | None) -> None:
        """A threshold comes down with the rest, since one past its span is a special case to many constructions."""
        if row is not None and row != self._row:
            row = row | {name: min(row[name], self._domain.span(row, name)[1] - 1) for name in self._domain.thresholds}
            self._row = row if self._holds(row) else self._row

    def _by_runs(self, length: int, changed: Callable[[range], Row | None]) -> None:
        """Ever shorter runs of places, from the end. `changed` gives None for places that are gone."""
        run = length // 2
        while run:
            ends = [end for end in range(length, 0, -run) if changed(range(max(end - run, 0), end)) is not None]
            for end in ends:
                self._adopt(changed(range(max(end - run, 0), end)))
            run = 0 if len(ends) > _FINEST else run // 2

    def _with_entry(self, name: str, place: int, entry: Any) -> Row:
        return self._row | {name: (*self._row[name][:place], entry, *self._row[name][place + 1 :])}

    def _cut_short(self, name: str, places: range) -> Row:
        entries = enumerate(self._row[name])
        return self._row | {name: tuple(entry[-1:] if i in places else entry for i, entry in entries)}

    def _without(self, name: str, places: range) -> Row | None:
        kept = _others(self._domain.extent(self._row, name), places)
        return keeping(self._domain.kinds, self._row, name, kept) if kept else None

    def _without_parts(self, name: str, place: int, places: range) -> Row | None:
        entry = self._row[name][place]
        kept = _others(len(entry), places)
        return self._with_entry(name, place, tuple(entry[i] for i in kept)) if kept else None


def _others(length: int, places: range) -> list[int]:
    return [i for i in range(length) if i not in places] if places.start < length else []
