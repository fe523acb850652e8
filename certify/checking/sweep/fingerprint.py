"""Digests of what a sweep's results depend on: its code, and its instances."""

import hashlib
import inspect
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from certify.core.digits import long_integers
from certify.core.errors import is_certify_file, is_installed_file, is_standard_file
from certify.core.jsonform import fields_of
from certify.core.problem import Problem
from certify.core.reduction import Reduction

_BUILT_IN_REDUCTIONS = str(Path(__file__).parents[2] / "reductions")


def fingerprint(reduction: Reduction) -> str:
    """Covers the steps' options, each file whose code they reach, and the values that they close over.

    Installed packages count only where they define a step. The rest of certify does not count, so a
    checkpoint outlives an upgrade.
    """
    walk = _Walk()
    with long_integers():
        walk.visit(reduction)
    return walk.digest.hexdigest()


def extended(digest: str, instances: Iterable[Problem]) -> str:
    """The digest of all instances so far, given that of the earlier ones."""
    with long_integers():
        return hashlib.sha256((digest + json.dumps([i.to_json() for i in instances])).encode()).hexdigest()


class _Walk:
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self._seen: dict[int, Any] = {}
        self._files: set[str] = set()
        self._packages: set[str] = set()

    def _note(self, value: Any) -> None:
        self.digest.update(re.sub(r" at 0x[0-9a-f]+", "", repr(value)).encode(errors="replace") + b"\0")

    def visit(self, thing: Any) -> None:
        if isinstance(thing, FunctionType | ModuleType | type | Reduction | list | dict):
            if id(thing) in self._seen:
                return
            self._seen[id(thing)] = thing
        if isinstance(thing, FunctionType | ModuleType | type):
            if self._counts(thing):
                self._visit_definition(thing)
        elif isinstance(thing, Reduction):
            self._packages |= {_package_of(part) for part in (thing.construct, thing.source, thing.target)}
            self._note([thing.name, thing.bijection, thing.randomized, thing.flips, dict(thing.size)])
            self.visit([thing.construct, thing.precondition, thing.source, thing.target, thing.parts])
        elif isinstance(thing, partial):
            self.visit([thing.func, thing.args, thing.keywords])
        elif isinstance(thing, Set):
            self._note(sorted(map(repr, thing)))
        elif isinstance(thing, list | tuple | Mapping):
            for item in thing.items() if isinstance(thing, Mapping) else thing:
                self.visit(item)
        elif inner := next(filter(None, (getattr(thing, a, None) for a in ("__func__", "__wrapped__", "fget"))), None):
            self.visit(inner)
        elif self._counts(type(thing)) and hasattr(thing, "__dict__"):
            self.visit([type(thing), fields_of(thing)])
        else:
            self._note(thing)

    def _counts(self, thing: Any) -> bool:
        filename = _file_of(thing)
        if filename is None:
            return _package_of(thing) == "__main__"
        if is_certify_file(filename):
            return filename.startswith(_BUILT_IN_REDUCTIONS)
        return _package_of(thing) in self._packages if is_installed_file(filename) else not is_standard_file(filename)

    def _visit_definition(self, thing: FunctionType | ModuleType | type) -> None:
        filename = _file_of(thing)
        has_file = filename is not None and os.path.isfile(filename)
        if filename and has_file and filename not in self._files:
            self._files.add(filename)
            self.digest.update(Path(filename).read_bytes())
        if not isinstance(thing, FunctionType):
            own = [value for name, value in vars(thing).items() if not name.startswith(("__", "_abc"))]
            self.visit([own, getattr(thing, "__bases__", ())])
            return
        codes = list(_with_inner_code(thing.__code__))
        if not has_file:  # as in a notebook, where the bytecode has to stand for the text
            self.visit([(c.co_code, c.co_names, [k for k in c.co_consts if type(k) is not CodeType]) for c in codes])
        for name in sorted({name for code in codes for name in code.co_names} & thing.__globals__.keys()):
            value = thing.__globals__[name]
            if has_file and isinstance(value, list | dict | set):  # the file says how it starts; it may be a cache
                value = [item for item in (value.values() if isinstance(value, dict) else value) if callable(item)]
            self.visit(value)
        self.visit([thing.__defaults__, thing.__kwdefaults__])
        for cell in thing.__closure__ or ():
            with suppress(ValueError):  # not yet assigned
                self.visit(cell.cell_contents)


def _with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_code(constant)


def _package_of(thing: Any) -> str:
    return str(thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")).partition(".")[0]


def _file_of(thing: Any) -> str | None:
    try:
        return inspect.getfile(thing)
    except (TypeError, OSError):
        return None
