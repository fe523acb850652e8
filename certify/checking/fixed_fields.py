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
        """The whole family's count less the repeats, if its first instances all repeat equally often."""
        whole = family.counter(size)
        first = list(islice(family.listing(size), _PROBED)) if whole and whole < _COUNTLESS else []
        runs = [len(list(run)) for _, run in groupby(map(fixed, first))]
        if not whole or not first:
            return whole
        if len(first) == whole:
            return len(runs)
        return whole // runs[0] if len(set(runs[:-1])) <= 1 else None

    def strategy(size: int) -> Any:
        own = draw(size) if draw else None
        return None if own is None else own.map(fixed)

    given = ", ".join(f"{name} = {value}" for name, value in values.items())
    listing.__doc__ = f"{' '.join((family.listing.__doc__ or '').split())} Each is then given {given}."
    listing.count = distinct_count
    vars(listing)["fixing"] = reduction, decoded
    return replace(reduction, instances=listing, strategy=strategy)
