"""The syntax tree of a running function, where its text can be found and still compiles to that function."""

import __future__

import ast
import copy
import linecache
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType

FunctionNode = ast.FunctionDef | ast.Lambda

_INHERITED_FLAGS = __future__.annotations.compiler_flag


def with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_inner_code(constant)


def syntax_of(code: CodeType) -> FunctionNode | None:
    """The function's tree, which the caller must not change. None if it has no text, or the text has been edited."""
    linecache.checkcache(code.co_filename)
    text = "".join(linecache.getlines(code.co_filename))
    module = _parsed(text)
    for number, statement in enumerate(module.body):
        if _first_line(statement) <= code.co_firstlineno <= (statement.end_lineno or 0):
            # A notebook compiles each statement by itself, which can give other code than the whole cell does.
            flags, by_pytest = code.co_flags & _INHERITED_FLAGS, "@pytest_ar" in _names_in(code)
            if any(code in _compiled(text, part, flags, by_pytest) for part in (None, number)):
                found = _node_of(code, statement)
                if found is not None:
                    return found
    return None


def _names_in(code: CodeType) -> set[str]:
    return {name for inner in with_inner_code(code) for name in inner.co_names}


def _first_line(node: ast.stmt | ast.expr) -> int:
    return min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))


@lru_cache(maxsize=64)
def _parsed(text: str) -> ast.Module:
    with suppress(SyntaxError, ValueError, RecursionError), warnings.catch_warnings(action="ignore"):
        return ast.parse(text)
    return ast.Module([], [])


@lru_cache(maxsize=64)
def _compiled(text: str, statement: int | None, flags: int, by_pytest: bool) -> frozenset[CodeType]:
    """All code in the text, or in one of its statements. Code compares equal whatever its file."""
    module = _parsed(text) if statement is None else ast.Module([_parsed(text).body[statement]], [])
    with (
        suppress(SyntaxError, ValueError, KeyError, AttributeError, TypeError),
        warnings.catch_warnings(action="ignore"),
    ):
        if by_pytest:
            module = copy.deepcopy(module)
            sys.modules["_pytest.assertion.rewrite"].rewrite_asserts(module, text.encode())
        return frozenset(with_inner_code(compile(module, "<text>", "exec", flags, dont_inherit=True)))
    return frozenset()


def _node_of(code: CodeType, statement: ast.stmt) -> FunctionNode | None:
    alike = [
        node
        for node in ast.walk(statement)
        if isinstance(node, FunctionNode)
        and (getattr(node, "name", "<lambda>"), _first_line(node)) == (code.co_name, code.co_firstlineno)
    ]
    if len(alike) < 2:
        return next(iter(alike), None)
    # Of several lambdas on one line, it is the innermost whose body holds all of the code.
    spans = [
        ((line, column), (last_line, last_column))
        for line, last_line, column, last_column in code.co_positions()
        if line and last_line and column is not None and last_column
    ]
    for node in reversed(alike):
        if isinstance(node, ast.Lambda) and spans:
            body = node.body
            start, end = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
            whole = ((node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset))
            inside = [start <= first and last <= end for first, last in spans if (first, last) != whole]
            if inside and all(inside):
                return node
    return None
