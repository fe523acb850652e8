"""Backtracking over a definition that branches too much for a formula.

A coordinate gets its value when the definition first reads it. A run that rejects has then rejected
every candidate that agrees on what was read, so the search moves on from the last coordinate read.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any

from certify.core.spaces import Assignment, Ordering, Product, Space, Subset
from certify.symbolic.monitor import Monitor, Untraceable
from certify.symbolic.sets import may_be_copied_otherwise
from certify.symbolic.traced import Symbolic

_MAX_RUNS = 5_000_000
_TRIAL_RUNS = 200
_REPLAY_EVERY = 16


class Choices:
    """The values given so far, in the order of reading."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.given: dict[int, int] = {}
        self.may_have_copied_a_set = False
        self._ordering_of = {i: run for run in space.orderings for i in run}

    def read(self, i: int) -> int:
        if i not in self.given:
            self.given[i] = self._free_from(i, 0)
        return self.given[i]

    def _free_from(self, i: int, value: int) -> int:
        if i in self._ordering_of:
            taken = set(map(self.given.get, self._ordering_of[i]))
            while value in taken:
                value += 1
        return value

    def advance(self) -> bool:
        """Go to the next values that differ in something read. False once there are none."""
        while self.given:
            i, value = self.given.popitem()
            if (value := self._free_from(i, value + 1)) < self.space.ranges[i]:
                self.given[i] = value
                return True
        return False

    def random_completion(self, random: Random) -> tuple[int, ...]:
        """Some candidate that agrees on what was read."""
        drawn = list(self.space.random_coordinates(random))
        for run in self.space.orderings:
            taken = set(map(self.given.get, run))
            free = iter([drawn[i] for i in run if drawn[i] not in taken])
            drawn[run.start : run.stop] = [self.given[i] if i in self.given else next(free) for i in run]
        return tuple([self.given.get(i, value) for i, value in enumerate(drawn)])

    def completions(self) -> Iterator[tuple[int, ...]]:
        """Every candidate that agrees on what was read."""
        rest = Choices(self.space)
        unread = [i for i in range(len(self.space.ranges)) if i not in self.given]
        rest.given = dict(self.given)
        while True:
            yield tuple([rest.read(i) for i in range(len(self.space.ranges))])
            if not unread or not rest.advance() or any(rest.given.get(i) != v for i, v in self.given.items()):
                return


class _Lazy(Symbolic):
    """Stands for a solution of `space`, or for some entries of a tuple, whose coordinates are at `places`.

    Anything unforeseen reads it all.
    """

    __slots__ = ("choices", "places", "space", "whole")

    def __init__(self, choices: Choices, space: Space, places: Sequence[int]) -> None:
        self.choices, self.space, self.places = choices, space, places
        #: Kept once it is made, since the definition may change it.
        self.whole: Any = None
        self.value = None

    def pin(self) -> Any:
        if self.whole is None:
            self.whole = self.space.solution([self.choices.read(i) for i in self.places])
        return self.whole

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.pin(), name)

    def __hash__(self) -> int:
        return hash(self.pin())

    def __iter__(self) -> Any:
        return iter(self.pin())

    def __reversed__(self) -> Any:
        return reversed(self.pin())

    def __len__(self) -> int:
        return len(self.pin())

    def __contains__(self, item: Any) -> bool:
        return item in self.pin()


class _LazyTuple(_Lazy):
    __slots__ = ()
    __class__ = property(lambda self: tuple)

    def _entry(self, i: int) -> Any:
        value, space = self.choices.read(i), self.space
        return space.labels[value] if type(space) is Ordering else value

    def __getitem__(self, key: Any) -> Any:
        if type(key) is slice:
            return _LazyTuple(self.choices, self.space, self.places[key])
        return self._entry(self.places[key])

    def __iter__(self) -> Any:
        return map(self._entry, self.places)

    def __len__(self) -> int:
        return len(self.places)

    def __bool__(self) -> bool:
        return bool(self.places)

    def __add__(self, other: Any) -> Any:
        if type(other) is _LazyTuple and other.space is self.space:
            return _LazyTuple(self.choices, self.space, [*self.places, *other.places])
        return self.pin() + other

    def __reversed__(self) -> Any:
        return map(self._entry, reversed(self.places))


class _LazyMapping(_Lazy):
    __slots__ = ()
    __class__ = property(lambda self: dict)

    def __getitem__(self, label: Any) -> Any:
        if self.whole is not None:
            return self.whole[label]
        return self.choices.read(self.places[self.space.index[label]])  # type: ignore[attr-defined]

    def __setitem__(self, label: Any, value: Any) -> None:
        self.pin()[label] = value

    def __delitem__(self, label: Any) -> None:
        del self.pin()[label]

    def __ior__(self, other: Any) -> Any:
        self.pin().update(other)
        return self


class _LazySet(_Lazy):
    __slots__ = ()
    __class__ = property(lambda self: frozenset)

    def __iter__(self) -> Any:
        self.choices.may_have_copied_a_set |= may_be_copied_otherwise(self.pin(), sys._getframe(1))
        return iter(self.pin())

    def __contains__(self, label: Any) -> bool:
        place = self.space.index.get(label)  # type: ignore[attr-defined]
        return place is not None and bool(self.choices.read(self.places[place]))


def _lazy(choices: Choices, space: Space, places: Sequence[int]) -> Any:
    if isinstance(space, Product):
        return tuple([_lazy(choices, part, own) for part, own in space.split(places)])
    kind = _LazySet if isinstance(space, Subset) else _LazyMapping if isinstance(space, Assignment) else _LazyTuple
    return kind(choices, space, places)


def accepted_coordinates(
    space: Space, monitor: Monitor, accepts: Callable[[Any], bool], plainly: Callable[[Any], bool]
) -> Iterator[tuple[int, ...]]:
    """The solutions. `plainly` is `accepts` for plain values, on which every yes and many noes are replayed.

    Raises `Untraceable` if the definition cannot be followed, or reads everything before it rejects.
    """
    choices, places, has_pruned = Choices(space), range(len(space.ranges)), False
    random, runs = Random(0), iter(range(_MAX_RUNS))

    def next_accepted() -> bool:
        """Leaves `choices` at the next run that accepts. False if there is none."""
        nonlocal has_pruned
        for run in runs:
            if run and not choices.advance():
                return False
            try:
                accepted = accepts(_lazy(choices, space, places))
            except Exception as error:
                raise Untraceable(f"the definition cannot be followed: {error}") from error
            if choices.may_have_copied_a_set:
                if len(choices.given) < len(places):
                    raise Untraceable("the definition may depend on the order of a copy of a set")
                accepted, choices.may_have_copied_a_set = plainly(space.solution(next(choices.completions()))), False
            has_pruned = has_pruned or len(choices.given) < len(places)
            if run >= _TRIAL_RUNS and not has_pruned:
                break
            if accepted:
                return True
            if run < _TRIAL_RUNS or not run % _REPLAY_EVERY:
                _require_same(not plainly(space.solution(choices.random_completion(random))))
        raise Untraceable("the definition rejects too late for backtracking")

    while monitor.run(next_accepted):
        for coordinates in choices.completions():
            _require_same(plainly(space.solution(coordinates)))
            yield coordinates


def _require_same(agrees: bool) -> None:
    if not agrees:
        raise Untraceable("the definition gives another answer when it is followed")
