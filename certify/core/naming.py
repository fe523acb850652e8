"""An expression that gives a reduction, for the lines that a user pastes."""

import ast
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from types import FrameType, ModuleType
from typing import Any

from certify.core.annotations import signature_of
from certify.core.errors import is_certify_file, is_users_file


@lru_cache(maxsize=16)
def expression_for(reduction: Any, usual: str) -> str:
    """The `usual` name, unless that is only what a factory calls its own function."""
    function = reduction.construct
    code = getattr(function, "__code__", None)
    if code is not None and is_certify_file(code.co_filename):
        return usual
    names = [
        name
        for scope in _scopes(function)
        for name, value in list(scope.items())
        if issubclass(type(value), type(reduction)) and value.construct is function and name.isidentifier()
    ]
    if usual in names:
        return usual
    lasting = [name for name in names if any(name in scope for scope in _scopes(function, with_locals=False))]
    return next(
        filter(None, [*lasting, _factory_call(function), *names]), usual if usual.isidentifier() else "reduction"
    )


def _scopes(function: Any, with_locals: bool = True) -> Iterator[Mapping[str, Any]]:
    yield getattr(function, "__globals__", {})
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        if is_users_file(frame.f_code.co_filename) or frame.f_globals.get("__name__") == "__main__":
            yield frame.f_globals
            yield frame.f_locals if with_locals else {}
        frame = frame.f_back
    for module in list(sys.modules.values()):
        if type(module) is ModuleType and is_users_file(vars(module).get("__file__") or "<string>"):
            yield vars(module)


def _factory_call(function: Any) -> str | None:
    """As in `scaled(factor=3)`, where the function has kept each argument of the factory, and that is a literal."""
    name, _, inner = getattr(function, "__qualname__", "").partition(".<locals>.")
    with suppress(AttributeError, KeyError, SyntaxError, TypeError, ValueError):
        factory = function.__globals__[name]
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        parameters = signature_of(factory).parameters.values()
        given = {parameter.name: cells[parameter.name].cell_contents for parameter in parameters}
        is_simple = all(p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY) for p in parameters) and "." not in inner
        if inner and is_simple and ast.literal_eval(repr(given)) == given and _only_returns_it(factory, given):
            return f"{name}({', '.join(f'{key}={value!r}' for key, value in given.items())})"
    return None


def _only_returns_it(factory: Any, parameters: Mapping[str, Any]) -> bool:
    """Not so for a function that checks the reduction itself, or that gives a parameter a new value."""
    import dis

    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code is not factory.__code__:
        frame = frame.f_back
    stored = {step.argval for step in dis.get_instructions(factory) if step.opname == "STORE_DEREF"}
    return frame is None and stored.isdisjoint(parameters)
