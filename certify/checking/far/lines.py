"""The code of a construction and its translators: the lines that have not run, and the constants in it."""

import dis
import math
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from certify.core.errors import is_generated
from certify.core.problem import Problem
from certify.core.reduction import Reduction
from certify.symbolic.vetting.inspection import file_owner
from certify.symbolic.vetting.reach import CACHED_FUNCTION
from certify.symbolic.vetting.source import with_inner_code

Line = tuple[str, int]

_BUILT_IN = str(Path(__file__).parents[2] / "reductions")
_MAX_CONSTANT_BITS = 256


class Lines:
    def __init__(self, reduction: Reduction) -> None:
        self.unreached: set[Line] = set()
        #: The lines of each code object, by its identity.
        self.watched: dict[int, frozenset[Line]] = {}
        self._constants: dict[int, set[Line]] = {}
        self._seen: dict[int, Any] = {}
        self._names: set[str] = {"__init__", "__post_init__", "__call__"}
        self._holders: list[Any] = []
        codes = (getattr(step.construct, "__code__", None) for step in reduction.steps)
        #: A construction counts as the user's even if it is installed.
        self.files = {code.co_filename for code in codes if code and file_owner(code.co_filename) == "library"}
        self._visit(reduction)
        known = -1
        while known != (known := len(self._seen)):
            for holder in list(self._holders):
                for name in sorted(self._names & vars(holder).keys()):
                    self._visit(vars(holder)[name])

    def constants(self) -> list[int]:
        """From 3 up. Those nearest before a line that has not run come first, as they may guard it."""

        def distance(constant: int) -> tuple[float, int]:
            places = self._constants[constant]
            gaps = (n - m for file, n in self.unreached for other, m in places if file == other and n >= m)
            return min(gaps, default=math.inf), -constant

        return sorted(self._constants, key=distance)

    def may_reach_more(self, function: Any) -> bool:
        """Whether a line that has not run is in this function, or in one that it may call."""
        code = getattr(function, "__code__", None)
        if code is None or id(code) not in self.watched:
            return code is None or file_owner(code.co_filename) == "certify"
        inner = list(with_inner_code(code))
        names = {name for part in inner for name in (*part.co_names, *part.co_freevars)}
        called = [part for part in self._seen.values() if type(part) is CodeType and part.co_name in names]
        return any(not self.unreached.isdisjoint(self.watched.get(id(part), ())) for part in inner + called)

    def _is_own(self, filename: str) -> bool:
        return file_owner(filename) == "user" or filename.startswith(_BUILT_IN) or filename in self.files

    def _visit(self, value: Any, line: Line = ("", 0)) -> None:
        if type(value) is int or (type(value) is float and math.isfinite(value)):
            if 2 < (number := abs(int(value))) < 1 << _MAX_CONSTANT_BITS:
                self._constants.setdefault(number, set()).add(line)
            return
        if id(value) in self._seen:
            return
        self._seen[id(value)] = value
        parts: Any = ()
        if isinstance(value, Reduction):
            parts = [step.construct for step in value.steps]
        elif type(value) is FunctionType:
            self._visit_function(value)
        elif type(value) is partial:
            parts = (value.func, *value.args, *value.keywords.values())
        elif type(value) is CACHED_FUNCTION:
            value.cache_clear()  # else the steps would depend on which process ran the sweep
            parts = [value.__wrapped__]
        elif type(value) in (MethodType, staticmethod, classmethod):
            parts = [value.__func__]
        elif type(value) is tuple:
            parts = value[:20]
        elif type(value) is ModuleType:
            if (file := vars(value).get("__file__")) and self._is_own(file):
                self._holders.append(value)
        elif isinstance(value, type) and not issubclass(value, Problem):
            self._holders.append(value)
        for part in parts:
            self._visit(part, line)

    def _visit_function(self, function: FunctionType) -> None:
        start = (function.__code__.co_filename, function.__code__.co_firstlineno)
        self._visit(vars(function).get("__wrapped__"))
        if not self._is_own(start[0]) or is_generated(function.__code__):
            return
        for code in with_inner_code(function.__code__):
            self._visit_code(code, function.__globals__)
        for value in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()):
            self._visit(value, start)
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not assigned yet
                self._visit(cell.cell_contents, start)

    def _visit_code(self, code: CodeType, scope: dict[str, Any]) -> None:
        if id(code) in self.watched:
            return
        self._seen[id(code)] = code
        self._names.update(code.co_names)
        lines, has_begun = set(), False
        for step in dis.get_instructions(code):
            if has_begun and step.positions and step.positions.lineno:
                lines.add(line := (code.co_filename, step.positions.lineno))
                if step.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
                    self._visit(step.argval, line)
                elif step.opname == "LOAD_GLOBAL":
                    self._visit(scope.get(step.argval), line)
            has_begun |= step.opname == "RESUME"
        if code.co_name.isidentifier() and len(lines) > 1:  # only clean-up code has the line of the `def`
            lines.discard((code.co_filename, code.co_firstlineno))
        self.watched[id(code)] = frozenset(lines)
        self.unreached |= lines
