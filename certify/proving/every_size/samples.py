"""Small real instances: some of the sweep's, and relatives with what a sweep leaves out."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from random import Random
from typing import Any

from certify.core.fields.declaration import declared_kinds, has_own_checks
from certify.core.fields.graphs import Pairs, WeightedPairs, Weights
from certify.core.fields.kind import Kind
from certify.core.fields.labels import Labels, Member
from certify.core.fields.lists import ListOf, Record
from certify.core.problem import Problem
from certify.core.reduction import Reduction

_LISTED, _LARGEST = 600, 4


def swept(reduction: Reduction, problem: type[Problem], each: int) -> list[Any]:
    """Up to `each` instances of every small size, and as many more that are within the precondition."""
    listing = reduction.instances if reduction.instances and problem is reduction.source else problem.instances
    random, found = Random(0), []
    for size in range(min(reduction.default_max_size, _LARGEST) + 1):
        listed = [x for x in islice(listing(size), _LISTED) if type(x) is problem]
        random.shuffle(listed)
        found += listed[:each]
        if reduction.precondition:
            found += islice(filter(reduction.precondition, listed[each:]), each)
    return found


def with_loops(instance: Any) -> Iterator[Any]:
    """The instance with a loop at its first label, or at its last, where its declaration allows that."""
    kinds = declared_kinds(type(instance)) or {}
    for name, kind in kinds.items():
        is_weighed = any(isinstance(other, Weights) and other.of == name for other in kinds.values())
        if (
            isinstance(kind, Pairs | WeightedPairs)
            and kind.loops
            and not kind.structure
            and not (is_weighed or has_own_checks(type(instance)))
        ):
            labels, edges = getattr(instance, kind.of), getattr(instance, name)
            labels = range(labels) if type(labels) is int else tuple(labels)
            for label in dict.fromkeys([*labels[:1], *labels[-1:]]):
                loop = (label, label) if kind.weight is None else (label, label, kind.weight.simplest)
                if all(edge[:2] != loop[:2] for edge in edges):
                    yield replace(instance, **{name: (*edges, loop)})


def relabelled(instance: Any, kinds: Mapping[str, Kind]) -> Any:
    """The instance with labels that are no numbers, and that sort the other way round."""

    def label(of: str, old: Any) -> Any:
        return ("label", -getattr(instance, of).index(old)) if type(kinds[of]) is Labels else old

    def changed(name: str, kind: Kind, value: Any) -> Any:
        match kind:
            case Labels():
                return [label(name, old) for old in value]
            case Member(of):
                return label(of, value)
            case Pairs(of) | WeightedPairs(of):
                return [(label(of, u), label(of, v), *weight) for u, v, *weight in value]
            case Weights(of):
                return dict(zip(changed(of, kinds[of], value), value.values(), strict=True)) if is_named(of) else value
            case ListOf(entry):
                return [changed(name, entry, item) for item in value]
            case Record(_, parts):
                return tuple(changed(name, part, item) for part, item in zip(parts, value, strict=True))
        return value

    def is_named(of: str) -> bool:
        return isinstance(kinds[of], Labels | Pairs)

    return replace(instance, **{name: changed(name, kind, getattr(instance, name)) for name, kind in kinds.items()})
