"""Expressions. Any node that is not named here is refused."""

import ast
import inspect
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from types import FunctionType, ModuleType
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.objects import Function, Host, Instance, Method, Scope, Unknown, imported
from certify.proving.kernel.operators import Operators, kind_of
from certify.proving.kernel.terms import FALSE, TRUE, ZERO, Term
from certify.proving.kernel.values import Bag, Choice, Part, Text, Unsupported, bag
from certify.reading.rewriting.variables import stored

_KINDS = {ast.List: "list", ast.ListComp: "list", ast.Set: "set", ast.SetComp: "set", ast.DictComp: "dict"}
_MISSING = object()


class Expressions(Operators):
    def call(self, function: Any, /, *arguments: Any, **named: Any) -> Any:
        raise NotImplementedError

    def method(self, receiver: Any, name: str) -> Method:
        raise NotImplementedError

    def bind(self, target: ast.expr, value: Any, scope: Scope) -> None:
        raise NotImplementedError

    @contextmanager
    def on_line(self, node: ast.expr | ast.stmt, scope: Scope) -> Iterator[None]:
        self.where.append((scope.owner.__code__.co_filename, node.lineno))
        try:
            yield
        except Unsupported as error:
            error.where = error.where or list(self.where)
            raise
        finally:
            self.where.pop()

    def value(self, node: ast.expr, scope: Scope) -> Any:
        with self.on_line(node, scope):
            return self._value(node, scope)

    def test(self, node: ast.expr, scope: Scope) -> Term:
        """The truth of an expression."""
        if not isinstance(node, ast.BoolOp):
            return self.truth(self.value(node, scope))
        goes_on, is_and = TRUE, isinstance(node.op, ast.And)
        for operand in node.values:
            if goes_on is not FALSE:
                with self.given(goes_on):
                    outcome = self.test(operand, scope)
                goes_on = t.both(goes_on, outcome if is_and else t.negated(outcome))
        return goes_on if is_and else t.negated(goes_on)

    def _value(self, node: ast.expr, scope: Scope) -> Any:
        value = partial(self.value, scope=scope)
        match node:
            case ast.Constant(constant) if isinstance(constant, int | str | None):
                return imported(constant)
            case ast.Name(name) if not _is_mangled(name):
                return self.named(name, scope)
            case ast.Attribute(ast.Call(ast.Name("super"), [], []), name) if scope.find("super") is None:
                return self._inherited(name, scope)
            case ast.Attribute(owner, name) if not _is_mangled(name):
                return self.attribute(value(owner), name)
            case ast.Tuple(items) if not any(isinstance(item, ast.Starred) for item in items):
                return tuple(map(value, items))
            case ast.Tuple(items) | ast.List(items) | ast.Set(items):
                return self.made(v.chained(_KINDS.get(type(node), "tuple"), [self._spread(x, scope) for x in items]))
            case ast.Dict(keys, entries):
                return self._dict(keys, entries, scope)
            case ast.GeneratorExp(element, loops):
                return self.lazily(lambda: self._comprehension("tuple", element, loops, scope))
            case ast.ListComp(element, loops) | ast.SetComp(element, loops) | ast.DictComp(_, element, loops):
                entry = (
                    ast.copy_location(ast.Tuple([node.key, element]), node) if type(node) is ast.DictComp else element
                )
                cell = self.made(self._comprehension(_KINDS[type(node)], entry, loops, scope))
                bound = set[str]().union(*(stored(loop.target) for loop in loops))
                cell.owns_entries = self.is_new(element, scope.inner(bound))
                return cell
            case ast.IfExp(test, then, otherwise):
                return self.branch(self.decided(self.test(test, scope)), lambda: value(then), lambda: value(otherwise))
            case ast.BoolOp(operator, operands):
                return self._first_deciding(isinstance(operator, ast.And), operands, scope)
            case ast.UnaryOp(ast.Not(), operand):
                return t.negated(self.test(operand, scope))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return (t.minus if isinstance(sign, ast.USub) else t.add)(ZERO, v.as_number(value(operand)))
            case ast.BinOp(left, operator, right):
                return self.combined(operator, value(left), value(right))
            case ast.Compare(left, operators, others):
                holds, previous = TRUE, value(left)
                for comparison, other in zip(operators, others, strict=True):
                    with self.given(holds):
                        following = value(other)
                        holds, previous = t.both(holds, self.compared(comparison, previous, following)), following
                return holds
            case ast.Subscript(whole, ast.Slice(start, stop, step)):
                return self._slice(value(whole), *(None if x is None else value(x) for x in (start, stop, step)))
            case ast.Subscript(whole, key):
                return self.subscript(value(whole), value(key))
            case ast.Lambda():
                return self.function(node, scope)
            case ast.Call(ast.Attribute(first, "union"), [ast.Starred(others)], []):
                return self._union(value(first), value(others))
            case ast.Call(function, arguments, keywords) if all(keyword.arg for keyword in keywords):
                called, given = value(function), [x for argument in arguments for x in self._passed(argument, scope)]
                return self.call(called, *given, **{str(keyword.arg): value(keyword.value) for keyword in keywords})
            case ast.JoinedStr(pieces):
                return self._text(pieces, scope)
        raise Unsupported(f"`{ast.unparse(node)[:60]}`", "use integers, tuples, sets, lists and dicts")

    def named(self, name: str, scope: Scope) -> Any:
        variable = scope.find(name)
        if variable is None:
            return scope.outside(name)
        self.note_read(variable)
        if isinstance(variable.value, Unknown):
            raise Unsupported(f"`{name}`, as {variable.value.why}")
        return variable.value

    def is_new(self, node: ast.expr, scope: Scope) -> bool:
        """Whether an expression makes a list or a set that nothing else refers to."""
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and scope.find(node.func.id) is None:
            called = scope.outside(node.func.id)
            return isinstance(called, Host) and (called.value is set or called.value is list)
        return isinstance(node, ast.List | ast.ListComp | ast.Set | ast.SetComp)

    def function(self, node: ast.FunctionDef | ast.Lambda, scope: Scope) -> Function:
        arguments = node.args
        given = [*zip((*arguments.posonlyargs, *arguments.args)[::-1], arguments.defaults[::-1], strict=False)][::-1]
        given += [(name, x) for name, x in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True) if x]
        return Function(node, scope, {name.arg: self.value(default, scope) for name, default in given})

    def attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, Choice):
            return Method(lambda *given: self.by_cases(owner, lambda x: self.call(self.attribute(x, name), *given)))
        if isinstance(owner, Host) and type(owner.value) is ModuleType and hasattr(owner.value, name):
            return imported(getattr(owner.value, name))
        is_class = isinstance(owner, Host) and type(owner.value) is type
        if not is_class and not isinstance(owner, Instance):
            return self.method(owner, name)
        of = owner.value if is_class else owner.of
        found = next((vars(base)[name] for base in of.__mro__ if name in vars(base)), _MISSING)
        if not is_class and name in owner.fields and type(found) is not property:
            return owner.fields[name]
        if type(found) is FunctionType:
            return Host(found) if is_class else Method(partial(self.call, Host(found), owner))
        if type(found) is staticmethod:
            return Host(found.__func__)
        if type(found) is classmethod:
            return Method(partial(self.call, Host(found.__func__), Host(of)))
        if type(found) is property and not is_class:
            return self.call(Host(found.fget), owner)
        if type(found) is cached_property and not is_class and all(map(_is_fixed, owner.fields.values())):
            return self._cached(owner, found)
        if is_class and of.__module__ in ("builtins", "itertools") and inspect.isbuiltin(getattr(of, name, None)):
            return Host(getattr(of, name))
        if found is _MISSING or isinstance(constant := imported(found), Host):
            raise Unsupported(f"the attribute `{name}` of {of.__name__}")
        return constant

    def _inherited(self, name: str, scope: Scope) -> Method:
        """`super().name`, in a method's own body."""
        code, after = scope.owner.__code__, scope.outside("__class__")
        is_own_body = scope.outer is not None and scope.outer.outer is None and code.co_argcount
        owner = self.named(code.co_varnames[0], scope) if is_own_body else None
        if getattr(scope.outside("super"), "value", None) is super and isinstance(owner, Instance):
            bases = owner.of.__mro__[owner.of.__mro__.index(after.value) + 1 :]
            found = next((vars(base)[name] for base in bases if name in vars(base)), None)
            if type(found) is FunctionType:
                return Method(partial(self.call, Host(found), owner))
        raise Unsupported("this use of `super`")

    def _cached(self, owner: Instance, found: Any) -> Any:
        """It is read as if it were worked out at each use, which costs no steps of the enclosing loops."""
        steps, outer = self.steps, self.here().size
        self.steps = t.Growth()
        with self.given(is_barrier=True):
            result = self.frozen(self.call(Host(found.func), owner))
        once = t.Growth(self.steps.degree - outer.degree * (not owner.frames), self.steps.numeric)
        self.steps = t.largest([steps, once])
        return result

    def _union(self, first: Any, others: Any) -> Any:
        if kind_of(first) not in v.SETS:
            raise v.refusal("`.union` of", first)
        rest = self.expanded("set", self.items(others), self.members)
        return self.made(v.chained(kind_of(first), [self.members(first), rest]))

    def _spread(self, item: ast.expr, scope: Scope) -> Bag:
        if isinstance(item, ast.Starred):
            return self.items(self.value(item.value, scope))
        return v.listed("tuple", [self.frozen(self.value(item, scope))])

    def _passed(self, argument: ast.expr, scope: Scope) -> list[Any]:
        if not isinstance(argument, ast.Starred):
            return [self.value(argument, scope)]
        if (items := v.fixed(self._spread(argument, scope))) is None:
            raise Unsupported("a call with a varying number of arguments", "use a comprehension")
        return items

    def _dict(self, keys: Sequence[ast.expr | None], entries: Sequence[ast.expr], scope: Scope) -> Any:
        writes = []
        for key, entry in zip(keys, entries, strict=True):
            if key is not None:
                writes.append(v.listed("dict", [self.frozen((self.value(key, scope), self.value(entry, scope)))]))
            elif kind_of(table := self.value(entry, scope)) == "dict":
                writes.append(self.held(table))
            else:
                raise v.refusal("`**` before", table)
        cell = self.made(v.chained("dict", writes))
        cell.owns_entries = not writes
        return cell

    def _comprehension(self, kind: str, element: ast.expr, loops: Sequence[ast.comprehension], scope: Scope) -> Bag:
        names = set[str]().union(*(stored(loop.target) for loop in loops))

        def turn(depth: int, outer: Scope, item: Any) -> Bag:
            inner, holds = outer.inner(stored(loops[depth].target) if depth else names), TRUE
            self.bind(loops[depth].target, item, inner)
            for condition in loops[depth].ifs:
                if holds is not FALSE:
                    with self.given(holds):
                        holds = t.both(holds, self.test(condition, inner))
            if holds is FALSE:
                return bag(kind, [])
            with self.given(holds):
                if depth + 1 == len(loops):
                    return bag(kind, [Part((), holds, self.frozen(self.value(element, inner)))])
                return bag(kind, (part.where(holds) for part in over(depth + 1, inner).opened()))

        def over(depth: int, outer: Scope) -> Bag:
            source = self.value(loops[depth].iter, outer)
            return self.expanded(kind, self.items(source), partial(turn, depth, outer))

        # A name that two of its loops bind carries a value from one turn to the next.
        repeated = [stored(a.target) & stored(b.target) for i, a in enumerate(loops) for b in loops[:i]]
        if (
            any(loop.is_async for loop in loops)
            or any(both - {"_"} for both in repeated)
            or _reads_blank(element, loops)
        ):
            raise Unsupported("a comprehension that binds one name twice", "give each loop its own names")
        return over(0, scope)

    def _first_deciding(self, is_and: bool, operands: Sequence[ast.expr], scope: Scope) -> Any:
        first = self.value(operands[0], scope)
        if len(operands) == 1:
            return first
        holds = self.truth(first)
        own = (FALSE if is_and else TRUE) if isinstance(first, Term) and first.is_bool else first
        goes_on = holds if is_and else t.negated(holds)
        return self.branch(goes_on, lambda: self._first_deciding(is_and, operands[1:], scope), lambda: own)

    def _slice(self, whole: Any, *limits: Any) -> Any:
        start, stop, step = (None if limit is None else v.as_number(limit) for limit in limits)
        if (
            type(whole) is tuple
            and all(x is None or x.op == "number" for x in (start, stop, step))
            and step is not ZERO
        ):
            return whole[slice(*(None if x is None else x.data for x in (start, stop, step)))]
        if start is None and stop is None and step is t.number(-1):
            return self.made(self.converted(kind_of(whole), self.call(Host(reversed), whole)))
        if step is not None:
            raise Unsupported("a slice with a step", "use `reversed`, or a condition on the index")
        return self.made(self.sliced(self.sequence(whole), start, stop))

    def _text(self, nodes: Sequence[ast.expr], scope: Scope) -> Any:
        pieces, numbers = [""], []
        for node in nodes:
            is_plain = isinstance(node, ast.FormattedValue) and node.conversion == -1 and node.format_spec is None
            item = self.value(node.value if is_plain else node, scope)  # type: ignore[attr-defined]
            if type(item) is str:
                pieces[-1] += item
            elif isinstance(item, Term) and not item.is_bool:
                pieces.append("")
                numbers.append(item)
            else:
                raise v.refusal("an f-string that holds", item)
        if numbers and (not all(pieces[1:-1]) or any(c.isdigit() for c in "".join(pieces))):
            raise Unsupported("an f-string whose numbers may run together", "use a tuple as the label")
        return Text(tuple(pieces), tuple(numbers)) if numbers else pieces[0]


def _is_mangled(name: str) -> bool:
    return name.startswith("__")


def _is_fixed(value: Any) -> bool:
    return all(map(_is_fixed, value)) if type(value) is tuple else isinstance(value, Term | Bag | v.Label | str | None)


def _reads_blank(element: ast.expr, loops: Sequence[ast.comprehension]) -> bool:
    nodes = (node for part in (element, *loops) for node in ast.walk(part))
    reads = any(isinstance(node, ast.Name) and node.id == "_" and isinstance(node.ctx, ast.Load) for node in nodes)
    return reads and sum("_" in stored(loop.target) for loop in loops) > 1
