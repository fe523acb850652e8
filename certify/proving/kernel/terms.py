"""First-order terms over the integers. Each constructor simplifies, and keeps the meaning exactly."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from math import gcd
from typing import Any, NamedTuple

_serial = count()


class Growth(NamedTuple):
    """At most a constant times n ** degree, where n covers the instance's numbers too if `numeric`."""

    degree: int = 0
    numeric: bool = False

    def times(self, other: "Growth") -> "Growth":
        return Growth(self.degree + other.degree, self.numeric or other.numeric)


def largest(growths: Iterable[Growth]) -> Growth:
    found = [Growth(), *growths]
    return Growth(max(g.degree for g in found), any(g.numeric for g in found))


@dataclass(eq=False)
class Symbol:
    """A function. A "given" one is part of an instance or a solution; `symbols.py` defines the other roles."""

    role: str
    is_bool: bool = False
    growth: Growth = field(default_factory=Growth)
    least: int | None = None
    meaning: Any = None
    #: A numbering is injective in its last arguments, one for each of these left inverses.
    inverses: tuple["Symbol", ...] = ()
    facts: list["Term"] = field(default_factory=list)
    #: True as well, but seldom needed and costly.
    order_facts: list["Term"] = field(default_factory=list)

    def __call__(self, *arguments: "Term") -> "Term":
        return _term("apply", arguments, self, self.is_bool)


@dataclass(eq=False, repr=False)
class Term:
    op: str
    args: tuple["Term", ...]
    data: Any
    is_bool: bool
    free: frozenset["Term"] = frozenset()
    serial: int = field(default_factory=lambda: next(_serial))
    negation: "Term | None" = None

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value")


Variables = tuple[Term, ...]
_known: dict[Any, Term] = {}


def forget_terms() -> None:
    """Free the last proof's terms. Constants stay, as they are compared by identity."""
    for key, term in list(_known.items()):
        if term.op not in ("number", "true", "false"):
            _known.pop(key, None)


def _term(op: str, args: Sequence[Term], data: Any, is_bool: bool) -> Term:
    key = (op, tuple(args), data)
    found = _known.get(key)
    if found is None:
        free = frozenset[Term]().union(*(arg.free for arg in args)).difference(data if op == "exists" else ())
        found = _known[key] = Term(op, tuple(args), data, is_bool, free)
    return found


def variable(growth: Growth) -> Term:
    made = Term("variable", (), growth, False)
    made.free = frozenset([made])
    return made


def renamed(variables: Iterable[Term]) -> dict[Term, Term]:
    return {old: variable(old.data) for old in variables}


def in_order(terms: Iterable[Term]) -> Variables:
    return tuple(sorted(terms, key=lambda term: term.serial))


def number(value: int) -> Term:
    return _term("number", (), value, False)


TRUE, FALSE, ZERO, ONE = _term("true", (), None, True), _term("false", (), None, True), number(0), number(1)


def linear(term: Term) -> tuple[int, dict[Term, int]]:
    """The constant, and the coefficient of each other summand."""
    if term.op == "+":
        return term.data[0], dict(zip(term.args, term.data[1], strict=True))
    return (term.data, {}) if term.op == "number" else (0, {term: 1})


def combination(scaled: Iterable[tuple[Term, int]], constant: int = 0) -> Term:
    total: dict[Term, int] = {}
    for term, factor in scaled:
        own, summands = linear(term)
        constant += own * factor
        for summand, coefficient in summands.items():
            total[summand] = total.get(summand, 0) + coefficient * factor
    kept = in_order(summand for summand in total if total[summand])
    if not kept:
        return number(constant)
    if len(kept) == 1 and not constant and total[kept[0]] == 1:
        return kept[0]
    return _term("+", kept, (constant, tuple(total[summand] for summand in kept)), False)


def add(*terms: Term) -> Term:
    return combination((term, 1) for term in terms)


def minus(a: Term, b: Term) -> Term:
    return combination([(a, 1), (b, -1)])


def times(a: Term, b: Term) -> Term:
    for x, y in ((a, b), (b, a)):
        if x.op == "number":
            return combination([(y, x.data)])
    for x, y in ((a, b), (b, a)):
        if x.op == "ite":
            return ite(x.args[0], times(x.args[1], y), times(x.args[2], y))
        if x.op == "+":
            constant, summands = linear(x)
            return combination([(y, constant), *((times(term, y), factor) for term, factor in summands.items())])
    return _term("*", in_order(f for x in (a, b) for f in (x.args if x.op == "*" else [x])), None, False)


def quotient(a: Term, b: Term) -> Term:
    """Rounded down. It has that meaning only where `b` is positive."""
    constant, summands = linear(a)
    if b.op == "number" and b.data > 0 and not any(factor % b.data for factor in summands.values()):
        return combination(((x, factor // b.data) for x, factor in summands.items()), constant // b.data)
    return _term("div", (a, b), None, False)


def _least(term: Term) -> int | None:
    constant, summands = linear(term)
    for summand, factor in summands.items():
        if factor < 0 or summand.op != "apply" or summand.data.least is None:
            return None
        constant += factor * summand.data.least
    return constant


def at_most(a: Term, b: Term) -> Term:
    if a.op == b.op == "number":
        return TRUE if a.data <= b.data else FALSE
    excess = minus(a, b)
    if (low := _least(excess)) is not None and low > 0:
        return FALSE
    if (low := _least(minus(b, a))) is not None and low >= 0:
        return TRUE
    constant, summands = linear(excess)
    if (divisor := gcd(*summands.values())) > 1:
        excess = combination(((x, factor // divisor) for x, factor in summands.items()), -(-constant // divisor))
    return _term("<=", (excess,), None, True)


def below(a: Term, b: Term) -> Term:
    return at_most(add(a, ONE), b)


def within(low: Term, x: Term, end: Term) -> Term:
    return both(at_most(low, x), below(x, end))


def same(a: Term, b: Term) -> Term:
    if a.is_bool:
        return ite(a, b, negated(b))
    if a.op == b.op == "number":
        return TRUE if a is b else FALSE
    if a is b or at_most(a, b) is FALSE or at_most(b, a) is FALSE:
        return TRUE if a is b else FALSE
    for x, y in ((a, b), (b, a)):
        if x.op == "ite" and y.op == x.args[1].op == x.args[2].op == "number":
            return ite(x.args[0], same(x.args[1], y), same(x.args[2], y))
    constant, summands = linear(minus(a, b))
    if constant % (divisor := gcd(*summands.values())) or divisor > 1:
        smaller = combination(((x, factor // divisor) for x, factor in summands.items()), constant // divisor)
        return FALSE if constant % divisor else same(smaller, ZERO)
    if not constant and sorted(summands.values()) == [-1, 1]:
        x, y = summands
        if x.op == y.op == "apply" and x.data is y.data and x.data.inverses:
            fixed = len(x.args) - len(x.data.inverses)
            if x.args[:fixed] == y.args[:fixed]:
                return both(*map(same, x.args, y.args))
    return _term("=", (minus(a, b) if next(iter(summands.values())) > 0 else minus(b, a),), None, True)


def negated(term: Term) -> Term:
    if term.negation is None:
        term.negation = _negated(term)
    return term.negation


def _negated(term: Term) -> Term:
    if term is TRUE or term is FALSE:
        return FALSE if term is TRUE else TRUE
    if term.op == "<=":
        return _term("<=", (minus(ONE, term.args[0]),), None, True)
    if term.op in ("and", "or"):
        return (either if term.op == "and" else both)(*map(negated, term.args))
    return term.args[0] if term.op == "not" else _term("not", (term,), None, True)


def _joined(op: str, terms: Iterable[Term], neutral: Term, absorbing: Term) -> Term:
    kept = dict.fromkeys(x for term in terms for x in (term.args if term.op == op else [term]) if x is not neutral)
    if absorbing in kept or any(x.op in ("not", "<=") and negated(x) in kept for x in kept):
        return absorbing
    return _term(op, tuple(kept), None, True) if len(kept) > 1 else next(iter(kept), neutral)


def both(*terms: Term) -> Term:
    return _joined("and", terms, TRUE, FALSE)


def either(*terms: Term) -> Term:
    return _joined("or", terms, FALSE, TRUE)


def implies(premise: Term, conclusion: Term) -> Term:
    if set(conjuncts(conclusion)) <= set(conjuncts(premise)):
        return TRUE
    return either(negated(premise), conclusion)


def conjuncts(term: Term) -> tuple[Term, ...]:
    return term.args if term.op == "and" else () if term is TRUE else (term,)


def ite(condition: Term, a: Term, b: Term) -> Term:
    if condition is TRUE or condition is FALSE or a is b:
        return b if condition is FALSE else a
    if not a.is_bool:
        return _term("ite", (condition, a, b), None, False)
    if a is TRUE or b is TRUE:
        return either(condition, b) if a is TRUE else either(negated(condition), a)
    return either(both(condition, a), both(negated(condition), b))


def maximum(a: Term, b: Term) -> Term:
    return b if at_most(a, b) is TRUE else ite(at_most(b, a), a, b)


def minimum(a: Term, b: Term) -> Term:
    return b if at_most(b, a) is TRUE else ite(at_most(a, b), a, b)


def precedes(first: Sequence[Term], second: Sequence[Term]) -> Term:
    """Strictly, in the order of a dictionary, up to the end of the shorter."""
    found = FALSE
    for a, b in reversed(list(zip(first, second, strict=False))):
        found = at_most(a, b) if found is TRUE else either(below(a, b), both(same(a, b), found))
    return found


def _isolated(term: Term, unknowns: Iterable[Term]) -> dict[Term, Term]:
    """Values that some unknowns must have for the term to be 0."""
    summands, wanted = linear(term)[1], set(unknowns)
    for summand, factor in sorted(summands.items(), key=lambda item: item[0].op != "variable"):
        rest = combination([(term, -factor), (summand, 1)])
        if abs(factor) == 1 and summand in wanted and summand not in rest.free:
            return {summand: rest}
        if abs(factor) == 1 and summand.op == "apply" and summand.data.inverses:
            fixed = summand.args[: -len(summand.data.inverses)]
            if not any(wanted & known.free for known in (rest, *fixed)):
                pairs = zip(summand.args[len(fixed) :], summand.data.inverses, strict=True)
                if found := {x: inverse(*fixed, rest) for x, inverse in pairs if x in wanted}:
                    return found
    for summand, factor in summands.items():
        rest = combination([(term, -1), (summand, factor)])
        if summand in wanted and summand not in rest.free:
            return {summand: quotient(rest if factor > 0 else minus(ZERO, rest), number(abs(factor)))}
    return {}


def solved(variables: Variables, body: Term) -> tuple[Variables, Term, dict[Term, Term]]:
    """Remove the variables that an equation fixes. Gives the others, the body, and the values of those removed."""
    for part in conjuncts(body):
        if part.op == "=" and (values := _isolated(part.args[0], variables)):
            left, body, later = solved(tuple(x for x in variables if x not in values), substituted(body, values))
            return left, body, {x: substituted(value, later) for x, value in values.items()} | later
    return variables, body, {}


def interval(x: Term, guard: Term) -> tuple[Term, Term, Term] | None:
    """(low, end, rest), if the guard says just `low <= x < end` and a `rest` without x."""
    low = end = None
    for part in conjuncts(guard):
        if x in part.free:
            factor = linear(part.args[0])[1].get(x) if part.op == "<=" else None
            if factor not in (1, -1) or x in (limit := combination([(part.args[0], -factor), (x, 1)])).free:
                return None
            if factor == 1:
                end = add(limit, ONE) if end is None else minimum(end, add(limit, ONE))
            else:
                low = limit if low is None else maximum(low, limit)
    rest = both(*(part for part in conjuncts(guard) if x not in part.free))
    return None if low is None or end is None else (low, end, rest)


def exists(variables: Variables, body: Term) -> Term:
    variables, body, _ = solved(variables, body)
    variables = tuple(x for x in variables if x in body.free)
    if not variables:
        return body
    if body.op == "or":
        return either(*(exists(variables, option) for option in body.args))
    inner = [part for part in conjuncts(body) if not part.free.isdisjoint(variables)]
    outer = [part for part in conjuncts(body) if part.free.isdisjoint(variables)]
    for part in inner:
        others = [other for other in conjuncts(body) if other is not part]
        if part.op == "exists":
            fresh = renamed(part.data)
            return exists((*variables, *fresh.values()), both(*others, substituted(part.args[0], fresh)))
        if part.op == "or" and all(solved(variables, option)[2] for option in part.args):
            return either(*(exists(variables, both(*others, option)) for option in part.args))
    if len(variables) == 1 and (span := interval(variables[0], body)):
        return both(span[2], below(span[0], span[1]))
    return both(*outer, _term("exists", (both(*inner),), variables, True))


def for_all(variables: Variables, body: Term) -> Term:
    return negated(exists(variables, negated(body)))


def law(variables: Variables, body: Term) -> Term:
    """`for_all`, left in the form that it is given in."""
    used = tuple(x for x in variables if x in body.free)
    return negated(_term("exists", (negated(body),), used, True)) if used else body


def _product(*factors: Term) -> Term:
    return times(factors[0], _product(*factors[1:])) if factors else ONE


_REBUILT: dict[str, Callable[..., Term]] = {
    "and": both,
    "or": either,
    "not": negated,
    "ite": ite,
    "div": quotient,
    "*": _product,
    "<=": lambda excess: at_most(excess, ZERO),
    "=": lambda difference: same(difference, ZERO),
}


def rebuilt(term: Term, args: Sequence[Term]) -> Term:
    if term.op == "+":
        return combination(zip(args, term.data[1], strict=True), term.data[0])
    return (term.data if term.op == "apply" else _REBUILT[term.op])(*args)


def substituted(term: Term, values: Mapping[Term, Term]) -> Term:
    done = dict(values)

    def visit(part: Term) -> Term:
        if part.free.isdisjoint(values):
            return part
        if part not in done:
            if part.op == "exists":
                fresh = renamed(part.data)
                done[part] = exists(tuple(fresh.values()), substituted(part.args[0], {**values, **fresh}))
            else:
                done[part] = rebuilt(part, list(map(visit, part.args)))
        return done[part]

    return visit(term)


def subterms(terms: Iterable[Term]) -> Iterator[Term]:
    seen, waiting = set(), list(terms)[::-1]
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            waiting += term.args[::-1]
            yield term


def shape(terms: Iterable[Term], variables: Variables = ()) -> Any:
    """Equal for terms that differ only in the names of these variables and of bound ones."""

    def visit(term: Term, bound: Variables) -> Any:
        if term.op == "variable":
            return max((i for i, x in enumerate(bound) if x is term), default=term)
        if term.op == "exists":
            return term.op, len(term.data), visit(term.args[0], bound + term.data)
        return term.op, term.data, *(visit(arg, bound) for arg in term.args)

    return len(variables), *(visit(term, variables) for term in terms)


def growth_of(term: Term) -> Growth:
    """A bound on the absolute value."""
    if term.is_bool or term.op in ("variable", "apply"):
        return Growth() if term.is_bool else term.data if term.op == "variable" else term.data.growth
    parts = list(map(growth_of, term.args))
    return Growth(sum(g.degree for g in parts), largest(parts).numeric) if term.op == "*" else largest(parts)
