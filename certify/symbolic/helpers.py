"""Logic for definitions and translators that does not branch.

On plain values each helper is the Python that its docstring gives. On traced values it builds one
term where that Python would fork the run.
"""

import operator
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Iterable, Mapping, Set
from functools import partial
from itertools import combinations
from typing import Any

from certify.symbolic import terms
from certify.symbolic.labels import TracedLabel, lifted, select
from certify.symbolic.labels import if_then_else as if_then_else
from certify.symbolic.logic import all_of as all_of
from certify.symbolic.logic import any_of as any_of
from certify.symbolic.logic import equal as equal
from certify.symbolic.logic import implies as implies
from certify.symbolic.logic import matches
from certify.symbolic.logic import negate as negate
from certify.symbolic.logic import truth_term as truth_term
from certify.symbolic.sets import TracedSet
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Traced, int_term, path_in, pinned, plain, traced

#: Collections in which `in` compares with what iteration gives.
_LISTS = frozenset({tuple, list, range, set, frozenset, dict, type({}.keys()), type({}.values())})
_MAPPINGS = frozenset({dict, Counter, OrderedDict, defaultdict})


def member(item: Any, collection: Any, /) -> Any:
    """`item in collection`. Either may be traced, and `item` may be a tuple of traced values."""
    if type(collection) is TracedSet:
        if path_in(item) is None:
            return collection.has(item)
        return any_of(all_of((matches(item, label), collection.has(label))) for label in collection.members)
    if type(collection) is range and type(item) is Traced:
        if collection.step < 0:
            collection = collection[::-1]
        start = collection.start
        return all_of((item >= start, item < collection.stop, (item - start) % collection.step == 0))
    kind = type(collection)
    if kind not in _LISTS:
        return lifted(operator.contains, collection, item)
    if path_in(item) is None and (kind in (range, set, frozenset, dict) or path_in(tuple(collection)) is None):
        return item in collection
    if kind not in (tuple, list) and type(plain(item)) in (list, set, dict):
        return pinned(item) in collection  # which may raise, since it has no hash
    return any_of(matches(item, other) for other in collection)


def count(items: Any, /) -> Any:
    """The size of a set, or else how many of the given conditions are true."""
    if type(items) is TracedSet:
        return items.size()
    if isinstance(items, Set):
        return len(items)
    value, parts, path = 0, [], None
    for condition in items:
        if type(condition) is Traced:
            value, path = value + bool(condition.value), condition.path
            parts.append(terms.as_int(truth_term(condition)))
        elif condition:
            value += 1
            parts.append(1)
    return value if path is None else traced(value, terms.total(parts), path)


def distinct(values: Iterable[Any], /) -> Any:
    """Whether no two of the values are equal."""
    items = tuple(values)
    path = path_in(items)
    if path is None and set(map(type, items)) <= {int}:
        return len(set(items)) == len(items)
    numbers: list[Any] = [int_term(item) for item in items]
    if any(number is None for number in numbers):
        return all_of(negate(equal(a, b)) for a, b in combinations(items, 2))
    value = len(set(map(plain, items))) == len(items)
    return value if path is None else traced(value, terms.distinct(numbers), path)


def disjoint(first: Any, second: Any, /) -> Any:
    """`set(first).isdisjoint(second)`."""
    if type(first) is TracedSet or type(second) is TracedSet:
        chosen, others = (first, second) if type(first) is TracedSet else (second, first)
        if type(others) is TracedSet:
            return chosen.isdisjoint(others)
        return negate(any_of(member(other, chosen) for other in others))
    first, second = tuple(first), tuple(second)
    if {*map(type, first), *map(type, second)} <= {int} or path_in((first, second)) is None:
        return set(first).isdisjoint(second)
    return all_of(negate(equal(a, b)) for a in first for b in second)


def lookup(table: Any, key: Any, /) -> Any:
    """`table[key]`, for a sequence or a mapping. The key may be a tuple of traced values."""
    path = path_in(key)
    if path is None:
        return table[key]
    if type(table) in _MAPPINGS:
        keys, values = list(table), list(table.values())
        matches = [equal(key, other) for other in keys]
        if not any_of(matches):
            return table[key]
        position = next(i for i, match in enumerate(matches) if plain(match))
        index: Expr = len(keys) - 1
        for i in reversed(range(len(keys) - 1)):
            index = terms.ite(truth_term(matches[i]), i, index)
    elif type(table) in (tuple, list) and type(key) is Traced and member(key, range(len(table))):
        values, position = list(table), int(key.value)
        index = terms.as_int(key.term)
    else:
        return table[key] if type(table) is TracedLabel else lifted(partial(operator.getitem, table), key)
    return select(values, position, index, path)


def position(label: Any, order: Iterable[Any], /) -> Any:
    """`order.index(label)`."""
    items = tuple(order)
    if path_in((label, items)) is None:
        return operator.indexOf(items, label)
    matches = [equal(label, item) for item in items]
    if not any_of(matches):
        raise ValueError("sequence.index(x): x not in sequence")
    found = len(items) - 1
    for i in reversed(range(len(items) - 1)):
        found = if_then_else(matches[i], i, found)
    return found


def subset_where(conditions: Mapping[Any, Any], /) -> Any:
    """`frozenset(label for label, condition in conditions.items() if condition)`."""
    members = {label: c if type(c) is Traced else bool(c) for label, c in conditions.items()}
    value = frozenset(label for label, inside in members.items() if plain(inside))
    path = path_in(tuple(members.values()))
    if path is None:
        return value
    return TracedSet(value, {label: truth_term(inside) for label, inside in members.items()}, path, is_intact=True)


def is_plain(values: Iterable[Any], /) -> bool:
    """Whether the values are all untraced integers, for a definition's faster route on long inputs."""
    return set(map(type, values)) <= {int}


def without_repeats(values: list[Any], /) -> list[Any]:
    """The same numbers, with repeats dropped if that needs no branching."""
    return list(set(values)) if is_plain(values) else values
