"""Compiling a rewritten function, once for each piece of code."""

import ast
import os
from dataclasses import dataclass
from types import CellType, CodeType, FunctionType

from certify.core.errors import at, describe_line, is_certify_file
from certify.reading.rewriting.statements import rewrite_function
from certify.reading.rewriting.templates import RUN, OutsideSubset, statements
from certify.symbolic.vetting.source import syntax_of, with_inner_code

_MAX_REMEMBERED = 20_000
_HOME = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
#: The rest of certify is written with the helpers, and changes nothing that it is given.
_READ_IN_CERTIFY = (os.path.join(_HOME, "reductions", ""), os.path.join(_HOME, "core", "reduction.py"))


@dataclass(frozen=True)
class Rewritten:
    """`code` is None for a function that was made by rewritten code, and so needs nothing more."""

    code: CodeType | None

    def bound(self, function: FunctionType, run: CellType) -> FunctionType:
        """The rewritten function on the original's own globals, closure and defaults."""
        if self.code is None:
            return function
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)) | {RUN: run}
        closure = tuple([cells[name] for name in self.code.co_freevars])
        bound = FunctionType(self.code, function.__globals__, function.__name__, function.__defaults__, closure)
        bound.__kwdefaults__ = function.__kwdefaults__
        return bound


# By identity, since hashing code is slow. Each entry holds its code, which keeps the identity taken.
_forms: dict[int, tuple[CodeType, Rewritten | str | None]] = {}


def rewritten(code: CodeType) -> Rewritten | str | None:
    """The rewritten form, or why there is none, or None for code of certify's that needs none."""
    known = _forms.get(id(code))
    if known is None:
        if len(_forms) >= _MAX_REMEMBERED:
            _forms.clear()
        known = _forms[id(code)] = (code, _rewrite(code))
    return known[1]


def _rewrite(code: CodeType) -> Rewritten | str | None:
    filename = code.co_filename
    if RUN in code.co_freevars:
        return Rewritten(None)
    if is_certify_file(filename) and not filename.startswith(_READ_IN_CERTIFY):
        return None
    node = syntax_of(code)
    try:
        if node is None:
            return f"the source of `{code.co_name}` is not to be had"
        for part in ast.walk(node):
            name = getattr(part, "id", getattr(part, "attr", ""))
            if name.startswith("__") and not name.endswith("__"):
                raise OutsideSubset("a private name", part)
        definition = rewrite_function(node, "_certify_function")
    except OutsideSubset as outside:
        return f"{outside} is not read" + at(describe_line(filename, outside.line))
    definition.args.defaults, definition.args.kw_defaults = [], [None] * len(definition.args.kwonlyargs)
    factory = statements(f"def factory({', '.join([RUN, *code.co_freevars])}):\n BODY", node, BODY=[definition])
    module = compile(ast.fix_missing_locations(ast.Module(factory, [])), filename, "exec", dont_inherit=True)
    return Rewritten(next(inner for inner in with_inner_code(module) if inner.co_name == definition.name))
