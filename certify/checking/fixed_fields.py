"""A sweep in which some fields, such as the number of colours, have given values."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby, islice
from typing import Any

from certify.checking.family import Family, strategy_of
from certify.core import jsonform
from certify.core.errors import UsageError
from certify.core.problem import Problem
from certify.core.reduction import Reduction

_PROBED = 2520  # a multiple of every short run of repeats
_COUNTLESS = 10**20


def with_fixed_fields(reduction: Reduction, values: Mapping[str, Any]) -> Reduction:
    family = Family.of(reduction, seconds=30)
    draw = strategy_of(reduction)

    if not dataclasses.is_dataclass(reduction.source):
        raise UsageError(f"only a dataclass's fields can be fixed, and {reduction.source.__name__} is none")
    decoded = {name: jsonform.decode(value) for name, value in values.items()}

    def fixed(instance: Any) -> Any:
        return replace(instance, **decoded)

    def listing(size: int) -> Iterator[Problem]:
        # Instances that differ only in those fields follow one another, so dropping repeats takes no memory.
        return (instance for instance, _ in groupby(map(fixed, family.listing(size))))

    def distinct_count(size: int) -> int | None:
        """The whole family's count, less the share that its first instances lose as repeats."""
        whole = family.counter(size)
        first = list(islice(family.listing(size), _PROBED)) if whole and whole < _COUNTLESS else []
        return whole and (whole * len(list(groupby(map(fixed, first)))) // len(first) if first else whole)

    def strategy(size: int) -> Any:
        own = draw(size) if draw else None
        return None if own is None else own.map(fixed)

    given = ", ".join(f"{name} = {value}" for name, value in values.items())
    listing.__doc__ = f"{' '.join((family.listing.__doc__ or '').split())} Each is given {given}."
    listing.count = distinct_count
    return replace(reduction, instances=listing, strategy=strategy)
