"""Checks on plain values that several kinds share."""

import operator
from collections.abc import Iterable, Mapping
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance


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


def require_distinct(items: tuple[Any, ...], name: str) -> None:
    try:
        if len(set(items)) == len(items):
            return
    except TypeError as error:
        raise InvalidInstance(f"{name} must be hashable (tuples, not lists): {error}") from None
    seen: set[Any] = set()
    repeated = next(item for item in items if item in seen or seen.add(item))  # type: ignore[func-returns-value]
    raise InvalidInstance(f"{name} holds {brief(repeated)} twice")


def labels_in(value: Any) -> Any:
    """The labels that a field stands for: its entries, a graph's nodes, or those below a count."""
    return range(value) if type(value) is int else value


def ends_in(value: Any) -> list[tuple[Any, Any]]:
    """The edges of a field without their weights."""
    return [edge[:2] for edge in getattr(value, "edges", value)]


def positions(known: dict[Any, Any], field: str) -> dict[Any, int]:
    """Where each label stands in an earlier field. It is worked out once, and kept under `(field,)`."""
    found: dict[Any, int] | None = known.get((field,))
    if found is None:
        found = known[field,] = {label: place for place, label in enumerate(labels_in(known[field]))}
    return found
