"""Functions that are defined by a finite set of tuples: its sum, its first member, and its numbering.

Each such function exists for every value of its parameters, so the facts here assume nothing of an instance.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel.terms import FALSE, ONE, TRUE, ZERO, Growth, Symbol, Term, Variables


@dataclass(frozen=True)
class Definition:
    """The tuples of `variables` that meet the `guard`, with `terms` to add up or to order them by."""

    parameters: Variables
    variables: Variables
    guard: Term
    terms: tuple[Term, ...]

    @classmethod
    def of(cls, variables: Variables, guard: Term, terms: Sequence[Term]) -> "Definition":
        free = guard.free.union(*(term.free for term in terms))
        return cls(t.in_order(free.difference(variables)), variables, guard, tuple(terms))

    def at(self, values: Sequence[Term]) -> tuple[Term, list[Term]]:
        chosen = dict(zip(self.variables, values, strict=True))
        return t.substituted(self.guard, chosen), [t.substituted(term, chosen) for term in self.terms]

    def fresh(self) -> Variables:
        return tuple(t.renamed(self.variables).values())

    def key(self, role: str) -> Any:
        return role, len(self.parameters), t.shape([self.guard, *self.terms], self.parameters + self.variables)


def witness(arity: int, *parameters: Term) -> list[Term]:
    return [Symbol("witness")(*parameters) for _ in range(arity)]


def named(formula: Term) -> Term:
    """A new predicate of the formula's free variables, which holds exactly where it does."""
    parameters = t.in_order(formula.free)
    symbol = Symbol("defined", True, meaning=(parameters, formula))
    holds = symbol(*parameters)
    symbol.facts = [t.law(parameters, t.implies(holds, formula)), t.for_all(parameters, t.implies(formula, holds))]
    return holds


class Symbols:
    """The definitions of one proof. Equal ones share a symbol."""

    def __init__(self) -> None:
        self._made: dict[Any, Any] = {}

    def total(self, variables: Variables, guard: Term, weight: Term, size: Growth) -> Term:
        """The sum of the weight over the tuples, of which there are at most `size`."""
        variables, guard, values = t.solved(variables, guard)
        weight = t.substituted(weight, values)
        if guard is FALSE or not variables:
            return t.ite(guard, weight, ZERO)
        outside = t.both(*(part for part in t.conjuncts(guard) if part.free.isdisjoint(variables)))
        guard = t.both(*(part for part in t.conjuncts(guard) if not part.free.isdisjoint(variables)))
        constant, summands = t.linear(weight)
        found = [(self._count(variables, guard, size), constant)] if constant else []
        for summand, factor in summands.items():
            if summand.free.isdisjoint(variables):
                part = t.times(summand, self._count(variables, guard, size))
            elif summand.op == "ite":
                condition, then, otherwise = summand.args
                part = t.add(
                    self.total(variables, t.both(guard, condition), then, size),
                    self.total(variables, t.both(guard, t.negated(condition)), otherwise, size),
                )
            else:
                part = self._sum(Definition.of(variables, guard, [summand]), size.times(t.growth_of(summand)))
            found.append((part, factor))
        return t.ite(outside, t.combination(found), ZERO)

    def _count(self, variables: Variables, guard: Term, size: Growth) -> Term:
        if len(variables) == 1 and (span := t.interval(variables[0], guard)):
            return t.ite(span[2], t.maximum(t.minus(span[1], span[0]), ZERO), ZERO)
        return self._sum(Definition.of(variables, guard, [ONE]), size)

    def _sum(self, of: Definition, growth: Growth) -> Term:
        if (key := of.key("sum")) not in self._made:
            is_count = of.terms[0] is ONE
            symbol = self._made[key] = Symbol("sum", growth=growth, meaning=of)
            value, every = symbol(*of.parameters), of.parameters + of.variables
            first, second, others = *(witness(len(of.variables), *of.parameters) for _ in "12"), of.fresh()
            symbol.facts.append(t.law(of.parameters, t.either(t.same(value, ZERO), of.at(first)[0])))
            if is_count:
                two = t.both(of.guard, of.at(others)[0], _differ(of.variables, others))
                another = t.both(of.at(second)[0], _differ(first, second))
                symbol.facts += [
                    t.law(of.parameters, t.at_most(ZERO, value)),
                    t.law(every, t.implies(of.guard, t.below(ZERO, value))),
                    t.law(every + others, t.implies(two, t.below(ONE, value))),
                    t.law(of.parameters, t.implies(t.below(ONE, value), another)),
                ]
                symbol.least = 0
            else:
                guard, (weight,) = of.at(second)
                negative = t.both(guard, t.below(weight, ZERO))
                symbol.facts += [
                    t.law(of.parameters, t.either(t.at_most(ZERO, value), negative)),
                    t.law(every, t.implies(of.guard, t.either(t.at_most(of.terms[0], value), negative))),
                ]
        return self._made[key](*of.parameters)  # type: ignore[no-any-return]

    def first(self, variables: Variables, guard: Term, order: Sequence[Term]) -> dict[Term, Term]:
        """The values of the variables in the first tuple, if there is one."""
        variables, guard, values = t.solved(variables, guard)
        if not variables:
            return values
        of = Definition.of(variables, guard, [t.substituted(term, values) for term in order if term.op != "number"])
        if (key := of.key("first")) not in self._made:
            made = self._made[key] = [Symbol("first", growth=x.data, meaning=(of, i)) for i, x in enumerate(variables)]
            holds, place = of.at([symbol(*of.parameters) for symbol in made])
            every = of.parameters + variables
            for symbol in made:
                symbol.facts = [t.law(every, t.implies(guard, holds))]
                symbol.order_facts = [t.law(every, t.implies(guard, t.negated(t.precedes(of.terms, place))))]
        chosen = {x: symbol(*of.parameters) for x, symbol in zip(variables, self._made[key], strict=True)}
        return {x: t.substituted(value, chosen) for x, value in values.items()} | chosen

    def place(self, variables: Variables, guard: Term, order: Sequence[Term], length: Term, size: Growth) -> Term:
        """How many of the `length` tuples come earlier. All other tuples get distinct numbers from `length` up."""
        of = Definition.of(variables, guard, [term for term in order if term.op != "number"])
        if (key := of.key("place")) not in self._made:
            symbol = self._made[key] = Symbol("place", growth=size, meaning=of)
            inverses = [Symbol("inverse", growth=x.data, meaning=(symbol, i)) for i, x in enumerate(variables)]
            here, n, others = symbol(*of.parameters, *variables), t.variable(size), of.fresh()
            back = [inverse(*of.parameters, n) for inverse in inverses]
            undone = [t.same(inverse(*of.parameters, here), x) for inverse, x in zip(inverses, variables, strict=True)]
            onto = t.both(of.at(back)[0], t.same(symbol(*of.parameters, *back), n))
            every = of.parameters + variables
            symbol.facts = [
                t.law(every, t.at_most(ZERO, here)),
                t.law(every, t.implies(guard, t.both(t.below(here, length), *undone))),
                t.law((*of.parameters, n), t.implies(t.within(ZERO, n, length), onto)),
            ]
            holds, later = of.at(others)
            rising = t.implies(
                t.both(guard, holds, t.precedes(of.terms, later)), t.below(here, symbol(*of.parameters, *others))
            )
            symbol.order_facts = [t.law(every + others, rising)]
            symbol.inverses, symbol.least = tuple(inverses), 0
            for inverse in inverses:
                inverse.facts = symbol.facts
        return self._made[key](*of.parameters, *variables)  # type: ignore[no-any-return]


def _differ(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return t.negated(t.both(*map(t.same, first, second)))


def facts_about(terms: Sequence[Term], with_order: bool = False, with_totals: bool = True) -> list[Term]:
    """The facts of every symbol that these terms use, directly or through those facts."""
    found: dict[Term, None] = {}
    seen: set[Symbol] = set()
    waiting = list(terms)
    while waiting:
        symbols = dict.fromkeys(x.data for x in t.subterms(waiting) if x.op == "apply" and x.data not in seen)
        seen.update(symbols)
        kept = [symbol for symbol in symbols if with_totals or symbol.role != "sum" or symbol.meaning.parameters]
        waiting = [fact for symbol in kept for fact in symbol.facts + symbol.order_facts * with_order]
        found.update(dict.fromkeys(waiting))
    return [fact for fact in found if fact is not TRUE]
