"""A sweep in which some fields, such as the number of colours, have given values."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

from certify.checking.family import Family
from certify.core.problem import Problem
from certify.core.reduction import Reduction


def with_fixed_fields(reduction: Reduction, values: Mapping[str, Any]) -> Reduction:
    family = Family.of(reduction, seconds=30)
    draw = reduction.strategy or (None if reduction.instances else reduction.source.strategy)

    def fixed(instance: Any) -> Any:
        return type(instance).from_json(instance.to_json() | dict(values))

    def listing(size: int) -> Iterator[Problem]:
        # Instances that differ only in those fields follow one another, so dropping repeats takes no memory.
        return (instance for instance, _ in groupby(map(fixed, family.listing(size))))

    def strategy(size: int) -> Any:
        own = draw(size) if draw else None
        return None if own is None else own.map(fixed)

    listing.__doc__ = f"{family.description} Each is given {', '.join(f'{k} = {v}' for k, v in values.items())}."
    return replace(reduction, instances=listing, strategy=strategy)
