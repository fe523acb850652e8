"""Statements, and calls of functions that have source. Any statement that is not named here is refused."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.context import ASSERTION, CARRIED, UNREACHED, Cell, Loop, Variable, require_unchanged
from certify.proving.kernel.expressions import Expressions
from certify.proving.kernel.objects import Function, Instance, Scope, Unknown, assigned, own_statements
from certify.proving.kernel.operators import kind_of
from certify.proving.kernel.terms import FALSE, TRUE, ZERO, Term
from certify.proving.kernel.values import Bag, Part, Unsupported, bag
from certify.reading.rewriting.variables import parameters

_DEEPEST = 150
_ADDS = {"append": ("list", False), "extend": ("list", True), "add": ("set", False), "update": ("set", True)}
_FOUND = "the entry found"  # no name in any source
_CARRIED = f"it carries a value out of a turn of a loop; {CARRIED}"


@dataclass(frozen=True)
class _Collected(Unknown):
    """A sum or a flag that a loop changes. It is worked out when the loop is over."""

    changes: Cell
    is_sum: bool


@dataclass
class _Call:
    scope: Scope
    start: int
    #: The `return` statements that are reached, under the frames since `depth`.
    returns: list[Part]
    depth: int
    yielded: Cell | None = None


def _set(variable: Variable, value: Any) -> None:
    if variable.value is not value:
        variable.value, variable.version = value, variable.version + 1


def _has(block: Sequence[ast.AST], *kinds: type) -> bool:
    return any(isinstance(node, kinds) for node in own_statements(block))


class Statements(Expressions):
    def run(self, function: Function, arguments: Sequence[Any], named: dict[str, Any]) -> Any:
        node = function.node
        if len(self.where) > _DEEPEST:
            raise Unsupported("recursion", "use a comprehension")
        body = node.body if isinstance(node, ast.FunctionDef) else [ast.copy_location(ast.Return(node.body), node.body)]
        scope = function.scope.inner({*assigned(body), *parameters(node)})
        for name, value in _bound(function, arguments, named).items():
            _set(scope.variables[name], value)
        if _has(body, ast.Yield, ast.YieldFrom):
            return self.lazily(lambda: self._generated(body, scope))
        call = _Call(scope, next(self.clock), [], len(self.frames))
        self._block([*body, ast.copy_location(ast.Return(None), body[-1])], call)
        if len(call.returns) == 1 and not call.returns[0].variables:
            return call.returns[0].value
        return self.first([part.holding(self.frozen(part.value)) for part in call.returns])[1]

    def _generated(self, body: Sequence[ast.stmt], scope: Scope) -> Bag:
        with self.given(is_barrier=True):
            start, yielded = next(self.clock), self.cell(bag("list", []))
            self._block(body, _Call(scope, 0 if _has(body, ast.Return) else start, [], len(self.frames), yielded))
        return yielded.content

    def _block(self, block: Sequence[ast.stmt], call: _Call) -> None:
        """A branch that may jump takes the rest of the block with it."""
        for i, statement in enumerate(block):
            with self.on_line(statement, call.scope):
                match statement:
                    case ast.Return(result):
                        value = None if result is None else self.value(result, call.scope)
                        turns = self.here(self.frames[call.depth :])
                        value = self.frozen(value) if any(frame.loop for frame in self.frames[call.depth :]) else value
                        call.returns.append(turns.around(Part((), TRUE, value, (t.number(next(self.clock)),))))
                        return
                    case ast.Continue():
                        return
                    case ast.Raise():
                        self.require(FALSE, UNREACHED)
                        return
                    case ast.If(test, then, otherwise):
                        jumps = _has([statement], ast.Return, ast.Continue, ast.Raise)
                        rest = block[i + 1 :] if jumps else []
                        self._if(self.decided(self.test(test, call.scope)), [*then, *rest], [*otherwise, *rest], call)
                        if jumps:
                            return
                    case ast.For():
                        if self._for(statement, block[i + 1 :], call):
                            return
                    case _:
                        self._simple(statement, call)

    def _if(self, condition: Term, then: Sequence[ast.stmt], otherwise: Sequence[ast.stmt], call: _Call) -> None:
        if condition is TRUE or condition is FALSE:
            self._block(then if condition is TRUE else otherwise, call)
            return
        variables, outcomes = list(call.scope.variables.values()), []
        before = [variable.value for variable in variables]
        for holds, block in ((condition, then), (t.negated(condition), otherwise)):
            for variable, value in zip(variables, before, strict=True):
                _set(variable, value)
            with self.given(holds):
                self._block(block, call)
            outcomes.append([variable.value for variable in variables])
        for variable, a, b in zip(variables, *outcomes, strict=True):
            try:
                unknown = next((x for x in (a, b) if isinstance(x, Unknown)), None)
                _set(variable, unknown or self.joined(condition, a, b))
            except Unsupported:
                _set(variable, Unknown("what kind of thing it holds depends on a condition"))

    def _simple(self, statement: ast.stmt, call: _Call) -> None:
        scope = call.scope
        match statement:
            case ast.Pass() | ast.AnnAssign(ast.Name(), _, None) | ast.Expr(ast.Constant()):
                pass
            case ast.Assign([ast.Subscript(whole, key)], source) if self.is_new(source, scope):
                value, cell = self.value(source, scope), self.changeable(self.value(whole, scope))
                place, owned = self.value(key, scope), cell.owns_entries
                self._store(cell, place, value)
                cell.owns_entries = owned
            case ast.Assign(_, source) | ast.AnnAssign(_, _, ast.expr() as source):
                value = self.value(source, scope)
                for target in statement.targets if isinstance(statement, ast.Assign) else [statement.target]:
                    self.bind(target, value, scope)
            case ast.AugAssign():
                self._augmented(statement, scope)
            case ast.FunctionDef(name, decorator_list=[]):
                _set(scope.variables[name], self.function(statement, scope))
            case ast.Assert(test):
                with self.given(is_barrier=True):  # `python -O` leaves it out, so it may change nothing
                    holds = self.test(test, scope)
                self.require(holds, ASSERTION, then_use=True)
            case ast.Expr(ast.Yield(ast.expr() as source) | ast.YieldFrom(source) as node) if call.yielded:
                value = self.value(source, scope)
                self.grow(call.yielded, lambda: self.items((value,) if isinstance(node, ast.Yield) else value))
            case ast.Expr(ast.Call(ast.Attribute(entry, name), [source], [])) if name in _ADDS and _is_entry(entry):
                self._add_to_entry(entry, source, *_ADDS[name], scope)
            case ast.Expr(source):
                self.value(source, scope)
            case _:
                word = ast.unparse(statement).split()[0].rstrip(":")
                raise Unsupported(f"`{word}`", "use a comprehension, a `for` loop that only adds, or `next`")

    def _add_to_entry(self, entry: Any, source: ast.expr, kind: str, many: bool, scope: Scope) -> None:
        is_call = isinstance(entry, ast.Call)
        cell = self.changeable(self.value(entry.func.value if is_call else entry.value, scope))
        key = self.frozen(self.value(entry.args[0] if is_call else entry.slice, scope))
        default = self.frozen(self.value(entry.args[1], scope)) if is_call else None
        if is_call and not (self.is_new(entry.args[1], scope) and cell.kind == "dict" and default == bag(kind, [])):
            raise Unsupported("this use of `setdefault`", "give the dict all its keys first")
        value = self.value(source, scope)
        addition = self.frozen(self.made(self.converted(kind, value if many else (value,))))
        self.add_to_entry(cell, key, addition, default)

    def bind(self, target: ast.expr, value: Any, scope: Scope) -> None:
        match target:
            case ast.Name(name) if isinstance(held := scope.variables[name].value, _Collected):
                self.grow(held.changes, lambda: self.items((value,)))
            case ast.Name(name):
                _set(scope.variables[name], value)
            case ast.Tuple(targets) | ast.List(targets) if not any(isinstance(x, ast.Starred) for x in targets):
                for inner, item in zip(targets, self.unpacked(value, len(targets)), strict=True):
                    self.bind(inner, item, scope)
            case ast.Tuple([*targets, ast.Starred(rest)]):
                sequence = self.converted("list", value)
                for i, inner in enumerate(targets):
                    self.bind(inner, self.subscript(sequence, t.number(i)), scope)
                self.bind(rest, self.made(self.sliced(sequence, t.number(len(targets)), None)), scope)
            case ast.Subscript(whole, key):
                self._store(self.changeable(self.value(whole, scope)), self.value(key, scope), value)
            case ast.Attribute(owner, name) if not name.startswith("__"):
                instance = self.value(owner, scope)
                is_open = isinstance(instance, Instance) and instance.is_open and instance.frames == self.frames
                if (
                    not is_open
                    or scope.owner.__code__.co_name != "__init__"
                    or name in instance.fields
                    or hasattr(instance.of, name)
                ):
                    raise Unsupported("setting an attribute, other than once at the top of `__init__`")
                instance.fields[name] = value
            case _:
                raise Unsupported(f"an assignment to `{ast.unparse(target)}`")

    def _store(self, cell: Cell, key: Any, value: Any) -> None:
        key, value = self.frozen((key, value))
        if cell.kind == "dict":
            self.grow(cell, lambda: v.listed("dict", [(key, value)]))
        else:
            self.set_entry(cell, v.as_number(key), value)

    def _augmented(self, statement: ast.AugAssign, scope: Scope) -> None:
        target, operator = statement.target, statement.op
        held = scope.variables[target.id].value if isinstance(target, ast.Name) else None
        if isinstance(target, ast.Subscript) and isinstance(operator, ast.Add | ast.Sub):
            cell, key = self.changeable(self.value(target.value, scope)), self.frozen(self.value(target.slice, scope))
            change = v.as_number(self.value(statement.value, scope))
            self.add_to_entry(cell, key, self.combined(operator, ZERO, change))
        elif isinstance(held, _Collected):
            change = v.as_number(self.value(statement.value, scope))
            self.bind(target, self.combined(operator, ZERO, change), scope)
        elif not isinstance(target, ast.Name):
            raise Unsupported(f"this change to `{ast.unparse(target)}`")
        elif isinstance(old := self.named(target.id, scope), Cell):
            value = self.value(statement.value, scope)
            method = {("list", ast.Add): "extend", ("set", ast.BitOr): "update", ("dict", ast.BitOr): "update"}
            name = (method | {("set", ast.Sub): "difference_update"}).get((old.kind, type(operator)))
            if name is None or (old.kind == "set" and kind_of(value) not in v.SETS):
                raise v.refusal("this change to", old)
            self.call(self.method(old, name), value)
        elif any(kind_of(plain) in ("list", "set", "dict") for _, plain in v.cases(old)):
            self.changeable(old)
        else:
            self.bind(target, self.combined(operator, old, self.value(statement.value, scope)), scope)

    def _for(self, loop: ast.For, rest: Sequence[ast.stmt], call: _Call) -> bool:
        """Returns whether it has run the rest of the block too."""
        source = self.value(loop.iter, call.scope)
        with self.watching() as versions:
            whole = self.items(source)
        if _is_search(loop):
            jumps = _has([loop], ast.Return, ast.Continue, ast.Raise)
            self._search(loop, whole, rest if jumps else [], call)
            require_unchanged(versions)
            return jumps
        items, returned = v.fixed(whole), FALSE
        if items is None or _has(loop.body, ast.Return, ast.Continue, ast.Raise, ast.Break):
            returned = self._all_turns(loop, whole, call)
        else:
            for item in items:
                self.bind(loop.target, item, call.scope)
                self._block(loop.body, call)
        require_unchanged(versions)
        if returned is FALSE and not loop.orelse:
            return False
        self._if(returned, [], [*loop.orelse, *rest], call)
        return True

    def _all_turns(self, statement: ast.For, whole: Bag, call: _Call) -> Term:
        """Returns the condition under which a turn returns."""
        variables, collected = call.scope.variables, {}
        names = assigned([statement.target, *statement.body])
        lost, counters = [], {}
        for name in dict.fromkeys(names):
            nodes, old = own_statements(statement.body), variables[name].value
            changes = [x.op for x in nodes if isinstance(x, ast.AugAssign) and _is_name(x.target, name)]
            flags = [x.value for x in nodes if isinstance(x, ast.Assign) and _is_name(x.targets[0], name)]
            is_only_changed = len(changes) == names.count(name)
            is_sum = is_only_changed and all(isinstance(operator, ast.Add | ast.Sub) for operator in changes)
            is_flag = len(flags) == names.count(name) and all(isinstance(x, ast.Constant) for x in flags)
            if isinstance(old, _Collected) or (is_only_changed and isinstance(old, Cell)):
                continue
            if isinstance(old, Term) and not old.is_bool and names.count(name) == 1 and _counts(statement, name):
                counters[name] = old
            elif isinstance(old, Term) and ((is_sum and not old.is_bool) or (is_flag and not changes)):
                collected[name] = old
                _set(variables[name], _Collected(_CARRIED, self.cell(bag("list", [])), is_sum))
            else:
                lost.append(variables[name])
        loop, inner = Loop(next(self.clock)), _Call(call.scope, call.start, [], len(self.frames), call.yielded)
        for part, place in self.numbered(whole) if counters else [(part, ZERO) for part in whole.opened()]:
            for variable in lost:
                _set(variable, Unknown(_CARRIED))
            for name, old in counters.items():
                _set(variables[name], t.add(old, place))
            with self.inside(part.after(t.number(loop.start)), loop):
                self.bind(statement.target, part.value, call.scope)
                self._block(statement.body, inner)
        for variable in lost:
            _set(variable, Unknown(_CARRIED))
        for name, old in counters.items():
            _set(variables[name], t.add(old, self.length(whole)))
        if any(cell in loop.reads for cell in loop.writes):
            raise Unsupported("a loop that reads a collection which it also changes", CARRIED)
        may_keep = not call.start or call.scope.owner.__code__.co_name == "__init__"
        if inner.returns and any(may_keep or cell.born < call.start for cell in loop.writes):
            raise Unsupported("a loop that may return after changing an outer collection", "use a loop for each")
        for name, old in collected.items():
            held = variables[name].value
            found, last = (TRUE, None) if held.is_sum else self.first(held.changes.content.parts, backwards=True)
            total = self.total(held.changes.content.parts) if held.is_sum else ZERO
            _set(variables[name], t.add(old, total) if held.is_sum else v.merged(found, last, old))
        call.returns += map(self.here(self.frames[call.depth :]).around, inner.returns)
        return v.some(inner.returns)

    def _search(self, loop: ast.For, whole: Bag, rest: Sequence[ast.stmt], call: _Call) -> None:
        """`for x in xs: if test: ...; break`, which acts on the first x that passes."""
        check, names = loop.body[0], set(assigned([loop.target]))
        assert isinstance(check, ast.If)

        def passing(item: Any) -> Bag:
            scope = call.scope.inner(names)
            self.bind(loop.target, item, scope)
            return bag("tuple", [Part((), self.test(check.test, scope), item)])

        if _has([loop.target], ast.Subscript, ast.Attribute):
            raise Unsupported(f"a loop over `{ast.unparse(loop.target)}`")
        found, first = self.first(self.expanded("tuple", whole, passing).parts)
        scope = call.scope
        if any(isinstance(scope.variables[name].value, _Collected) for name in names):
            raise Unsupported(f"a loop over `{ast.unparse(loop.target)}`")
        scope.variables[_FOUND] = Variable(first)
        take = ast.copy_location(ast.Assign([loop.target], ast.copy_location(ast.Name(_FOUND), loop)), loop)
        for name in names:
            _set(scope.variables[name], Unknown(_CARRIED))
        found = self.decided(found) if _has([loop], ast.Return) else found
        self._if(found, [take, *check.body[:-1], *rest], [*loop.orelse, *rest], call)


def _is_name(node: ast.expr, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name


def _counts(loop: ast.For, name: str) -> bool:
    """Whether each turn runs `name += 1`."""
    steps = (x for x in loop.body if isinstance(x, ast.AugAssign) and _is_name(x.target, name))
    return any(ast.unparse(x) == f"{name} += 1" for x in steps) and not _has(loop.body, ast.Continue, ast.Return)


def _is_entry(node: ast.expr) -> bool:
    match node:
        case ast.Subscript() | ast.Call(ast.Attribute(_, "setdefault"), [_, _], []):
            return True
    return False


def _is_search(loop: ast.For) -> bool:
    match loop.body:
        case [ast.If(_, [*found, ast.Break()], [])]:
            return not _has(found, ast.Break, ast.Continue)
    return False


def _bound(function: Function, arguments: Sequence[Any], named: dict[str, Any]) -> dict[str, Any]:
    declared = function.node.args
    places = [argument.arg for argument in (*declared.posonlyargs, *declared.args)]
    keywords = {argument.arg for argument in (*declared.args, *declared.kwonlyargs)}
    given = dict(zip(places, arguments, strict=False))
    if declared.vararg:
        given[declared.vararg.arg] = tuple(arguments[len(places) :])
    fits = (declared.vararg or len(arguments) <= len(places)) and set(named) <= keywords - set(given)
    given = function.defaults | given | named
    if not fits or set(given) != parameters(function.node):
        raise Unsupported("a call whose arguments do not fit the function")
    return given
