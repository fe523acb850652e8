"""Looking into containers and changing them, where the keys or the changes depend on the solution."""

import operator
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

from certify.reading.runtime.branches import AnyOrder, Exits, Unreadable, When, conditions_of, truth
from certify.reading.runtime.conditional import (
    ConditionalDict,
    ConditionalList,
    ConditionalRange,
    ConditionalView,
    Stream,
    entry_for,
    nested,
    parts_of,
)
from certify.reading.runtime.merging import UNLIKE_KEYS, Merging, kind_of, members_of
from certify.symbolic import terms
from certify.symbolic.helpers import member
from certify.symbolic.labels import Case, TracedLabel, cases_of, lifted, one_of
from certify.symbolic.logic import all_of, any_of, equal, implies, matches, negate, truth_term
from certify.symbolic.sets import TracedSet, is_intact, share_alike
from certify.symbolic.traced import Traced, path_in, pinned, plain
from certify.symbolic.vetting.inspection import KNOWN_FLAT, is_flat

#: Types that equal no traced value but by asking it.
SIMPLE = frozenset({int, str, bool, Traced})
_LOOKED_UP = frozenset({tuple, list, dict, Counter})
_SET_OPERATORS = (operator.or_, operator.and_, operator.sub, operator.xor)


class _Hidden:
    def _refuse(self, *_: Any) -> Any:
        raise Unreadable("a generator that reads the collection which it adds to")

    __getattr__ = __iter__ = __contains__ = __getitem__ = __len__ = __eq__ = _refuse


@contextmanager
def _hidden(collection: Any) -> Iterator[None]:
    """Python adds a generator's items one by one, and here they are added together, so it must not look meanwhile."""
    names = ("entries",) if type(collection) is ConditionalList else ("value", "members")
    contents = {name: getattr(collection, name) for name in names}
    for name in names:
        setattr(collection, name, _Hidden())
    try:
        yield
    finally:
        for name, part in contents.items():
            setattr(collection, name, part)


class Containers(Merging):
    __slots__ = ("_births", "_written")

    def __init__(self) -> None:
        super().__init__()
        #: For each collection that may grow under a condition: itself, and the branches that it was made in.
        self._births: dict[int, tuple[Any, list[Any]]] = {}
        self._written: set[tuple[int, Any]] = set()

    def equal(self, a: Any, b: Any) -> Any:
        if (id(a) in KNOWN_FLAT and id(b) in KNOWN_FLAT) or type(a) in SIMPLE or type(b) in SIMPLE:
            return a == b
        if is_flat(a) and is_flat(b):
            return a == b
        if kind_of(a) is kind_of(b) is list:
            a, b = tuple(pinned(a)), tuple(pinned(b))
        return equal(a, b)

    def matches(self, a: Any, b: Any) -> Any:
        return a is b or self.equal(a, b)

    def differ(self, a: Any, b: Any) -> Any:
        return negate(self.equal(a, b)) if kind_of(a) in (tuple, list) else a != b

    def contains(self, item: Any, collection: Any) -> Any:
        kind = type(collection)
        if kind is TracedSet and (type(item) is int or id(item) in KNOWN_FLAT or path_in(item) is None):
            return collection.has(item)
        if kind is ConditionalDict:
            return any_of(
                all_of((when, collection.has(key))) for when, key, _ in map(parts_of, self.alternatives(item))
            )
        if kind in (ConditionalList, ConditionalRange, ConditionalView, Stream):
            return self.any(self.mapped(lambda other: self.matches(other, item), collection))
        if hasattr(kind, "__next__"):
            raise Unreadable("an iterator that was made elsewhere")
        return member(item, collection)

    def mapped(self, function: Callable[[Any], Any], items: Any) -> Stream:
        def results() -> Any:
            for entry in entries:
                if type(entry) is When:
                    self.open_entry(entry)
                    yield When(entry.condition, self.close(function(entry.item)), entry.in_order)
                else:
                    yield function(entry)

        entries = self.each(items)
        return Stream(results())

    def any(self, items: Any) -> Any:
        scope = self.scope()
        for entry in self.each(items):
            holds = all_of((entry.condition, truth(entry.item))) if type(entry) is When else truth(entry)
            if holds is True and type(entry) is not When:
                return self.close(True)
            if holds is not False:
                scope.taken.append(holds)
        self.stack.pop()
        return any_of(scope.taken)

    def all(self, items: Any) -> Any:
        scope = self.scope(lists_stays=True)
        for entry in self.each(items):
            holds = implies(entry.condition, truth(entry.item)) if type(entry) is When else truth(entry)
            if holds is False and type(entry) is not When:
                return self.close(False)
            if holds is not True:
                scope.taken.append(holds)
        self.stack.pop()
        return all_of(scope.taken)

    def item(self, container: Any, key: Any) -> Any:
        kind = type(container)
        if kind in _LOOKED_UP and (type(key) is int or path_in(key) is None):
            return container[key]
        if kind is ConditionalDict:
            return self._value_at(container, key)
        if kind is ConditionalList:
            return self.item(container.entries if container.is_fixed else container.pin(), key)
        if kind is defaultdict and not (path_in(key) is None and key in container):
            self.insist("a new key of a defaultdict")
            return container[key]
        if kind is dict and cases_of(key) is None:
            return self._value_at(ConditionalDict(container, self), key)
        return container[key] if kind is TracedLabel else lifted(partial(operator.getitem, container), key)

    def _value_at(self, table: ConditionalDict, key: Any, *default: Any) -> Any:
        if path_in(key) is None:
            found = [(table.has(key), table.value[key])] if key in table.value else []
        else:
            found = [(all_of((matches(key, other), table.has(other))), value) for other, value in table.value.items()]
        found = [(condition, value) for condition, value in found if condition is not False]
        is_there = any_of(condition for condition, _ in found)
        if not default and not (self.require(is_there) and found):
            raise KeyError(plain(key))
        if not found:
            return default[0]
        value = one_of([Case(value, truth_term(when), plain(when)) for when, value in found], self)
        return self.merge_here(is_there, value, default[0]) if default else value

    def get(self, table: Any, key: Any, default: Any = None) -> Any:
        return self._value_at(table if type(table) is ConditionalDict else ConditionalDict(table, self), key, default)

    def attribute(self, owner: Any, name: str) -> Any:
        """For the names that a traced value has for its own use."""
        return getattr(owner if type(owner) is TracedLabel else pinned(owner), name)

    def own(self, collection: Any, maker: Any = list) -> Any:
        """A new collection in a form that can grow under a condition."""
        if maker not in (list, set, dict):
            return collection
        if type(collection) is list:
            collection = ConditionalList(list, collection, self)
        elif type(collection) is set:
            is_display = maker is not set  # `set(other)` copies the gaps of the other's past
            collection = TracedSet(collection, members_of(collection), self, (), is_display or not collection)
        elif type(collection) is dict:
            collection = ConditionalDict(collection, self)
        self._births[id(collection)] = (collection, list(self.stack))
        return collection

    def _change(self, collection: Any) -> When:
        """The condition under which a change is made, and whether its place among other changes is known."""
        self._confirm_copies()
        self._changes[id(collection)] += 1
        _, born_in = self._births.get(id(collection), (None, ()))
        # Branches that the collection was made in hold wherever it is seen; but their scopes may be left later.
        since = [entry for entry in self.stack if not any(entry is old and type(old) is not Exits for old in born_in)]
        self.refuse_any_order(since)
        return When(all_of(conditions_of(since)), None, AnyOrder not in map(type, since))

    def set_item(self, container: Any, key: Any, value: Any, commutes: bool = False) -> None:
        change, kind = self._change(container), type(container)
        if kind is ConditionalList and container.is_fixed:
            container, kind = container.entries, list
        if kind is not ConditionalDict and change.condition is True and change.in_order and path_in(key) is None:
            container[key] = value
            return
        if kind not in (list, dict, Counter, defaultdict, ConditionalDict) or type(key) is slice:
            raise Unreadable(f"a change to a {kind_of(container).__name__} that depends on the solution")
        places = [When(*parts_of(entry)) for entry in self.alternatives(key)]
        for place in places:
            if not (change.in_order or commutes):
                self._write_once(container, place.item % len(container) if kind is list else place.item)
            if kind is ConditionalDict:
                self._put(container, nested(change, place), value, len(places) == 1)
            elif place.item in (range(-len(container), len(container)) if kind is list else container):
                when = all_of((change.condition, place.condition))
                container[place.item] = self.merge(when, value, container[place.item])
            elif kind is not list or not self.require(negate(place.condition)):
                raise Unreadable("a new key that depends on the solution")

    def _write_once(self, container: Any, key: Any) -> None:
        if (id(container), key) in self._written:
            raise Unreadable("a change that may depend on the order of a set")
        self._written.add((id(container), key))

    def _put(self, table: ConditionalDict, place: When, value: Any, is_one_key: bool = True) -> None:
        key, was_there = place.item, table.has(place.item)
        if type(was_there) is Traced and not share_alike(table.present, (key,)):
            raise Unreadable(UNLIKE_KEYS)
        table.value[key] = value if was_there is False else self.merge(place.condition, value, table.value[key])
        if was_there is not True:
            table.in_order &= place.in_order and is_one_key and was_there is False
            table.present[key] = any_of((was_there, place.condition))
            if table.present[key] is True:  # type: ignore[comparison-overlap]
                del table.present[key]

    def dict_of(self, pairs: Any) -> Any:
        """`dict(pairs)`, for anything but a mapping."""
        entries = list(self.each(pairs))
        if all(type(entry) is tuple and len(entry) == 2 and path_in(entry[0]) is None for entry in entries):
            return dict(entries)
        table = ConditionalDict({}, self)
        for condition, (key, value), in_order in map(parts_of, entries):
            places = [When(*parts_of(entry)) for entry in self.alternatives(entry_for(condition, key, in_order))]
            for place in places:
                if not in_order and (earlier := table.has(place.item)) is not False:
                    is_same = truth(self.equal(table.value[place.item], value))
                    if not self.require(any_of((negate(earlier), negate(place.condition), is_same))):
                        raise Unreadable("a result that depends on the order of a set")
                self._put(table, place, value, len(places) == 1)
        return table

    def extend(self, collection: Any, items: Any) -> None:
        """Add to a list or a set that `own` has prepared."""
        is_list = type(collection) is ConditionalList
        with _hidden(collection) if type(items) is Stream else nullcontext():
            added = list(self.each(items)) if is_list else self.set_of(frozenset, items)
        if is_list:
            change = self._change(collection)
            collection.entries += [entry_for(*parts_of(nested(change, When(*parts_of(entry))))) for entry in added]
        else:
            self.combine(collection, operator.or_, added, items)

    def combine(self, chosen: TracedSet, operation: Callable[[Any, Any], Any], other: Any, as_given: Any) -> None:
        """Change a set in place."""
        change = self._change(chosen)
        chosen.is_intact &= operation is operator.or_ and (
            kind_of(as_given) not in (set, frozenset, TracedLabel) or is_intact(as_given)
        )
        if chosen.is_fixed and change.condition is True and change.in_order and type(other) is not TracedSet:
            if type(as_given) in (tuple, list):  # the order of iteration follows from each single step
                for item in as_given:
                    (chosen.value.add if operation is operator.or_ else chosen.value.discard)(item)
            elif type(as_given) in (set, frozenset):
                getattr(operator, f"i{operation.__name__.rstrip('_')}")(chosen.value, as_given)
            else:
                chosen.value, chosen.parents = operation(chosen.value, other), None
            chosen.members = members_of(chosen.value)
            return
        before = TracedSet(chosen.value, chosen.members, self, None)
        after = operation(before, other)
        condition = truth_term(change.condition)
        chosen.members = {
            x: terms.ite(condition, inside, before.members.get(x, False)) for x, inside in after.members.items()
        }
        chosen.value, chosen.parents = after.value if plain(change.condition) else before.value, None

    def held(self, container: Any, key: Any) -> Any:
        """The left side of `container[key] += ...`. A collection there may have another name, which a loop reads."""
        item = self.item(container, key)
        if kind_of(item) in (list, set) and AnyOrder in map(type, self.stack):
            raise Unreadable("a change that may depend on the order of a set")
        return item

    def augmented(self, name: str, old: Any, operand: Any, depth: int | None) -> Any:
        """The value after `old += operand` or the like. A change to the variable is merged from `depth`, if given."""
        operation, kind = getattr(operator, f"__{name}__"), kind_of(old)
        if type(old) is ConditionalList and kind is list and name == "add":
            self.extend(old, operand)
            return old
        if (
            type(old) is TracedSet
            and kind is set
            and operation in _SET_OPERATORS
            and kind_of(operand) in (set, frozenset)
        ):
            self.combine(old, operation, operand, operand)
            return old
        if hasattr(kind, f"__i{name}__"):
            self.insist("a change in place")
            return getattr(operator, f"__i{name}__")(old, operand if kind is list else pinned(operand))
        is_number = kind is int and kind_of(operand) in (int, bool)
        if not is_number and kind not in (bool, frozenset) and any(type(entry) is AnyOrder for entry in self.stack):
            raise Unreadable("a result that may depend on the order of a set")
        if depth is not None:
            self.refuse_any_order(self.stack[depth:])
        condition = True if depth is None else self.guard(depth)
        if is_number and name in ("add", "sub") and condition is not True:
            return operation(old, self.merge(condition, operand + 0, 0))  # a flat sum suits a solver better
        return self.merge(condition, operation(old, operand), old)
