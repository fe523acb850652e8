"""Terms over integers and Booleans, independent of any solver.

An expression is a `Term`, an `int` or a `bool`. The constructors here fold constants and use each
integer term's interval, so whoever states a formula must also state its variables' bounds.
Equal terms are usually the same object; that is an economy, and nothing relies on it.
"""

from collections.abc import Iterable, Iterator, Mapping
from math import prod
from typing import Any, TypeAlias


class Term:
    """`op` applied to `args`. An integer term lies in `low..high`; None is no bound.

    The operators are var, not, and, or, ite, =, <=, distinct, +, *, div, mod and call. `=` compares
    integers only. Divisors are positive, where Python and SMT-LIB agree. The first argument of a var
    or a call is its name.
    """

    __slots__ = ("args", "high", "is_bool", "low", "op")

    def __init__(self, op: str, args: tuple[Any, ...], is_bool: bool, low: int | None, high: int | None):
        self.op = op
        self.args = args
        self.is_bool = is_bool
        self.low = low
        self.high = high

    def __repr__(self) -> str:
        return self.args[0] if self.op == "var" else f"({self.op} {' '.join(map(repr, self.args))})"

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value; compare it with `is True` or `is False`")


Expr: TypeAlias = Term | int
Model: TypeAlias = Mapping[str, int]

_MAX_INTERNED = 20_000
_interned: dict[tuple[Any, ...], Term] = {}


def _intern(key: tuple[Any, ...], term: Term) -> Term:
    if len(_interned) >= _MAX_INTERNED:
        _interned.clear()
    _interned[key] = term
    return term


def forget_terms() -> None:
    """Start afresh, so that how formulas are shared does not depend on earlier work."""
    _interned.clear()


def _boolean(op: str, args: tuple[Any, ...]) -> Term:
    key = (op, args)
    term = _interned.get(key)
    return _intern(key, Term(op, args, True, None, None)) if term is None else term


def _integer(op: str, args: tuple[Any, ...], low: int | None, high: int | None) -> Expr:
    if low is not None and low == high:
        return low
    key = (op, args)
    term = _interned.get(key)
    return _intern(key, Term(op, args, False, low, high)) if term is None else term


def bool_var(name: str) -> Term:
    return _boolean("var", (name,))


def int_var(name: str, low: int | None = None, high: int | None = None) -> Term:
    """An integer variable in `low..high`, both included."""
    key = ("var", name, low, high)
    term = _interned.get(key)
    return _intern(key, Term("var", (name,), False, low, high)) if term is None else term


def call(function: str, arguments: Iterable[Expr], *, is_bool: bool = False) -> Term:
    """A function of integers about which the solver knows only what it is told. For proofs."""
    key = ("call", (function, *arguments), is_bool)
    term = _interned.get(key)
    return _intern(key, Term("call", key[1], is_bool, None, None)) if term is None else term


def is_bool(a: Expr) -> bool:
    return a.is_bool if type(a) is Term else type(a) is bool


def interval(a: Expr) -> tuple[int | None, int | None]:
    return (a.low, a.high) if isinstance(a, Term) else (a, a)


def as_int(a: Expr) -> Expr:
    """True as 1 and False as 0."""
    if isinstance(a, Term):
        return _integer("ite", (a, 1, 0), 0, 1) if a.is_bool else a
    return int(a)


def as_bool(a: Expr) -> Expr:
    """Python's truth value."""
    if isinstance(a, Term):
        return a if a.is_bool else not_(eq(a, 0))
    return bool(a)


def not_(a: Expr) -> Expr:
    if not isinstance(a, Term):
        return not a
    return a.args[0] if a.op == "not" else _boolean("not", (a,))


def _connective(op: str, decisive: bool, parts: Iterable[Expr]) -> Expr:
    kept: dict[Term, None] = {}
    for part in parts:
        if type(part) is Term:
            kept[part] = None
        elif bool(part) is decisive:
            return decisive
    if len(kept) > 1:
        return _boolean(op, tuple(kept))
    return next(iter(kept), not decisive)


def and_(parts: Iterable[Expr]) -> Expr:
    return _connective("and", False, parts)


def or_(parts: Iterable[Expr]) -> Expr:
    return _connective("or", True, parts)


def implies(a: Expr, b: Expr) -> Expr:
    return or_((not_(a), b))


def iff(a: Expr, b: Expr) -> Expr:
    return True if a is b else ite(a, b, not_(b))


def ite(condition: Expr, a: Expr, b: Expr) -> Expr:
    """If-then-else, on two Booleans or two integers."""
    if not isinstance(condition, Term):
        return a if condition else b
    if a is b:
        return a
    if is_bool(a):
        if not isinstance(a, Term):
            return or_((condition, b)) if a else and_((not_(condition), b))
        if not isinstance(b, Term):
            return or_((not_(condition), a)) if b else and_((condition, a))
        return _boolean("ite", (condition, a, b))
    (a_low, a_high), (b_low, b_high) = interval(a), interval(b)
    low = None if a_low is None or b_low is None else min(a_low, b_low)
    high = None if a_high is None or b_high is None else max(a_high, b_high)
    return _integer("ite", (condition, a, b), low, high)


def _picks_a_constant(a: Expr) -> bool:
    return type(a) is Term and a.op == "ite" and type(a.args[1]) is int and type(a.args[2]) is int


def eq(a: Expr, b: Expr) -> Expr:
    """Equality of two integers."""
    if not isinstance(a, Term):
        if not isinstance(b, Term):
            return a == b
        a, b = b, a
    known = _interned.get(("=", (a, b)))
    if known is not None:
        return known
    if a is b:
        return True
    b_low, b_high = interval(b)
    if a.high is not None and b_low is not None and a.high < b_low:
        return False
    if a.low is not None and b_high is not None and a.low > b_high:
        return False
    if _picks_a_constant(a) and (not isinstance(b, Term) or _picks_a_constant(b)):
        return ite(a.args[0], eq(b, a.args[1]), eq(b, a.args[2]))
    return _boolean("=", (a, b))


def ne(a: Expr, b: Expr) -> Expr:
    return not_(eq(a, b))


def le(a: Expr, b: Expr) -> Expr:
    (a_low, a_high), (b_low, b_high) = interval(a), interval(b)
    if a is b or (a_high is not None and b_low is not None and a_high <= b_low):
        return True
    if a_low is not None and b_high is not None and a_low > b_high:
        return False
    if isinstance(a, Term) and _picks_a_constant(a) and not isinstance(b, Term):
        return ite(a.args[0], a.args[1] <= b, a.args[2] <= b)
    if isinstance(b, Term) and _picks_a_constant(b) and not isinstance(a, Term):
        return ite(b.args[0], a <= b.args[1], a <= b.args[2])
    return _boolean("<=", (a, b))


def lt(a: Expr, b: Expr) -> Expr:
    return not_(le(b, a))


def distinct(parts: Iterable[Expr]) -> Expr:
    items = tuple(parts)
    if len(set(items)) < len(items):
        return False
    if len(items) < 2 or not any(isinstance(item, Term) for item in items):
        return True
    return ne(*items) if len(items) == 2 else _boolean("distinct", items)


def total(parts: Iterable[Expr]) -> Expr:
    """The sum of integers."""
    constant, kept = 0, []
    for part in parts:
        if isinstance(part, Term):
            kept.append(part)
        else:
            constant += part
    if not kept:
        return constant
    if len(kept) == 1 and not constant:
        return kept[0]
    lows: list[Any] = [part.low for part in kept]
    highs: list[Any] = [part.high for part in kept]
    low = None if None in lows else constant + sum(lows)
    high = None if None in highs else constant + sum(highs)
    return _integer("+", (*kept, constant) if constant else tuple(kept), low, high)


def add(a: Expr, b: Expr) -> Expr:
    return total((a, b))


def sub(a: Expr, b: Expr) -> Expr:
    return 0 if a is b else total((a, mul(-1, b)))


def mul(a: Expr, b: Expr) -> Expr:
    """A product. A constant factor always comes first."""
    if not isinstance(b, Term):
        if not isinstance(a, Term):
            return a * b
        return mul(b, a)
    if not isinstance(a, Term):
        if a in (0, 1):
            return b if a else 0
        if _picks_a_constant(b):
            return ite(b.args[0], a * b.args[1], a * b.args[2])
        if b.op == "*" and not isinstance(b.args[0], Term):
            return mul(a * b.args[0], b.args[1])
    else:
        for switch, other in ((a, b), (b, a)):
            if _picks_a_constant(switch):  # keeps the arithmetic linear
                return ite(switch.args[0], mul(switch.args[1], other), mul(switch.args[2], other))
    ends: list[Any] = [*interval(a), *interval(b)]
    if None in ends:
        return _integer("*", (a, b), None, None)
    corners = [x * y for x in ends[:2] for y in ends[2:]]
    return _integer("*", (a, b), min(corners), max(corners))


def _positive(divisor: Expr) -> Expr:
    """The divisor where it is positive, and 1 elsewhere, so that division is total."""
    if not isinstance(divisor, Term):
        return max(divisor, 1)
    if divisor.low is not None and divisor.low >= 1:
        return divisor
    high = None if divisor.high is None else max(divisor.high, 1)
    return _integer("ite", (le(divisor, 0), 1, divisor), 1, high)


def div(a: Expr, b: Expr) -> Expr:
    """Floor division by a positive number."""
    b = _positive(b)
    if not isinstance(b, Term) and (b == 1 or not isinstance(a, Term)):
        return a if isinstance(a, Term) else a // b
    ends: list[Any] = [*interval(a), *interval(b)]
    if None in ends:
        return _integer("div", (a, b), None, None)
    corners = [x // y for x in ends[:2] for y in ends[2:]]
    return _integer("div", (a, b), min(corners), max(corners))


def mod(a: Expr, b: Expr) -> Expr:
    """The remainder by a positive number."""
    b = _positive(b)
    if isinstance(b, Term):
        return _integer("mod", (a, b), 0, None if b.high is None else b.high - 1)
    if not isinstance(a, Term):
        return a % b
    if a.low is not None and a.high is not None and a.low // b == a.high // b:
        return add(a, -(a.low // b) * b)
    if a.op == "mod" and not isinstance(a.args[1], Term) and a.args[1] % b == 0:
        return mod(a.args[0], b)
    if a.op in ("+", "*"):
        constant, weights = linear_form(a)
        if any(weight % b == 0 for weight in weights.values()):
            kept = [mul(weight, atom) for atom, weight in weights.items() if weight % b]
            return mod(total([*kept, constant % b]), b)
    return _integer("mod", (a, b), 0, b - 1)


def linear_form(a: Expr) -> tuple[int, dict[Term, int]]:
    """An integer expression as a constant and weights of terms that are not sums or multiples."""
    if not isinstance(a, Term):
        return a, {}
    constant, weights = 0, {a: 1}
    for term in reversed(list(subterms([a], _is_linear))):  # parents first, so shared parts are seen once
        if not _is_linear(term):
            continue
        weight = weights.pop(term)
        if term.op == "*":
            weights[term.args[1]] = weights.get(term.args[1], 0) + weight * term.args[0]
            continue
        for part in term.args:
            if isinstance(part, Term):
                weights[part] = weights.get(part, 0) + weight
            else:
                constant += weight * part
    return constant, {atom: weight for atom, weight in weights.items() if weight}


def _is_linear(term: Term) -> bool:
    return term.op == "+" or (term.op == "*" and not isinstance(term.args[0], Term))


def subterms(roots: Iterable[Expr], descend: Any = None) -> Iterator[Term]:
    """Each term under the roots once, arguments first. `descend(term)` can stop the way down."""
    seen: set[Term] = set()
    stack: list[tuple[Term | None, Iterator[Any]]] = [(None, iter(roots))]
    while stack:
        for part in stack[-1][1]:
            if type(part) is Term and part not in seen:
                seen.add(part)
                if part.op == "var" or (descend is not None and not descend(part)):
                    yield part
                else:
                    stack.append((part, iter(part.args)))
                    break
        else:
            finished = stack.pop()[0]
            if finished is not None:
                yield finished


def variables(roots: Iterable[Expr]) -> list[Term]:
    return [term for term in subterms(roots) if term.op == "var"]


def conjuncts(formula: Expr) -> list[Expr]:
    """The parts of a nested conjunction."""
    if not isinstance(formula, Term):
        return [] if formula else [False]
    return [term for term in subterms([formula], lambda term: term.op == "and") if term.op != "and"]


_MEANING: dict[str, Any] = {
    "not": lambda values: not values[0],
    "and": all,
    "or": any,
    "ite": lambda values: values[1] if values[0] else values[2],
    "=": lambda values: values[0] == values[1],
    "<=": lambda values: values[0] <= values[1],
    "distinct": lambda values: len(set(values)) == len(values),
    "+": sum,
    "*": prod,
    "div": lambda values: values[0] // values[1],
    "mod": lambda values: values[0] % values[1],
}


def evaluate_all(roots: Iterable[Expr], model: Model, values: dict[Term, int] | None = None) -> list[int]:
    """The values of expressions. A variable that the model leaves out takes its least value.

    `values` keeps those of all terms, for further calls with the same model.
    """
    roots = list(roots)
    known, values = values or None, {} if values is None else values
    for term in subterms(roots, known and (lambda term: term not in known)):
        if term in values:
            continue
        if term.op == "var":
            least = False if term.is_bool else term.low if term.low is not None else min(term.high or 0, 0)
            values[term] = model.get(term.args[0], least)
        else:
            values[term] = _MEANING[term.op]([values[a] if type(a) is Term else a for a in term.args])
    return [values[root] if isinstance(root, Term) else root for root in roots]


def evaluate(expression: Expr, model: Model, values: dict[Term, int] | None = None) -> int:
    return evaluate_all([expression], model, values)[0]
