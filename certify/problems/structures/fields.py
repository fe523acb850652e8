"""Checking and normalising the fields of built-in problems."""

import operator
from collections.abc import Hashable, Iterable, Mapping, Set
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance
from certify.core.limits import require_buildable


def settle(instance: Any, **fields: Any) -> None:
    """Set fields of a frozen dataclass from its `__post_init__`."""
    instance.__dict__.update(fields)


def integer(value: Any, name: str, least: int | None = None) -> int:
    if type(value) is not int:
        if isinstance(value, bool) or not hasattr(value, "__index__"):
            raise InvalidInstance(f"{name} must be an integer, not {brief(value)}")
        value = operator.index(value)
    if least is not None and value < least:
        raise InvalidInstance(f"{name} must be at least {least}, not {value}")
    return value  # type: ignore[no-any-return]


def sequence(values: Any, name: str) -> tuple[Any, ...]:
    """A tuple. Sets are sorted, as their own order may differ from one process to the next."""
    if type(values) is tuple or type(values) is list:
        return tuple(values)
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InvalidInstance(f"{name} must be a sequence, not {brief(values)}")
    if isinstance(values, set | frozenset):
        return tuple(sorted(values, key=lambda item: (0, item) if type(item) is int else (1, repr(item))))
    return tuple(values)


def integers(values: Any, name: str, least: int | None = None) -> tuple[int, ...]:
    items = sequence(values, name)
    if set(map(type, items)) <= {int} and (least is None or min(items, default=least) >= least):
        return items
    return tuple(integer(item, f"{name}[{i}]", least) for i, item in enumerate(items))


def labels(values: Any, name: str) -> tuple[Hashable, ...]:
    """Distinct hashable labels. A number n stands for 0 to n - 1."""
    if type(values) is int:
        require_buildable(integer(values, name, 0), name)
        return tuple(range(values))
    items = sequence(values, name)
    try:
        if len(set(items)) == len(items):
            return items
    except TypeError as error:
        raise InvalidInstance(f"{name} must be hashable (tuples, not lists): {error}") from None
    seen: set[Hashable] = set()
    repeated = next(item for item in items if item in seen or seen.add(item))  # type: ignore[func-returns-value]
    raise InvalidInstance(f"{name} holds {brief(repeated)} twice")


def members(values: Any, known: Set[Any] | Mapping[Any, Any], name: str, of: str) -> tuple[Any, ...]:
    """Distinct labels, each of which is among the `known`."""
    items = labels(sequence(values, name), name)
    for item in items:
        if item not in known:
            raise InvalidInstance(f"{name} holds {brief(item)}, which is not among the {of}")
    return items
