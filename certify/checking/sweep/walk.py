"""A walk from a reduction to the code and values that it reaches. Stored checkpoints depend on its order."""

import hashlib
import inspect
import os
import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from certify.core.errors import is_certify_file, is_installed_file, is_standard_file
from certify.core.jsonform import fields_of
from certify.core.reduction import Reduction

_BUILT_IN_REDUCTIONS = str(Path(__file__).parents[2] / "reductions")


class Walk(ABC):
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self._seen: dict[int, Any] = {}
        self.files: list[str] = []
        self.without_file: list[FunctionType] = []
        self.packages: set[str] = set()

    def note(self, value: Any) -> None:
        self.note_text(repr(value))

    def note_text(self, text: str) -> None:
        self.digest.update(re.sub(r" at 0x[0-9a-f]+", "", text).encode(errors="replace") + b"\0")

    @abstractmethod
    def visit_reduction(self, reduction: Reduction) -> None: ...

    def members(self, thing: ModuleType | type) -> list[Any]:
        return [value for name, value in vars(thing).items() if not name.startswith(("__", "_abc"))]

    def visit(self, thing: Any) -> None:
        if isinstance(thing, FunctionType | ModuleType | type | Reduction | list | dict):
            if id(thing) in self._seen:
                return
            self._seen[id(thing)] = thing
        if isinstance(thing, FunctionType | ModuleType | type):
            if self._counts(thing):
                self._visit_definition(thing)
        elif isinstance(thing, Reduction):
            self.visit_reduction(thing)
        elif isinstance(thing, partial):
            self.visit([thing.func, thing.args, thing.keywords])
        elif isinstance(thing, Set):
            self.note(sorted(map(repr, thing)))
        elif isinstance(thing, list | tuple | Mapping):
            for item in thing.items() if isinstance(thing, Mapping) else thing:
                self.visit(item)
        elif inner := next(filter(None, (getattr(thing, a, None) for a in ("__func__", "__wrapped__", "fget"))), None):
            self.visit(inner)
        elif self._counts(type(thing)) and hasattr(thing, "__dict__"):
            self.visit([type(thing), fields_of(thing)])
        else:
            self.note(thing)

    def _counts(self, thing: Any) -> bool:
        filename = file_of(thing)
        if filename is None:
            return package_of(thing) == "__main__"
        if is_certify_file(filename):
            return False
        return package_of(thing) in self.packages if is_installed_file(filename) else not is_standard_file(filename)

    def _visit_definition(self, thing: FunctionType | ModuleType | type) -> None:
        filename = file_of(thing)
        has_file = filename is not None and os.path.isfile(filename)
        if filename and has_file and filename not in self.files:
            self.files.append(filename)
            self.digest.update(Path(filename).read_bytes())
        if not isinstance(thing, FunctionType):
            self.visit([self.members(thing), getattr(thing, "__bases__", ())])
            return
        codes = list(with_inner_code(thing.__code__))
        if not has_file:  # as in a notebook, where the bytecode has to stand for the text
            self.without_file.append(thing)
            self.visit([(c.co_code, c.co_names, [k for k in c.co_consts if type(k) is not CodeType]) for c in codes])
        for name in sorted({name for code in codes for name in code.co_names} & thing.__globals__.keys()):
            value = thing.__globals__[name]
            self.visit(without_data(value) if has_file else value)
        self.visit([thing.__defaults__, thing.__kwdefaults__])
        for cell in thing.__closure__ or ():
            with suppress(ValueError):  # not yet assigned
                self.visit(cell.cell_contents)


def without_data(value: Any) -> Any:
    """A file says how its lists and dictionaries start, and they may be caches. Only the code in them counts."""
    if not isinstance(value, list | dict | set):
        return value
    return [item for item in (value.values() if isinstance(value, dict) else value) if callable(item)]


def is_built_in(definition: Any) -> bool:
    return (file_of(definition) or "").startswith(_BUILT_IN_REDUCTIONS)


def built_in_origin(reduction: Reduction) -> tuple[str, Reduction] | None:
    """The built-in reduction, or step of one, that this is or is a changed copy of, with a lasting name for it."""
    package = sys.modules.get("certify.reductions")
    wholes: dict[str, Reduction] = package.all_reductions() if package else {}
    steps = {f"{name}/{part.name}": part for name, whole in wholes.items() for part in whole.parts}
    kin = [(key, other) for key, other in (wholes | steps).items() if other.construct is reduction.construct]
    return min(kin, key=lambda entry: entry[1] is not reduction, default=None)


def with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_inner_code(constant)


def package_of(thing: Any) -> str:
    return str(thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", "")).partition(".")[0]


def file_of(thing: Any) -> str | None:
    try:
        return inspect.getfile(thing)
    except (TypeError, OSError):
        return None
