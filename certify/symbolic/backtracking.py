"""Backtracking over a definition that branches too much for a formula.

A coordinate gets its value when the definition first reads it. A run that rejects has then rejected
every candidate that agrees on what was read, so the search moves on from the last coordinate read.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from certify.core.spaces import Assignment, Ordering, Space, Subset
from certify.symbolic.monitor import Untraceable, monitored
from certify.symbolic.traced import Symbolic

_MAX_RUNS = 5_000_000
_TRIAL_RUNS = 200
_REPLAY_EVERY = 64


class Choices:
    """The values given so far, in the order of reading."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.given: dict[int, int] = {}
        self._all_differ = isinstance(space, Ordering)

    def read(self, i: int) -> int:
        if i not in self.given:
            self.given[i] = self._free_from(0)
        return self.given[i]

    def _free_from(self, value: int) -> int:
        if self._all_differ:
            taken = set(self.given.values())
            while value in taken:
                value += 1
        return value

    def advance(self) -> bool:
        """Go to the next values that differ in something read. False once there are none."""
        while self.given:
            i, value = self.given.popitem()
            if (value := self._free_from(value + 1)) < self.space.ranges[i]:
                self.given[i] = value
                return True
        return False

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
    """Stands for a solution, or for the entries of a tuple at `places`. Anything unforeseen reads it all."""

    __slots__ = ("choices", "places")

    def __init__(self, choices: Choices, places: Sequence[int]) -> None:
        self.choices, self.places = choices, places

    def pin(self) -> Any:
        return self.choices.space.solution([self.choices.read(i) for i in self.places])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.pin(), name)

    def __hash__(self) -> int:
        return hash(self.pin())

    def __iter__(self) -> Any:
        return iter(self.pin())

    def __len__(self) -> int:
        return len(self.pin())

    def __contains__(self, item: Any) -> bool:
        return item in self.pin()


class _LazyTuple(_Lazy):
    __slots__ = ()
    __class__ = property(lambda self: tuple)

    def _entry(self, i: int) -> Any:
        value, space = self.choices.read(i), self.choices.space
        return space.labels[value] if type(space) is Ordering else value

    def __getitem__(self, key: Any) -> Any:
        return _LazyTuple(self.choices, self.places[key]) if type(key) is slice else self._entry(self.places[key])

    def __iter__(self) -> Any:
        return map(self._entry, self.places)

    def __len__(self) -> int:
        return len(self.places)

    def __bool__(self) -> bool:
        return bool(self.places)

    def __add__(self, other: Any) -> Any:
        if type(other) is _LazyTuple:
            return _LazyTuple(self.choices, [*self.places, *other.places])
        return self.pin() + other


class _LazyMapping(_Lazy):
    __slots__ = ()
    __class__ = property(lambda self: dict)

    def __getitem__(self, label: Any) -> int:
        return self.choices.read(self.choices.space.index[label])  # type: ignore[attr-defined]


class _LazySet(_Lazy):
    __slots__ = ()
    __class__ = property(lambda self: frozenset)

    def __contains__(self, label: Any) -> bool:
        place = self.choices.space.index.get(label)  # type: ignore[attr-defined]
        return place is not None and bool(self.choices.read(place))


def accepted_coordinates(
    space: Space, accepts: Callable[[Any], Any], plainly: Callable[[Any], bool], runs: int = _MAX_RUNS
) -> Iterator[tuple[int, ...]]:
    """The solutions. `plainly` is `accepts` for plain values, on which runs are replayed now and then.

    Raises `Untraceable` if the definition cannot be followed, or reads everything before it rejects.
    """
    choices, places, has_pruned = Choices(space), range(len(space.ranges)), False
    kind = _LazySet if isinstance(space, Subset) else _LazyMapping if isinstance(space, Assignment) else _LazyTuple
    for run in range(runs):
        try:
            accepted = bool(monitored(accepts, kind(choices, places)))
        except Exception as error:
            raise Untraceable(f"the definition cannot be followed: {error}") from error
        has_pruned = has_pruned or len(choices.given) < len(places)
        if accepted or run < _TRIAL_RUNS or not run % _REPLAY_EVERY:
            for coordinates in islice(choices.completions(), None if accepted else 1):
                if plainly(space.solution(coordinates)) != accepted:
                    raise Untraceable("the definition gives another answer when it is followed")
                if accepted:
                    yield coordinates
        if not choices.advance():
            return
        if run == _TRIAL_RUNS and not has_pruned:
            break
    raise Untraceable("the definition rejects too late for backtracking")
