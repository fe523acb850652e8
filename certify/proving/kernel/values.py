"""Python values for all instances at once.

An `int` or a `bool` is a term. Strings, None and tuples of a fixed length stand for themselves.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel.terms import FALSE, ONE, TRUE, ZERO, Growth, Term, Variables

SETS = ("set", "frozenset")


class Unsupported(Exception):
    """Code that the prover does not read. `where` holds its line, and those of its callers."""

    def __init__(self, what: str, rewrite: str = "") -> None:
        super().__init__(what + (f"; {rewrite}" if rewrite else ""))
        self.where: list[tuple[str, int]] = []


class LabelsMatter(Unsupported):
    """The result depends on what the labels are."""


@dataclass(frozen=True)
class Label:
    """The label at some place of a field. Nothing is known of it, except that it equals no other of that field."""

    field: str
    place: Term


@dataclass(frozen=True)
class Text:
    """An f-string of integers. Each piece between two of them is not empty, and no piece holds a digit."""

    pieces: tuple[str, ...]
    numbers: tuple[Term, ...]


@dataclass(frozen=True)
class Choice:
    condition: Term
    then: Any
    otherwise: Any


@dataclass(frozen=True)
class Part:
    """One entry for each of the finitely many tuples of `variables` that meet the `guard`."""

    variables: Variables
    guard: Term
    value: Any
    #: Entries come in the order of these tuples. No two in a bag are equal, and none begins with another.
    order: tuple[Term, ...] = ()
    size: Growth = field(default_factory=Growth)

    def opened(self, values: Mapping[Term, Term] | None = None) -> "Part":
        """The same entries over fresh variables, with `values` for outer ones."""
        fresh = t.renamed(self.variables)
        every = {**(values or {}), **fresh}
        guard, order = t.substituted(self.guard, every), substituted(self.order, every)
        return Part(tuple(fresh.values()), guard, substituted(self.value, every), order, self.size)

    def where(self, condition: Term) -> "Part":
        return replace(self, guard=t.both(self.guard, condition))

    def holding(self, value: Any) -> "Part":
        return replace(self, value=value)

    def after(self, *order: Term) -> "Part":
        return replace(self, order=order + self.order)

    def around(self, inner: "Part") -> "Part":
        """A loop over `inner` within a loop over this."""
        variables, guard = self.variables + inner.variables, t.both(self.guard, inner.guard)
        return Part(variables, guard, inner.value, self.order + inner.order, self.size.times(inner.size))


@dataclass(frozen=True)
class Bag:
    """A tuple, list, range, set, frozenset or dict. A set may list a member twice; a dict lists its writes."""

    kind: str
    parts: tuple[Part, ...]
    #: Whether it is known that no member, or no key, is listed twice.
    is_distinct: bool = False
    #: The start and stop of a range with step 1.
    span: tuple[Term, ...] = ()

    def opened(self) -> list[Part]:
        return [part.opened() for part in self.parts]


def bag(kind: str, parts: Iterable[Part], is_distinct: bool = False) -> Bag:
    return Bag(kind, tuple(part for part in parts if part.guard is not FALSE), is_distinct)


def listed(kind: str, items: Iterable[Any]) -> Bag:
    return bag(kind, (Part((), TRUE, item, (t.number(i),)) for i, item in enumerate(items)))


def chained(kind: str, bags: Iterable[Bag]) -> Bag:
    return bag(kind, (part.after(t.number(i)) for i, one in enumerate(bags) for part in one.parts))


def counting_up(start: Term, stop: Term) -> Bag:
    x = t.variable(t.largest(map(t.growth_of, (start, stop))))
    if start.op == stop.op == "number" and stop.data - start.data <= 8:
        return replace(listed("range", map(t.number, range(start.data, stop.data))), is_distinct=True)
    return Bag("range", (Part((x,), t.within(start, x, stop), x, (x,), x.data),), True, (start, stop))


def fixed(value: Any) -> list[Any] | None:
    """The entries of a sequence, if it is the same places in the same order on every instance."""
    if type(value) is tuple:
        return list(value)
    if not isinstance(value, Bag) or value.kind in (*SETS, "dict"):
        return None
    if any(p.variables or p.guard is not TRUE or any(x.op != "number" for x in p.order) for p in value.parts):
        return None
    return [part.value for part in sorted(value.parts, key=lambda part: [x.data for x in part.order])]


def substituted(value: Any, values: Mapping[Term, Term]) -> Any:
    match value:
        case _ if not values:
            return value
        case Term():
            return t.substituted(value, values)
        case tuple():
            return tuple(substituted(item, values) for item in value)
        case Label():
            return Label(value.field, t.substituted(value.place, values))
        case Text():
            return Text(value.pieces, substituted(value.numbers, values))
        case Choice():
            return merged(*substituted((value.condition, value.then, value.otherwise), values))
        case Bag():
            parts = bag(value.kind, (part.opened(values) for part in value.parts)).parts
            return Bag(value.kind, parts, value.is_distinct, substituted(value.span, values))
        case str() | None:
            return value
    raise Unsupported(f"{described(value)} inside a collection")


def described(value: Any) -> str:
    if isinstance(value, Term):
        return "a bool" if value.is_bool else "an integer"
    names = {Label: "a label", Text: "a string", str: "a string", Choice: "a value whose type varies"}
    kind = getattr(value, "kind", None)
    noun = kind if isinstance(kind, str) else type(value).__name__.lower()
    return names.get(type(value)) or f"{'an' if noun[:1] in 'aeiou' else 'a'} {noun}"


def refusal(what: str, *values: Any, rewrite: str = "") -> Unsupported:
    error = LabelsMatter if any(isinstance(value, Label) for value in values) else Unsupported
    return error(f"{what} {' and '.join(map(described, values))}", rewrite)


def merged(condition: Term, a: Any, b: Any) -> Any:
    """`a if condition else b`."""
    if condition is TRUE or condition is FALSE or a is b:
        return b if condition is FALSE else a
    match a, b:
        case Term(), Term() if a.is_bool == b.is_bool:
            return t.ite(condition, a, b)
        case Label(), Label() if a.field == b.field:
            return Label(a.field, t.ite(condition, a.place, b.place))
        case tuple(), tuple() if len(a) == len(b) and all(x == y for x, y in zip(a, b, strict=True) if type(x) is str):
            return tuple(merged(condition, x, y) for x, y in zip(a, b, strict=True))
        case str(), str() if a == b:
            return a
        case Bag(), Bag() if a.kind == b.kind:
            sides = [(a, condition), (b, t.negated(condition))]
            return chained(a.kind, (bag(a.kind, (part.where(c) for part in side.opened())) for side, c in sides))
    return Choice(condition, a, b)


def cases(value: Any) -> Iterator[tuple[Term, Any]]:
    """The value without choices in it, under each of some conditions that exclude each other."""
    if isinstance(value, Choice):
        for condition, side in ((value.condition, value.then), (t.negated(value.condition), value.otherwise)):
            yield from ((t.both(condition, inner), plain) for inner, plain in cases(side))
    elif type(value) is tuple and value:
        for first, head in cases(value[0]):
            yield from ((t.both(first, second), (head, *tail)) for second, tail in cases(value[1:]))
    else:
        yield TRUE, value


def as_number(value: Any) -> Term:
    if isinstance(value, Choice):
        return t.ite(value.condition, as_number(value.then), as_number(value.otherwise))
    if not isinstance(value, Term):
        raise refusal("the use as a number of", value)
    return t.ite(value, ONE, ZERO) if value.is_bool else value


def some(parts: Iterable[Part]) -> Term:
    return t.either(*(t.exists(part.variables, part.guard) for part in parts))


def require_hashable(value: Any) -> None:
    for _, plain in cases(value):
        if type(plain) is tuple:
            for item in plain:
                require_hashable(item)
        elif isinstance(plain, Bag) and plain.kind in ("tuple", "frozenset"):
            for part in plain.parts:
                require_hashable(part.value)
        elif not isinstance(plain, Term | Label | Text | str | None):
            raise refusal("a label, key or member of a set that is", plain, rewrite="use a tuple or a frozenset")


def contains(collection: Bag, item: Any) -> Term:
    if collection.span and isinstance(item, Term):
        return t.within(collection.span[0], as_number(item), collection.span[1])
    keyed = collection.kind == "dict"
    return some(part.where(equal(part.value[0] if keyed else part.value, item)) for part in collection.opened())


def is_subset(a: Bag, b: Bag) -> Term:
    return t.negated(some(part.where(t.negated(contains(b, part.value))) for part in a.opened()))


def _all_equal(first: Sequence[Any], second: Sequence[Any]) -> Term:
    if len(first) != len(second):
        return FALSE
    found, problem = [], None
    for a, b in zip(first, second, strict=True):
        try:
            found.append(equal(a, b))
        except Unsupported as error:
            problem = error
    if problem and FALSE not in found:  # one part that differs, such as a tag, settles it
        raise problem
    return t.both(*found)


def _family(value: Any) -> str:
    if isinstance(value, Bag):
        return "set" if value.kind in SETS else value.kind
    families = {Term: "number", tuple: "tuple", str: "text", Text: "text", type(None): "none"}
    if type(value) not in families:
        raise refusal("a comparison with", value)
    return families[type(value)]


def equal(a: Any, b: Any) -> Term:
    """`a == b`."""
    if isinstance(a, Choice) or isinstance(b, Choice):
        choice, other = (a, b) if isinstance(a, Choice) else (b, a)
        return t.ite(choice.condition, equal(choice.then, other), equal(choice.otherwise, other))
    if isinstance(a, Label) or isinstance(b, Label):
        if type(a) is type(b) and a.field == b.field:
            return t.same(a.place, b.place)
        raise refusal(
            "a comparison, which may or may not hold, between", a, b, rewrite="tag labels, as in `('old', v)`"
        )
    family = _family(a)
    if family != _family(b):
        return FALSE
    if family == "number":
        return t.same(a, b) if a.is_bool == b.is_bool else t.same(as_number(a), as_number(b))
    if family == "set":
        return t.both(is_subset(a, b), is_subset(b, a))
    if a is None or (type(a) is str and type(b) is str):
        return TRUE if a == b else FALSE
    if family == "text":
        if type(a) is type(b) and a.pieces == b.pieces:
            return _all_equal(a.numbers, b.numbers)
        if _outline(a) != _outline(b):
            return FALSE
    elif (first := fixed(a)) is not None and (second := fixed(b)) is not None:
        return _all_equal(first, second)
    raise refusal("a comparison of varying length between", a, b, rewrite="compare their entries with `all`")


def _outline(text: Text | str) -> str:
    """What is left of a string without the characters of integers."""
    return "".join(c for c in (text if isinstance(text, str) else "".join(text.pieces)) if c not in "-0123456789")


def sort_key(value: Any) -> tuple[Term, ...]:
    """Terms that compare as an integer, or a flat tuple of integers, does."""
    return tuple(map(as_number, value if type(value) is tuple else [value]))


def size_of(value: Any) -> Growth:
    """A bound on how many values it holds, at any depth."""
    if isinstance(value, Bag):
        return t.largest(part.size.times(size_of(part.value)) for part in value.parts)
    inner = (value.then, value.otherwise) if isinstance(value, Choice) else value if type(value) is tuple else ()
    return t.largest(map(size_of, inner))
