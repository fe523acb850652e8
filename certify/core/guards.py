"""Tells the empty container of `return edges and all(...)` from that of `return {condition for ...}`.

The two can be the very same object, so only the source can say which it is.
"""

import ast
import builtins
import dis
import inspect
from collections.abc import Iterable, Iterator
from functools import cache
from types import FunctionType
from typing import Any

from certify.core.errors import is_installed_file, is_standard_file

_CONTAINERS = (ast.List, ast.Tuple, ast.Set, ast.Dict, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_GUARD, _COLLECTED = "guard", "collected"


def empty_result_is_a_guard(problem: Any) -> bool:
    """Whether `accepts` returns the left side of an `and` somewhere, and a container of its own making nowhere."""
    owner: type = type(problem)
    return _results_of_accepts(owner) == {_GUARD}


@cache
def _results_of_accepts(owner: type) -> set[str]:
    return set(_Reader(owner).results(getattr(owner, "accepts", None)))


class _Reader:
    """Follows returned values back through local names, methods and the user's functions."""

    def __init__(self, owner: type) -> None:
        self._owner = owner
        self._seen: set[Any] = set()

    def _is_new(self, thing: Any) -> bool:
        known = thing in self._seen
        self._seen.add(thing)
        return not known

    def results(self, function: Any) -> Iterator[str]:
        function = inspect.unwrap(getattr(function, "__func__", function))
        if function is sorted or (isinstance(function, type) and issubclass(function, Iterable)):
            yield _COLLECTED
        if not isinstance(function, FunctionType) or not self._is_new(function):
            return
        filename = function.__code__.co_filename
        is_library = is_standard_file(filename) or is_installed_file(filename)
        if is_library and function.__module__.partition(".")[0] != self._owner.__module__.partition(".")[0]:
            return
        definition = _definition_of(function)
        if definition is None:  # typed at a prompt
            yield (
                _GUARD if {"all", "any"} & set(function.__code__.co_names) and _builds_nothing(function) else _COLLECTED
            )
        else:
            yield from self._returned(definition, function, definition)

    def _returned(self, node: ast.FunctionDef | ast.Lambda, function: FunctionType, scope: ast.AST) -> Iterator[str]:
        for value in [node.body] if isinstance(node, ast.Lambda) else _returned_values(node):
            yield from self._values(value, function, scope)

    def _values(self, node: ast.AST, function: FunctionType, scope: ast.AST) -> Iterator[str]:
        following: list[Any] = []
        if not self._is_new(node):
            return
        if isinstance(node, _CONTAINERS):
            yield _COLLECTED
        elif isinstance(node, ast.BoolOp):  # `or` passes on an earlier operand only if it is not empty
            if isinstance(node.op, ast.And):
                yield _GUARD
            following = node.values[-1:]
        elif isinstance(node, ast.IfExp):
            following = [node.body, node.orelse]
        elif isinstance(node, ast.BinOp):
            following = [node.left, node.right]
        elif isinstance(node, ast.NamedExpr):
            following = [node.value]
        elif isinstance(node, ast.Name):
            following = [value for value in _bindings(node.id, scope) if isinstance(value, ast.expr)]
        elif isinstance(node, ast.Call):
            for local in _bindings(node.func.id, scope) if isinstance(node.func, ast.Name) else ():
                if isinstance(local, ast.FunctionDef | ast.Lambda):
                    yield from self._returned(local, function, scope)
            for callee in self._named(node.func, function):
                yield from self.results(callee)
        for part in following:
            yield from self._values(part, function, scope)

    def _named(self, node: ast.expr, function: FunctionType) -> list[Any]:
        """The objects that an expression may stand for, as far as names alone tell."""
        if isinstance(node, ast.Name):
            if node.id in function.__code__.co_varnames[:1]:
                return [self._owner]
            if node.id in function.__code__.co_freevars:
                return [inspect.getclosurevars(function).nonlocals[node.id]]
            return [function.__globals__.get(node.id, getattr(builtins, node.id, None))]
        if isinstance(node, ast.Attribute):
            is_super = isinstance(node.value, ast.Call) and getattr(node.value.func, "id", "") == "super"
            holders = self._owner.__mro__[1:] if is_super else self._named(node.value, function)
            return [getattr(holder, node.attr, None) for holder in holders]
        return []


def _definition_of(function: FunctionType) -> ast.FunctionDef | ast.Lambda | None:
    try:
        tree = ast.parse("".join(inspect.findsource(function)[0]))
    except (OSError, SyntaxError):
        return None
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            start = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
            if (getattr(node, "name", "<lambda>"), start) == (
                function.__code__.co_name,
                function.__code__.co_firstlineno,
            ):
                return node
    return None


def _builds_nothing(function: FunctionType) -> bool:
    codes = [function.__code__, *filter(inspect.iscode, function.__code__.co_consts)]
    steps = {step.opname for code in codes for step in dis.get_instructions(code)}
    return steps.isdisjoint({"LIST_APPEND", "SET_ADD", "MAP_ADD"}) and "tuple" not in function.__code__.co_names


def _returned_values(node: ast.AST) -> Iterator[ast.expr]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Return) and child.value:
            yield child.value
        elif not isinstance(child, ast.FunctionDef | ast.ClassDef):
            yield from _returned_values(child)


def _bindings(name: str, scope: ast.AST) -> Iterator[ast.AST]:
    for node in ast.walk(scope):
        if isinstance(node, ast.FunctionDef) and node.name == name and node is not scope:
            yield node
        elif isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign | ast.NamedExpr) and node.value:
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            if any(isinstance(target, ast.Name) and target.id == name for target in targets):
                yield node.value
