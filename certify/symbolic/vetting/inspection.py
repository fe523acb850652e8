"""Facts about values, classes and files, found without running any of their code."""

import ast
import dataclasses
import gc
import sys
from collections.abc import Callable
from functools import lru_cache
from itertools import chain, islice
from types import CodeType, FunctionType, MemberDescriptorType, ModuleType
from typing import Any, TypeVar

from certify.core.errors import is_certify_file, is_generated, is_installed_file, is_standard_file
from certify.symbolic.vetting.allowed import ATOMS, FROZEN
from certify.symbolic.vetting.source import syntax_of, with_inner_code

T = TypeVar("T")

_FLAT = ATOMS | FROZEN
_PLAIN_BASES = frozenset({object, tuple, frozenset, int, str})
_IMMUTABLE_TYPE, _HEAP_TYPE = 1 << 8, 1 << 9
#: Special methods that no operation on a value calls.
_CLASS_MACHINERY = ("__annotate_func__", "__annotate__", "__init_subclass__", "__class_getitem__")
_CONSTRUCTORS = ("__init__", "__post_init__")
_MISSING = object()
_MAX_REMEMBERED = 2000


def _per_class(function: Callable[[type], T]) -> Callable[[type], T]:
    return lru_cache(maxsize=1024)(function)


# By identity. Each entry holds its value, which keeps the identity taken.
KNOWN_FLAT: dict[int, Any] = {}


def is_flat(value: Any, remember: bool = True) -> bool:
    """Whether a value is made of atoms, tuples and frozensets alone. Goes level by level, which is fast."""
    if type(value) not in FROZEN:
        return type(value) in ATOMS
    if id(value) in KNOWN_FLAT:
        return True
    level = value
    while not (kinds := set(map(type, level))) <= ATOMS:
        if not kinds <= _FLAT:
            return False
        level = list(chain.from_iterable(level if kinds <= FROZEN else [x for x in level if type(x) in FROZEN]))
    if remember and len(value) + len(level) <= _MAX_REMEMBERED:
        if len(KNOWN_FLAT) >= _MAX_REMEMBERED:
            KNOWN_FLAT.clear()
        KNOWN_FLAT[id(value)] = value
    return True


def are_alike(a: Any, b: Any) -> bool:
    """Whether nothing but `is` tells two values apart. Equal ones need not be alike: 1 and True are not."""
    kind = type(a)
    if a is b or kind is not type(b):
        return a is b
    if kind in ATOMS:
        return a == b if kind is int or kind is str else repr(a) == repr(b)
    if issubclass(kind, tuple | frozenset):
        return len(a) == len(b) and all(map(are_alike, a, b))
    return dataclasses.is_dataclass(kind) and all(
        are_alike(getattr(a, name), getattr(b, name)) for name in _field_names(kind)
    )


def latest_results(cache: Any) -> list[Any]:
    """Some of what a function under `functools.cache` holds."""
    held = [part for part in gc.get_referents(cache) if not callable(part) and part is not cache.__dict__]
    if cache.cache_parameters()["maxsize"] is None:
        return [result for table in held if type(table) is dict for result in islice(reversed(table.values()), 64)]
    return [part for part in held[:128] if not _is_bookkeeping(part)]


def _is_bookkeeping(part: Any) -> bool:
    return type(part) is dict and any(type(link).__name__ == "_lru_list_elem" for link in islice(part.values(), 1))


def has_flat_fields(value: Any) -> bool:
    """As `has_flat_attributes`, less what a built-in problem works out from its fields."""
    if class_owner(value.__class__) != "certify":
        return has_flat_attributes(value)
    return all([is_flat(getattr(value, name)) for name in _field_names(value.__class__)])  # noqa: C419


@_per_class
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind))


def has_flat_attributes(value: Any) -> bool:
    for part in attributes_of(value).values():
        if type(part) is not int and id(part) not in KNOWN_FLAT and not is_flat(part):
            return False
    return True


@lru_cache(maxsize=4096)
def file_owner(filename: str) -> str:
    """One of "certify", "python", "library" and "user"."""
    if is_certify_file(filename):
        return "certify"
    return "python" if is_standard_file(filename) else "library" if is_installed_file(filename) else "user"


@lru_cache(maxsize=256)
def is_foreign(module: str) -> bool:
    """Whether a module is of an installed package that was not written for certify. Such code is never looked into."""
    package = module.partition(".")[0]
    if package == "certify" or not is_installed_file(getattr(sys.modules.get(package), "__file__", None) or ""):
        return False
    own = [vars(each) for name, each in list(sys.modules.items()) if name.partition(".")[0] == package and each]
    made = (value for scope in own for value in list(scope.values()) if type(value) in (FunctionType, ModuleType, type))
    homes = (value.__name__ if type(value) is ModuleType else value.__module__ for value in made)
    return not any(str(home).partition(".")[0] == "certify" for home in homes)


@_per_class
def class_owner(kind: type) -> str:
    """One of "certify", "networkx", "user", and "python" for C, the standard library and foreign packages."""
    package = str(kind.__module__).partition(".")[0]
    if kind.__module__ == "certify.core.fields.frozen_graphs":  # NetworkX's graphs, with `==` by content
        return "networkx"
    if package in ("certify", "networkx"):
        return package
    if kind.__flags__ & _IMMUTABLE_TYPE or not kind.__flags__ & _HEAP_TYPE:
        return "python"
    filename = getattr(sys.modules.get(kind.__module__), "__file__", None) or ""
    is_compiled = filename.endswith((".so", ".pyd"))
    # A class from `make_dataclass` claims to be of the module `types`.
    is_standard = file_owner(filename) == "python" and hasattr(sys.modules[kind.__module__], kind.__name__)
    return "python" if is_compiled or is_standard or is_foreign(str(kind.__module__)) else "user"


@_per_class
def has_plain_bases(kind: type) -> bool:
    """Whether all that a class does is either written in Python, where it can be read, or well known."""
    readable = ("user", "certify")
    return class_owner(kind) in readable and all(
        base in _PLAIN_BASES or base.__module__ in ("enum", "abc", "typing") or class_owner(base) in readable
        for base in kind.__mro__
    )


@_per_class
def special_methods(kind: type) -> tuple[str, ...]:
    """Those that an operation on a value may call, unless Python or certify wrote them."""
    functions = {name: getattr(value, "__func__", value) for name, value in vars(kind).items() if name[-2:] == "__"}
    return tuple(
        name
        for name, function in functions.items()
        if name not in (*_CLASS_MACHINERY, *_CONSTRUCTORS)
        and type(function) is FunctionType
        and file_owner(function.__code__.co_filename) in ("user", "library")
        and not is_generated(function.__code__)
    )


@_per_class
def constructors(kind: type) -> tuple[Any, ...]:
    """What a call of the class may run. A declared problem's `__post_init__` is certify's, around the user's."""
    own = (vars(base) for base in kind.__mro__ if class_owner(base) == "user")
    found = (methods[name] for methods in own for name in _CONSTRUCTORS if name in methods)
    return tuple(method for method in found if not _is_written_by_python(method))


def _is_written_by_python(method: Any) -> bool:
    """As by `dataclass`, or by `typing.Protocol`, which puts a method of its own into a subclass."""
    if type(method) is not FunctionType:
        return False
    return is_generated(method.__code__) or file_owner(method.__code__.co_filename) == "python"


@_per_class
def built_in_fields(kind: type) -> tuple[str, ...]:
    """The fields that a class has from certify's own classes."""
    bases = (base for base in kind.__mro__ if class_owner(base) == "certify")
    return tuple(dict.fromkeys(name for base in bases for name in getattr(base, "__dataclass_fields__", ())))


@lru_cache(maxsize=4096)
def names_its_class(code: CodeType) -> bool:
    """Whether a method may say `__class__` itself."""
    node = syntax_of(code)
    return node is None or any(isinstance(part, ast.Name) and part.id == "__class__" for part in ast.walk(node))


def attributes_of(value: Any) -> dict[str, Any]:
    """An object's own attributes, also those in slots."""
    found: dict[str, Any] = getattr(value, "__dict__", {})
    if slots := _slots(value.__class__):
        return found | {name: v for name in slots if (v := getattr(value, name, _MISSING)) is not _MISSING}
    return found


@_per_class
def _slots(kind: type) -> tuple[str, ...]:
    bases = (base for base in kind.__mro__ if class_owner(base) != "python")
    return tuple(name for base in bases for name, value in vars(base).items() if type(value) is MemberDescriptorType)


@lru_cache(maxsize=4096)
def attribute_names(code: CodeType) -> frozenset[str]:
    """Every attribute that code mentions, among other names."""
    return frozenset(name for inner in with_inner_code(code) for name in inner.co_names)
