"""A digest of the code and data that a sweep's results depend on."""

import dataclasses
import hashlib
import inspect
import re
import sys
from collections.abc import Mapping, Set
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from certify.core.digits import long_integers
from certify.core.errors import is_certify_file, is_installed_file, is_standard_file
from certify.core.reduction import Reduction


def fingerprint(reduction: Reduction) -> str:
    """Covers the steps' options, each file whose code they reach, and the values they close over.

    Installed packages that a construction merely calls are not followed, and certify's own
    files count only where they define a step or a problem.
    """
    walk = _Walk()
    with long_integers():
        for step in (reduction, *reduction.parts):
            walk.note([step.name, step.bijection, step.randomized, step.flips, step.size])
            for root in (step.construct, step.precondition, step.instances, step.source, step.target):
                walk.add_file(root)
                walk.visit(root)
    return walk.digest.hexdigest()


class _Walk:
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self._seen: dict[int, Any] = {}
        self._files: set[str] = set()

    def note(self, value: Any) -> None:
        self.digest.update(re.sub(r" at 0x[0-9a-f]+", "", repr(value)).encode(errors="replace") + b"\0")

    def add_file(self, thing: Any) -> None:
        filename = _file_of(thing)
        if filename and filename not in self._files:
            self._files.add(filename)
            with suppress(OSError):  # code typed into a notebook has no file; its bytecode stands for it
                self.digest.update(Path(filename).read_bytes())

    def visit(self, thing: Any) -> None:
        if isinstance(thing, FunctionType | ModuleType | type | Reduction | list | dict):
            if id(thing) in self._seen:
                return
            self._seen[id(thing)] = thing
        if isinstance(thing, FunctionType | ModuleType | type):
            if _is_the_users(thing):
                self.add_file(thing)
                self._visit_definition(thing)
        elif isinstance(thing, Reduction):
            self.add_file(thing.construct)
            self.visit([thing.construct, thing.precondition, thing.parts])
        elif isinstance(thing, partial):
            self.visit([thing.func, thing.args, thing.keywords])
        elif isinstance(thing, Set):
            self.note(sorted(map(repr, thing)))
        elif isinstance(thing, list | tuple | Mapping):
            self.note(len(thing))
            for item in thing.items() if isinstance(thing, Mapping) else thing:
                self.visit(item)
        elif inner := next(filter(None, (getattr(thing, a, None) for a in ("__func__", "__wrapped__", "fget"))), None):
            self.visit(inner)
        elif _is_the_users(type(thing)) and hasattr(thing, "__dict__") and not dataclasses.is_dataclass(thing):
            self.visit([type(thing), vars(thing)])
        else:
            self.note(thing)

    def _visit_definition(self, thing: FunctionType | ModuleType | type) -> None:
        if isinstance(thing, FunctionType):
            names = sorted(self._visit_code(thing.__code__) & thing.__globals__.keys())
            self.visit([thing.__globals__[name] for name in names])
            self.visit([thing.__defaults__, thing.__kwdefaults__])
            for cell in thing.__closure__ or ():
                with suppress(ValueError):  # not yet assigned
                    self.visit(cell.cell_contents)
        else:
            self.visit([value for name, value in vars(thing).items() if not name.startswith(("__", "_abc"))])
            self.visit(getattr(thing, "__bases__", ()))

    def _visit_code(self, code: CodeType) -> set[str]:
        """Returns the global names that the code and its inner functions use."""
        self.note([code.co_code, code.co_names])
        names = set(code.co_names)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                names |= self._visit_code(constant)
            else:
                self.visit(constant)
        return names


def _file_of(thing: Any) -> str | None:
    try:
        return inspect.getfile(thing)
    except (TypeError, OSError):
        return None


def _is_the_users(thing: Any) -> bool:
    filename = _file_of(thing)
    if filename is None:
        return getattr(thing, "__module__", None) == "__main__" and "__main__" in sys.modules
    return not (is_certify_file(filename) or is_standard_file(filename) or is_installed_file(filename))
