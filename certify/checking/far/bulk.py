"""How much there is in an instance."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from certify.core import jsonform
from certify.core.fields.declaration import kinds_of
from certify.core.fields.graphs import Graph, WeightedPairs, Weights
from certify.core.fields.lists import ListOf
from certify.core.fields.numbers import Whole
from certify.core.fields.varying import holds_numbers, numbers_in
from certify.core.problem import Problem
from certify.models.model import Model

_CONTAINERS = frozenset({tuple, list, set, frozenset})
_MAX_DEPTH = 40


class Bulk(NamedTuple):
    #: Numbers, strings and containers.
    items: int
    bits: int


def bulk_of(instance: Problem) -> Bulk:
    if isinstance(instance, Model):  # each term names a variable, and walking all those labels would take longest
        rows = [instance.cost, *(constraint[0] for constraint in instance.constraints)]
        numbers = [term[0] for row in rows for term in row] + [constraint[2] for constraint in instance.constraints]
        numbers += [limit for variable in instance.variables for limit in variable[2:]]
        items = 1 + 2 * len(numbers) + 2 * sum(map(len, instance.clauses))
        return Bulk(items, items + sum([x.bit_length() if type(x) is int else 8 for x in numbers]))
    items = bits = 0
    for level in _levels(jsonform.fields_of(instance).values()):
        items += len(level)
        bits += sum([x.bit_length() if type(x) is int else 8 * len(x) if type(x) is str else 0 for x in level])
    return Bulk(items, items + bits)


def atoms_in(value: Any) -> list[int | str]:
    """Its integers and strings, at any depth."""
    return [x for level in _levels([value]) for x in level if type(x) is int or type(x) is str]


def largest_number(instances: list[Problem]) -> int:
    """In instances of one class. Where fields are declared, labels, counts and indices are no numbers."""
    values: list[Any] = []
    kinds = kinds_of(type(instances[0])) if instances else {}
    for name in jsonform.fields_of(instances[0]) if instances else ():
        kind = kinds.get(name)
        if kind is not None and not holds_numbers(kind):
            continue
        held: list[Any] = [getattr(instance, name, None) for instance in instances]
        column = dict(zip(map(id, held), held, strict=True)).values()  # neighbours in a listing share most fields
        if isinstance(kind, Graph):
            values += [weight for graph in column for _, _, weight in graph.edges(data="weight")]
        elif kind is None or all(_is_numeric(part) for part in kind.walk()):
            values += column
        else:
            values += [number.value for value in column for number in numbers_in({name: kind}, {name: value})]
    return max((max([abs(x) for x in level if type(x) is int], default=0) for level in _levels(values)), default=0)


def _is_numeric(kind: Any) -> bool:
    return isinstance(kind, Whole | ListOf) or (bool(kind.inner()) and not isinstance(kind, WeightedPairs | Weights))


def _levels(values: Iterable[Any]) -> Iterator[list[Any]]:
    level = list(values)
    for _ in range(_MAX_DEPTH):
        yield level
        inner = [x if type(x) in _CONTAINERS else _parts(x) for x in level if type(x) is not int and type(x) is not str]
        if not (level := list(chain.from_iterable(inner))):
            return


def _parts(value: Any) -> Iterable[Any]:
    if value is None or isinstance(value, bool | float):
        return ()
    if isinstance(value, Fraction):
        return value.numerator, value.denominator
    if isinstance(value, dict):
        return chain(value, value.values())
    return jsonform.fields_of(value).values() if jsonform.is_record(value) else [jsonform.encode(value)]
