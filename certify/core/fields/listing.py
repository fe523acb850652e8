"""The instances that a declaration stands for: listed, counted, drawn, and said in words.

An instance's size is the sum of the lengths of its sized fields. Where there is none, the size
bounds the numbers instead.
"""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from certify.core.annotations import signature_of
from certify.core.errors import DefinitionError, InvalidInstance, at, defined_at
from certify.core.fields.declaration import has_own_checks, is_declared, kinds_of, per_class
from certify.core.fields.graphs import Graph, Pairs, WeightedPairs
from certify.core.fields.kind import Kind, Known, NoValue, Pick, Scope, TooSlow, joined
from certify.core.fields.lists import ListOf
from certify.core.fields.matrices import Matrix
from certify.core.fields.numbers import Whole

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_MAX_COUNTING_STEPS = 5000
_MAX_RUNGS = 10_000


@per_class
def listing_of(problem: type) -> "Listing | None":
    """None unless each field has a kind or a default."""
    return Listing(problem) if is_declared(problem) and not _undeclared(problem, required=True) else None


def why_not_listed(problem: type) -> DefinitionError:
    names = joined(_undeclared(problem, required=True))
    complaint = f"{problem.__name__} has no method 'instances', and no kind from certify.fields for {names}"
    return DefinitionError(complaint + at(defined_at(problem)))


def _undeclared(problem: type, *, required: bool) -> list[str]:
    kinds, parameters = kinds_of(problem), signature_of(problem).parameters
    if not kinds.keys() <= parameters.keys():
        return []  # a constructor of its own, which is given the fields by position
    named = (p for p in parameters.values() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
    return [p.name for p in named if p.name not in kinds and (p.default is p.empty) == required]


class Listing:
    def __init__(self, problem: type) -> None:
        self._problem = problem
        taken = signature_of(problem).parameters
        kinds = kinds_of(problem)
        parts = [part for kind in kinds.values() for part in kind.walk()]
        self._named = {name for part in parts for name in (*part.refers_to(), *part.listed_from)}
        # A threshold comes after the fields that say how far it matters.
        last = [name for name, kind in kinds.items() if kind.follows_size and name not in self._named]
        self._kinds = {name: kinds[name] for name in sorted(kinds, key=last.__contains__)}
        self._sized = [name for name, kind in self._kinds.items() if kind.is_sized]
        # A subclass's own constructor may call the fields by other names.
        self._by_position = not kinds.keys() <= taken.keys()
        self._has_own_checks = has_own_checks(problem)

    def _scopes(self, size: int) -> Iterator[Scope]:
        for shares in _splits(size, len(self._sized)) if self._sized else [()]:
            yield Scope(size, self._kinds, dict(zip(self._sized, shares, strict=True)), {})

    def _rows(self, scope: Scope, names: Sequence[str]) -> Iterator[dict[str, Any]]:
        """Yields the scope's own dictionary each time, filled anew."""
        name, rest, values = names[0], names[1:], scope.values
        for value in self._kinds[name].values(scope, scope.shares.get(name)):
            values[name] = value
            if rest:
                yield from self._rows(scope, rest)
            else:
                yield values
        values.pop(name, None)

    def _built(self, rows: Iterable[Mapping[str, Any]]) -> Iterator[Any]:
        problem = self._problem
        for row in rows:
            try:
                instance = problem(*map(row.get, kinds_of(problem))) if self._by_position else problem(**row)
            except (ValueError, AssertionError):
                self._blame_listed(row)
                if self._has_own_checks:
                    continue
                raise
            yield instance

    def _blame_listed(self, row: Mapping[str, Any]) -> None:
        """Raises if it is the declaration that refuses a row, since then its `listed` is wrong."""
        known: Known = {}
        for name, kind in kinds_of(self._problem).items():
            try:
                known[name] = kind.normalised(row[name], name, known)
            except InvalidInstance as error:
                raise kind.error(f"a listed value is not an instance: {error}") from None

    def _up_to(self, size: int) -> Iterator[dict[str, Any]]:
        return (row for scope in self._scopes(size) for row in self._rows(scope, list(self._kinds)))

    def instances(self, size: int) -> Iterator[Any]:
        rows = self._up_to(size)
        if size and not self._sized:
            smaller = {repr(row) for below in range(size) for row in self._up_to(below)}
            rows = (row for row in rows if repr(row) not in smaller)
        return self._built(rows)

    def count(self, size: int) -> int | None:
        """None where the problem refuses instances by itself, or counting would mean listing."""
        return None if self._has_own_checks else self.count_before_checks(size)

    def count_before_checks(self, size: int) -> int | None:
        """With those that the problem's own `__post_init__` would refuse."""
        if not self._sized and "size" in self._named:
            return None
        try:
            return self._count_up_to(size) - (self._count_up_to(size - 1) if size and not self._sized else 0)
        except TooSlow:
            return None

    def _count_up_to(self, size: int) -> int:
        names, steps = list(self._kinds), 0
        thresholds = [i for i, name in enumerate(names) if self._kinds[name].follows_size] if self._sized else []
        needed = self._named | {name for name in names[: max(thresholds, default=0)] if self._kinds[name].has_total}

        def from_field(place: int, scope: Scope) -> int:
            nonlocal steps
            if place == len(names):
                return 1
            name = names[place]
            kind, share = self._kinds[name], scope.shares.get(name)
            count = kind.count(scope, share)
            if name not in needed:
                return count and count * from_field(place + 1, scope)
            if (steps := steps + count) > _MAX_COUNTING_STEPS:
                raise TooSlow
            total = 0
            for value in kind.values(scope, share):
                scope.values[name] = value
                total += from_field(place + 1, scope)
            scope.values.pop(name, None)
            return total

        return sum(from_field(0, scope) for scope in self._scopes(size))

    def draw(self, pick: Pick, size: int) -> Any:
        """An instance made from these picks, or None if they lead to none."""
        shares, left = {}, size
        for name in self._sized:
            shares[name] = left if name == self._sized[-1] else pick(min(left, 1), max(min(left, 1), 2 * left // 3))
            left -= shares[name]
        scope = Scope(size, self._kinds, shares, {})
        try:
            for name, kind in self._kinds.items():
                scope.values[name] = kind.draw(pick, scope, shares.get(name))
        except NoValue:
            return None
        return next(self._built([scope.values]), None)

    def strategy(self, size: int) -> "SearchStrategy[Any]":
        from hypothesis import strategies as st

        @st.composite
        def drawn(draw: Any) -> Any:
            return self.draw(lambda low, high: draw(st.integers(low, high)), size)

        return drawn().filter(lambda instance: instance is not None)

    def ladder(self, instance: Any) -> Sequence[Any]:
        """Along the last threshold; without one, along the prefixes of the last list."""
        free = [name for name in reversed(self._kinds) if name not in self._named]
        name = next((name for name in free if _is_threshold(self._kinds[name])), None)
        if name is not None and self._sized:
            rungs: Iterable[Any] = self._thresholds(instance, name)
        elif name := next((name for name in free if _has_prefixes(self._kinds[name])), None):
            whole = getattr(instance, name)
            rungs = (whole[:kept] for kept in _thinned(range(len(whole) + 1)))
        else:
            return (instance,)
        given = [field.name for field in dataclasses.fields(instance) if field.init]
        row = {field: getattr(instance, field) for field in given}
        return list(self._built(row | {name: rung} for rung in rungs)) or (instance,)

    def _thresholds(self, instance: Any, name: str) -> Sequence[int]:
        names, kind = list(self._kinds), self._kinds[name]
        assert isinstance(kind, Whole)
        shares = {sized: self._kinds[sized].extent(getattr(instance, sized)) for sized in self._sized}
        earlier = {other: getattr(instance, other) for other in names[: names.index(name)]}
        return _thinned(kind.span(Scope(sum(shares.values()), self._kinds, shares, earlier)))

    def sentence(self) -> str:
        """What `instances(size)` lists."""
        counted = [_counted(name, self._kinds[name]) for name in self._sized]
        if len(counted) > 1:
            parts, largest = [f"All in which the numbers of {joined(counted)} add up to `size`"], "the largest of those"
        else:
            parts, largest = [f"All with `size` {counted[0]}" if counted else "All that no smaller size has"], "`size`"
        summed: list[str] = []
        for name, kind in self._kinds.items():
            reach = f"the greater of {largest} and the total of {joined(summed, 'or')}," if summed else largest
            threshold = f"{reach} plus 1" if summed or len(counted) > 1 else "`size` + 1" if counted else ""
            words = kind.words(threshold)
            if counted == [name] and len(parts) == 1 and words.startswith("each "):
                parts[0] += f", {words}"
            elif words:
                parts.append(f"{name}: {words}")
            summed += [name] * kind.has_total
        parts += [f"{name}: its default" for name in _undeclared(self._problem, required=False)]
        if self._has_own_checks:
            parts.append(f"less any that {self._problem.__name__} refuses")
        return "; ".join(parts) + "."


def _counted(name: str, kind: Kind) -> str:
    if isinstance(kind, Graph):
        return f"nodes in {name}"
    if isinstance(kind, Matrix):
        return f"rows in {name}"
    return name if name.endswith("s") else f"elements in {name}"


def _splits(size: int, parts: int) -> Iterator[tuple[int, ...]]:
    if parts == 1:
        yield (size,)
    else:
        yield from ((first, *rest) for first in range(size + 1) for rest in _splits(size - first, parts - 1))


def _is_threshold(kind: Kind) -> bool:
    return isinstance(kind, Whole) and not (isinstance(kind.listed, tuple) and len(kind.listed) == 1)


def _has_prefixes(kind: Kind) -> bool:
    if isinstance(kind, Pairs | WeightedPairs):
        return not kind.structure.connected
    return kind.listed is None and isinstance(kind, ListOf) and kind.length is None


def _thinned(values: Sequence[int]) -> Sequence[int]:
    """Evenly spaced values, with both ends, where a range has too many."""
    if not isinstance(values, range) or not values[_MAX_RUNGS:]:
        return values
    return [*values[: -1 : 1 + (values[-1] - values[0]) // values.step // _MAX_RUNGS], values[-1]]
