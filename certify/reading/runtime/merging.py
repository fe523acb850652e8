"""One value for both sides of a branch, and the entries of anything that a loop can go over."""

from collections import Counter
from collections.abc import Iterable, Iterator
from operator import is_
from typing import Any

from certify.reading.runtime.branches import Branches, Exits, Unreadable, When, truth
from certify.reading.runtime.conditional import (
    ConditionalDict,
    ConditionalList,
    ConditionalRange,
    ConditionalView,
    Stream,
    as_sequence,
    entry_for,
    nested,
    parts_of,
    set_entries,
)
from certify.symbolic import terms
from certify.symbolic.labels import TracedLabel, cases_of, choice_of, if_then_else
from certify.symbolic.logic import all_of, any_of, negate, truth_term
from certify.symbolic.sets import TracedSet, is_intact, share_alike
from certify.symbolic.traced import Traced, path_in, pinned, plain, traced
from certify.symbolic.vetting.inspection import are_alike

PLAIN_COLLECTIONS = frozenset({tuple, list, range, dict, set, frozenset, str})
_STAND_INS = frozenset({TracedSet, ConditionalList, ConditionalDict, Traced})
_CHANGED_COPY = "a change to a collection that a condition on the solution picked"
UNLIKE_KEYS = "a set or a dictionary with keys that are equal but not alike"


def kind_of(value: Any) -> type:
    """The type that a value stands for. A traced label has none."""
    kind = type(value)
    return type(value.value) if kind in _STAND_INS else kind


def members_of(chosen: Any) -> dict[Any, Any]:
    return chosen.members if type(chosen) is TracedSet else dict.fromkeys(chosen, True)


def _contents(collection: Any) -> list[Any]:
    if type(collection) is TracedSet:
        return [*collection.members, *collection.members.values()]
    if type(collection) is ConditionalDict:
        return [*_contents(collection.value), *collection.present.values()]
    if type(collection) is ConditionalList:
        return list(collection.entries)
    return [*collection, *collection.values()] if type(collection) is dict else list(collection)


class Merging(Branches):
    __slots__ = ("_changes", "_copied")

    def __init__(self) -> None:
        super().__init__()
        #: How often each collection was changed, by identity.
        self._changes = Counter[int]()
        self._copied: list[tuple[Any, list[Any]]] = []

    def copies(self, *collections: Any) -> None:
        """Note collections that should be one object but are copies, so that none of them may change."""
        self._copied += [(each, _contents(each)) for each in collections if kind_of(each) not in (tuple, frozenset)]

    def _confirm_copies(self) -> None:
        """Before each change as well as at the end, since a change may be undone."""
        for collection, before in self._copied:
            now = _contents(collection)
            if len(now) != len(before) or not all(map(is_, before, now)):
                raise Unreadable(_CHANGED_COPY)

    def insist(self, what: str) -> None:
        super().insist(what)
        self._confirm_copies()

    def insist_on_no_copies(self) -> None:
        """For code that is not read, in which no change can be seen."""
        if self._copied:
            raise Unreadable(_CHANGED_COPY)

    def confirm(self) -> None:
        """At the end of a run."""
        self._confirm_copies()
        if self.has_failed or self.stack:
            raise Unreadable("an error that was caught")

    def merge(self, condition: Any, a: Any, b: Any) -> Any:
        """`a if condition else b`."""
        if type(condition) is not Traced or a is b:
            return a if a is b or condition else b
        kind = kind_of(a)
        if a is None or b is None:  # nothing can stand in for None, so this forks
            return a if condition else b
        if Stream in (kind, type(b)):
            raise Unreadable("an iterator that a condition on the solution picks")
        if kind is not kind_of(b) or kind not in (tuple, list, dict, set, frozenset):
            return if_then_else(condition, a, b)
        merged = self._merge_collections(condition, kind, a, b)
        self.copies(a, b, merged)
        return merged

    def merge_here(self, condition: Any, a: Any, b: Any) -> Any:
        """As `merge`, for a value that is seen only inside the present branches. It forks on None only there."""
        if type(condition) is not Traced or (a is None) is (b is None):
            return self.merge(condition, a, b)
        if b is None:
            return a if self.require(condition) else None
        return b if self.require(negate(condition)) else None

    def _merge_collections(self, condition: Traced, kind: Any, a: Any, b: Any) -> Any:
        if kind is set or kind is frozenset:
            first, second = members_of(a), members_of(b)
            if not share_alike(first, second):
                raise Unreadable(UNLIKE_KEYS)
            members = {x: terms.ite(condition.term, first.get(x, False), second.get(x, False)) for x in first | second}
            return TracedSet(
                kind(plain(a if condition.value else b)), members, self, None, is_intact(a) and is_intact(b)
            )
        if kind is dict:
            if type(a) is type(b) is dict and are_alike(tuple(a), tuple(b)):
                return {key: self.merge(condition, a[key], b[key]) for key in a}
            return pinned(a) if condition else pinned(b)
        if ConditionalList not in (type(a), type(b)) and len(a) == len(b):
            return kind(self.merge(condition, x, y) for x, y in zip(a, b, strict=True))
        if kind is tuple and path_in((a, b)) is None:
            return if_then_else(condition, a, b)
        sides = ((condition, a), (negate(condition), b))
        return ConditionalList(kind, [entry for when, side in sides for entry in self._under(when, side)], self)

    def _under(self, condition: Any, collection: Any) -> Iterator[When]:
        return (nested(When(condition, None), When(*parts_of(entry))) for entry in self.each(collection))

    def choose(self, test: Any, then: Any, otherwise: Any) -> Any:
        return self.merge_here(truth(test), then, otherwise)

    def close_and(self, left: Any, right: Any, is_test: bool) -> Any:
        condition = self.stack.pop()
        if is_test or kind_of(left) is kind_of(right) is bool:
            return all_of((condition, truth(right)))
        return self.merge_here(condition, right, left)

    def close_or(self, left: Any, right: Any, is_test: bool) -> Any:
        entry = self.stack.pop()
        if entry is True:
            return right
        if right is False and type(left) is Traced and entry.test is left:
            return left
        if is_test or kind_of(left) is kind_of(right) is bool:
            return entry.test if right is False else self._either(entry.test, truth(right))
        return self.merge_here(entry.test, left, right)

    def _either(self, first: Traced, second: Any) -> Any:
        """One flat disjunction, in which the SAT core can see a choice among pairs."""
        if type(second) is not Traced:
            return second or first
        parts = [side.args if side.op == "or" else (side,) for side in (first.term, second.term)]  # type: ignore[union-attr]
        return traced(first.value or second.value, terms.or_((*parts[0], *parts[1])), self)

    def assigned(self, depth: int, new: Any, old: Any) -> Any:
        """A variable's value after an assignment. `depth` is that of the stack where the variable lives."""
        self.refuse_any_order(self.stack[depth:])
        return self.merge(self.guard(depth), new, old)

    def result(self, function: Exits) -> Any:
        """What a function returns, as it is left. Its last result stands wherever no earlier exit was taken."""
        del self.stack[function.depth :]
        value = function.results[-1] if function.results else None
        for condition, earlier in reversed(list(zip(function.taken, function.results, strict=False))):
            value = self.merge_here(condition, earlier, value)
        return value

    def each(self, items: Any) -> Iterable[Any]:
        """The entries of an iterable: its items, with a `When` around each that is conditional."""
        kind = type(items)
        if kind in PLAIN_COLLECTIONS:
            return items  # type: ignore[no-any-return]
        if kind is Stream:
            return items.take()  # type: ignore[no-any-return]
        if kind is TracedSet:
            return self.iterate(items, set_entries(items))
        if kind is ConditionalList:
            return self.iterate(items, items.entries)
        if kind is ConditionalRange:
            return items.entries  # type: ignore[no-any-return]
        if kind is ConditionalView:
            return self.iterate(items, items.entries)
        if kind is ConditionalDict:
            return self.iterate(items, items.entries(items.value))
        if kind is TracedLabel:
            options = choice_of(items).options
            if all(type(o) in PLAIN_COLLECTIONS for o in options) and any(
                type(o) is not tuple or len(o) != len(options[0]) for o in options
            ):
                cases = [(self.case_condition(case), case.value) for case in cases_of(items) or ()]
                self.copies(*(option for option in options if type(option) in (list, set, dict)))
                return [When(condition, item) for condition, option in cases for item in option]
        elif hasattr(kind, "__next__"):
            raise Unreadable("an iterator that was made elsewhere")
        return items  # type: ignore[no-any-return]

    def iterate(self, collection: Any, items: Iterable[Any]) -> Iterator[Any]:
        """The items are a copy, where the real iterator would see each change."""
        if kind_of(collection) in (tuple, frozenset):
            return iter(items)
        identity = id(collection.table if type(collection) is ConditionalView else collection)
        before = self._changes[identity]

        def watched(copied: list[Any]) -> Iterator[Any]:
            while self._changes[identity] == before:
                if not copied:
                    return
                yield copied.pop()
            raise Unreadable("a change to a collection while it is iterated over")

        return watched(list(items)[::-1])

    def case_condition(self, case: Any) -> Any:
        return Traced(case.is_present, case.condition, self) if type(case.condition) is terms.Term else case.condition

    def sequence(self, kind: type, items: Any) -> Any:
        """`list(items)` or `tuple(items)`."""
        return as_sequence(kind, list(self.each(items)), self)

    def spread(self, items: Any) -> Any:
        """What `*items` gives."""
        return items if type(items) in PLAIN_COLLECTIONS else pinned(self.sequence(list, items))

    def alternatives(self, entry: Any) -> Iterable[Any]:
        """An entry for each plain value that this one may have."""
        condition, item, in_order = parts_of(entry)
        if type(item) is int or path_in(item) is None:
            return [entry]
        cases = cases_of(item)
        if cases is None:
            raise Unreadable("a key or a member of a set that can have too many values")
        both = ((all_of((condition, self.case_condition(case))), case.value) for case in cases)
        return [entry_for(when, value, in_order) for when, value in both if when is not False]

    def set_of(self, kind: type, items: Any) -> Any:
        """`set(items)` or `frozenset(items)`."""
        if type(items) in (set, frozenset, dict, range):
            return kind(items)
        if type(items) is TracedSet and not items.is_fixed:
            return TracedSet(kind(items.value), dict(items.members), self, None, items.is_intact)
        entries = list(self.each(items))
        if When not in map(type, entries) and path_in(tuple(entries)) is None:
            return kind(pinned(items) if type(items) is TracedSet else entries)
        conditions: dict[Any, list[Any]] = {}
        first: dict[Any, Any] = {}
        for entry in entries:
            for condition, item, _ in map(parts_of, self.alternatives(entry)):
                conditions.setdefault(item, []).append(condition)
                if (earlier := first.setdefault(item, item)) is not item and not are_alike(earlier, item):
                    raise Unreadable(UNLIKE_KEYS)
        inside = {item: any_of(ways) for item, ways in conditions.items()}
        value = kind(item for item, condition in inside.items() if plain(condition))
        members = {item: truth_term(condition) for item, condition in inside.items()}
        return TracedSet(value, members, self, None, is_intact=type(items) is not TracedLabel)  # it may pick a set
