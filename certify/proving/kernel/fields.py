"""Declared fields as logic: an arbitrary value of each kind, and what a constructor checks and stores."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from certify.core.fields.classes import Classes
from certify.core.fields.clauses import Clause
from certify.core.fields.graphs import Pairs, WeightedPairs, Weights
from certify.core.fields.kind import Kind
from certify.core.fields.labels import Count, Labels, Member, OnePair
from certify.core.fields.lists import Index, ListOf, Record
from certify.core.fields.matrices import Matrix
from certify.core.fields.numbers import Flag, Whole
from certify.core.fields.rationals import Rational
from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.containers import has_repeat
from certify.proving.kernel.operators import Operators, kind_of
from certify.proving.kernel.terms import FALSE, TRUE, ZERO, Growth, Symbol, Term
from certify.proving.kernel.values import Bag, Label, Part, Unsupported, bag

#: Finds a part of a real instance, given that instance and the values of the enclosing loops' variables.
Finder = Callable[..., Any]
_SIZE, _NUMBER = Growth(1), Growth(1, True)


def _in_limits(x: Term, least: int | None, most: int | None) -> Term:
    low = TRUE if least is None else t.at_most(t.number(least), x)
    return t.both(low, TRUE if most is None else t.at_most(x, t.number(most)))


def _labels(value: Any) -> Bag:
    if isinstance(value, Term):
        return v.counting_up(ZERO, value)
    return value if isinstance(value, Bag) else v.listed("tuple", value)


def _is_literal(x: Term, variables: Term) -> Term:
    return t.both(t.negated(t.same(x, ZERO)), t.at_most(x, variables), t.at_most(t.minus(ZERO, variables), x))


def _refuse_unread_parts(kinds: Mapping[str, Kind]) -> None:
    """Up front, since a weight or an entry would otherwise be taken for an integer."""
    for name, kind in kinds.items():
        for part in kind.walk():
            if isinstance(part, Rational | Classes | OnePair):
                what = "a choice of pairs" if isinstance(part, OnePair) else part.called
                raise Unsupported(f"the field `{name}`, which holds {what}")


def _whole(kind: Kind | None) -> Whole:
    assert isinstance(kind, Whole)
    return kind


class Arbitrary:
    """The fields of an arbitrary instance. What is known of them joins the reader's hypotheses.

    That a graph is planar, a tree or the like is not assumed, so a proof covers more graphs than it needs to.
    """

    def __init__(self, reader: Operators, kinds: Mapping[str, Kind], numbered: bool) -> None:
        _refuse_unread_parts(kinds)
        self._reader, self._kinds, self._numbered = reader, kinds, numbered
        self.fields: dict[str, Any] = {}
        for name, kind in kinds.items():
            self.fields[name] = self._value(kind, name, lambda x, name=name: getattr(x, name))

    def _given(self, find: Finder, *arguments: Term, growth: Growth = _SIZE, is_bool: bool = False) -> Term:
        return Symbol("given", is_bool, growth, meaning=find)(*self._reader.here().variables, *arguments)

    def _assume(self, fact: Term) -> None:
        here = self._reader.here()
        self._reader.hypotheses.append(t.law(here.variables, t.implies(here.guard, fact)))

    def _number(self, find: Finder, least: int | None, most: int | None, growth: Growth, *arguments: Term) -> Term:
        """The limits hold for all arguments, since outside the instance its values are free to choose."""
        x = self._given(find, *arguments, growth=growth if None in (least, most) else Growth())
        x.data.facts = [t.law(x.args, _in_limits(x, least, most))]
        x.data.least = least
        return x

    def _end(self, of: str) -> Term:
        return self._reader.length(_labels(self.fields[of]))

    def _label(self, of: str, place: Term) -> Any:
        return Label(of, place) if type(self._kinds[of]) is Labels and not self._numbered else place

    def _real(self, instance: Any, of: str) -> Any:
        labels = getattr(instance, of)
        return range(labels) if type(labels) is int else labels

    def _value(self, kind: Kind, name: str, find: Finder) -> Any:
        match kind:
            case Whole():
                return self._number(find, kind.least, kind.most, _NUMBER)
            case Flag():
                return self._given(find, is_bool=True)
            case Count():
                return self._number(find, 0, None, _SIZE)
            case Labels():
                places = v.counting_up(ZERO, self._number(lambda *at: len(find(*at)), 0, None, _SIZE)).parts
                return bag("tuple", (part.holding(self._label(name, part.value)) for part in places), True)
            case Member(of) | Index(of):
                is_label = isinstance(kind, Member)
                place = self._given((lambda *at: self._real(at[0], of).index(find(*at))) if is_label else find)
                self._assume(t.within(ZERO, place, self._end(of)))
                return self._label(of, place) if is_label else place
            case Record(_, parts):
                finders = [lambda *at, i=i: find(*at)[i] for i in range(len(parts))]
                return tuple(self._value(part, name, own) for part, own in zip(parts, finders, strict=True))
            case Clause(of, shortest, longest):
                length = self._number(lambda *at: len(find(*at)), shortest, longest, _SIZE)
                return self._sequence(length, find, lambda own: self._literal(own, self.fields[of]))
            case ListOf():
                return self._list(kind, name, find)
            case Matrix():
                return self._matrix(kind, find)
            case Pairs() | WeightedPairs(repeats="refuse"):
                return self._edges(kind, find)
            case WeightedPairs(of, repeats):
                assert kind.weight is not None
                record = Record(("u", "v", "weight"), (Member(of), Member(of), kind.weight))
                edges = self._list(ListOf(record, None, repeats), name, find)
                if not kind.loops:
                    self._assume(t.negated(v.some(p.where(v.equal(*p.value[:2])) for p in edges.parts)))
                return edges
            case Weights(of, entry) if not self._reader.frames:
                (part,) = _labels(self.fields[of]).opened()

                def weight(instance: Any, *places: int) -> Any:
                    ends = [self._real(instance, getattr(self._kinds[of], "of", of))[i] for i in places]
                    return find(instance)[ends[0] if len(ends) == 1 else tuple(ends)]

                number = self._number(weight, _whole(entry).least, _whole(entry).most, _NUMBER, *part.variables)
                return bag("dict", [part.holding((part.value, number))], True)
        raise Unsupported(f"the field `{name}`, which holds {kind.called}", "declare it with labels, pairs or lists")

    def _literal(self, find: Finder, variables: Term) -> Term:
        literal = self._given(find)
        self._assume(_is_literal(literal, variables))
        return literal

    def _sequence(self, length: Term, find: Finder, entry: Callable[[Finder], Any]) -> Bag:
        i = t.variable(_SIZE)
        part = Part((i,), t.within(ZERO, i, length), None, (i,), t.growth_of(length))
        with self._reader.inside(part):
            return bag("tuple", [part.holding(entry(lambda *at: find(*at[:-1])[at[-1]]))])

    def _list(self, kind: ListOf, name: str, find: Finder) -> Any:
        columns: Any = kind.entry.parts if isinstance(kind.entry, Record) else (kind.entry,)
        if kind.repeats != "keep" and kind.length is None and all(isinstance(c, Member | Index) for c in columns):
            return self._relation(columns, isinstance(kind.entry, Record), find)
        if kind.length is None:
            length = self._number(lambda *at: len(find(*at)), 0, None, _SIZE)
        else:
            length = self._end(kind.length) if isinstance(kind.length, str) else t.number(kind.length)
        if length.op == "number" and length.data <= 4:
            whole = v.listed("tuple", self._value(Record((), (kind.entry,) * length.data), name, find))
        else:
            whole = self._sequence(length, find, lambda own: self._value(kind.entry, name, own))
        if kind.repeats != "keep":
            self._assume(t.negated(has_repeat(whole.parts)))
        return self._reader.made(replace(whole, is_distinct=kind.repeats != "keep"))

    def _matrix(self, kind: Matrix, find: Finder) -> Bag:
        def length(given: int | str) -> Term:
            return self._end(given) if isinstance(given, str) else t.number(given)

        def entry(own: Finder) -> Term:
            x = self._number(own, _whole(kind.entry).least, _whole(kind.entry).most, _NUMBER)
            *outer, i, j = x.args
            if kind.symmetric:
                self._assume(t.same(x, x.data(*outer, j, i)))
            return t.ite(t.same(i, j), ZERO, x) if kind.zero_diagonal else x

        rows = self._number(lambda *at: len(find(*at)), 0, None, _SIZE) if kind.rows is None else length(kind.rows)
        columns = rows if kind.columns is None else length(kind.columns)
        return self._sequence(rows, find, lambda row: self._sequence(columns, row, entry))

    def _relation(self, columns: Any, is_record: bool, find: Finder) -> Bag:
        """Distinct tuples of labels, in an order of which nothing is assumed."""
        places, width = tuple(t.variable(_SIZE) for _ in columns), len(columns)

        def real(*at: Any) -> Any:
            pairs = zip(columns, at[-width:], strict=True)
            row = tuple(self._real(at[0], c.of)[i] if isinstance(c, Member) else i for c, i in pairs)
            return row if is_record else row[0]

        holds = self._given(lambda *at: real(*at) in find(*at[:-width]), *places, is_bool=True)
        rank = self._given(lambda *at: find(*at[:-width]).index(real(*at)), *places)
        pairs = list(zip(columns, places, strict=True))
        guard = t.both(*(t.within(ZERO, i, self._end(c.of)) for c, i in pairs), holds)
        row = tuple(self._label(c.of, i) if isinstance(c, Member) else i for c, i in pairs)
        return bag("tuple", [Part(places, guard, row if is_record else row[0], (rank, *places), _SIZE)], True)

    def _edges(self, kind: Pairs | WeightedPairs, find: Finder) -> Bag:
        i, j, end = t.variable(_SIZE), t.variable(_SIZE), self._end(kind.of)

        def real(*at: Any) -> list[Any]:
            labels = self._real(at[0], kind.of)
            return [edge for edge in find(*at[:-2]) if edge[:2] == (labels[at[-2]], labels[at[-1]])]

        guard = t.both(t.within(ZERO, i, end), t.within(ZERO, j, end), TRUE if kind.directed else t.at_most(i, j))
        if not kind.loops:
            guard = t.both(guard, t.negated(t.same(i, j)))
        edge: tuple[Any, ...] = (self._label(kind.of, i), self._label(kind.of, j))
        guard = t.both(guard, self._given(lambda *at: bool(real(*at)), i, j, is_bool=True))
        if kind.weight is not None:
            weight = _whole(kind.weight)
            edge += (self._number(lambda *at: real(*at)[0][2], weight.least, weight.most, _NUMBER, i, j),)
        return bag("tuple", [Part((i, j), guard, edge, (i, j), _SIZE)], True)


class Stored:
    """The fields as a constructor stores them. That it raises nothing joins the reader's obligations."""

    def __init__(self, reader: Operators, kinds: Mapping[str, Kind], given: Mapping[str, Any]) -> None:
        _refuse_unread_parts(kinds)
        self._reader = reader
        self.fields: dict[str, Any] = {}
        for name, kind in kinds.items():
            self._name = name
            self.fields[name] = self._value(kind, given[name])

    def _require(self, condition: Term, claim: str) -> None:
        self._reader.require(condition, f"the field `{self._name}` {claim}")

    def _integer(self, value: Any) -> Term:
        for condition, plain in v.cases(value):
            if isinstance(plain, Label):
                raise v.refusal("the use as a number of", plain)
            if not isinstance(plain, Term) or plain.is_bool:
                self._require(t.negated(condition), "holds an integer, which is no bool")
        return v.as_number(value)

    def _sequence(self, value: Any) -> Bag:
        if kind_of(value) in ("", "dict"):
            raise v.refusal(f"the use as a sequence, in the field `{self._name}`, of", value)
        return self._reader.converted("tuple", value)

    def _end(self, of: str) -> Term:
        return self._reader.length(_labels(self.fields[of]))

    def _distinct(self, whole: Bag) -> Bag:
        for part in whole.parts:
            v.require_hashable(part.value)
        self._require(t.negated(has_repeat(whole.parts)), "holds nothing twice")
        return replace(whole, is_distinct=True)

    def _value(self, kind: Kind, value: Any) -> Any:
        r = self._reader
        match kind:
            case Whole() | Count():
                least, most = (kind.least, kind.most) if isinstance(kind, Whole) else (0, None)
                self._require(_in_limits(x := self._integer(value), least, most), "is within its declared limits")
                r.charge(t.growth_of(x) if isinstance(kind, Count) else Growth())  # a count is a size to the next step
                return x
            case Flag() if isinstance(value, Term) and value.is_bool:
                return value
            case Labels() if isinstance(value, Term):
                return r.made(r.converted("tuple", r.counting_up(ZERO, self._value(Count(), value))))
            case Labels():
                return r.made(self._distinct(self._sequence(value)))
            case Member(of):
                v.require_hashable(value := r.peeked(value))
                self._require(v.contains(_labels(self.fields[of]), value), f"names only {of}")
                return value
            case Index(of):
                self._require(t.within(ZERO, x := self._integer(value), self._end(of)), f"holds indices of {of}")
                return x
            case Record(names, _) if names and kind_of(value) in v.SETS:  # an edge, which has no names, may be one
                raise v.refusal(f"a record of the field `{self._name}` that is", value, rewrite="use a tuple")
            case Record(_, parts):
                return tuple(map(self._value, parts, r.unpacked(self._sequence(value), len(parts))))
            case Clause(of, shortest, longest):
                clause = r.mapped("tuple", self._sequence(value), self._integer)
                stray = v.some(part.where(t.negated(_is_literal(part.value, self.fields[of]))) for part in clause.parts)
                self._require(t.negated(stray), f"holds only literals of the {of}")
                self._require(_in_limits(r.length(clause), shortest, longest), "has clauses of the right length")
                return r.made(clause)
            case ListOf(entry, length, repeats):
                whole = r.mapped("tuple", self._sequence(value), lambda item: self._value(entry, item))
                if repeats != "keep":
                    whole = r.without_repeats(whole) if repeats == "drop" else self._distinct(whole)
                if length is not None:
                    wanted = self._end(length) if isinstance(length, str) else t.number(length)
                    self._require(t.same(r.length(whole), wanted), "has the right length")
                return r.made(whole)
            case Matrix():
                return self._matrix(kind, value)
            case Pairs() | WeightedPairs() if kind.structure:
                raise Unsupported(f"the field `{self._name}`, which must be shown to form {kind.structure}")
            case Pairs() | WeightedPairs():
                return self._edges(kind, value)
            case Weights(of, entry) if kind_of(value) == "dict":
                keys, table = _labels(self.fields[of]), r.held(value)
                self._require(v.is_subset(r.members(table), keys), f"has numbers only for the {of}, as they are stored")
                pairs = r.mapped("dict", keys, lambda key: (key, self._value(entry, r.subscript(table, key))))
                return replace(pairs, is_distinct=True)
        raise Unsupported(f"{v.described(value)} for the field `{self._name}`, which holds {kind.called}")

    def _matrix(self, kind: Matrix, value: Any) -> Any:
        r, entry = self._reader, _whole(kind.entry)

        def in_order(given: Any, each: Callable[[Any], Any], length: int | str | None) -> Any:
            if kind_of(given) in v.SETS:
                raise v.refusal(f"rows or entries of the field `{self._name}` in", given, rewrite="use a list")
            whole = r.mapped("tuple", self._sequence(given), each)
            if length is not None:
                wanted = self._end(length) if isinstance(length, str) else t.number(length)
                self._require(t.same(r.length(whole), wanted), "has the right shape")
            return r.made(whole)

        matrix = in_order(value, lambda row: in_order(row, self._integer, kind.columns), kind.rows)
        for row, i in r.numbered(r.held(matrix)):
            with r.inside(row):
                if kind.columns is None:
                    self._require(t.same(r.length(row.value), r.length(matrix)), "is square")
                for cell, j in r.numbered(r.held(row.value)):
                    with r.inside(cell):
                        is_fixed = t.same(i, j) if kind.zero_diagonal else FALSE
                        self._require(t.implies(is_fixed, t.same(cell.value, ZERO)), "has a zero diagonal")
                        is_within = _in_limits(cell.value, entry.least, entry.most)
                        self._require(t.either(is_fixed, is_within), "is within its declared limits")
                        if kind.symmetric:
                            self._require(v.equal(cell.value, r.subscript(r.subscript(matrix, j), i)), "is symmetric")
        return matrix

    def _edges(self, kind: Pairs | WeightedPairs, value: Any) -> Any:
        r, columns = self._reader, (Member(kind.of), Member(kind.of), *kind.inner())
        given = r.mapped("tuple", self._sequence(value), lambda edge: self._value(Record((), columns), edge))
        if not kind.loops:
            self._require(t.negated(v.some(p.where(v.equal(*p.value[:2])) for p in given.parts)), "holds no loop")
        if isinstance(kind, WeightedPairs) and kind.repeats != "refuse":
            return r.made(given if kind.repeats == "keep" else r.without_repeats(given))
        turned = [] if kind.directed else [p.holding((p.value[1], p.value[0], *p.value[2:])) for p in given.parts]
        table = bag("dict", (p.holding((p.value[:2], p.value[2:])) for p in (*given.parts, *turned)))
        labels, parts = _labels(self.fields[kind.of]), []
        for a in labels.opened():
            for b in labels.opened():
                is_turned = FALSE if kind.directed else t.precedes(b.order, a.order)
                edge = a.around(b).where(t.negated(is_turned)).holding((a.value, b.value))
                if edge.guard is not FALSE:
                    parts.append(edge.where(v.contains(table, edge.value)))
        size = t.largest(part.size for part in given.parts)
        edges = bag("tuple", (replace(part, size=size) for part in parts), True)
        if kind.weight is None:
            return edges
        for a in table.opened():
            clash = (b.where(v.equal(a.value[0], b.value[0])) for b in table.opened())
            differing = v.some(a.around(b).where(t.negated(v.equal(a.value[1], b.value[1]))) for b in clash)
            self._require(t.negated(differing), "gives no pair two weights")
        return replace(r.mapped("tuple", edges, lambda ends: ends + r.lookup(table, ends)[1]), is_distinct=True)
