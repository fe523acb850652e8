"""The default JSON form of instances and solutions.

Tuples are arrays. Sets, dictionaries and nested dataclasses are told apart by the field's
annotation; where that says nothing, an array reads as a tuple.
"""

import dataclasses
import json
import sys
import types
import typing
from collections.abc import Mapping, Set
from enum import Enum
from fractions import Fraction
from typing import Any, TypeVar

from certify.core import library_values
from certify.core.annotations import hints_of
from certify.core.errors import InvalidInstance, ShapeError, did_you_mean
from certify.core.library_values import is_array, is_graph, is_numpy_scalar
from certify.core.spaces import Assignment, Ordering, Product, Space, Subset

T = TypeVar("T")


def fields_of(instance: Any) -> dict[str, Any]:
    """What the constructor was given, by name. Fields that it has not set yet are left out."""
    if dataclasses.is_dataclass(instance):
        names = [field.name for field in dataclasses.fields(instance) if field.init]
        return {name: getattr(instance, name) for name in names if hasattr(instance, name)}
    return {name: value for name, value in vars(instance).items() if not name.startswith("_")}


def is_record(value: Any) -> bool:
    """Whether a value is a problem's instance or another dataclass object."""
    return not isinstance(value, type) and (dataclasses.is_dataclass(value) or hasattr(value, "problem_name"))


def holds_library_value(value: Any) -> bool:
    """Whether there is a NetworkX graph or a NumPy value anywhere in it."""
    if isinstance(value, int | str) or not ("networkx" in sys.modules or "numpy" in sys.modules):
        return False
    if isinstance(value, tuple | list | Set | Mapping):
        return any(map(holds_library_value, value.items() if isinstance(value, Mapping) else value))
    if is_record(value):
        return holds_library_value(fields_of(value))
    return is_graph(value) or is_array(value) or is_numpy_scalar(value)


def comparable(value: Any) -> Any:
    """A stand-in on which `==` compares content. On graphs it compares identity, and on arrays each entry."""
    if not holds_library_value(value):
        return value
    if is_graph(value):
        return library_values.graph_class(value), *map(comparable, (value.graph, dict(value.nodes), value.adj))
    if is_array(value):
        return library_values.to_json(value)
    if isinstance(value, Mapping):
        return {key: comparable(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return isinstance(value, list), [comparable(item) for item in value]
    return (type(value), comparable(fields_of(value))) if is_record(value) else value


def encode(value: Any) -> Any:
    """A JSON value. Anything that has no JSON form is shown as its `repr`."""
    if type(value) is int or type(value) is str:
        return value
    if isinstance(value, Enum):
        return encode(value.value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, tuple | list | range):
        return [encode(item) for item in value]
    if isinstance(value, Set):
        return sorted((encode(item) for item in value), key=_set_order)
    if isinstance(value, Mapping):
        if all(isinstance(key, str) for key in value):
            return {key: encode(item) for key, item in value.items()}
        return [[encode(key), encode(item)] for key, item in value.items()]
    if dataclasses.is_dataclass(value):
        return {name: encode(item) for name, item in fields_of(value).items()}
    if is_graph(value) or is_array(value):
        return library_values.to_json(value)
    if is_numpy_scalar(value) and isinstance(value.item(), int | float):
        return value.item()
    return str(value) if isinstance(value, Fraction) else repr(value)


def _set_order(item: Any) -> tuple[int, Any]:
    return (0, item) if isinstance(item, int) else (1, json.dumps(item, sort_keys=True))


def decode(data: Any, hint: Any = Any, name: str = "a value") -> Any:
    """The value that `encode` gave `data` for, given its annotation."""
    if type(data) in (int, str) and (hint is Any or hint is type(data)):  # most of a large file
        return data
    kind, arguments = typing.get_origin(hint) or hint, typing.get_args(hint)
    if kind in (typing.Union, types.UnionType):
        options = [option for option in arguments if option is not type(None)]
        if data is None and len(options) < len(arguments):
            return None
        return decode(data, options[0] if len(options) == 1 else Any, name)
    if kind is Any or not isinstance(kind, type):
        kind = object
    if library_values.is_stored(data, kind):
        return library_values.from_json(data, kind, name)
    if kind is int and not isinstance(data, int):
        raise InvalidInstance(f"{name} must be an integer, not {data!r}")
    if issubclass(kind, Enum | Fraction):
        return kind(data)
    if dataclasses.is_dataclass(kind) and isinstance(data, dict):
        return decode_fields(typing.cast(type, kind), data)
    if issubclass(kind, Mapping) or isinstance(data, dict):
        key_hint, value_hint = arguments if len(arguments) == 2 else (Any, Any)
        pairs = data.items() if isinstance(data, dict) else data
        return {decode(key, key_hint, name): decode(value, value_hint, name) for key, value in pairs}
    if not isinstance(data, list | tuple):
        return data
    if kind is tuple and len(arguments) == len(data) and Ellipsis not in arguments:
        hints = list(arguments)
    else:
        hints = [arguments[0] if arguments else Any] * len(data)
    items = [decode(item, part, f"an entry of {name}") for item, part in zip(data, hints, strict=True)]
    if kind in (list, set):
        return kind(items)
    return frozenset(items) if issubclass(kind, Set) else tuple(items)


def decode_fields(cls: type[T], data: Mapping[str, Any]) -> T:
    """Call a class with fields read from JSON, naming any that is unknown or missing."""
    name = getattr(cls, "problem_name", cls.__name__)
    if dataclasses.is_dataclass(cls):
        fields = {field.name: field for field in dataclasses.fields(cls) if field.init}
        for key in data:
            if key not in fields:
                hint = did_you_mean(key, fields) or f"; its fields are {', '.join(fields)}"
                raise InvalidInstance(f"{name} has no field {key!r}{hint}")
        for key, field in fields.items():
            if key not in data and field.default is field.default_factory is dataclasses.MISSING:
                raise InvalidInstance(f"{name} needs the field {key!r}")
    hints = hints_of(cls)
    try:
        return cls(**{key: decode(value, hints.get(key, Any), repr(key)) for key, value in data.items()})
    except InvalidInstance:
        raise
    except (TypeError, ValueError, AssertionError) as error:
        raise InvalidInstance(f"not an instance of {name}: {error}") from error


def encode_solution(space: Space, solution: Any) -> Any:
    """Subsets and orderings are arrays of labels; an assignment is an array of [label, value]."""
    if isinstance(space, Product):
        return list(space.by_part(encode_solution, solution))
    coordinates = space.coordinates(solution)
    if isinstance(space, Subset):
        return [encode(label) for label, chosen in zip(space.labels, coordinates, strict=True) if chosen]
    if isinstance(space, Assignment):
        return [[encode(label), value] for label, value in zip(space.labels, coordinates, strict=True)]
    return encode(space.solution(coordinates))


def decode_solution(space: Space, data: Any) -> Any:
    if isinstance(space, Product):
        return space.by_part(decode_solution, data)
    if not isinstance(space, Subset | Ordering | Assignment):
        return space.canonical(data)
    labels = {json.dumps(encode(label)): label for label in space.labels}

    def label_of(item: Any) -> Any:
        if json.dumps(item) not in labels:
            raise ShapeError(f"{item!r} is not a label of this instance")
        return labels[json.dumps(item)]

    if isinstance(space, Assignment) and isinstance(data, dict):
        by_text = {str(label): label for label in space.labels}
        return space.canonical({by_text.get(key, key): value for key, value in data.items()})
    if not isinstance(data, list):
        raise ShapeError(f"expected an array, got {data!r}")
    if isinstance(space, Ordering):
        return space.canonical([label_of(item) for item in data])
    if isinstance(space, Subset):
        solution: Any = {label_of(item) for item in data}
    elif all(isinstance(item, list) and len(item) == 2 for item in data):
        solution = {label_of(label): value for label, value in data}
    else:
        raise ShapeError("expected an array of [label, value] pairs")
    if len(solution) != len(data):
        raise ShapeError("a label is listed twice")
    return space.canonical(solution)
