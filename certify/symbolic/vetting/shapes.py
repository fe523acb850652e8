"""One walk for many instances, where only plain data differs between them and the code can change nothing."""

from collections.abc import Iterable
from types import FunctionType, MethodType
from typing import Any

from certify.symbolic.vetting.allowed import ATOMS
from certify.symbolic.vetting.inspection import has_flat_fields, is_flat
from certify.symbolic.vetting.reach import Reach

_MAX_DEPTH = 6
_MAX_SHAPES = 64


class _Irregular(Exception):
    pass


def _shape(value: Any, depth: int, plain: dict[int, Any]) -> Any:
    """All that a walk depends on: code and classes, and no data. `plain` holds the data seen, by identity."""
    if id(value) in plain:
        return type(value)
    kind = type(value)
    if kind in ATOMS:
        return None
    if kind is MethodType:
        return value.__func__, _shape(value.__self__, depth, plain)
    if kind is FunctionType:
        if depth > _MAX_DEPTH or value.__dict__ or value.__kwdefaults__ or not is_flat(value.__defaults__):
            raise _Irregular
        cells = [_shape(cell.cell_contents, depth + 1, plain) for cell in value.__closure__ or ()]
        return id(value.__code__), id(value.__globals__), *cells
    if kind is tuple or kind is frozenset:
        is_plain = is_flat(value)
    elif kind is list or kind is set:
        is_plain = is_flat(tuple(value), remember=False)
    elif kind is dict:
        is_plain = is_flat((*value, *value.values()), remember=False)
    else:
        is_plain = hasattr(kind, "__dataclass_fields__") and has_flat_fields(value)
    if not is_plain:
        raise _Irregular
    plain[id(value)] = value
    return kind


class Walks:
    """Remembers the walks that found inert code."""

    def __init__(self) -> None:
        self._inert: dict[Any, tuple[Reach, list[tuple[Any, str, Any]]]] = {}
        self._empty = Reach()

    def nothing(self, roots: tuple[Any, ...]) -> Reach:
        """For roots that are known to be certify's own code on flat data."""
        self._empty.stands_for = roots
        return self._empty

    def reach(self, roots: tuple[Any, ...], flat: Iterable[Any] = ()) -> Reach:
        """`flat` are objects whose fields are known to be flat."""
        plain = {id(value): value for value in flat}
        try:
            shape = tuple([_shape(root, 0, plain) for root in roots])
        except (_Irregular, ValueError):  # the second is for a cell that is still empty
            return Reach(*roots)
        if (known := self._inert.get(shape)) is not None:
            reach, variables = known
            for scope, name, value in variables:
                if scope.get(name) is not value:
                    break
            else:
                reach.stands_for = roots
                return reach
        reach = Reach(*roots)
        if reach.is_inert:
            if len(self._inert) >= _MAX_SHAPES:
                self._inert.clear()
            self._inert[shape] = reach, [(scope, name, scope.get(name)) for scope, (_, _, name) in reach.variables]
        return reach
