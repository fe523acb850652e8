"""Python's operators, truth and subscripts, on values that are already worked out."""

import ast
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.containers import Containers
from certify.proving.kernel.context import Cell, Lazy
from certify.proving.kernel.terms import FALSE, ONE, TRUE, ZERO, Term
from certify.proving.kernel.values import SETS, Bag, Choice, Text, Unsupported, bag

_REWRITES = {ast.Div: "use `//`, or multiply out", ast.Pow: "only a small constant exponent is read"}
_HIGHEST_POWER = 4


def kind_of(value: Any) -> str:
    """The name of a collection's type, and "" for all else."""
    if isinstance(value, Choice):
        return kind_of(value.then) if kind_of(value.then) == kind_of(value.otherwise) else ""
    return "tuple" if type(value) is tuple else value.kind if isinstance(value, Bag | Cell | Lazy) else ""


class Operators(Containers):
    def branch(self, condition: Term, then: Callable[[], Any], otherwise: Callable[[], Any]) -> Any:
        """`then() if condition else otherwise()`."""
        if condition is TRUE or condition is FALSE:
            return then() if condition is TRUE else otherwise()
        with self.given(condition):
            a = then()
        with self.given(t.negated(condition)):
            b = otherwise()
        return self.joined(condition, a, b)

    def joined(self, condition: Term, a: Any, b: Any) -> Any:
        return a if a is b else v.merged(condition, self.frozen(a), self.frozen(b))

    def by_cases(self, choice: Choice, function: Callable[[Any], Any]) -> Any:
        return self.branch(choice.condition, lambda: function(choice.then), lambda: function(choice.otherwise))

    def made(self, content: Bag) -> Any:
        """A new collection."""
        if content.kind in (*SETS, "dict"):
            for part in content.parts:
                v.require_hashable(part.value[0] if content.kind == "dict" else part.value)
        if content.kind in ("list", "set", "dict"):
            return self.cell(content)
        self.charge(v.size_of(content))
        items = v.fixed(content)
        return tuple(items) if content.kind == "tuple" and items is not None else content

    def truth(self, value: Any) -> Term:
        if isinstance(value, Term):
            return value if value.is_bool else t.negated(t.same(value, ZERO))
        if isinstance(value, Choice):
            return t.ite(value.condition, self.truth(value.then), self.truth(value.otherwise))
        if value is None or isinstance(value, str | tuple | Text):
            return TRUE if value else FALSE
        if kind_of(value) in ("", "generator"):
            raise v.refusal("the truth of", value)
        return v.some(self.held(value).parts)

    def peeked(self, value: Any) -> Any:
        """A value for use at once, with the present content of each list, set or dict."""
        if type(value) is tuple:
            return tuple(map(self.peeked, value))
        return self.read(value) if isinstance(value, Cell) else value

    def is_in(self, item: Any, collection: Any) -> Term:
        item, whole = self.peeked(item), self.held(collection)
        if whole.kind in (*SETS, "dict") or kind_of(collection) in ("keys", "items"):
            v.require_hashable(item)
        elif whole.kind != "range":
            self.charge(v.size_of(whole))
        return v.contains(whole, item)

    def compared(self, operator: ast.cmpop, a: Any, b: Any) -> Term:
        match operator:
            case ast.In() | ast.NotIn():
                found = self.is_in(a, b)
            case ast.Eq() | ast.NotEq():
                a, b = self.peeked((a, b))
                self.charge(v.size_of((a, b)))
                found = v.equal(a, b)
            case ast.Is() | ast.IsNot():
                if a is not None and b is not None:
                    raise Unsupported("`is` with anything but None", "use `==`")
                found = v.equal(*self.peeked((a, b)))
            case ast.Lt() | ast.LtE():
                return self._below(a, b, isinstance(operator, ast.Lt))
            case _:
                return self._below(b, a, isinstance(operator, ast.Gt))
        return t.negated(found) if isinstance(operator, ast.NotIn | ast.NotEq | ast.IsNot) else found

    def _below(self, a: Any, b: Any, strictly: bool) -> Term:
        if kind_of(a) in SETS and kind_of(b) in SETS:
            a, b = self.members(a), self.members(b)
            return t.both(v.is_subset(a, b), t.negated(v.is_subset(b, a)) if strictly else TRUE)
        first, second = v.sort_key(a), v.sort_key(b)
        if len(first) != len(second) or (type(a) is tuple) != (type(b) is tuple):
            raise v.refusal("an order between", a, b)
        return t.precedes(first, second) if strictly else t.negated(t.precedes(second, first))

    def combined(self, operator: ast.operator, a: Any, b: Any) -> Any:
        kinds = kind_of(a), kind_of(b)
        if isinstance(a, Choice) and not kinds[0]:
            return self.by_cases(a, lambda side: self.combined(operator, side, b))
        if isinstance(b, Choice) and not kinds[1]:
            return self.by_cases(b, lambda side: self.combined(operator, a, side))
        if not any(kinds):
            return self._arithmetic(operator, a, b)
        if "keys" in kinds and set(kinds) <= {"keys", *SETS} and kinds[0] != "frozenset":
            return self.made(self.set_operation(operator, self.converted("set", a), self.converted("set", b)))
        if kinds[0] in SETS and kinds[1] in SETS:
            return self.made(self.set_operation(operator, self.members(a), self.members(b)))
        if isinstance(operator, ast.Add) and kinds[0] == kinds[1] and kinds[0] in ("list", "tuple"):
            return self.made(v.chained(kinds[0], [self.held(a), self.held(b)]))
        if isinstance(operator, ast.BitOr) and kinds == ("dict", "dict"):
            return self.made(v.chained("dict", [self.held(a), self.held(b)]))
        if isinstance(operator, ast.Mult) and "" in kinds and (kind := max(kinds)) in ("list", "tuple"):
            sequence, times = (self.held(a), b) if kinds[0] else (self.held(b), a)
            return self.made(self.expanded(kind, self.counting_up(ZERO, v.as_number(times)), lambda _: sequence))
        raise v.refusal("this operator on", a, b)

    def set_operation(self, operator: ast.operator, a: Bag, b: Bag) -> Bag:
        def outside(first: Bag, second: Bag) -> Bag:
            kept = (part.where(t.negated(v.contains(second, part.value))) for part in first.opened())
            return bag(a.kind, kept, first.is_distinct)

        match operator:
            case ast.BitOr():
                return v.chained(a.kind, [a, b])
            case ast.BitAnd():
                if any(isinstance(p.value, Term) and p.value.is_bool for p in (*a.parts, *b.parts)):
                    raise Unsupported("an intersection of sets of bools")  # either side's 1 or True may stay
                return bag(a.kind, (part.where(v.contains(b, part.value)) for part in a.opened()), a.is_distinct)
            case ast.Sub():
                return outside(a, b)
            case ast.BitXor():
                return v.chained(a.kind, [outside(a, b), outside(b, a)])
        raise v.refusal("this operator on", a, b)

    def _arithmetic(self, operator: ast.operator, a: Any, b: Any) -> Term:
        x, y = v.as_number(a), v.as_number(b)
        match operator:
            case ast.Add() | ast.Sub():
                return self.as_numbering(t.add(x, y)) if isinstance(operator, ast.Add) else t.minus(x, y)
            case ast.Mult():
                return t.times(x, y)
            case ast.FloorDiv() | ast.Mod():
                self.require(t.below(ZERO, y), "the divisor is positive")
                whole = t.quotient(x, y)
                return whole if isinstance(operator, ast.FloorDiv) else t.minus(x, t.times(whole, y))
            case ast.Pow() if y.op == "number" and y.data >= 0 and (y.data <= _HIGHEST_POWER or x.op == "number"):
                return t.number(x.data**y.data) if x.op == "number" else reduce(t.times, [x] * y.data, ONE)
            case ast.BitAnd() | ast.BitOr() | ast.BitXor():
                for side in (a, b):
                    self.require(TRUE if side.is_bool else t.within(ZERO, side, t.number(2)), "the operand is one bit")
                p, q = self.truth(a), self.truth(b)
                bit = {ast.BitAnd: t.both(p, q), ast.BitOr: t.either(p, q)}.get(type(operator), t.negated(t.same(p, q)))
                return bit if a.is_bool and b.is_bool else v.as_number(bit)
        symbol = ast.unparse(ast.BinOp(ast.Name("a"), operator, ast.Name("b")))[2:-2]
        raise Unsupported(f"the operator `{symbol}`", _REWRITES.get(type(operator), ""))

    def subscript(self, whole: Any, key: Any) -> Any:
        if isinstance(whole, Choice):
            return self.by_cases(whole, lambda side: self.subscript(side, key))
        if isinstance(whole, Cell) and whole.uses is not None:
            found, value = self.lookup(self.read(whole, "probed"), self.peeked(key))
            return v.merged(found, value, whole.default)
        if kind_of(whole) == "dict":
            found, value = self.lookup(self.held(whole), self.peeked(key))
            self.require(found, "the key is in the dict")
            return value
        index = v.as_number(key)
        if type(whole) is tuple and index.op == "number" and -len(whole) <= index.data < len(whole):
            return whole[index.data]
        sequence = self.sequence(whole)
        if t.below(index, ZERO) is TRUE:
            index = t.add(index, self.length(sequence))
        found, value = self.at(sequence, index)
        self.require(found, "the index is in range, and not negative")
        return value

    def sequence(self, value: Any) -> Bag:
        if kind_of(value) not in ("tuple", "list", "range"):
            raise v.refusal("an index into", value)
        return self.held(value)

    def unpacked(self, value: Any, count: int) -> list[Any]:
        if type(value) is tuple and len(value) == count:
            return list(value)
        sequence = self.items(value)
        self.require(t.same(self.length(sequence), t.number(count)), f"there are {count} values to unpack")
        return [self.at(sequence, t.number(i))[1] for i in range(count)]

    def as_dict(self, source: Any) -> Bag:
        """What `dict(source)` holds."""
        if kind_of(source) == "dict":
            return self.held(source)
        return self.mapped("dict", self.items(source), lambda pair: tuple(self.unpacked(pair, 2)))

    def converted(self, kind: str, source: Any) -> Bag:
        if kind == "dict":
            return self.as_dict(source)
        return replace(self.members(source) if kind in SETS else self.items(source), kind=kind, span=())
