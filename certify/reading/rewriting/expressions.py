"""Rewriting expressions. Where operands are plain, the new code takes the old one's way with little overhead."""

import ast
from collections.abc import Callable
from itertools import count
from typing import Any

from certify.reading.rewriting import variables
from certify.reading.rewriting.templates import OutsideSubset, call, constant, expression, statements
from certify.symbolic.sets import TracedSet
from certify.symbolic.traced import Traced
from certify.symbolic.vetting.source import FunctionNode

#: A traced value has these for its own use, where the plain one has not.
_OWN_ATTRIBUTES = {*dir(Traced), *dir(TracedSet), "entries", "ends", "table", "name", "present", "in_order", "take"}
#: The parameter of a comprehension that holds the value which its consumer would pass over.
_NEUTRAL = "_certify_neutral"
_UNCHANGED = (ast.Name, ast.Constant)
_REBUILT = (ast.BinOp, ast.Tuple, ast.List, ast.Dict, ast.Slice, ast.JoinedStr, ast.FormattedValue, ast.keyword)

_AND = """left if (left := A) is False or (left is not True and not run.open(left)) else (
    right if (right := B) is right and left is True else run.close_and(left, right, is_test))"""
_OR = """left if (left := A) is True or (left is not False and not run.open_unless(left)) else (
    right if (right := B) is right and left is False else run.close_or(left, right, is_test))"""
_CHOICE = """run.choose(test := run.truth(TEST), run.close(A) if run.open(test) else None,
    run.close(B) if run.open_unless(test) else None)"""
# In a comprehension, `outer` and `inner` are the conditions met so far, as a When, or None if there are none.
_LOOP = """
    for entry in ITEMS:
        inner = outer
        if run.Type(entry) is run.Entry:
            inner = run.nested(outer, entry)
            entry = entry.item
        ASSIGN
        REST
"""
_UNDER = """
    if outer is not None:
        run.open_entry(outer)
    BEFORE
    result = VALUE
    if outer is not None:
        run.stack.pop()
"""
_FILTER = """
    if test is not True:
        test = test is not False and run.truth(test)
        if test is False:
            continue
    inner = outer if test is True else run.nested(outer, run.Entry(test, None))
    REST
"""
_YIELD = """
    if result is not neutral:
        yield result if outer is None else run.Entry(outer.condition, result, outer.in_order)
"""
GUARDED = """
    try:
        BODY
    except run.Error:
        run.has_failed = True
        raise
"""


class Expressions:
    """A lambda or a comprehension becomes a function, whose definition is put in `hoisted`."""

    def __init__(self, rewrite_function: Callable[[FunctionNode, str], ast.FunctionDef], first_parameter: str | None):
        self._rewrite_function = rewrite_function
        self._first_parameter = first_parameter
        self._numbers = count()
        self.hoisted: list[ast.stmt] = []

    def fresh(self) -> str:
        return f"_certify_{next(self._numbers)}"

    def take_hoisted(self) -> list[ast.stmt]:
        taken, self.hoisted = self.hoisted, []
        return taken

    def value(self, node: ast.expr, is_test: bool = False) -> ast.expr:
        """With `is_test`, only the truth of the value matters."""
        match node:
            case ast.BoolOp(operator, [first, *others]):
                rest = others[0] if len(others) == 1 else ast.copy_location(ast.BoolOp(operator, others), node)
                parts = (self.value(first, is_test), self.value(rest, is_test))
                return self._join(_AND if isinstance(operator, ast.And) else _OR, node, *parts, is_test)
            case ast.UnaryOp(ast.Not(), operand):
                return call("negate", node, self.value(operand, is_test=True))
            case ast.IfExp(test, then, otherwise):
                sides = {"TEST": self.value(test, is_test=True), "A": self.value(then), "B": self.value(otherwise)}
                return expression(_CHOICE, node, test=self.fresh(), **sides)
            case ast.Compare(left, operators, others):
                return self._chain(node, self.value(left), operators, others, is_test)
            case ast.Call():
                return self._call(node)
            case ast.Subscript(container, key) if not isinstance(key, ast.Slice):
                return call("item", node, self.value(container), self.value(key))
            case ast.Attribute(owner, name) if name in _OWN_ATTRIBUTES:
                return call("attribute", node, self.value(owner), constant(name, node))
            case ast.Starred(items):
                return ast.copy_location(ast.Starred(call("spread", node, self.value(items)), ast.Load()), node)
            case ast.Set(items):
                listed = ast.copy_location(ast.Tuple(list(map(self.value, items)), ast.Load()), node)
                return expression("run.set_of(run.Set, ITEMS)", node, ITEMS=listed) if _varies(node) else node
            case ast.Lambda():
                return self._lambda(node)
            case ast.GeneratorExp() | ast.ListComp() | ast.SetComp() | ast.DictComp():
                return self._comprehension(node)
        if isinstance(node, (*_REBUILT, ast.UnaryOp, ast.Subscript, ast.Attribute)):
            return self._rebuilt(node)  # type: ignore[no-any-return]
        if isinstance(node, _UNCHANGED):
            return node
        raise OutsideSubset("`:=`" if isinstance(node, ast.NamedExpr) else f"`{type(node).__name__.lower()}`", node)

    def _rebuilt(self, node: Any) -> Any:
        def part(value: Any) -> Any:
            if isinstance(value, list):
                return list(map(part, value))
            return self.value(value) if isinstance(value, ast.expr) else value

        return ast.copy_location(type(node)(**{name: part(value) for name, value in ast.iter_fields(node)}), node)

    def _join(self, text: str, node: ast.expr, first: ast.expr, second: ast.expr, is_test: bool) -> ast.expr:
        return expression(text, node, A=first, B=second, left=self.fresh(), right=self.fresh(), is_test=is_test)

    def _chain(
        self, node: ast.expr, left: ast.expr, operators: list[Any], others: list[ast.expr], is_test: bool
    ) -> ast.expr:
        right = self.value(others[0])
        if len(others) == 1:
            return self._compare(node, left, operators[0], right)
        middle = self.fresh()
        first = self._compare(
            node, left, operators[0], expression("(middle := VALUE)", node, middle=middle, VALUE=right)
        )
        rest = self._chain(node, expression("middle", node, middle=middle), operators[1:], others[1:], is_test)
        return self._join(_AND, node, first, rest, is_test)

    def _compare(self, node: ast.expr, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> ast.expr:
        if isinstance(operator, ast.In | ast.NotIn):
            inside = call("contains", node, left, right)
            return inside if isinstance(operator, ast.In) else call("negate", node, inside)
        native = ast.copy_location(ast.Compare(left, [operator], [right]), node)
        if not isinstance(operator, ast.Eq | ast.NotEq) or isinstance(right, ast.Constant):
            return native
        general = call("equal" if isinstance(operator, ast.Eq) else "differ", node, left, right)
        if isinstance(left, _UNCHANGED) and isinstance(right, _UNCHANGED):
            text = "A if run.Type(LEFT) in run.SIMPLE or run.Type(RIGHT) in run.SIMPLE else B"
            return expression(text, node, A=native, LEFT=left, RIGHT=right, B=general)
        return general

    def _call(self, node: ast.Call) -> ast.expr:
        match node:
            case ast.Call(ast.Name("all" | "any") as function, [ast.GeneratorExp() as generator], []):
                return call("call", node, function, self._comprehension(generator, function))
            case ast.Call(ast.Attribute(first, "union"), [ast.Starred(parts)], []):
                return call("union", node, self.value(first), self.value(parts))
        arguments, keywords = list(map(self.value, node.args)), list(map(self._rebuilt, node.keywords))
        if isinstance(node.func, ast.Attribute):
            owner = (self.value(node.func.value), constant(node.func.attr, node))
            return call("method", node, *owner, *arguments, keywords=keywords)
        if getattr(node.func, "id", "") == "super" and not arguments and self._first_parameter:
            arguments = [expression("name", node, name=name) for name in ("__class__", self._first_parameter)]
        return call("call", node, self.value(node.func), *arguments, keywords=keywords)

    def _lambda(self, node: ast.Lambda) -> ast.expr:
        if not all(isinstance(d, _UNCHANGED) for d in (*node.args.defaults, *filter(None, node.args.kw_defaults))):
            raise OutsideSubset("a lambda with a computed default", node)
        self.hoisted.append(self._rewrite_function(node, name := self.fresh()))
        return expression("name", node, name=name)

    def _comprehension(
        self, node: ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp, consumer: ast.expr | None = None
    ) -> ast.expr:
        items = self.value(node.generators[0].iter)
        around, name, given, outer = self.take_hoisted(), self.fresh(), self.fresh(), self.fresh()
        if isinstance(node, ast.DictComp):
            element: ast.expr = ast.copy_location(ast.Tuple([node.key, node.value], ast.Load()), node)
        else:
            element = node.elt
        clauses = [part for loop in node.generators for part in (loop, *loop.ifs)]
        body = statements("outer = None", node, outer=outer) + self._clauses(clauses, element, outer, given)
        (definition,) = statements(
            f"def {name}({given}, {_NEUTRAL}):\n BODY", node, BODY=statements(GUARDED, node, BODY=body)
        )
        self.hoisted = [*around, definition]
        stream = expression("run.comprehension(name, ITEMS, CONSUMER)", node, name=name, ITEMS=items, CONSUMER=consumer)
        collect = {
            ast.ListComp: "run.sequence(run.List, STREAM)",
            ast.SetComp: "run.set_of(run.Set, STREAM)",
            ast.DictComp: "run.dict_of(STREAM)",
        }.get(type(node))
        return expression(collect, node, STREAM=stream) if collect else stream

    def _clauses(self, clauses: list[Any], element: ast.expr, outer: str, given: str | None = None) -> list[ast.stmt]:
        result, inner = given or self.fresh(), self.fresh()

        def evaluated(value: ast.expr) -> list[ast.stmt]:
            return statements(_UNDER, value, outer=outer, BEFORE=self.take_hoisted(), result=result, VALUE=value)

        if not clauses:
            return evaluated(self.value(element)) + statements(
                _YIELD, element, result=result, outer=outer, neutral=_NEUTRAL
            )
        clause = clauses[0]
        if not isinstance(clause, ast.comprehension):
            before = evaluated(self.value(clause, is_test=True))
            rest = self._clauses(clauses[1:], element, inner)
            return before + statements(_FILTER, clause, test=result, outer=outer, inner=inner, REST=rest)
        if clause.is_async or any(isinstance(part, ast.Subscript | ast.Attribute) for part in ast.walk(clause.target)):
            raise OutsideSubset("this kind of `for`", clause.target)
        before = [] if given else evaluated(call("each", clause.iter, self.value(clause.iter)))
        entry = self.fresh()
        assign = ast.copy_location(
            ast.Assign([clause.target], expression("entry", clause.iter, entry=entry)), clause.iter
        )
        later = [*clauses[1:], element]
        escapes = variables.stored(clause.target) & variables.captured(later)
        check = statements("run.lets_escape(inner)", clause.iter, inner=inner) if escapes else []
        holes = {"ITEMS": result, "ASSIGN": [*check, assign], "REST": self._clauses(clauses[1:], element, inner)}
        return before + statements(_LOOP, clause.iter, entry=entry, outer=outer, inner=inner, **holes)


def _varies(display: ast.Set) -> bool:
    return not all(isinstance(item, ast.Constant) for item in display.elts)
