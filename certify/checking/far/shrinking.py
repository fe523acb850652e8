"""Taking from a case all that some property of it does not need. Each step is checked, so it may stop at any."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from certify.checking.far.budget import Spent
from certify.checking.far.cases import Case
from certify.checking.far.domain import Domain
from certify.checking.far.planting import with_solution
from certify.core.errors import CertifyError
from certify.core.fields.clauses import Clause
from certify.core.fields.labels import Count, Labels
from certify.core.fields.lists import ListOf
from certify.core.fields.matrices import Matrix
from certify.core.fields.varying import Row, keeping, numbers_in, with_numbers
from certify.core.spaces import Assignment, Ordering, Subset

#: A long list that resists runs of this share of it is left as it is.
_FINEST = 64
_MOST_LOWERED_IN_PAIRS = 6


class Shrinking:
    """`holds` says whether a case has the property, such as being a counterexample. `best` is the smallest so far."""

    def __init__(self, domain: Domain, case: Case, holds: Callable[[Case], bool]) -> None:
        self._domain, self.best, self._holds = domain, case, holds
        self._kinds, self._row = domain.kinds, domain.row_of(case.instance)
        self._is_thinning = False

    def smallest(self) -> Case:
        """Fewer entries, lower numbers and plain labels."""
        before = None
        with suppress(Spent):
            while before is not (before := self.best):
                self._drop_entries()
                self._lower_numbers()
                self._relabel()
                self._shorten_entries()
        return self.best

    def thinned(self) -> Case:
        """For a property that hangs on where an entry stands. Entries that cannot go are made short and alike."""
        self._is_thinning = True
        for name in self._nested():
            self._by_runs(len(self._row[name]), partial(self._cut_short, name))
        self._drop_entries()
        self._shorten_entries()
        for name in self._nested():
            for place in range(len(self._row[name]) - 1):
                self._attempt(self._with_entry(name, place, self._row[name][-1]))
        return self.best

    def _nested(self) -> list[str]:
        entries = {name: getattr(self._kinds[name], "entry", None) for name in self._domain.lists[::-1]}
        return [name for name, entry in entries.items() if isinstance(entry, ListOf | Clause)]

    def _by_runs(self, length: int, attempt: Callable[[range], bool | None]) -> None:
        """Ever shorter runs of places, from the end. `attempt` gives None for places that are gone."""
        run = length
        while run:
            outcomes = [attempt(range(max(end - run, 0), end)) for end in range(length, 0, -run)]
            run = 0 if outcomes.count(False) > _FINEST else run // 2

    def _drop_entries(self) -> None:
        labelled = [name for name in self._domain.sized if isinstance(self._kinds[name], Labels | Count | Matrix)]
        subsets = [name for name, kind in self._kinds.items() if isinstance(kind, ListOf) and kind.is_subset]
        for name in dict.fromkeys((*self._domain.lists[::-1], *subsets, *labelled)):
            self._by_runs(self._domain.extent(self._row, name), partial(self._without, name))

    def _without(self, name: str, places: range) -> bool | None:
        """A threshold may have to follow, by the numbers or the entries that went."""
        old, length = self._row, self._domain.extent(self._row, name)
        if places.start >= length:
            return None
        kept = [i for i in range(length) if i not in places]
        row = keeping(self._kinds, old, name, kept)
        rows = [row]
        for threshold in self._domain.thresholds[-1:] if len(kept) < _FINEST and not self._is_thinning else ():
            before, after = (sum(n.value for n in numbers_in(self._kinds, each)) for each in (old, row))
            lesser = filter(None, dict.fromkeys((before - after, length - len(kept))))
            rows += [row | {threshold: row[threshold] - less} for less in lesser]
        return any(self._attempt(each, kept) for each in rows)

    def _shorten_entries(self) -> None:
        for name in self._nested():
            for place, entry in enumerate(self._row[name][: None if self._is_thinning else _FINEST]):
                self._by_runs(len(entry), partial(self._without_parts, name, place))

    def _without_parts(self, name: str, place: int, places: range) -> bool | None:
        entry = self._row[name][place] if place < len(self._row[name]) else ()
        kept = tuple(part for i, part in enumerate(entry) if i not in places)
        if places.start >= len(entry) or (self._is_thinning and not kept):  # an empty entry often settles the answer
            return None
        return self._attempt(self._with_entry(name, place, kept))

    def _cut_short(self, name: str, places: range) -> bool:
        entries = enumerate(self._row[name])
        return self._attempt(self._row | {name: tuple(entry[-1:] if i in places else entry for i, entry in entries)})

    def _with_entry(self, name: str, place: int, entry: Any) -> Row:
        return self._row | {name: (*self._row[name][:place], entry, *self._row[name][place + 1 :])}

    def _lower_numbers(self) -> None:
        """All together, then runs of them to their simplest, then each and each pair by bisection."""
        kinds = self._kinds

        def values() -> list[int]:
            return [number.value for number in numbers_in(kinds, self._row)]

        def attempt(lower: list[int]) -> bool:
            return lower != values() and self._attempt(with_numbers(kinds, self._row, lower))

        def simplest_in(places: range) -> bool:
            return attempt(
                [n.kind.simplest if i in places else n.value for i, n in enumerate(numbers_in(kinds, self._row))]
            )

        for shift in (32, 8, 2, 1):
            while attempt([abs(value) >> shift if value >= 0 else -(-value >> shift) for value in values()]):
                pass
        places = range(len(values()))
        self._by_runs(len(places), simplest_in)
        pairs = [[i, j] for j in places[::-1] for i in range(j) if len(places) <= _MOST_LOWERED_IN_PAIRS]
        for group in [[i] for i in places] + pairs:
            numbers = numbers_in(kinds, self._row)
            if max(group) >= len(numbers):
                return
            step, misses = min(abs(numbers[i].value - numbers[i].kind.simplest) for i in group), 0
            while step and misses < 8 and len(now := values()) > max(group):
                room = min(abs(now[i] - numbers[i].kind.simplest) for i in group)
                step = min(step, room)
                lower = [v - (step if v > 0 else -step) * (i in group) for i, v in enumerate(now)]
                if step and attempt(lower):
                    misses = 0
                else:
                    step, misses = step // 2, misses + 1

    def _relabel(self) -> None:
        for name, kind in self._kinds.items():
            places = range(self._domain.extent(self._row, name))
            if isinstance(kind, Labels) and self._row[name] != tuple(places):
                self._attempt(keeping(self._kinds, self._row, name, places, places), list(places))

    def _attempt(self, row: Row, kept: list[int] | None = None) -> bool:
        domain = self._domain
        if self._is_thinning:  # a threshold past its span is a special case to many constructions
            row = row | {name: min(row[name], domain.span(row, name)[1] - 1) for name in domain.thresholds}
        if (case := domain.case(row)) is None or domain.row_of(case.instance) == self._row:
            return False
        with suppress(CertifyError, LookupError):
            carried = (with_solution(domain.budget, case, solution) for solution in self._carried(case, kept))
            case = next(filter(None, carried), case)
        if not self._holds(case):
            return False
        self.best, self._row = case, domain.row_of(case.instance)
        return True

    def _carried(self, case: Case, kept: list[int] | None) -> Iterator[Any]:
        """What the planted solution may have become in a smaller instance."""
        if not self.best.planted:
            return
        solution = self.best.planted[0]
        old, new = self.best.instance.candidates(), case.instance.candidates()
        is_renumbered = kept is not None and len(kept) == len(new.ranges)
        if isinstance(new, Ordering) and is_renumbered:
            places = {place: i for i, place in enumerate(kept or ())}
            yield new.solution([places[place] for place in old.coordinates(solution) if place in places])
        elif isinstance(new, Ordering):
            yield tuple(label for label in solution if label in new.index)
        elif isinstance(new, Subset | Assignment) and isinstance(old, Subset | Assignment):
            values = dict(zip(old.labels, old.coordinates(solution), strict=True))
            yield new.solution([min(values.get(x, 0), n - 1) for x, n in zip(new.labels, new.ranges, strict=True)])
        else:
            yield solution
        if is_renumbered and not isinstance(new, Ordering):
            coordinates = old.coordinates(solution)
            yield new.solution([min(coordinates[i], n - 1) for i, n in zip(kept or (), new.ranges, strict=True)])
