"""A traced set: each possible member with the condition under which it is in."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from certify.symbolic import terms
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Path, Symbolic, pinned, traced


def _members(other: Any) -> dict[Any, Expr] | None:
    if type(other) is TracedSet:
        return other.members
    return dict.fromkeys(other, True) if type(other) in (set, frozenset) else None


def _combining(compute: Callable[[Any, Any], Any], build: Callable[[Expr, Expr], Expr]) -> Any:
    def method(self: "TracedSet", other: Any) -> Any:
        theirs = _members(other)
        if theirs is None:
            return compute(self.pin(), pinned(other))
        value = compute(self.value, other.value if type(other) is TracedSet else other)
        if type(value) is set:
            self.pin()  # `set | frozenset` is a set, which the caller may go on to change
            return value
        members = {x: build(self.members.get(x, False), theirs.get(x, False)) for x in self.members | theirs}
        return TracedSet(value, members, self.path, (self, other))

    return method


def _comparing(compute: Callable[[Any, Any], Any], build: Callable[[Expr, Expr], Expr]) -> Any:
    def method(self: "TracedSet", other: Any) -> Any:
        theirs = _members(other)
        if theirs is None:
            return compute(self.pin(), pinned(other))
        value = compute(self.value, other.value if type(other) is TracedSet else other)
        each = (build(self.members.get(x, False), theirs.get(x, False)) for x in self.members | theirs)
        return traced(value, terms.and_(each), self.path)

    return method


def _as_set(items: Any) -> Any:
    return items if type(items) is TracedSet else frozenset(items)


class TracedSet(Symbolic):
    __slots__ = ("members", "parents")

    def __init__(self, value: frozenset[Any], members: dict[Any, Expr], path: Path, parents: Any = ()) -> None:
        self.value = value
        self.members = members
        self.path = path
        self.parents = parents

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return frozenset

    def pin(self) -> Any:
        for parent in self.parents:  # the order of iteration depends on how the set was made
            pinned(parent)
        for label, inside in self.members.items():
            self.path.assume(inside if label in self.value else terms.not_(inside))
        return self.value

    def has(self, label: Any) -> Any:
        """Membership of a plain label, without branching."""
        return traced(label in self.value, self.members.get(label, False), self.path)

    def size(self) -> Any:
        return traced(len(self.value), terms.total(map(terms.as_int, self.members.values())), self.path)

    def __contains__(self, label: Any) -> bool:
        return bool(self.has(pinned(label)))

    def __iter__(self) -> Any:
        return iter(self.pin())

    def __len__(self) -> int:
        return int(self.size())

    def __bool__(self) -> bool:
        return bool(self.size())

    def __hash__(self) -> int:
        return hash(self.pin())

    __or__ = _combining(operator.or_, lambda a, b: terms.or_((a, b)))
    __and__ = _combining(operator.and_, lambda a, b: terms.and_((a, b)))
    __sub__ = _combining(operator.sub, lambda a, b: terms.and_((a, terms.not_(b))))
    __xor__ = _combining(operator.xor, lambda a, b: terms.not_(terms.iff(a, b)))
    __ror__ = _combining(lambda a, b: b | a, lambda a, b: terms.or_((a, b)))
    __rand__ = _combining(lambda a, b: b & a, lambda a, b: terms.and_((a, b)))
    __rsub__ = _combining(lambda a, b: b - a, lambda a, b: terms.and_((b, terms.not_(a))))
    __eq__ = _comparing(operator.eq, terms.iff)
    __le__ = _comparing(operator.le, terms.implies)
    __ge__ = _comparing(operator.ge, lambda a, b: terms.implies(b, a))

    def __ne__(self, other: Any) -> Any:
        return (self == other) ^ True

    def union(self, *others: Any) -> Any:
        return reduce(operator.or_, map(_as_set, others), self)

    def intersection(self, *others: Any) -> Any:
        return reduce(operator.and_, map(_as_set, others), self)

    def difference(self, *others: Any) -> Any:
        return reduce(operator.sub, map(_as_set, others), self)

    def issubset(self, other: Any) -> Any:
        return self <= _as_set(other)

    def issuperset(self, other: Any) -> Any:
        return self >= _as_set(other)

    def isdisjoint(self, other: Any) -> Any:
        return self & _as_set(other) == frozenset()
