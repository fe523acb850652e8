"""Facts about the sizes of finite sets, which first-order logic lacks. Any choice of them is true.

1. Sets of tuples of one length split into Venn regions. A region's size is 0 exactly if it is empty.
2. A projection is no larger than its set, and the set is no larger than the product of its projections.
3. A projection is smaller only if two tuples share an image.
4. Of n things there are n(n - 1) / 2 pairs, if none is taken both ways round.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import combinations, product
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel.symbols import Definition, named, witness
from certify.proving.kernel.terms import FALSE, ONE, TRUE, ZERO, Growth, Symbol, Term, Variables
from certify.proving.kernel.tidying import tidied

_MOST_SETS = 6


@dataclass(frozen=True)
class _Sum:
    variables: Variables
    guard: Term
    weight: Term
    value: Term

    def over(self, variables: Sequence[Term]) -> tuple[Term, Term]:
        values = dict(zip(self.variables, variables, strict=True))
        return t.substituted(self.guard, values), t.substituted(self.weight, values)


@dataclass
class Counting:
    facts: list[Term] = field(default_factory=list)
    #: A fact about sizes holds, or else the formula beside it, of new constants that show why not.
    unless: list[tuple[Term, Term]] = field(default_factory=list)


def counting_in(formulas: Sequence[Term], projected: bool, products: bool = False) -> Counting:
    """Facts about the sums in these formulas that lie under no quantifier."""
    sums, found = [], Counting()
    for term in t.subterms(formulas):
        if term.op == "apply" and term.data.role == "sum" and not term.free:
            of = term.data.meaning
            values = dict(zip(of.parameters, term.args, strict=True))
            sums.append(_Sum(of.variables, t.substituted(of.guard, values), t.substituted(of.terms[0], values), term))
    for whole in [one for one in sums if projected and one.weight is ONE and len(one.variables) > 1]:
        shadows = [_projection(whole, i, found) for i in range(len(whole.variables))]
        sums += [shadow for shadow in shadows if products or _span(shadow, shadow.variables[0])]
        if products:
            found.facts.append(t.at_most(whole.value, reduce(t.times, [shadow.value for shadow in shadows])))
        if products and len(whole.variables) == 2 and (span := _span(whole, whole.variables[0])):
            _one_way_pairs(whole, span, found)
    groups: dict[Any, list[_Sum]] = {}
    ranges = set()
    for one in sums:
        spans = tuple(_span(one, x) for x in one.variables)
        group = groups.setdefault(tuple(span and frozenset(t.linear(span[1])[1]) for span in spans), [])
        if spans not in ranges and len(spans) == 1 and spans[0] is not None:
            low, end = spans[0]
            size = t.maximum(t.minus(end, low), ZERO)
            group.append(replace(one, guard=t.within(low, one.variables[0], end), weight=ONE, value=size))
        ranges.add(spans)
        group.append(one)
    for group in groups.values():
        for chosen in [group] if len(group) <= _MOST_SETS else combinations(group, 2):
            _regions(chosen, found)
    return found


def _span(one: _Sum, x: Term) -> tuple[Term, Term] | None:
    """The range that a variable runs over. It only decides which sets are compared."""
    body = one.guard
    parts = [
        inner for part in t.conjuncts(body) for inner in t.conjuncts(part.args[0] if part.op == "exists" else part)
    ]
    limits = [part for part in parts if part.op == "<=" and part.free == {x} and x in t.linear(part.args[0])[1]]
    span = t.interval(x, t.both(*limits[:2])) or t.interval(x, t.both(*limits))
    return None if span is None else span[:2]


def _projection(whole: _Sum, kept: int, found: Counting) -> _Sum:
    x, size = whole.variables[kept], Symbol("witness")()
    first, second = witness(len(whole.variables)), witness(len(whole.variables))
    second[kept] = first[kept]
    clash = t.both(whole.over(first)[0], whole.over(second)[0], t.negated(t.both(*map(t.same, first, second))))
    found.facts.append(t.at_most(size, whole.value))
    found.unless.append((t.same(size, whole.value), clash))
    return _Sum((x,), t.exists(tuple(y for y in whole.variables if y is not x), whole.guard), ONE, size)


def _one_way_pairs(whole: _Sum, span: tuple[Term, Term], found: Counting) -> None:
    size, (x, y) = t.maximum(t.minus(span[1], span[0]), ZERO), witness(2)
    is_stray = t.either(whole.over([y, x])[0], *(t.negated(t.within(span[0], end, span[1])) for end in (x, y)))
    fact = t.at_most(t.add(whole.value, whole.value), t.times(size, t.minus(size, ONE)))
    found.unless.append((fact, t.both(whole.over([x, y])[0], is_stray)))


def _regions(sums: Sequence[_Sum], found: Counting) -> None:
    variables = tuple(t.variable(Growth()) for _ in sums[0].variables)
    opened = [one.over(variables) for one in sums]
    names: dict[Any, Term] = {}

    def short(part: Term) -> Term:
        is_long = any(inner.op == "exists" for inner in t.subterms([part]))
        return names.setdefault(t.shape([part]), named(part)) if is_long else part

    guards = {t.shape([guard]): t.both(*map(short, t.conjuncts(tidied(guard)))) for guard, _ in opened}.items()
    weights = list(dict.fromkeys(weight for _, weight in opened if weight is not ONE))
    facts, unless = found.facts, found.unless
    shares: list[list[Term]] = [[] for _ in sums]
    for inside in product((True, False), repeat=len(guards)):
        known = {part for (_, guard), bit in zip(guards, inside, strict=True) if bit for part in t.conjuncts(guard)}
        outside = [
            t.negated(t.both(*(part for part in t.conjuncts(guard) if part not in known)))
            for (_, guard), bit in zip(guards, inside, strict=True)
            if not bit
        ]
        region = t.both(*t.in_order(known), *outside)
        if not any(inside) or region is FALSE:
            continue
        totals = {weight: Symbol("witness")() for weight in (ONE, *weights)}
        size = totals[ONE]
        facts += [t.at_most(ZERO, size), t.law(variables, t.implies(region, t.below(ZERO, size)))]
        unless.append((t.same(size, ZERO), _some(variables, region, TRUE)))
        for weight in weights:
            facts.append(t.implies(t.same(size, ZERO), t.same(totals[weight], ZERO)))
            unless.append((t.at_most(size, totals[weight]), _some(variables, region, t.below(weight, ONE))))
            unless.append((t.at_most(ZERO, totals[weight]), _some(variables, region, t.below(weight, ZERO))))
        members = {key for (key, _), bit in zip(guards, inside, strict=True) if bit}
        for share, (guard, weight) in zip(shares, opened, strict=True):
            if t.shape([guard]) in members:
                share.append(totals[weight])
        for a, b in combinations(totals, 2):
            unless.append((t.same(totals[a], totals[b]), _some(variables, region, t.negated(t.same(a, b)))))
    facts += [t.same(one.value, t.add(*share)) for one, share in zip(sums, shares, strict=True)]


def _some(variables: Variables, region: Term, condition: Term) -> Term:
    return Definition.of(variables, t.both(region, condition), []).at(witness(len(variables)))[0]
