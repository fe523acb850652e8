"""Python's functions on iterables, and certify's helpers, for entries that are conditional.

Each takes the run and the function's own arguments. It returns `NotImplemented` to have the function itself called.
"""

import itertools
import math
import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from certify.reading.runtime.branches import Unreadable, When, truth
from certify.reading.runtime.conditional import (
    ConditionalDict,
    ConditionalList,
    ConditionalRange,
    ConditionalView,
    Stream,
    as_sequence,
    entry_for,
    how_many,
    nested,
    parts_of,
)
from certify.reading.runtime.merging import PLAIN_COLLECTIONS, kind_of
from certify.symbolic import helpers, terms
from certify.symbolic.labels import MAX_CASES, Case, TracedLabel, lifted, one_of
from certify.symbolic.logic import all_of, any_of, matches, negate, truth_term
from certify.symbolic.sets import TracedSet
from certify.symbolic.traced import Traced, int_term, path_in, plain, traced

if TYPE_CHECKING:
    from certify.reading.runtime.run import Run

_NONE = object()
_SIZED = (TracedSet, ConditionalView, ConditionalRange, ConditionalList, ConditionalDict)


class Pairs(Stream):
    """`combinations(items, 2)` of a set, in which it is not known which of two items comes first."""

    __slots__ = ("pairs",)

    def __init__(self, pairs: list[When]) -> None:
        super().__init__(iter(()))
        self.pairs = pairs

    def take(self, keep: bool = False) -> Any:
        raise Unreadable("pairs from a set, whose order is not known")


def _entries(run: "Run", items: Any) -> list[When]:
    return [When(*parts_of(entry)) for entry in run.each(items)]


def _are_fixed(entries: Iterable[When]) -> bool:
    return all(entry.condition is True and entry.in_order for entry in entries)


def _len(run: "Run", items: Any, /) -> Any:
    return items.size() if type(items) in _SIZED else lifted(len, items) if type(items) is TracedLabel else len(items)


def _sum(run: "Run", items: Any, /, start: Any = 0) -> Any:
    entries = [start, *run.each(items)]
    parts, total = [], 0
    for entry in entries:
        condition, item, _ = parts_of(entry)
        term = int_term(item)
        if term is None:
            return sum(run.spread(as_sequence(list, entries[1:], run)), start)
        parts.append(term if condition is True else terms.ite(truth_term(condition), term, 0))
        total += plain(item) if plain(condition) else 0
    return traced(total, terms.total(parts), run) if len(entries) > 1 else start


def _prod(run: "Run", items: Any, /, *, start: Any = 1) -> Any:
    entries = _entries(run, items)
    if not _are_fixed(entries) and any(int_term(entry.item) is None for entry in entries):
        raise Unreadable("a product of anything but integers")
    return math.prod(
        (e.item if e.condition is True else run.merge(e.condition, e.item + 0, 1) for e in entries), start=start
    )


def _less(a: Any, b: Any) -> Any:
    if type(a) is not tuple or type(b) is not tuple or path_in((a, b)) is None:
        return truth(a < b)
    less: Any = len(a) < len(b)
    for x, y in reversed(list(zip(a, b, strict=False))):
        less = any_of((_less(x, y), all_of((matches(x, y), less))))
    return less


def _keyed(run: "Run", items: Any, key: Any) -> tuple[list[When], list[Any]]:
    """The entries with their keys. Ties go by the order of the entries, which must then be known."""
    entries = _entries(run, items)
    if key is None:
        keys = [entry.item for entry in entries]
    else:
        keys = [parts_of(entry)[1] for entry in run.mapped(partial(run.call, key), Stream(iter(entries))).take()]
    if any(kind_of(key) not in (int, bool, str, tuple, float, TracedLabel) for key in keys) and not _are_fixed(entries):
        raise Unreadable("an order on anything but numbers, strings and tuples")
    has_no_ties = key is None or (path_in(tuple(keys)) is None and len(set(keys)) == len(keys))
    if not (has_no_ties or all(entry.in_order for entry in entries)):
        raise Unreadable("a result that may depend on the order of a set")
    return entries, keys


def _extreme(is_least: bool, run: "Run", *items: Any, key: Any = None, default: Any = _NONE) -> Any:
    entries, keys = _keyed(run, items[0] if len(items) == 1 else items, key)
    has_any: Any = False
    best = best_key = None
    for entry, own_key in zip(entries, keys, strict=True):
        if has_any is False:
            best, best_key = entry.item, own_key
        else:
            is_better = _less(own_key, best_key) if is_least else _less(best_key, own_key)
            wins = all_of((entry.condition, any_of((negate(has_any), is_better))))
            best_key = run.merge(wins, own_key, best_key)
            best = best_key if key is None else run.merge(wins, entry.item, best)
        has_any = any_of((has_any, entry.condition))
    if default is not _NONE:
        return run.merge_here(has_any, best, default)
    if not (run.require(has_any) and entries):
        raise ValueError("the iterable is empty")
    return best


def _sorted(run: "Run", items: Any, /, *, key: Any = None, reverse: Any = False) -> Any:
    entries, keys = _keyed(run, items, key)
    reverse = bool(reverse)
    if path_in(tuple(keys)) is None and (_are_fixed(entries) or all(key == key for key in keys)):
        order = sorted(range(len(keys)), key=keys.__getitem__, reverse=reverse)
        return as_sequence(list, [entry_for(entries[i].condition, entries[i].item) for i in order], run)
    ranks = []
    for i, own in enumerate(keys):
        pairs = [(own, other) if reverse else (other, own) for other in keys]
        earlier = [negate(_less(b, a)) if j < i else j > i and _less(a, b) for j, (a, b) in enumerate(pairs)]
        ranks.append(how_many(earlier, run))
    placed = []
    for place in range(len(entries)):
        cases = [(rank == place, entry) for rank, entry in zip(ranks, entries, strict=True)]
        cases = [(is_here, entry) for is_here, entry in cases if is_here is not False]
        item = one_of([Case(entry.item, truth_term(is_here), plain(is_here)) for is_here, entry in cases], run)
        is_there = _are_fixed(entries) or any_of(all_of((is_here, entry.condition)) for is_here, entry in cases)
        placed.append(entry_for(is_there, item))
    return as_sequence(list, placed, run)


def _next(run: "Run", stream: Any, default: Any = _NONE, /) -> Any:
    if type(stream) is not Stream:
        raise Unreadable("an iterator that was made elsewhere")
    if stream.is_plain and run.is_certain():
        return next(stream.take(keep=True), *[default] * (default is not _NONE))
    scope, in_order = run.scope(), True
    for condition, item, is_placed in map(parts_of, stream.take()):
        scope.results.append(item)
        in_order &= is_placed
        if condition is True and is_placed:
            break
        scope.taken.append(condition)
    else:
        run.stack.pop()
        if not in_order and not run.require(how_many(scope.taken, run) <= 1):
            raise Unreadable("a result that depends on the order of a set")
        if default is not _NONE:
            scope.results.append(default)
        elif not (run.require(any_of(scope.taken)) and scope.results):
            raise StopIteration
        return run.result(scope)
    if not in_order:
        raise Unreadable("a result that depends on the order of a set")
    return run.result(scope)


def _iter(run: "Run", items: Any, /) -> Any:
    return items if type(items) is Stream else Stream(iter(run.each(items)), type(items) in PLAIN_COLLECTIONS)


def _range(run: "Run", *ends: Any) -> Any:
    if Traced not in map(type, ends) or len(ends) > 2:
        return NotImplemented
    start, stop = (0, *ends)[-2:]
    bounds: Any = [int_term(end) for end in (start, stop)]
    low, high = (None, None) if None in bounds else (terms.interval(bounds[0])[0], terms.interval(bounds[1])[1])
    if low is None or high is None or high - low > MAX_CASES:
        return NotImplemented
    numbers = [entry_for(all_of((start <= n, n < stop)), n) for n in range(low, high)]
    return ConditionalRange(numbers, (start, stop), run)


def _map(run: "Run", function: Any, *items: Any) -> Any:
    return run.mapped(partial(run.call, function), items[0]) if len(items) == 1 else NotImplemented


def _filter(run: "Run", function: Any, items: Any, /) -> Any:
    tested = run.mapped(lambda item: When(truth(item if function is None else run.call(function, item)), item), items)
    return Stream(_flattened(tested))


def _flattened(stream: Stream) -> Any:
    """For a stream whose items are entries."""
    for entry in stream.take():
        inner = entry if type(entry) is not When or type(entry.item) is not When else nested(entry, entry.item)
        if inner.condition is not False:
            yield entry_for(*parts_of(inner))


def joined(run: "Run", parts: Any) -> Stream:
    """`chain.from_iterable(parts)`."""

    def entries() -> Any:
        for part in outer:
            if type(part) is When:
                yield from (nested(part, When(*parts_of(entry))) for entry in run.each(part.item))
            else:
                yield from run.each(part)

    outer = run.each(parts)
    return Stream(entries())


def _combinatorial(function: Callable[..., Any], run: "Run", *arguments: Any, **options: Any) -> Any:
    """Each of these keeps the order of its result when entries are left out."""
    count = len(arguments) if function is itertools.product else 1
    if all(type(items) in PLAIN_COLLECTIONS for items in arguments[:count]):
        return NotImplemented
    pools = [_entries(run, items) for items in arguments[:count]]
    if function is itertools.permutations and len(arguments) < 2 and not _are_fixed(pools[0]):
        raise Unreadable("permutations of a collection that depends on the solution")
    entries = (
        When(all_of(e.condition for e in some), tuple([e.item for e in some]), all(e.in_order for e in some))
        for some in function(*pools, *arguments[count:], **options)
    )
    if function in (itertools.product, itertools.permutations) or all(entry.in_order for entry in pools[0]):
        return Stream(entry_for(*parts_of(entry)) for entry in entries)
    if arguments[1:] != (2,):
        raise Unreadable("combinations of a set, whose order is not known")
    return Pairs(list(entries))


def _dict(run: "Run", *sources: Any, **named: Any) -> Any:
    if len(sources) != 1 or named:
        return NotImplemented
    if type(sources[0]) is ConditionalDict and not sources[0].is_fixed:
        return run.dict_of(ConditionalList(tuple, sources[0].entries(sources[0].value.items()), run))
    return run.dict_of(sources[0]) if type(sources[0]) in (Stream, ConditionalList, tuple, list) else NotImplemented


def _int(run: "Run", *arguments: Any, **named: Any) -> Any:
    return arguments[0] + 0 if not named and [Traced] == list(map(type, arguments)) else NotImplemented


def index(run: "Run", items: Any, wanted: Any, /) -> Any:
    found = (When(truth(run.matches(item, wanted)), place) for place, item in enumerate(run.spread(items)))
    try:
        return _next(run, Stream(entry for entry in found if entry.condition is not False))
    except StopIteration:
        raise ValueError("the item is not in the sequence") from None


def _count(run: "Run", items: Any, /) -> Any:
    if kind_of(items) in (set, frozenset) or type(items) not in (Stream, ConditionalList):
        return helpers.count(items)
    return _sum(run, run.mapped(truth, items))


def _subset_where(run: "Run", conditions: Any, /) -> Any:
    if type(conditions) is dict:
        return helpers.subset_where({label: truth(condition) for label, condition in conditions.items()})
    return NotImplemented


KNOWN: dict[Any, Callable[..., Any]] = {
    len: _len,
    sum: _sum,
    math.prod: _prod,
    min: partial(_extreme, True),
    max: partial(_extreme, False),
    sorted: _sorted,
    next: _next,
    iter: _iter,
    range: _range,
    map: _map,
    filter: _filter,
    dict: _dict,
    int: _int,
    round: _int,
    itertools.chain: lambda run, *parts: joined(run, parts),
    itertools.chain.from_iterable: joined,
    bool: lambda run, value=False: truth(value),
    list: lambda run, items=(): run.sequence(list, items),
    tuple: lambda run, items=(): run.sequence(tuple, items),
    set: lambda run, items=(): run.set_of(set, items),
    frozenset: lambda run, items=(): run.set_of(frozenset, items),
    **dict.fromkeys((any, helpers.any_of), lambda run, items: run.any(items)),
    **dict.fromkeys((all, helpers.all_of), lambda run, items: run.all(items)),
    **dict.fromkeys((operator.not_, helpers.negate), lambda run, value: negate(truth(value))),
    **dict.fromkeys((operator.getitem, helpers.lookup), lambda run, table, key: run.item(table, key)),
    **{
        function: partial(_combinatorial, function)
        for function in (itertools.product, itertools.permutations, itertools.combinations)
    },
    helpers.member: lambda run, item, collection: run.contains(item, collection),
    helpers.position: lambda run, item, items: index(run, items, item),
    helpers.count: _count,
    helpers.subset_where: _subset_where,
    helpers.if_then_else: lambda run, test, then, otherwise: run.choose(test, then, otherwise),
}
