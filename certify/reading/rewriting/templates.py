"""Building syntax trees from text with holes."""

import ast
import copy
from functools import cache
from textwrap import dedent
from typing import Any

#: The one name that rewritten code adds to a function's closure.
RUN = "_certify_run"


class OutsideSubset(Exception):
    """A function holds a construct that is not rewritten."""

    def __init__(self, what: str, node: ast.AST) -> None:
        super().__init__(what)
        self.line: int = getattr(node, "lineno", 0)


@cache
def _parsed(text: str) -> ast.Module:
    return ast.parse(dedent(text))


class _Filler(ast.NodeTransformer):
    def __init__(self, place: ast.AST, holes: dict[str, Any]) -> None:
        self._place, self._holes = place, holes

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Name) and node.value.id in self._holes:
            filling = self._holes[node.value.id]
            if isinstance(filling, list):
                return filling
        if "lineno" in node._attributes:
            ast.copy_location(node, self._place)
        if not isinstance(node, ast.Name):
            return self.generic_visit(node)
        filling = RUN if node.id == "run" else self._holes[node.id]
        if isinstance(filling, str):
            node.id = filling
            return node
        return filling if isinstance(filling, ast.AST) else ast.copy_location(ast.Constant(filling), node)


def statements(text: str, place: ast.AST, /, **holes: Any) -> list[ast.stmt]:
    """The text at the user's line. A hole is a name; it takes another name, a node, statements or a constant."""
    filled: ast.Module = _Filler(place, holes).visit(copy.deepcopy(_parsed(text)))
    return filled.body


def expression(text: str, place: ast.AST, /, **holes: Any) -> ast.expr:
    statement = statements(text, place, **holes)[0]
    assert isinstance(statement, ast.Expr)
    return statement.value


def call(method: str, place: ast.AST, *arguments: ast.expr, keywords: Any = ()) -> ast.expr:
    return ast.copy_location(ast.Call(expression(f"run.{method}", place), list(arguments), list(keywords)), place)


def constant(value: Any, place: ast.AST) -> ast.expr:
    return ast.copy_location(ast.Constant(value), place)
