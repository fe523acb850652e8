"""Making a far counterexample small. Each step is checked anew, so the search may stop at any of them."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from certify.checking.far.domain import Domain
from certify.checking.far.planting import Planting
from certify.checking.far.trials import Case, Found, Trials
from certify.core.errors import CertifyError
from certify.core.fields.labels import Count, Labels
from certify.core.fields.lists import ListOf
from certify.core.fields.matrices import Matrix
from certify.core.fields.varying import Row, keeping, numbers_in, with_numbers
from certify.core.spaces import Assignment, Ordering, Subset
from certify.core.verdict import FailureKind

_MAX_DECIDED_ENTRIES = 60


class Shrinking:
    """`best` is the smallest so far."""

    def __init__(self, domain: Domain, trials: Trials, planting: Planting, found: Found) -> None:
        self._domain, self._trials, self._planting = domain, trials, planting
        self.best = found

    @property
    def _row(self) -> Row:
        return self._domain.row_of(self.best.case.instance)

    def run(self) -> None:
        before = None
        while before is not (before := self.best):
            for name in self._domain.lists[::-1]:
                self._shorten(name)
            for name, kind in self._domain.kinds.items():
                if isinstance(kind, Labels | Count | Matrix) and kind.is_sized:
                    self._shorten(name)
            self._lower_numbers()
            self._tidy()
        if self.best.case.planted:  # with a solver, the failure may turn out to be in the answers
            self._adopt(Case(self.best.case.instance, self.best.case.size))

    def _shorten(self, name: str) -> None:
        """Drop runs of entries, long ones first. A threshold may have to follow."""
        domain = self._domain
        chunk = domain.extent(self._row, name)
        while chunk:
            end = domain.extent(self._row, name)
            while end > 0:
                kept = [i for i in range(domain.extent(self._row, name)) if not end - chunk <= i < end]
                row = keeping(domain.kinds, self._row, name, kept)
                for variant in self._with_thresholds(row, name, kept):
                    if self._attempt(variant, kept):
                        break
                end -= chunk
            chunk //= 2

    def _with_thresholds(self, row: Row, name: str, kept: list[int]) -> Iterator[Row]:
        yield row
        kinds, old = self._domain.kinds, self._row
        for threshold in self._domain.thresholds[-1:] if len(kept) < _MAX_DECIDED_ENTRIES else ():
            before, after = (sum(n.value for n in numbers_in(kinds, r)) for r in (old, row))
            for less in dict.fromkeys((before - after, self._domain.extent(old, name) - len(kept))):
                if less:
                    yield row | {threshold: row[threshold] - less}

    def _lower_numbers(self) -> None:
        """All together, then in pairs, then each by bisection."""
        kinds = self._domain.kinds

        def values() -> list[int]:
            return [number.value for number in numbers_in(kinds, self._row)]

        def attempt(lower: list[int]) -> bool:
            return lower != values() and self._attempt(with_numbers(kinds, self._row, lower))

        for shift in (32, 8, 2, 1):
            while attempt([abs(value) >> shift if value >= 0 else -(-value >> shift) for value in values()]):
                pass
        places = range(len(values()))
        for group in [[i] for i in places] + [[i, j] for j in places[::-1] for i in range(j) if len(places) <= 6]:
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

    def _tidy(self) -> None:
        """Plain labels, and shorter inner lists."""
        for name, kind in self._domain.kinds.items():
            places = range(self._domain.extent(self._row, name))
            if isinstance(kind, Labels) and self._row[name] != tuple(places):
                self._attempt(keeping(self._domain.kinds, self._row, name, places, places), list(places))
            elif isinstance(kind, ListOf) and not isinstance(kind.entry, Count):
                for i in places[:_MAX_DECIDED_ENTRIES]:
                    entries = self._row[name]
                    if i < len(entries) and type(entries[i]) is tuple and entries[i]:
                        self._attempt(self._row | {name: (*entries[:i], entries[i][:-1], *entries[i + 1 :])})

    def _attempt(self, row: Row, kept: list[int] | None = None) -> bool:
        if (case := self._domain.case(row)) is None or self._domain.row_of(case.instance) == self._row:
            return False
        planted = None
        with suppress(CertifyError, LookupError):
            planted = next(filter(None, (self._planting.holding(row, s) for s in self._carried(case, kept))), None)
        return self._adopt(planted or case)

    def _carried(self, case: Case, kept: list[int] | None) -> Iterator[Any]:
        """What the planted solution may have become in a smaller instance."""
        if not self.best.case.planted:
            return
        solution = self.best.case.planted[0]
        old, new = self.best.case.instance.candidates(), case.instance.candidates()
        if isinstance(new, Ordering):
            yield tuple(label for label in solution if label in new.index)
        elif isinstance(new, Subset | Assignment) and isinstance(old, Subset | Assignment):
            values = dict(zip(old.labels, old.coordinates(solution), strict=True))
            yield new.solution([min(values.get(x, 0), n - 1) for x, n in zip(new.labels, new.ranges, strict=True)])
        else:
            yield solution
        if kept is not None and len(kept) == len(new.ranges) and not isinstance(new, Ordering):
            coordinates = old.coordinates(solution)
            yield new.solution([coordinates[i] for i in kept])

    def _adopt(self, case: Case) -> bool:
        needs_solver = self.best.failures[0].kind not in (FailureKind.SIZE, FailureKind.CRASH) and not (
            self.best.case.planted and self._trials.has_forward and self.best.case.size > _MAX_DECIDED_ENTRIES // 4
        )
        is_small = self._domain.entries(self._domain.row_of(case.instance)) <= _MAX_DECIDED_ENTRIES // 3
        failures = self._trials.examine(case, decides=needs_solver or is_small).failures
        if failures:
            self.best = Found(case, failures)
        return bool(failures)
