"""Rewriting the statements of one function, so that it runs both sides of a branch on the solution."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.reading.rewriting import any_order, variables
from certify.reading.rewriting.expressions import GUARDED, Expressions
from certify.reading.rewriting.templates import OutsideSubset, call, constant, expression, statements
from certify.reading.rewriting.variables import exposed, loaded, own_nodes
from certify.symbolic.vetting.source import FunctionNode

_BRANCH = """
    if test is TAKEN or (test is not SKIPPED and run.OPEN(test)):
        BODY
        if test is not TAKEN:
            run.stack.pop()
"""
_LOOP = """
    depth = run.Length(run.stack)
    for entry in ITEMS:
        if run.Type(entry) is run.Entry:
            entry = run.open_turn(entry, is_safe)
        BODY
        del run.stack[depth:]
"""
_MERGE = """
    if not run.is_certain(DEPTH):
        value = run.assigned(DEPTH, value, name)
"""
_MERGE_IF_ASSIGNED = """
    try:
        old = name
    except run.Unassigned:
        pass
    else:
        if not run.is_certain(DEPTH):
            value = run.assigned(DEPTH, value, old)
"""
_OPERATORS = {
    "Add": "add", "Sub": "sub", "Mult": "mul", "Div": "truediv", "FloorDiv": "floordiv", "Mod": "mod", "Pow": "pow",
    "LShift": "lshift", "RShift": "rshift", "BitOr": "or", "BitAnd": "and", "BitXor": "xor", "MatMult": "matmul",
}  # fmt: skip


@dataclass(frozen=True)
class _Loop:
    """The names of the scopes that `break` and `continue` leave, and of the stack's depth outside a turn."""

    whole: str
    turn: str
    depth: str


def rewrite_function(node: FunctionNode, name: str) -> ast.FunctionDef:
    """The function under another name. Annotations and decorators are left out."""
    block = node.body if isinstance(node, ast.FunctionDef) else [ast.copy_location(ast.Return(node.body), node.body)]
    arguments = ast.arguments(**{field: _unannotated(value) for field, value in ast.iter_fields(node.args)})
    (definition,) = statements(
        f"def {name}():\n BODY", node, BODY=statements(GUARDED, node, BODY=_Body(node, block).rewritten())
    )
    assert isinstance(definition, ast.FunctionDef)
    definition.args = arguments
    return definition


def _unannotated(part: Any) -> Any:
    if isinstance(part, list):
        return list(map(_unannotated, part))
    return ast.copy_location(ast.arg(part.arg), part) if isinstance(part, ast.arg) else part


class _Body:
    """`kept` is, for a block, the variables whose values some code may read if the block is not really run."""

    def __init__(self, function: FunctionNode, block: Sequence[ast.stmt]) -> None:
        self._function, self._block = function, block
        first = next(iter(function.args.posonlyargs + function.args.args), None)
        self._expressions = Expressions(rewrite_function, first.arg if first else None)
        self._fresh, self._value = self._expressions.fresh, self._expressions.value
        self._scope = self._fresh()
        self._outer = {name for node in own_nodes(block) if isinstance(node, ast.Nonlocal) for name in node.names}
        self._captured = variables.captured(block)
        self._maybe_unassigned = exposed(block) - variables.parameters(function) - self._captured
        self._added_to, self._keyed = variables.growing(block)
        self._loops: list[_Loop] = []

    def rewritten(self) -> list[ast.stmt]:
        place = self._function
        match [s for s in self._block if not (isinstance(s, ast.Expr) and isinstance(s.value, ast.Constant))]:
            case [ast.Return(ast.expr() as result) as only]:
                value = self._value(result)
                return self._expressions.take_hoisted() + statements("return VALUE", only, VALUE=value)
        body = statements("scope = run.scope()", place, scope=self._scope) + self._statements(self._block, set())
        if not variables.ends_early(self._block):
            body += statements("run.leaves(scope)", place, scope=self._scope)
        return body + statements("return run.result(scope)", place, scope=self._scope)

    def _statements(self, block: Sequence[ast.stmt], kept: set[str]) -> list[ast.stmt]:
        rewritten: list[ast.stmt] = []
        for i, statement in enumerate(block):
            new = self._statement(statement, kept, kept | exposed(block[i + 1 :]))
            rewritten += self._expressions.take_hoisted() + new
        return rewritten or statements("pass", self._function)

    def _statement(self, node: ast.stmt, kept: set[str], later: set[str]) -> list[ast.stmt]:
        match node:
            case ast.Pass() | ast.Nonlocal() | ast.AnnAssign(value=None):
                return [node] if isinstance(node, ast.Nonlocal) else []
            case ast.Import() | ast.ImportFrom():
                return [*statements("run.insist('an import')", node), node]
            case ast.Expr(value):
                return [ast.copy_location(ast.Expr(self._value(value)), node)]
            case ast.Assign(targets, value):
                return self._assignment(node, targets, value, kept)
            case ast.AnnAssign(target, _, ast.expr() as value):
                return self._assignment(node, [target], value, kept)
            case ast.AugAssign():
                return self._augmented(node, kept)
            case ast.If():
                return self._if(node, later)
            case ast.For() | ast.While():
                return self._loop(node, later)
            case ast.Return(value):
                result = constant(None, node) if value is None else self._value(value)
                text = "if run.leaves(scope, RESULT):\n return run.result(scope)"
                return statements(text, node, scope=self._scope, RESULT=result)
            case ast.Break():
                return statements("if run.leaves(scope):\n break", node, scope=self._loops[-1].whole)
            case ast.Continue():
                text = "if run.leaves(scope):\n del run.stack[depth:]\n continue"
                return statements(text, node, scope=self._loops[-1].turn, depth=self._loops[-1].depth)
            case ast.Raise():
                return statements("if not run.require(False):\n RAISE", node, RAISE=[node])
            case ast.Assert(test):
                return statements("assert run.require(run.truth(TEST))", node, TEST=self._value(test, is_test=True))
            case ast.FunctionDef(name, decorator_list=[]) if not any(map(loaded, node.args.defaults)) or all(
                isinstance(default, ast.Name | ast.Constant) for default in node.args.defaults
            ):
                definition = rewrite_function(node, made := self._fresh())
                return [definition, *self._assign_name(node, name, made, kept)]
        names = {ast.Try: "`try`", ast.Match: "`match`", ast.Delete: "`del`", ast.FunctionDef: "this nested function"}
        raise OutsideSubset(names.get(type(node), f"`{type(node).__name__.lower()}`"), node)

    def _assignment(self, node: ast.stmt, targets: list[ast.expr], value: ast.expr, kept: set[str]) -> list[ast.stmt]:
        match targets, value:
            case [ast.Tuple(names)], ast.Tuple(parts) if len(names) == len(parts) and not any(
                isinstance(part, ast.Starred) for part in (*names, *parts)
            ):
                pairs = list(zip(names, parts, strict=True))
            case _:
                pairs = [(targets[0], value)]
        temporaries = [self._fresh() for _ in pairs]
        rewritten = []
        for (target, part), temporary in zip(pairs, temporaries, strict=True):
            rewritten += statements("name = VALUE", node, name=temporary, VALUE=self._made_for(target, part))
        assigned = [*zip((target for target, _ in pairs), temporaries, strict=True)]
        for target, temporary in assigned + [(other, temporaries[0]) for other in targets[1:]]:
            rewritten += self._assign(target, temporary, kept)
        return rewritten

    def _made_for(self, target: ast.expr, value: ast.expr) -> ast.expr:
        """A new collection that the function goes on to add to must be able to hold conditional entries."""
        new, name = self._value(value), getattr(target, "id", None)
        is_dict = isinstance(value, ast.Dict | ast.DictComp) or (
            isinstance(value, ast.Call) and getattr(value.func, "id", "") == "dict"
        )
        if name in (self._keyed if is_dict else self._added_to):
            if isinstance(value, ast.List | ast.Set | ast.Dict | ast.ListComp | ast.SetComp | ast.DictComp):
                return call("own", value, new)
            if isinstance(value, ast.Call) and isinstance(value.func, ast.Name):
                return call("own", value, new, value.func)
        return new

    def _assign(self, target: ast.expr, value: str, kept: set[str]) -> list[ast.stmt]:
        """From a temporary variable."""
        match target:
            case ast.Name(name):
                return self._assign_name(target, name, value, kept)
            case ast.Subscript(container, key) if not isinstance(key, ast.Slice):
                parts = {"CONTAINER": self._value(container), "KEY": self._value(key)}
                return statements("run.set_item(CONTAINER, KEY, value)", target, value=value, **parts)
            case ast.Tuple(items) | ast.List(items):
                names = [self._fresh() for _ in items]
                pattern = ", ".join("*" * isinstance(item, ast.Starred) + f"part{i}" for i, item in enumerate(items))
                holes = {f"part{i}": name for i, name in enumerate(names)}
                rewritten = statements(f"[{pattern}] = value", target, value=value, **holes)
                for item, name in zip(items, names, strict=True):
                    rewritten += self._assign(item.value if isinstance(item, ast.Starred) else item, name, kept)
                return rewritten
        raise OutsideSubset("an assignment to an attribute or a slice", target)

    def _depth(self, name: str, kept: set[str], place: ast.AST) -> ast.expr | None:
        """From which depth of the stack an assignment must be merged with the old value, if at all."""
        if name in self._outer:
            return constant(0, place)
        if name in self._captured:
            return expression("scope.depth", place, scope=self._scope)
        return expression("scope.depth + 1", place, scope=self._scope) if name in kept else None

    def _assign_name(self, place: ast.AST, name: str, value: str, kept: set[str]) -> list[ast.stmt]:
        depth, merged = self._depth(name, kept, place), self._fresh()
        if depth is None:
            return statements("name = value", place, name=name, value=value)
        # A variable that may be read while it has no value raises here if it has none.
        text = _MERGE if name in self._maybe_unassigned else _MERGE_IF_ASSIGNED
        return [
            *statements("merged = value", place, merged=merged, value=value),
            *statements(text, place, DEPTH=depth, value=merged, name=name, old=self._fresh()),
            *statements("name = merged", place, name=name, merged=merged),
        ]

    def _augmented(self, node: ast.AugAssign, kept: set[str]) -> list[ast.stmt]:
        holes = {"OPERATOR": constant(_OPERATORS[type(node.op).__name__], node), "OPERAND": self._value(node.value)}
        match node.target:
            case ast.Name(name):
                depth = self._depth(name, kept, node)
                return statements(
                    "name = run.augmented(OPERATOR, name, OPERAND, DEPTH)", node, name=name, DEPTH=depth, **holes
                )
            case ast.Subscript(container, key) if not isinstance(key, ast.Slice):
                holes |= {"CONTAINER": self._value(container), "KEY": self._value(key)}
                text = """
                    table, key = CONTAINER, KEY
                    run.set_item(table, key, run.augmented(OPERATOR, run.held(table, key), OPERAND, None), True)
                """
                return statements(text, node, table=self._fresh(), key=self._fresh(), **holes)
        raise OutsideSubset("an assignment to an attribute or a slice", node)

    def _if(self, node: ast.If, later: set[str]) -> list[ast.stmt]:
        test = self._fresh()
        rewritten = statements("test = run.truth(TEST)", node, test=test, TEST=self._value(node.test, is_test=True))
        rewritten[:0] = self._expressions.take_hoisted()
        for block, kept, is_taken in ((node.body, later | exposed(node.orelse), True), (node.orelse, later, False)):
            if block:
                text = _BRANCH.replace("OPEN", "open" if is_taken else "open_unless")
                body = self._statements(block, kept)
                rewritten += statements(text, node, test=test, TAKEN=is_taken, SKIPPED=not is_taken, BODY=body)
        return rewritten

    def _loop(self, node: ast.For | ast.While, later: set[str]) -> list[ast.stmt]:
        loop, entry = _Loop(self._fresh(), self._fresh(), self._fresh()), self._fresh()
        kept = later | exposed(node.orelse)
        if isinstance(node, ast.For):
            kept |= exposed(node.body) - variables.stored(node.target)
            items = call("each", node, self._value(node.iter))
            before = self._expressions.take_hoisted()
            is_safe: Any = False
            if (
                names := any_order.built_ins_needed(node, kept | self._captured | self._outer, self._function)
            ) is not None:
                named = [ast.keyword(name, expression("name", node, name=name)) for name in sorted(names)]
                is_safe = call("are_built_in", node, keywords=named) if names else True
            body = self._assign(node.target, entry, kept)
        else:
            kept |= exposed(node.body) | loaded(node.test)
            items, before, is_safe = expression("run.turns()", node), [], False
            body = statements("if not run.is_known(TEST):\n break", node, TEST=self._value(node.test, is_test=True))
            if node.orelse:
                raise OutsideSubset("`while` with `else`", node)
        body[:0] = self._expressions.take_hoisted()
        if any(isinstance(part, ast.Continue) for part in own_nodes(node.body)):
            body += statements("turn = run.scope()", node, turn=loop.turn)
        self._loops.append(loop)
        body += self._statements(node.body, kept)
        self._loops.pop()
        rewritten = statements(_LOOP, node, depth=loop.depth, entry=entry, ITEMS=items, is_safe=is_safe, BODY=body)
        if node.orelse:
            rewritten[-1].orelse = self._statements(node.orelse, later)  # type: ignore[attr-defined]
        opening = statements("whole = run.scope()", node, whole=loop.whole)
        return before + opening + rewritten + statements("del run.stack[whole.depth :]", node, whole=loop.whole)
