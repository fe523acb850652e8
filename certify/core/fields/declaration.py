"""Taking kinds from a class body, and holding each new instance to them."""

import dataclasses
import inspect
from collections.abc import Callable, Mapping
from functools import cache
from types import MappingProxyType
from typing import Any, TypeVar

from certify.core.annotations import annotations_of, signature_of
from certify.core.errors import DefinitionError, InvalidInstance, at, defined_at, is_generated
from certify.core.fields.kind import REQUIRED, Kind, Known

#: Where a class keeps the kinds of its own body. Only a class that declares a field has it.
_OWN = "_own_kinds"
#: A classmethod by which a built-in base turns its subclasses' class variables into kinds.
_IMPLIED = "_implied_kinds"


T = TypeVar("T")


def per_class(function: Callable[[type], T]) -> Callable[[type], T]:
    """`functools.cache`, typed so that it takes any class."""
    return cache(function)


@per_class
def declared_kinds(problem: type) -> Mapping[str, Kind] | None:
    """The kind of each field, in the order of the fields; None unless every field has one that is enforced.

    The instances are exactly the values of these kinds, unless the problem `has_own_checks`.
    """
    if not dataclasses.is_dataclass(problem) or not is_declared(problem):
        return None
    constructor = getattr(problem.__init__, "__code__", None)
    is_enforced = constructor is not None and is_generated(constructor) and _enforces(_post_init(problem))
    kinds = kinds_of(problem)
    return kinds if is_enforced and signature_of(problem).parameters.keys() == kinds.keys() else None


def has_own_checks(problem: type) -> bool:
    """Whether a `__post_init__` runs too, which may refuse or change values that the kinds allow."""
    return _post_init(problem) not in (None, _normalise)


def own_checks(problem: type) -> Callable[..., None] | None:
    """That `__post_init__`, without the normalising that comes before it."""
    method: Any = _post_init(problem) if has_own_checks(problem) else None
    return inspect.getclosurevars(method).nonlocals["theirs"] if _enforces(method) else method  # type: ignore[no-any-return]


def is_declared(problem: type) -> bool:
    """Whether any field has a kind."""
    return hasattr(problem, _OWN)


def is_declared_by_user(problem: type) -> bool:
    return any(_OWN in vars(base) and not _is_built_in(base) for base in problem.__mro__)


def declaring_class(problem: type) -> type | None:
    """The nearest class that declares a field."""
    return next((base for base in problem.__mro__ if _OWN in vars(base)), None)


@per_class
def kinds_of(problem: type) -> Mapping[str, Kind]:
    """The kinds of those fields that have one."""
    for base in problem.__mro__:
        if _OWN in vars(base) and "__dataclass_fields__" not in vars(base):
            raise DefinitionError(
                f"{base.__name__} declares fields; add @dataclass(frozen=True)" + at(defined_at(base))
            )
    return MappingProxyType(_merged(problem))


def _merged(problem: type) -> dict[str, Kind]:
    found: dict[str, Kind] = {}
    names: dict[str, Any] = {}
    for base in reversed(problem.__mro__):
        names |= annotations_of(base)
        found |= vars(base).get(_OWN, {})
    if hasattr(problem, _IMPLIED):
        chosen = {name for base in problem.__mro__ if not _is_built_in(base) for name in vars(base).get(_OWN, ())}
        found |= {name: kind for name, kind in getattr(problem, _IMPLIED)(found).items() if name not in chosen}
    kinds: dict[str, Kind] = {}
    for name in names:
        if name in found:
            found[name].check_references(name, kinds, list(names))
            kinds[name] = found[name].linked(kinds)
    return kinds


def adopt_declarations(problem: type) -> None:
    """Turn the kinds in a new class's body into dataclass fields, before `dataclass` sees them."""
    _refuse_misplaced_kinds(problem)
    own = {name: value for name, value in vars(problem).items() if isinstance(value, Kind)}
    if own:
        setattr(problem, _OWN, own)
        kinds = _merged(problem)
        for name in own:
            default = _checked_default(kinds[name], name)
            setattr(problem, name, dataclasses.field() if default is REQUIRED else dataclasses.field(default=default))
    # A plain subclass of a built-in problem decides for itself whether, and when, to call `super().__post_init__`.
    if own or is_declared_by_user(problem):
        written = (vars(base).get("__post_init__") for base in problem.__mro__)
        theirs = next((method for method in written if method not in (None, _normalise)), None)
        method = _normalise if theirs is None else theirs if _enforces(theirs) else _after_normalising(theirs)
        problem.__post_init__ = method  # type: ignore[attr-defined]


def _checked_default(kind: Kind, name: str) -> Any:
    """Checks the default and the listed values, where they can be judged without the other fields."""
    if any(part.refers_to() for part in kind.walk()):
        return _hashable(kind.default)
    try:
        for part in kind.walk():
            for value in part.listed if isinstance(part.listed, tuple) else ():
                part.normalised(value, f"a listed value of {name}", {})
        return REQUIRED if kind.default is REQUIRED else kind.normalised(kind.default, f"the default of {name}", {})
    except InvalidInstance as error:
        raise kind.error(str(error)) from None


def _hashable(default: Any) -> Any:
    """`dataclass` refuses a list or a dictionary as a default."""
    if isinstance(default, dict):
        return tuple(default.items())
    return frozenset(default) if isinstance(default, set) else tuple(default) if isinstance(default, list) else default


def _refuse_misplaced_kinds(problem: type) -> None:
    annotations = annotations_of(problem)
    for name, hint in annotations.items():
        if isinstance(hint, Kind):
            raise hint.error(f"the kind of {name} goes after `=`, as in `{name}: tuple = fields.labels()`")
    for name, value in vars(problem).items():
        if isinstance(value, Kind) and (name not in annotations or "ClassVar" in str(annotations[name])):
            raise value.error(f"{name} needs an annotation to be a field, as in `{name}: int = ...`")
        if isinstance(value, Kind) and "InitVar" in str(annotations[name]):
            raise value.error(f"{name} is an InitVar, which is not stored, so it takes no kind")
        if isinstance(value, dataclasses.Field) and isinstance(value.default, Kind):
            raise value.default.error(f"the kind of {name} takes the place of `field(...)`; give it `default=` instead")
        if inspect.isfunction(value) and value.__module__ == "certify.core.fields.declare":
            complaint = f"{name} needs a call: `fields.{value.__name__}(...)`"
            raise DefinitionError(complaint + at(defined_at(problem)))
    for base in problem.__mro__[1:]:
        for name, value in vars(base).items():
            if isinstance(value, Kind):
                raise value.error(f"{base.__name__} declares {name}, so it must be a subclass of certify.Problem")


@cache
def _steps(problem: type) -> tuple[tuple[str, Callable[[Any, str, Known], Any]], ...]:
    return tuple((name, kind.normalised) for name, kind in kinds_of(problem).items())


def _normalise(self: Any, *init_only: Any) -> None:
    known: Known = {}
    for name, normalised in _steps(self.__class__):
        value = getattr(self, name)
        known[name] = normal = normalised(value, name, known)
        if normal is not value:
            object.__setattr__(self, name, normal)


def _after_normalising(theirs: Callable[..., None]) -> Callable[..., None]:
    def __post_init__(self: Any, *init_only: Any) -> None:
        _normalise(self)
        theirs(self, *init_only)

    __post_init__.normalises = True  # type: ignore[attr-defined]
    return __post_init__


def _is_built_in(base: type) -> bool:
    return base.__module__.startswith("certify.")


def _post_init(problem: type) -> Any:
    return getattr(problem, "__post_init__", None)


def _enforces(method: Any) -> bool:
    return method is _normalise or hasattr(method, "normalises")
