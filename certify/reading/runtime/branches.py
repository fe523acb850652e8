"""The branches that a run is inside. Rewritten code also runs those that the present solution does not take."""

import sys
from collections.abc import Iterable
from typing import Any

from certify.core.errors import at, describe_line, nearest_definition_line
from certify.symbolic import terms
from certify.symbolic.labels import TracedLabel, if_then_else, lifted
from certify.symbolic.logic import all_of, implies, negate, truth_term
from certify.symbolic.rationals import FractionPath, TracedFraction
from certify.symbolic.sets import TracedSet
from certify.symbolic.terms import Term
from certify.symbolic.traced import Traced, Untraceable, int_term, is_symbolic, plain, traced


class Unreadable(Untraceable):
    """The branches cannot be merged, so the code must be traced as it stands."""

    def __init__(self, what: str) -> None:
        super().__init__(f"{what} is not read" + at(describe_line(*nearest_definition_line(sys._getframe(1)))))


class When:
    """An entry that is there under a condition. If it is not `in_order`, its place among the others is not known."""

    __slots__ = ("condition", "in_order", "item")

    def __init__(self, condition: Any, item: Any, in_order: bool = True) -> None:
        self.condition, self.item, self.in_order = condition, item, in_order


class Exits:
    """The conditions under which a function, a loop or one turn of it has been left already.

    With `lists_stays`, `taken` holds their negations.
    """

    __slots__ = ("_lists_stays", "_stayed", "depth", "results", "taken")

    def __init__(self, depth: int, lists_stays: bool) -> None:
        self.depth, self._lists_stays = depth, lists_stays
        self.taken: list[Any] = []
        #: For a function, what it returned at each exit.
        self.results: list[Any] = []
        self._stayed = (0, True)

    @property
    def condition(self) -> Any:
        counted, stayed = self._stayed
        if counted < len(self.taken):
            latest = self.taken[counted:]
            stayed = all_of([stayed, *(latest if self._lists_stays else map(negate, latest))])
            self._stayed = (len(self.taken), stayed)
        return stayed


class Unless:
    """The other side of a branch. Its condition is seldom needed, and so is not worked out at once."""

    __slots__ = ("test",)

    def __init__(self, test: Traced) -> None:
        self.test = test

    @property
    def condition(self) -> Any:
        return negate(self.test)


class AnyOrder:
    """One turn of a loop whose order is not known. Changes are safe only in the loop that was found to allow them."""

    __slots__ = ("condition", "safe_at")

    def __init__(self, condition: Any, safe_at: int | None) -> None:
        self.condition, self.safe_at = condition, safe_at


def truth(value: Any) -> Any:
    """True, False, or a traced Boolean."""
    if value is True or value is False:
        return value
    if type(value) is Traced:
        if type(value.value) is bool and type(value.term) is Term:
            return value
        return traced(bool(value.value), truth_term(value), value.path)
    if type(value) is TracedLabel:
        return lifted(bool, value)
    if type(value) is TracedSet:
        return traced(bool(value.value), terms.or_(value.members.values()), value.path)
    if type(value) is TracedFraction:
        return value != 0
    return value.size() > 0 if is_symbolic(value) else bool(value)


def conditions_of(entries: Iterable[Any]) -> list[Any]:
    return [entry if type(entry) is Traced or type(entry) is bool else entry.condition for entry in entries]


class Branches(FractionPath):
    """`stack` holds, from the outside in: conditions, `Unless`, the `Exits` of open scopes, and `AnyOrder` turns."""

    __slots__ = ("call_depth", "has_failed", "stack")

    merges = True

    def __init__(self) -> None:
        super().__init__()
        self.stack: list[Any] = []
        self.call_depth = 0
        #: Set when an error leaves rewritten code. Whoever catches it may be catching one that cannot happen.
        self.has_failed = False

    def guard(self, depth: int = 0) -> Any:
        """The condition under which the code really gets here, from where the stack was this deep."""
        return all_of(conditions_of(self.stack[depth:])) if len(self.stack) > depth else True

    def is_certain(self, depth: int = 0) -> bool:
        return all(entry is True or (type(entry) is Exits and not entry.taken) for entry in self.stack[depth:])

    def insist(self, what: str) -> None:
        """For what cannot be done under a condition."""
        if not self.is_certain():
            raise Unreadable(f"{what} under a condition on the solution")

    def refuse_any_order(self, entries: Iterable[Any]) -> None:
        """For a change that is seen outside these entries of the stack."""
        if any(type(entry) is AnyOrder and entry.safe_at != self.call_depth for entry in entries):
            raise Unreadable("a change that may depend on the order of a set")

    def require(self, condition: Any) -> bool:
        if condition is True:
            return True
        entries = self.stack
        if any(type(entry) is AnyOrder for entry in entries):  # this turn may come before any that leaves the loop
            entries = [entry for entry in entries if type(entry) is not Exits]
        return bool(implies(all_of(conditions_of(entries)), condition))

    def divide(self, a: Any, b: Any, remainder: bool) -> Any:
        if type(b) is Traced and terms.interval(terms.as_int(b.term))[0] == 0 and self.require(b > 0):
            b = if_then_else(b > 0, b + 0, 1)
            build, compute = (terms.mod, int.__mod__) if remainder else (terms.div, int.__floordiv__)
            return traced(compute(int(plain(a)), plain(b)), build(int_term(a), int_term(b)), self)  # type: ignore[arg-type]
        return super().divide(a, b, remainder)

    def open(self, test: Any) -> bool:
        """Enter a branch, unless it is never taken."""
        condition = truth(test)
        if condition is not False:
            self.stack.append(condition)
        return condition is not False

    def open_unless(self, test: Any) -> bool:
        condition = truth(test)
        if condition is not True:
            self.stack.append(True if condition is False else Unless(condition))
        return condition is not True

    def open_entry(self, entry: When, is_safe: bool = False) -> None:
        safe_at = self.call_depth if is_safe else None
        self.stack.append(entry.condition if entry.in_order else AnyOrder(entry.condition, safe_at))

    def open_turn(self, entry: When, is_safe: bool) -> Any:
        """Enter one turn of a `for` statement, and give its item."""
        if not (entry.in_order or is_safe):
            raise Unreadable("a loop that may depend on the order of a set")
        self.open_entry(entry, is_safe)
        return entry.item

    def close(self, value: Any) -> Any:
        self.stack.pop()
        return value

    def scope(self, lists_stays: bool = False) -> Exits:
        self.stack.append(exits := Exits(len(self.stack), lists_stays))
        return exits

    def leaves(self, scope: Exits, result: Any = None) -> bool:
        """A `return`, `break` or `continue`. True if the code must really leave, as nothing after it can run."""
        scope.results.append(result)
        if self.is_certain(scope.depth + 1):
            return True
        scope.taken.append(self.guard(scope.depth + 1))
        return False
