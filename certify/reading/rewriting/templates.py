"""Building syntax trees from text with holes."""

import ast
from functools import lru_cache
from textwrap import dedent
from typing import Any

#: The one name that rewritten code adds to a function's closure.
RUN = "_certify_run"


class OutsideSubset(Exception):
    """A function holds a construct that is not rewritten."""

    def __init__(self, what: str, node: ast.AST) -> None:
        super().__init__(what)
        self.line: int = getattr(node, "lineno", 0)


@lru_cache(maxsize=512)
def _parsed(text: str) -> ast.Module:
    return ast.parse(dedent(text))


def _filled(part: Any, place: dict[str, int], holes: dict[str, Any]) -> Any:
    """A copy of part of a template."""
    if type(part) is list:
        filled = (_filled(item, place, holes) for item in part)
        return [node for item in filled for node in (item if type(item) is list else [item])]
    if not isinstance(part, ast.AST):
        return part
    if type(part) is ast.Expr and type(block := holes.get(getattr(part.value, "id", ""))) is list:
        return block
    if type(part) is ast.Name:
        filling = RUN if part.id == "run" else holes[part.id]
        if isinstance(filling, ast.AST):
            return filling
        return ast.Name(filling, part.ctx, **place) if type(filling) is str else ast.Constant(filling, None, **place)
    fields = {name: _filled(value, place, holes) for name, value in ast.iter_fields(part)}
    return type(part)(**fields, **place if part._attributes else {})


def statements(text: str, place: ast.AST, /, **holes: Any) -> list[ast.stmt]:
    """The text at the user's line. A hole is a name; it takes another name, a node, statements or a constant."""
    position = {name: getattr(place, name) for name in ast.stmt._attributes}
    return _filled(_parsed(text).body, position, holes)  # type: ignore[no-any-return]


def expression(text: str, place: ast.AST, /, **holes: Any) -> ast.expr:
    statement = statements(text, place, **holes)[0]
    assert isinstance(statement, ast.Expr)
    return statement.value


def call(method: str, place: ast.AST, *arguments: ast.expr, keywords: Any = ()) -> ast.expr:
    return ast.copy_location(ast.Call(expression(f"run.{method}", place), list(arguments), list(keywords)), place)


def constant(value: Any, place: ast.AST) -> ast.expr:
    return ast.copy_location(ast.Constant(value), place)
