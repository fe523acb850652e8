"""What Python does with collections: iterating, numbering, indexing, dropping repeats, and adding to them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations, combinations_with_replacement
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.context import Cell, Context, Lazy
from certify.proving.kernel.symbols import named
from certify.proving.kernel.terms import FALSE, ONE, TRUE, ZERO, Growth, Symbol, Term
from certify.proving.kernel.values import SETS, Bag, Choice, Label, Part, Text, Unsupported, bag


def _pairs(parts: Sequence[Part]) -> list[tuple[Part, Part, Term]]:
    """Every two parts, and each with itself, with the condition that they give two different entries."""
    found = []
    for i, j in combinations_with_replacement(range(len(parts)), 2):
        a, b = parts[i].opened(), parts[j].opened()
        found.append((a, b, TRUE if i != j else t.negated(t.both(*map(t.same, a.variables, b.variables)))))
    return found


def has_repeat(parts: Sequence[Part]) -> Term:
    pairs = [(a, b, apart) for a, b, apart in _pairs(parts) if apart is not FALSE]
    return v.some(a.around(b).where(t.both(v.equal(a.value, b.value), apart)) for a, b, apart in pairs)


def _are_in_turn(parts: Sequence[Part]) -> bool:
    return all(t.precedes(a.order, b.opened().order) is TRUE for a, b in combinations(parts, 2))


def keys_of(table: Bag) -> list[Part]:
    return [part.holding(part.value[0]) for part in table.parts]


def _with_leaves(value: Any, change: Callable[[Term], Term]) -> Any:
    if type(value) is tuple:
        return tuple(_with_leaves(item, change) for item in value)
    if isinstance(value, Label):
        return Label(value.field, change(value.place))
    if isinstance(value, Text):
        return Text(value.pieces, tuple(map(change, value.numbers)))
    if isinstance(value, Bag) or (isinstance(value, Term) and value.is_bool):
        raise Unsupported("dropping repeats among bools or nested collections", "use integers and flat tuples")
    return change(value) if isinstance(value, Term) else value


def _image(part: Part) -> Part:
    """The values of a part, each once, in no order."""
    leaves: dict[Term, Term] = {}

    def own(leaf: Term) -> Term:
        is_fixed = leaf.free.isdisjoint(part.variables)
        return leaf if is_fixed else leaves.setdefault(leaf, t.variable(t.growth_of(leaf)))

    if isinstance(part.value, Bag):
        other = part.opened()
        earlier = other.where(t.both(v.equal(other.value, part.value), t.precedes(other.variables, part.variables)))
        return part.where(t.negated(v.some([earlier])))
    value = _with_leaves(part.value, own)
    guard = t.exists(part.variables, t.both(part.guard, *(t.same(x, leaf) for leaf, x in leaves.items())))
    guard = t.both(*(named(x) if x.op == "exists" else x for x in t.conjuncts(guard)))
    return Part(tuple(leaves.values()), guard, value, (), part.size)


class Containers(Context):
    def read(self, cell: Cell, use: str = "listed") -> Bag:
        self.note_read(cell)
        self._settle(cell)
        cell.owns_entries, cell.default = False, cell.default if cell.uses is not None else None
        if cell.uses is not None:
            cell.uses.add(use)
            if len(cell.uses) > 1:
                raise Unsupported("a defaultdict that is both looked into and listed", "use a dict with all its keys")
        return cell.content

    def held(self, value: Any) -> Bag:
        """The collection as it is stored, where only membership matters."""
        match value:
            case Cell():
                return self.read(value)
            case Lazy():
                return self.consumed(value)
            case tuple():
                return v.listed("tuple", map(self.frozen, value))
            case Bag():
                return value
            case Choice():
                sides = [self.held(value.then), self.held(value.otherwise)]
                for kinds in (SETS, ("list", "tuple")):
                    if {side.kind for side in sides} == set(kinds):
                        sides = [replace(side, kind=kinds[0]) for side in sides]
                if sides[0].kind == sides[1].kind:
                    return v.merged(value.condition, *sides)  # type: ignore[no-any-return]
        raise v.refusal("the use as a collection of", value)

    def members(self, value: Any) -> Bag:
        """What iteration gives, in any order and perhaps more than once."""
        whole = self.held(value)
        self.charge(v.size_of(whole))
        return bag("set", keys_of(whole)) if whole.kind == "dict" else whole

    def items(self, value: Any) -> Bag:
        """What iteration gives."""
        whole = self.held(value)
        self.charge(t.largest(part.size for part in whole.parts))
        if whole.kind == "dict":
            return bag("tuple", keys_of(self.entries(whole)), True)
        if whole.kind in SETS:
            return self._in_some_order(self.without_repeats(whole), whole)
        return whole

    def entries(self, table: Bag) -> Bag:
        """The (key, value) pairs of a dict."""
        keys = bag("tuple", keys_of(table))
        if table.is_distinct or self.knows(t.negated(has_repeat(keys.parts))):
            return replace(table, kind="tuple", is_distinct=True)
        pairs = self.mapped("tuple", self.without_repeats(keys), lambda key: (key, self.lookup(table, key)[1]))
        return replace(pairs, is_distinct=True)

    def without_repeats(self, whole: Bag) -> Bag:
        if whole.is_distinct or has_repeat(whole.parts) is FALSE:
            return replace(whole, is_distinct=True)
        plain = bag("", (p.where(c).holding(value) for p in whole.opened() for c, value in v.cases(p.value))).opened()
        kept, is_ordered = list[Part](), _are_in_turn(plain)
        for i, part in enumerate(plain):
            if not isinstance(part.value, Bag):
                _with_leaves(part.value, lambda leaf: leaf)  # True equals 1, so it would matter which one stays
            if has_repeat([part]) is not FALSE:
                part, is_ordered = _image(part), False
            kept.append(part.where(t.negated(v.contains(bag("", plain[:i]), part.value))))
        found = bag(whole.kind, kept, True)
        return found if is_ordered else self._in_some_order(found, whole)

    def _in_some_order(self, distinct: Bag, origin: Bag) -> Bag:
        """Nothing is assumed of the order, so a proof holds for every one."""
        parts = []
        for i, part in enumerate(distinct.opened()):
            arguments = t.in_order({*self.here().variables, *part.guard.free, *part.variables})
            rank = Symbol("rank", meaning=(arguments, origin, part.value))
            parts.append(replace(part, order=(rank(*arguments), t.number(i), *part.variables)))
        return bag("tuple" if origin.kind in SETS else origin.kind, parts, True)

    def total(self, parts: Sequence[Part]) -> Term:
        weights = (self.symbols.total(p.variables, p.guard, v.as_number(p.value), p.size) for p in parts)
        return t.add(*weights)

    def length(self, value: Any) -> Term:
        steps, whole = self.steps, self.held(value)
        whole = self.without_repeats(whole) if whole.kind in SETS else self.items(whole)
        if whole.span:
            found = t.maximum(t.minus(whole.span[1], whole.span[0]), ZERO)
        else:
            found = self.total([part.holding(ONE) for part in whole.parts])
            used = (term.free.difference(part.variables) for part in whole.parts for term in (part.guard, *part.order))
            if not any(used) and whole.kind not in SETS and any(part.variables for part in whole.parts):
                self.lengths.setdefault(found, whole)
        self.steps = steps  # a length is stored
        return found

    def numbered(self, whole: Bag) -> list[tuple[Part, Term]]:
        """The parts of a sequence, each with the position of its entry."""
        parts = whole.opened()
        if whole.span:
            return [(part, t.minus(part.value, whole.span[0])) for part in parts]
        lengths = [self.total([part.holding(ONE)]) for part in parts]
        if _are_in_turn(parts):
            return [(p, t.add(*lengths[:i], self._place(p, lengths[i]))) for i, p in enumerate(parts)]
        if not any(part.variables for part in parts):
            earlier = [[q.where(t.precedes(q.order, p.order)).holding(ONE) for q in parts] for p in parts]
            return list(zip(parts, map(self.total, earlier), strict=True))
        # Entries of several parts alternate, so they are numbered as one set of padded, tagged tuples.
        size, width = t.largest(part.size for part in parts), max(len(part.variables) for part in parts)
        growth = t.largest(x.data for part in parts for x in part.variables)
        tag, *shared = variables = tuple(t.variable(growth) for _ in range(width + 1))
        guards, order = [], [ZERO] * max(len(part.order) for part in parts)
        for i, part in enumerate(parts):
            is_this, values = t.same(tag, t.number(i)), dict(zip(part.variables, shared, strict=False))
            padding = [t.same(x, ZERO) for x in shared[len(values) :]]
            guards.append(t.both(is_this, *padding, t.substituted(part.guard, values)))
            for j, term in enumerate(part.order):
                order[j] = t.ite(is_this, t.substituted(term, values), order[j])
        place = self.symbols.place(variables, t.either(*guards), order, t.add(*lengths), size)
        rows = [(t.number(i), *part.variables, *[ZERO] * width) for i, part in enumerate(parts)]
        places = [t.substituted(place, dict(zip(variables, row, strict=False))) for row in rows]
        return list(zip(parts, places, strict=True))

    def _place(self, part: Part, length: Term) -> Term:
        if not part.variables:
            return ZERO
        order = [term for term in part.order if not term.free.isdisjoint(part.variables)]
        if len(part.variables) == 1 and order[:1] == [*part.variables] and (span := t.interval(order[0], part.guard)):
            return t.minus(order[0], span[0])
        return self.symbols.place(part.variables, part.guard, order, length, part.size)

    def counting_up(self, start: Term, stop: Term) -> Bag:
        whole = self.lengths.get(t.minus(stop, start))
        if whole is None:
            return v.counting_up(start, stop)
        parts = tuple(part.holding(t.add(start, place)) for part, place in self.numbered(whole))
        return Bag("range", parts, True, (start, stop))

    def as_numbering(self, total: Term) -> Term:
        """`i * k + c` as the place of (i, c) in a grid, where it is that. Z3 does badly with the product."""
        constant, summands = t.linear(total)
        products = [x for x in summands if x.op == "*" and len(x.args) == 2]
        if len(products) != 1 or list(summands.values()) != [1, 1]:
            return total
        row, width = sorted(products[0].args, key=lambda factor: not factor.free)
        (column,) = (x for x in summands if x is not products[0])
        limits = [x for x in t.conjuncts(self.here().guard) if x.op == "<=" and x.free == {row}]
        span = t.interval(row, t.both(*limits)) if row.op == "variable" and not width.free else None
        if span is None or not self.knows(t.both(t.within(ZERO, row, span[1]), t.within(ZERO, column, width))):
            return total
        i, c = t.variable(row.data), t.variable(t.growth_of(width))
        guard = t.both(t.within(ZERO, i, span[1]), t.within(ZERO, c, width))
        grid = Part((i, c), guard, None, (i, c), i.data.times(c.data))
        length = t.times(t.maximum(span[1], ZERO), t.maximum(width, ZERO))
        self.lengths.setdefault(length, bag("tuple", [grid]))
        return t.add(t.substituted(self._place(grid, length), {i: row, c: column}), t.number(constant))

    def first(self, parts: Sequence[Part], *, backwards: bool = False) -> tuple[Term, Any]:
        """Whether there is an entry, and the first one. Without any, the second is arbitrary."""
        options: list[Any] = []
        for part in bag("", parts).parts:
            order = tuple(t.minus(ZERO, term) for term in part.order) if backwards else part.order
            chosen = self.symbols.first(part.variables, part.guard, order)
            options.append((v.some([part]), *v.substituted((order, part.value), chosen)))
        options = [option for option in options if option[0] is not FALSE]
        value = options[-1][2] if options else ZERO
        for i, (exists, order, own) in reversed(list(enumerate(options[:-1]))):
            beaten = t.either(*(t.both(other, t.precedes(place, order)) for other, place, _ in options[i + 1 :]))
            value = v.merged(t.both(exists, t.negated(beaten)), own, value)
        return t.either(*(option[0] for option in options)), value

    def lookup(self, table: Bag, key: Any) -> tuple[Term, Any]:
        v.require_hashable(key)
        writes = [part.where(v.equal(part.value[0], key)).holding(part.value[1]) for part in table.opened()]
        return self.first(writes, backwards=True)

    def at(self, sequence: Bag, index: Term) -> tuple[Term, Any]:
        """Whether a position from 0 up exists, and the entry there."""
        found = self.first([part.where(t.same(place, index)) for part, place in self.numbered(sequence)])
        return t.within(ZERO, index, self.length(sequence)), found[1]

    def zipped(self, sequences: Sequence[Bag]) -> Bag:
        parts, length = [], self.length(sequences[0])
        for part, place in self.numbered(sequences[0]):
            others = [self.at(other, place)[1] for other in sequences[1:]]
            ends = [t.below(place, end) for other in sequences[1:] if (end := self.length(other)) is not length]
            parts.append(part.where(t.both(*ends)).holding((part.value, *others)))
        return bag("tuple", parts)

    def sliced(self, sequence: Bag, start: Term | None, stop: Term | None) -> Bag:
        def limit(given: Term) -> Term:
            if given.op != "number" and self.knows(t.at_most(ZERO, given)):
                return given
            return t.ite(t.below(given, ZERO), t.add(given, self.length(sequence)), given)

        low, end = (None if given is None else limit(given) for given in (start, stop))
        parts = (
            part.where(TRUE if low is None else t.at_most(low, place)).where(
                TRUE if end is None else t.below(place, end)
            )
            for part, place in self.numbered(sequence)
        )
        return bag(sequence.kind, parts, sequence.is_distinct)

    # Changes.

    def changeable(self, value: Any) -> Cell:
        if not isinstance(value, Cell):
            raise Unsupported(f"a change to {v.described(value)} that the code did not just make", "change a copy")
        return value

    def grow(self, cell: Cell, addition: Callable[[], Bag]) -> None:
        with self.watching() as read:
            parts = addition().opened()
        if cell in read:
            raise Unsupported(f"adding to a {cell.kind} from itself", "build the addition first, as a list")
        if cell.kind != "list":
            for part in parts:
                v.require_hashable(part.value[0] if cell.kind == "dict" else part.value)
        if cell.uses is not None:
            raise Unsupported("an assignment into a defaultdict", "use a dict with all its keys")
        self._settle(cell)
        turns = self.note_write(cell, "grow")
        cell.content = bag(cell.kind, (*cell.content.parts, *map(turns.around, parts)))
        cell.owns_entries, cell.default = False, None
        self.charge(t.largest(part.size for part in parts))

    def shrink(self, cell: Cell, removed: Bag) -> None:
        turns = self.note_write(cell, "shrink")
        gone = bag("set", map(turns.around, removed.opened()))
        cell.content = bag("set", (p.where(t.negated(v.contains(gone, p.value))) for p in cell.content.opened()))

    def add_to_entry(self, cell: Cell, key: Any, addition: Term | Bag, default: Any = None) -> None:
        """`cell[key] += addition` in place, for a number, or the entries to add to a list or a set."""
        v.require_hashable(key)
        if isinstance(addition, Bag) and not cell.owns_entries:
            rewrite = "make it as `{key: [] for key in keys}`, and fill it before reading it"
            raise Unsupported("a change to an entry that may be shared", rewrite)
        if default is not None and not cell.content.parts:
            cell.default = cell.default if cell.default is not None else default
        if cell.default != default and (default is not None or cell.uses is None):
            raise Unsupported("`setdefault` mixed with other ways to fill a dict", "give it all its keys first")
        turns = self.note_write(cell, "add to entries")
        if cell.default is not None:
            cell.content = bag("dict", (*cell.content.parts, turns.holding((key, cell.default))))
        else:
            self.require(v.contains(bag("set", (p for p, _ in self._keyed(cell))), key), "the entry exists")
        cell.pending.append(turns.holding((key, addition)))
        for part in cell.content.parts:
            entry = part.value[1] if cell.kind == "dict" else part.value
            if not isinstance(entry, Term | Bag) or v.described(entry) != v.described(addition):
                raise v.refusal("this change to", entry)
        self.charge(v.size_of(addition))

    def _keyed(self, cell: Cell) -> list[tuple[Part, Any]]:
        """Parts that hold the keys or positions, each with the entry there."""
        if cell.kind == "dict":
            return [(part.holding(part.value[0]), part.value[1]) for part in cell.content.opened()]
        if cell.kind != "list":
            raise v.refusal("an index into", cell)
        return [(part.holding(place), part.value) for part, place in self.numbered(cell.content)]

    def _rewrite(self, cell: Cell, change: Callable[[Any, Any], Any]) -> None:
        changed = [(part, change(part.value, entry)) for part, entry in self._keyed(cell)]
        is_dict = cell.kind == "dict"
        parts = (part.holding((part.value, entry) if is_dict else entry) for part, entry in changed)
        cell.content = bag(cell.kind, parts, is_dict and cell.content.is_distinct)

    def _with_pending(self, key: Any, entry: Any, pending: Sequence[Part]) -> Any:
        own = [part.where(v.equal(part.value[0], key)).holding(part.value[1]) for part in map(Part.opened, pending)]
        if isinstance(entry, Term):
            return t.add(entry, self.total(own))
        added = bag(entry.kind, (part.around(inner) for part in own for inner in part.value.opened()))
        return v.chained(entry.kind, [entry, added])

    def _settle(self, cell: Cell) -> None:
        if pending := cell.pending:
            cell.pending = []
            self._rewrite(cell, lambda key, entry: self._with_pending(key, entry, pending))

    def set_entry(self, cell: Cell, index: Term, value: Any) -> None:
        """`cell[index] = value`, for a list."""
        self._settle(cell)
        self.require(t.within(ZERO, index, self.length(cell.content)), "the index is in range")
        turns = self.note_write(cell, object()).holding((index, value))
        cell.owns_entries = False

        def change(place: Term, old: Any) -> Any:
            found, new = self.lookup(bag("dict", [turns]), place)
            return v.merged(found, new, old)

        self._rewrite(cell, change)
        self.charge(Growth())
