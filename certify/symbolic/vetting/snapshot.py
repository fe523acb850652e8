"""What could change between two calls of some code, as it stands now."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import is_
from types import CellType
from typing import Any

from certify.core.errors import describe_line
from certify.symbolic.vetting.allowed import CHANGEABLE
from certify.symbolic.vetting.inspection import attributes_of
from certify.symbolic.vetting.reach import Place, Reach

_MISSING = object()


@dataclass(frozen=True)
class Change:
    place: Place
    #: Whether a dictionary or an object only gained entries, as a cache does.
    is_growth: bool = False

    def __str__(self) -> str:
        filename, line, name = self.place
        subject = f"`{name}`" if name else "an object that outlives the call"
        return subject + (f"\n  at {describe_line(filename, line)}" if filename else "")


class Snapshot:
    def __init__(self, reach: Reach) -> None:
        self._contents = [(thing, place, _contents(thing)) for thing, place in reach.changeable]
        self._values = [(scope, place, scope.get(place[2], _MISSING)) for scope, place in reach.variables]

    def changes(self) -> Iterator[Change]:
        for thing, place, before in self._contents:
            now = _contents(thing)
            if len(now) < len(before) or not all(map(is_, before, now)):
                yield Change(_within(thing, place, before, now))
            elif len(now) > len(before) and not _gained_only_cached_properties(thing, now[len(before) :]):
                is_growth = isinstance(thing, dict) or type(thing) not in CHANGEABLE
                yield Change(place, is_growth)
        for scope, place, before in self._values:
            if scope.get(place[2], _MISSING) is not before:
                yield Change(place)

    def restore(self) -> None:
        """Put back the contents of containers, objects and cells."""
        for thing, _, before in self._contents:
            now = _contents(thing)
            if len(now) != len(before) or not all(map(is_, before, now)):
                _fill(thing, before)


def _contents(thing: Any) -> list[Any]:
    """The items; for a mapping or an object, keys and values in turn."""
    kind = type(thing)
    if kind is CellType:
        return [thing.cell_contents]
    if kind in CHANGEABLE and not isinstance(thing, dict):
        return list(thing)
    entries = thing if isinstance(thing, dict) else attributes_of(thing)
    return [part for entry in entries.items() for part in entry]


def _within(thing: Any, place: Place, before: list[Any], now: list[Any]) -> Place:
    """For an object, the place with the name of the attribute that changed."""
    if type(thing) is CellType or type(thing) in CHANGEABLE:
        return place
    changed = (before[i - i % 2] for i, (a, b) in enumerate(zip(before, now, strict=False)) if a is not b)
    return (*place[:2], next(changed, place[2]))


def _gained_only_cached_properties(thing: Any, gained: list[Any]) -> bool:
    kind = type(thing)
    return kind not in CHANGEABLE and all(type(getattr(kind, name, None)) is cached_property for name in gained[::2])


def _fill(thing: Any, contents: list[Any]) -> None:
    if type(thing) is CellType:
        thing.cell_contents = contents[0]
    elif type(thing) in CHANGEABLE and not isinstance(thing, dict):
        thing.clear()
        (thing.update if type(thing) is set else thing.extend)(contents)
    elif isinstance(thing, dict):
        thing.clear()
        for key, value in zip(contents[::2], contents[1::2], strict=True):
            thing[key] = value
    else:
        getattr(thing, "__dict__", {}).clear()
        for name, value in zip(contents[::2], contents[1::2], strict=True):
            object.__setattr__(thing, name, value)
