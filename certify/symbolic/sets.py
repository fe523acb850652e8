"""A traced set: each possible member with the condition under which it is in."""

import operator
import sys
from collections.abc import Callable, Iterable
from functools import reduce
from types import FrameType
from typing import Any

from certify.symbolic import terms
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, Symbolic, Traced, pinned, refuse_lost_change, traced, untraceable_here
from certify.symbolic.vetting.inspection import are_alike

_COPYING = frozenset(name for name in ("set", "frozenset", *dir(set)) if not name.startswith(("_", "is")))


def _members(other: Any) -> dict[Any, Expr] | None:
    if type(other) is TracedSet:
        return other.members
    return dict.fromkeys(other, True) if type(other) in (set, frozenset) else None


def share_alike(first: Iterable[Any], second: Iterable[Any]) -> bool:
    """Whether what two collections share is alike in both, so that it does not matter whose member is kept."""
    if {*map(type, first), *map(type, second)} <= {int, str}:
        return True
    own = {member: member for member in first}
    return all(are_alike(own.get(member, member), member) for member in second)


def may_be_copied_otherwise(value: Any, caller: FrameType) -> bool:
    """For a stand-in that is being iterated over.

    `set(x)` copies a real set slot by slot, but takes a stand-in's members one by one, which can give another order.
    """
    never_collide = len(value) < 2 or all(type(member) is int and 0 <= member < 8 for member in value)
    return not never_collide and not _COPYING.isdisjoint(caller.f_code.co_names)


def is_intact(chosen: Any) -> bool:
    """Whether no member was ever removed from a set, or from one that it copies. A plain set's past is not known."""
    return chosen.is_intact if type(chosen) is TracedSet else type(chosen) in (set, frozenset) and not chosen


def _combining(
    compute: Callable[[Any, Any], Any],
    build: Callable[[Expr, Expr], Expr],
    stays_intact: Callable[[Iterable[bool]], bool] = lambda operands: False,
) -> Any:
    def method(self: "TracedSet", other: Any) -> Any:
        theirs = _members(other)
        if theirs is None or (self.is_fixed and type(other) is not TracedSet) or not share_alike(self.members, theirs):
            return compute(self.pin(), pinned(other))
        value = compute(self.value, other.value if type(other) is TracedSet else other)
        if type(value) is set:
            refuse_lost_change(other)
        if type(value) is set and not self.path.merges:
            self.pin()  # `set | frozenset` is a set, which the caller may go on to change
            return value
        mine = self.members
        labels = mine | theirs
        if self.path.merges and len(mine) > len(theirs) and build(True, False) is False:
            labels = {x: True for x in labels if x in theirs}  # no other can be in the result
        members = {x: build(mine.get(x, False), theirs.get(x, False)) for x in labels}
        may_change = type(self.value) is set or (type(other) is TracedSet and type(other.value) is set)
        parents = None if may_change or type(value) is set else (self, other)
        return TracedSet(value, members, self.path, parents, stays_intact(map(is_intact, (self, other))))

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


def _refuse_change(*_: Any) -> Any:
    raise untraceable_here("changes a set whose members depend on the solution")


class TracedSet(Symbolic):
    """The order of iteration depends on how a set was made. `parents` are what fix it; None if it is not known.

    Only code that was read has traced sets that can change, which it changes through `certify.reading`.
    """

    __slots__ = ("is_intact", "members", "parents")

    def __init__(
        self, value: Any, members: dict[Any, Expr], path: Path, parents: Any = (), is_intact: bool = False
    ) -> None:
        self.value = value
        self.members = members
        self.path = path
        self.parents = parents
        self.is_intact = is_intact

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self.value)

    @property
    def is_fixed(self) -> bool:
        """Whether it is a set that can change, but holds nothing yet that depends on the solution."""
        return type(self.value) is set and self.parents is not None

    def pin(self) -> Any:
        if self.parents is None:
            raise untraceable_here("depends on the order of a set")
        for parent in self.parents:
            pinned(parent)
        for label, inside in self.members.items():
            self.path.assume(inside if label in self.value else terms.not_(inside))
        return self.value

    def __getattr__(self, name: str) -> Any:
        if hasattr(self.value, name) and not hasattr(frozenset, name):
            _refuse_change()
        return super().__getattr__(name)

    def has(self, label: Any) -> Any:
        """Membership of a plain label, without branching."""
        inside = self.members.get(label, False)
        return Traced(label in self.value, inside, self.path) if type(inside) is Term else label in self.value

    def size(self) -> Any:
        return traced(len(self.value), terms.total(map(terms.as_int, self.members.values())), self.path)

    def __contains__(self, label: Any) -> bool:
        return bool(self.has(pinned(label)))

    def __iter__(self) -> Any:
        self.path.may_have_copied_a_set |= may_be_copied_otherwise(self.value, sys._getframe(1))
        return self.path.iterate(self, self.pin())

    def __len__(self) -> int:
        return int(self.size())

    def __bool__(self) -> bool:
        return bool(self.size())

    def __hash__(self) -> int:
        return hash(self.pin())

    __or__ = _combining(operator.or_, lambda a, b: terms.or_((a, b)), all)
    __and__ = _combining(operator.and_, lambda a, b: terms.and_((a, b)), any)
    __sub__ = _combining(operator.sub, lambda a, b: terms.and_((a, terms.not_(b))))
    __xor__ = _combining(operator.xor, lambda a, b: terms.not_(terms.iff(a, b)))
    __ror__ = _combining(lambda a, b: b | a, lambda a, b: terms.or_((a, b)), all)
    __rand__ = _combining(lambda a, b: b & a, lambda a, b: terms.and_((a, b)), any)
    __rsub__ = _combining(lambda a, b: b - a, lambda a, b: terms.and_((b, terms.not_(a))))
    __eq__ = _comparing(operator.eq, terms.iff)
    __le__ = _comparing(operator.le, terms.implies)
    __ge__ = _comparing(operator.ge, lambda a, b: terms.implies(b, a))

    __rxor__ = _combining(lambda a, b: b ^ a, lambda a, b: terms.not_(terms.iff(a, b)))

    def _in_place(self, other: Any) -> Any:
        return _refuse_change() if type(self.value) is set else NotImplemented

    __ior__ = __iand__ = __isub__ = __ixor__ = _in_place

    def __lt__(self, other: Any) -> Any:
        return (self <= other) & (self != other)

    def __gt__(self, other: Any) -> Any:
        return (self >= other) & (self != other)

    def __ne__(self, other: Any) -> Any:
        return (self == other) ^ True

    def _with_each(self, combine: Callable[[Any, Any], Any], others: tuple[Any, ...]) -> Any:
        combined = reduce(combine, map(_as_set, others or [self if combine is operator.and_ else ()]), self)
        if type(combined) is TracedSet and any(type(other) not in (frozenset, TracedSet) for other in others):
            combined.parents = None  # the real method adds the items in another order
        return combined

    def union(self, *others: Any) -> Any:
        return self._with_each(operator.or_, others)

    def intersection(self, *others: Any) -> Any:
        return self._with_each(operator.and_, others)

    def difference(self, *others: Any) -> Any:
        return self._with_each(operator.sub, others)

    def issubset(self, other: Any) -> Any:
        return self <= _as_set(other)

    def issuperset(self, other: Any) -> Any:
        return self >= _as_set(other)

    def isdisjoint(self, other: Any) -> Any:
        return self & _as_set(other) == frozenset()
