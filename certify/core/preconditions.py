"""Asking a precondition, and telling a reduction's own refusal from that of one which it calls."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Set, ValuesView
from reprlib import repr as brief
from typing import Any

from certify.core.errors import CertifyError, OutsidePrecondition, at, defined_at, raised_at
from certify.core.fields.checks import labels_in
from certify.core.fields.declaration import kinds_of
from certify.core.fields.labels import LabelSource


class Skipped(OutsidePrecondition):
    """The precondition of the reduction `name`, which starts at `step` of the chain that was called, is not met."""

    def __init__(self, message: str, name: str = "", step: int = 1) -> None:
        super().__init__(message)
        self.name, self.step = name, step


class InnerPrecondition(CertifyError):
    """A reduction's code called another outside that one's precondition. This is a fault of the caller."""


def inner_precondition(error: OutsidePrecondition, caller: Any) -> InnerPrecondition:
    what = f"a call of {error.name} is outside its precondition" if isinstance(error, Skipped) else str(error)
    return InnerPrecondition(what + at(raised_at(error) or defined_at(caller)))


def is_met(precondition: Callable[[Any], Any], source: Any) -> bool:
    try:
        met = precondition(source)
    except OutsidePrecondition as error:
        raise inner_precondition(error, precondition) from error
    if met is True or met is False:
        return met
    if met is None or _is_true_regardless(met):
        shown = brief(met) if isinstance(met, tuple | list | Set | Mapping | None) else f"a {type(met).__name__}"
        raise TypeError(f"the precondition returned {shown}, not True or False" + at(defined_at(precondition)))
    return bool(met)


def is_numbered(source: Any) -> bool:
    """Whether each declared field that brings in labels holds the integers 0 to n - 1, in that order."""
    fields = (getattr(source, name) for name, kind in kinds_of(type(source)).items() if isinstance(kind, LabelSource))
    return all(
        type(label) is int and label == place for labels in fields for place, label in enumerate(labels_in(labels))
    )


def _is_true_regardless(value: Any) -> bool:
    """A collection of conditions is true whatever they say. Any other, such as the edges, means "there are some"."""
    if isinstance(value, tuple | list | Set | Mapping | ValuesView):
        items = value.values() if isinstance(value, Mapping) else value
        return any(type(item).__name__ in ("bool", "bool_") for item in items)
    return isinstance(value, Iterator) or inspect.isroutine(value) or inspect.isawaitable(value)
