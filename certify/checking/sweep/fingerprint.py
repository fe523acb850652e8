"""Digests of what a sweep's results depend on: its code, and its instances."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Iterable
from operator import methodcaller
from pathlib import Path
from types import FunctionType, MethodType, ModuleType
from typing import Any

from certify.checking.sweep.user_modules import UserModules
from certify.checking.sweep.walk import Walk, built_in_origin, is_built_in, package_of, with_inner_code, without_data
from certify.core.digits import long_integers
from certify.core.problem import Problem
from certify.core.reduction import Reduction

#: These change no instance's result. The instances have a digest of their own.
_IMMATERIAL = ("description", "instances", "strategy", "max_size")
_TO_JSON = methodcaller("to_json")


def fingerprint(reduction: Reduction) -> tuple[str, set[Path]]:
    """A digest of the steps' options, the values that they close over, and the user's files; and those files.

    A file counts if the code reaches it or such a file imports it. Installed packages count only where they define
    a step. Built-in reductions count by name alone, so a checkpoint outlives an upgrade.
    """
    walk = _NamingBuiltIns()
    with long_integers():
        walk.visit(reduction)
    modules = UserModules(walk.packages)
    for file in walk.files:
        modules.add_file(Path(file))
    for function in walk.without_file:
        for code in with_inner_code(function.__code__):
            modules.add_imports_of(code)
    for path, name in modules.files.items():
        walk.note((name, hashlib.sha256(path.read_bytes()).hexdigest()))
    return walk.digest.hexdigest(), set(modules.files)


def extended(digest: str, instances: Iterable[Problem], written: Callable[[Any], Any] = _TO_JSON) -> str:
    """The digest of all instances so far, given that of the earlier ones."""
    with long_integers():
        return hashlib.sha256((digest + json.dumps(list(map(written, instances)))).encode()).hexdigest()


class _NamingBuiltIns(Walk):
    def visit(self, thing: Any) -> None:
        if isinstance(thing, MethodType):
            self.visit(thing.__self__)
        if isinstance(thing, FunctionType | type) and is_built_in(thing):
            self.note(thing.__qualname__)
        elif type(thing).__module__ == "numpy" and hasattr(thing, "tolist"):  # its repr leaves entries out
            self.note(thing.tolist())
        else:
            super().visit(thing)

    def visit_reduction(self, reduction: Reduction) -> None:
        """Options count where they are not the built-in's, or the default, so that adding one changes nothing."""
        self.packages |= {package_of(part) for part in (reduction.construct, reduction.source, reduction.target)}
        key, origin = built_in_origin(reduction) or (None, None)
        self.note(key)
        for field in dataclasses.fields(reduction):
            value = getattr(reduction, field.name)
            is_usual = value is (getattr(origin, field.name) if origin else field.default) or value in ({}, ())
            if not is_usual and field.name not in _IMMATERIAL:
                self.note(field.name)
                self.visit(value)

    def members(self, thing: ModuleType | type) -> list[Any]:
        """A module's caches and submodules vary with what has run. Its file and its imports stand for them."""
        members = super().members(thing)
        if isinstance(thing, type):
            return members
        return [without_data(member) for member in members if not isinstance(member, ModuleType)]
