"""The built-in functions, helpers and methods that are read. They are known by identity, never by name."""

import ast
import collections
import itertools
import operator
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from certify.core.limits import require_buildable
from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.containers import has_repeat
from certify.proving.kernel.context import Cell, Lazy
from certify.proving.kernel.objects import Host, Method
from certify.proving.kernel.operators import kind_of
from certify.proving.kernel.statements import Statements as Reader
from certify.proving.kernel.terms import FALSE, ONE, TRUE, ZERO, Term
from certify.proving.kernel.values import SETS, Bag, Part, Unsupported, bag
from certify.symbolic import helpers

_NONE: Any = object()
_SET_OPERATORS = {"union": ast.BitOr, "intersection": ast.BitAnd, "difference": ast.Sub}
_METHOD_REWRITES = {
    "sort": "use `sorted`",
    "reverse": "use `reversed`",
    "setdefault": "give the dict all its keys first",
}


def _constant(value: Any, most: int = 4) -> int:
    if not isinstance(value, Term) or value.op != "number" or not 0 <= value.data <= most:
        raise Unsupported(f"an argument that is not a constant from 0 to {most}")
    return int(value.data)


def _any(r: Reader, items: Any, /, *, wanted: bool = True) -> Term:
    truths = [(part, r.truth(part.value)) for part in r.members(items).parts]
    return v.some(part.where(holds if wanted else t.negated(holds)) for part, holds in truths)


def _count(r: Reader, items: Any, /) -> Term:
    if kind_of(items) in (*SETS, "keys", "items"):
        return r.length(items)
    return r.total([part.holding(r.truth(part.value)) for part in r.items(items).parts])


def _len(r: Reader, items: Any, /) -> Any:
    if isinstance(items, v.Choice):
        return r.by_cases(items, partial(_len, r))
    if kind_of(items) in ("", "generator"):
        raise v.refusal("the length of", items)
    return r.length(items)


def _range(r: Reader, first: Any, second: Any = _NONE, step: Any = ONE, /) -> Bag:
    start, stop = map(v.as_number, (ZERO, first) if second is _NONE else (first, second))
    if step is ONE:
        return r.counting_up(start, stop)
    if not isinstance(step, Term) or step.op != "number" or step is ZERO:
        raise Unsupported("a range whose step is not a constant")
    distance = t.minus(stop, start) if step.data > 0 else t.minus(start, stop)
    turns = v.counting_up(ZERO, t.quotient(t.add(distance, t.number(abs(step.data) - 1)), t.number(abs(step.data))))
    return bag("range", (part.holding(t.add(start, t.times(step, part.value))) for part in turns.parts), True)


def _sum(r: Reader, items: Any, /, start: Any = ZERO) -> Any:
    if (kind := kind_of(start)) not in ("list", "tuple"):
        return t.add(v.as_number(start), r.total(r.items(items).parts))
    whole = r.items(items)
    if any(kind_of(part.value) != kind for part in whole.parts):
        raise v.refusal("adding other things to", start)
    r.charge(v.size_of(whole).times(v.size_of(whole)))
    joined = v.chained(kind, [r.held(r.frozen(start)), r.expanded(kind, whole, r.items)])
    return r.frozen(r.made(joined))  # it may be `start` itself


def _enumerate(r: Reader, iterable: Any, start: Any = ZERO) -> Lazy:
    def pairs() -> Bag:
        parts = r.numbered(r.items(iterable))
        return bag("tuple", (part.holding((t.add(v.as_number(start), i), part.value)) for part, i in parts), True)

    return r.lazily(pairs)


def _zip(r: Reader, first: Any, /, *others: Any, strict: Any = FALSE) -> Lazy:
    def rows() -> Bag:
        sequences = [r.items(sequence) for sequence in (first, *others)]
        lengths = [t.same(r.length(sequences[0]), r.length(other)) for other in sequences[1:]]
        r.require(t.implies(r.truth(strict), t.both(*lengths)), "the sequences are equally long")
        return r.zipped(sequences)

    return r.lazily(rows)


def _map(r: Reader, function: Any, first: Any, /, *others: Any) -> Lazy:
    def results() -> Bag:
        if not others:
            return r.mapped("tuple", r.items(first), partial(r.call, function))
        return r.mapped("tuple", r.items(_zip(r, first, *others)), lambda row: r.call(function, *row))

    return r.lazily(results)


def _filter(r: Reader, function: Any, items: Any, /) -> Lazy:
    def kept(item: Any) -> Bag:
        return bag("tuple", [Part((), r.truth(item if function is None else r.call(function, item)), item)])

    return r.lazily(lambda: r.expanded("tuple", r.items(items), kept))


def _rows(sequences: list[Bag], fits: Callable[[Part, Part], Term] = lambda a, b: TRUE, *, all_: bool = False) -> Bag:
    """Tuples with an entry of each, in which each entry `fits` the one before it, or `all_` before it."""
    rows: list[tuple[Part, list[Part]]] = [(Part((), TRUE, ()), [])]
    for sequence in sequences:
        longer = []
        for row, members in rows:
            for part in sequence.opened():
                holds = t.both(*(fits(earlier, part) for earlier in (members if all_ else members[-1:])))
                longer.append((row.around(part).where(holds).holding((*row.value, part.value)), [*members, part]))
        rows = [pair for pair in longer if pair[0].guard is not FALSE]
    return bag("tuple", (row for row, _ in rows))


def _before(a: Part, b: Part) -> Term:
    return t.precedes(a.order, b.order)


def _selections(fits: Callable[[Part, Part], Term], all_: bool = False) -> Callable[..., Lazy]:
    def select(reader: Reader, iterable: Any, r: Any) -> Lazy:
        return reader.lazily(lambda: _rows([reader.items(iterable)] * _constant(r), fits, all_=all_))

    return select


def _product(r: Reader, *sequences: Any, repeat: Any = ONE) -> Lazy:
    return r.lazily(lambda: _rows([r.items(sequence) for sequence in sequences] * _constant(repeat)))


def _pairwise(r: Reader, items: Any, /) -> Lazy:
    def pairs() -> Bag:
        sequence = r.items(items)
        rows = [(part, place, r.at(sequence, t.minus(place, ONE))[1]) for part, place in r.numbered(sequence)]
        return bag("tuple", (part.where(t.below(ZERO, i)).holding((before, part.value)) for part, i, before in rows))

    return r.lazily(pairs)


def _compressed(r: Reader, items: Any, flags: Any) -> Bag:
    pairs = r.items(_zip(r, items, flags)).parts
    return bag("tuple", (part.where(r.truth(part.value[1])).holding(part.value[0]) for part in pairs))


def _backwards(sequence: Bag) -> Bag:
    return bag("tuple", (replace(p, order=tuple(t.minus(ZERO, x) for x in p.order)) for p in sequence.parts))


def _by_key(r: Reader, items: Any, key: Any, falling: bool) -> Bag:
    """The entries in the order of their keys. Those that tie stay in their own."""
    keyed = r.mapped("list", r.items(items), lambda item: (item if key is None else r.call(key, item), item))
    keys = [v.sort_key(part.value[0]) for part in keyed.parts]
    if len({(type(part.value[0]), len(own)) for part, own in zip(keyed.parts, keys, strict=True)}) > 1:
        raise Unsupported("an order between values of different shapes")
    signed = ([t.minus(ZERO, x) if falling else x for x in own] for own in keys)
    return bag("list", (part.after(*own).holding(part.value[1]) for part, own in zip(keyed.parts, signed, strict=True)))


def _sorted(r: Reader, items: Any, /, *, key: Any = None, reverse: Any = FALSE) -> Any:
    if reverse is not TRUE and reverse is not FALSE:
        raise Unsupported("a `reverse` that is not True or False")
    ordered = _by_key(r, items, key, reverse is TRUE)
    if all(not part.variables and part.guard is TRUE for part in ordered.parts):
        ordered = v.listed("list", [r.at(ordered, t.number(i))[1] for i in range(len(ordered.parts))])
    return r.made(ordered)


def _first(r: Reader, sequence: Bag, default: Any) -> Any:
    found, value = r.first(sequence.parts)
    if default is _NONE:
        r.require(found, "there is an entry to take")
        return value
    return r.joined(found, value, default)


def _extreme(falling: bool) -> Callable[..., Any]:
    def extreme(r: Reader, first: Any, /, *others: Any, key: Any = None, default: Any = _NONE) -> Any:
        if others and default is not _NONE:
            raise Unsupported("a default beside several arguments")
        sequence = _by_key(r, (first, *others) if others else first, key, falling)
        return _first(r, sequence, default)

    return extreme


def _next(r: Reader, items: Any, default: Any = _NONE, /) -> Any:
    if kind_of(items) != "generator":
        raise v.refusal("`next` of", items)
    return _first(r, r.items(items), default)


def _index(r: Reader, items: Any, item: Any) -> Any:
    places = (part.where(v.equal(part.value, r.peeked(item))).holding(i) for part, i in r.numbered(r.items(items)))
    return _first(r, bag("tuple", places), _NONE)


def _collection(kind: str) -> Callable[..., Any]:
    return lambda r, source=(), /: r.made(r.converted(kind, source))


def _from_keys(r: Reader, keys: Any, value: Any = None, /) -> Any:
    source, entry = r.items(keys), r.frozen(value)
    return r.made(bag("dict", (part.holding((part.value, entry)) for part in source.opened()), source.is_distinct))


def _default_dict(r: Reader, factory: Any, /) -> Cell:
    if not isinstance(factory, Host) or not any(factory.value is kind for kind in (list, set, int)):
        raise Unsupported("a defaultdict of anything but list, set or int")
    cell = r.cell(bag("dict", []))
    cell.default = ZERO if factory.value is int else bag(factory.value.__name__, [])
    cell.uses, cell.owns_entries = set(), True
    return cell


def _is_instance(r: Reader, value: Any, kinds: Any, /) -> Term:
    wanted = tuple(getattr(kind, "value", None) for kind in (kinds if type(kinds) is tuple else [kinds]))
    samples: dict[str, Any] = {"tuple": (), "list": [], "set": set(), "frozenset": frozenset(), "dict": {}}
    options = []
    for condition, plain in v.cases(value):
        if isinstance(plain, Term | str | v.Text):
            sample: Any = "" if not isinstance(plain, Term) else True if plain.is_bool else 0
        elif (sample := samples.get(kind_of(plain))) is None:
            raise v.refusal("the type of", plain)
        if not all(any(kind is known for known in (int, str, tuple, list, set, frozenset, dict)) for kind in wanted):
            raise Unsupported("`isinstance` with this class")
        options += [condition] * isinstance(sample, wanted)  # type: ignore[arg-type]
    return t.either(*options)


def _disjoint(r: Reader, first: Any, second: Any, /) -> Term:
    a, b = (r.frozen(r.made(r.converted("frozenset", side))) for side in (first, second))
    return t.negated(v.some(part.where(v.contains(b, part.value)) for part in a.opened()))


def _subset_where(r: Reader, conditions: Any, /) -> Any:
    pairs = r.items(r.call(r.method(conditions, "items")))
    return bag("frozenset", (part.where(r.truth(part.value[1])).holding(part.value[0]) for part in pairs.parts), True)


def _get_attribute(r: Reader, owner: Any, name: Any, /) -> Any:
    if type(name) is not str or name.startswith("__"):
        raise Unsupported("`getattr` of this name")
    return r.attribute(owner, name)


def _limit(r: Reader, count: Any, things: Any) -> None:
    """Like memory, it ends a construction and changes no result. It is outside the claim."""


FUNCTIONS: dict[Any, Callable[..., Any]] = {
    **{kind: _collection(kind.__name__) for kind in (tuple, list, set, frozenset, dict)},
    **dict.fromkeys((any, helpers.any_of), lambda r, items, /: _any(r, items)),
    **dict.fromkeys((all, helpers.all_of), lambda r, items, /: t.negated(_any(r, items, wanted=False))),
    sum: _sum,
    abs: lambda r, x, /: t.maximum(v.as_number(x), t.minus(ZERO, v.as_number(x))),
    int: lambda r, x, /: v.as_number(x),
    bool: lambda r, x, /: r.truth(x),
    len: _len,
    min: _extreme(falling=False),
    max: _extreme(falling=True),
    next: _next,
    iter: lambda r, items, /: r.lazily(lambda: r.items(items)),
    range: _range,
    enumerate: _enumerate,
    zip: _zip,
    map: _map,
    filter: _filter,
    sorted: _sorted,
    reversed: lambda r, items, /: r.lazily(lambda: _backwards(r.sequence(items))),
    getattr: _get_attribute,
    isinstance: _is_instance,
    divmod: lambda r, a, b, /: (r.combined(ast.FloorDiv(), a, b), r.combined(ast.Mod(), a, b)),
    dict.fromkeys: _from_keys,
    collections.defaultdict: _default_dict,
    itertools.product: _product,
    itertools.pairwise: _pairwise,
    itertools.combinations: _selections(_before),
    itertools.combinations_with_replacement: _selections(lambda a, b: t.negated(_before(b, a))),
    itertools.permutations: _selections(lambda a, b: t.either(_before(a, b), _before(b, a)), all_=True),
    itertools.repeat: lambda r, x, n, /: r.lazily(lambda: r.mapped("tuple", _range(r, n), lambda _: x)),
    itertools.compress: lambda r, items, flags, /: r.lazily(lambda: _compressed(r, items, flags)),
    itertools.chain: lambda r, *parts: r.lazily(lambda: v.chained("tuple", list(map(r.items, parts)))),
    itertools.chain.from_iterable: lambda r, parts, /: r.lazily(lambda: r.expanded("tuple", r.items(parts), r.items)),
    operator.mul: lambda r, a, b, /: r.combined(ast.Mult(), a, b),
    operator.add: lambda r, a, b, /: r.combined(ast.Add(), a, b),
    operator.neg: lambda r, a, /: t.minus(ZERO, v.as_number(a)),
    helpers.member: lambda r, item, items, /: r.is_in(item, items),
    helpers.count: _count,
    helpers.negate: lambda r, x, /: t.negated(r.truth(x)),
    helpers.implies: lambda r, a, b, /: t.implies(r.truth(a), r.truth(b)),
    helpers.equal: lambda r, a, b, /: r.compared(ast.Eq(), a, b),
    helpers.if_then_else: lambda r, test, a, b, /: r.joined(r.truth(test), a, b),
    helpers.distinct: lambda r, items, /: t.negated(has_repeat(r.items(items).parts)),
    helpers.disjoint: _disjoint,
    helpers.lookup: lambda r, table, key, /: r.subscript(table, key),
    helpers.position: lambda r, item, items, /: _index(r, items, item),
    helpers.subset_where: _subset_where,
    require_buildable: _limit,
}


def method_of(r: Reader, whole: Any, name: str) -> Method:
    kind = kind_of(whole)

    def view(pick: Callable[[Any], Any]) -> Lazy:
        return r.lazily(lambda: bag("tuple", (p.holding(pick(p.value)) for p in r.entries(r.held(whole)).parts)), name)

    def get(key: Any, default: Any = None, /) -> Any:
        return r.joined(*r.lookup(r.held(whole), r.peeked(key)), default)

    def as_set(other: Any) -> Bag:
        return r.frozen(r.made(r.converted("frozenset", other)))  # type: ignore[no-any-return]

    def combine(*others: Any) -> Any:
        return r.made(reduce(partial(r.set_operation, _SET_OPERATORS[name]()), map(as_set, others), r.members(whole)))

    def grow(addition: Any, /) -> None:
        r.grow(r.changeable(whole), lambda: r.converted(kind, addition))

    def remove(item: Any, /) -> None:
        r.require(r.is_in(item, whole), "what is removed is in the set")
        r.shrink(r.changeable(whole), as_set((item,)))

    def count(item: Any, /) -> Term:
        return r.total([part.holding(v.equal(part.value, r.peeked(item))) for part in r.items(whole).opened()])

    methods: dict[str, Callable[..., Any]] = {}
    if kind in ("list", "set", "frozenset", "dict") and getattr(whole, "uses", None) is None:
        methods["copy"] = lambda: r.made(r.held(whole))
    if kind in ("list", "tuple", "range"):
        methods |= {"index": lambda item, /: _index(r, whole, item), "count": count}
    if kind in SETS:
        methods |= dict.fromkeys(_SET_OPERATORS, combine)
        methods["isdisjoint"] = lambda other, /: _disjoint(r, whole, other)
        methods["issubset"] = lambda other, /: v.is_subset(r.members(whole), as_set(other))
        methods["issuperset"] = lambda other, /: v.is_subset(as_set(other), r.members(whole))
    if kind == "list":
        methods |= {"append": lambda item, /: grow((item,)), "extend": grow}
    if kind == "set":
        methods["remove"] = remove
        methods |= {"add": lambda item, /: grow((item,)), "update": grow}
        methods["discard"] = lambda item, /: r.shrink(r.changeable(whole), as_set((item,)))
        methods["difference_update"] = lambda other, /: r.shrink(r.changeable(whole), as_set(other))
    if kind == "dict":
        methods |= {"get": get, "update": grow, "items": lambda: view(lambda pair: pair)}
        methods |= {"keys": lambda: view(lambda pair: pair[0]), "values": lambda: view(lambda pair: pair[1])}
    if kind == "keys":
        methods["isdisjoint"] = lambda other, /: _disjoint(r, whole, other)
    if name not in methods:
        raise v.refusal(
            f"`.{name}` of", whole, rewrite=_METHOD_REWRITES.get(name, "build a new one by a comprehension")
        )
    return Method(methods[name])
