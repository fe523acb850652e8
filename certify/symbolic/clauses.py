"""Bounded terms as clauses, for a SAT solver.

An integer with few values becomes a *table*: one literal per value, of which exactly one is true.
Any other becomes bits, so that no range needs a variable per value.
"""

import operator
from bisect import bisect_right
from collections.abc import Container
from typing import Any

from certify.symbolic import terms
from certify.symbolic.circuit import FALSE, TRUE, Bits, Circuit, TooLarge, constant_bits, resized, width
from certify.symbolic.terms import Expr, Term

Table = dict[int, int]

MAX_TABLE = 128
_MAX_TABLE_PAIRS = 2500
_MAX_COUNTER_STATES = 150_000
_MAX_BITS = 256
_COMPUTE = {"*": operator.mul, "div": operator.floordiv, "mod": operator.mod}


class Clauses(Circuit):
    """Formulas go in through `assert_formula`; a model of the clauses comes back through `model`."""

    def __init__(self) -> None:
        super().__init__()
        self._literals: dict[Term, int] = {}
        self._tables: dict[Term, Table | None] = {}
        self._bits: dict[Term, Bits] = {}
        self._variables: dict[str, Term] = {}

    def assert_formula(self, formula: Expr) -> None:
        """Raises `TooLarge` if a variable has no bounds, or the clauses would be too many."""
        try:
            for variable in terms.variables([formula]):
                self._variables.setdefault(variable.args[0], variable)
            for part in terms.conjuncts(formula):
                self._assert(part)
        except RecursionError:
            raise TooLarge from None

    def model(self, true_variables: Container[int]) -> dict[str, int]:
        def holds(literal: int) -> bool:
            return (abs(literal) in true_variables) == (literal > 0)

        found: dict[str, int] = {}
        for name, variable in self._variables.items():
            if variable in self._literals:
                found[name] = holds(self._literals[variable])
            elif table := self._tables.get(variable):
                found[name] = next(value for value, literal in table.items() if holds(literal))
            elif bits := self._bits.get(variable):
                found[name] = sum(holds(bit) << i for i, bit in enumerate(bits)) - (holds(bits[-1]) << len(bits))
            else:  # it cancelled out, so any value serves
                found[name] = variable.low or 0
        return found

    def _assert(self, part: Expr) -> None:
        if isinstance(part, Term):
            negated: Any = part.args[0] if part.op == "not" else None
            if part.op == "or":
                self.require(*map(self.literal, part.args))
                self._assert_supports(part)
                return
            if negated is not None and negated.op == "and":
                self.require(*[-self.literal(inner) for inner in negated.args])
                return
            different = part.args if part.op == "distinct" else negated.args if _is_equation(negated) else ()
            tables: list[Any] = [self._table(item) for item in different]
            if tables and None not in tables:
                self._assert_different(tables)
                return
        self.require(self.literal(part))

    def _assert_different(self, tables: list[Table]) -> None:
        if len(tables) == 2:
            first, second = tables
            self.clauses += [(-literal, -second[value]) for value, literal in first.items() if value in second]
            return
        values = sorted({value for table in tables for value in table})
        if len(values) < len(tables):
            self.require(FALSE)
        for value in values:
            takers = [table[value] for table in tables if value in table]
            self.at_most_one(takers)
            if len(values) == len(tables):
                self.require(*takers)

    def _assert_supports(self, choice: Term) -> None:
        """For `(x, y) in pairs`: each value of x implies one of its partners, which propagates well."""
        cases = []
        for option in choice.args:
            if option.op != "and" or len(option.args) != 2:
                return
            if not all(_is_equation(side) and type(side.args[1]) is int for side in option.args):
                return
            cases.append(option.args)
        for mine, other in ((0, 1), (1, 0)):
            subject = cases[0][mine].args[0]
            table = self._table(subject)
            if table is not None and all(case[mine].args[0] is subject for case in cases):
                partners: dict[int, list[int]] = {}
                for case in cases:
                    partners.setdefault(case[mine].args[1], []).append(self.literal(case[other]))
                for value, literal in table.items():
                    self.require(-literal, *partners.get(value, ()))

    def literal(self, formula: Expr) -> int:
        if not isinstance(formula, Term):
            return TRUE if formula else FALSE
        known = self._literals
        if formula not in known:
            for term in terms.subterms([formula], lambda term: term not in known):
                if term.is_bool and term not in known:
                    known[term] = self._gate(term)
        return known[formula]

    def _gate(self, term: Term) -> int:
        op, args = term.op, term.args
        if op == "var":
            first = self._variables.setdefault(args[0], term)
            return self.fresh() if first is term else self.literal(first)
        if op == "call":
            raise TooLarge
        if op == "not":
            return -self.literal(args[0])
        if op in ("and", "or"):
            return (self.all if op == "and" else self.any)([self.literal(part) for part in args])
        if op == "ite":
            return self.choose(*map(self.literal, args))
        if op == "<=":
            return self._at_most_zero(terms.sub(*args))
        if op == "=":
            return self._equal(*args)
        return self.all([-self._equal(a, b) for i, a in enumerate(args) for b in args[:i]])

    def _equal(self, a: Expr, b: Expr) -> int:
        first, second = self._table(a), self._table(b)
        if first is not None and second is not None:
            if len(second) == 1:
                return first.get(next(iter(second)), FALSE)
            gate = self.fresh()
            for one, other in ((first, second), (second, first)):
                for value, literal in one.items():
                    self.require(-gate, -literal, other.get(value, FALSE))
            for value in first.keys() & second.keys():
                self.require(gate, -first[value], -second[value])
            return gate
        difference = terms.sub(a, b)
        at_most = self._counter(difference)
        at_least = None if at_most is None else self._counter(terms.mul(-1, difference))
        if at_most is not None and at_least is not None:
            return self.all((at_most, at_least))
        size = max(_width(a), _width(b))
        return -self.any(map(self.differ, self._sized(a, size), self._sized(b, size)))

    def _at_most_zero(self, number: Expr) -> int:
        counted = self._counter(number)
        if counted is not None:
            return counted
        less_one = terms.add(number, -1)
        return self._sized(less_one, _width(less_one))[-1]

    def _counter(self, number: Expr) -> int | None:
        """`number <= 0` as a decision diagram over its summands, or None if that is too large."""
        constant, weights = terms.linear_form(number)
        summands = []
        for atom, weight in weights.items():
            table = self._table(atom)
            if table is None:
                return None
            least = min(value * weight for value in table)
            constant += least
            summands.append(sorted((value * weight - least, literal) for value, literal in table.items()))
        # Going forward finds the slack that each step can meet; slack for the whole rest needs no node.
        rest = sum(summand[-1][0] for summand in summands)
        levels, states = [[-constant] if 0 <= -constant < rest else []], 0
        for summand in summands:
            rest -= summand[-1][0]
            states += len(levels[-1]) * len(summand)
            if states > _MAX_COUNTER_STATES:
                return None
            levels.append(sorted({s - v for s in levels[-1] for v, _ in summand if 0 <= s - v < rest}))
        fits: dict[int, int] = {}
        for summand, slacks in zip(reversed(summands), reversed(levels[:-1]), strict=True):
            at_least = self._at_least(summand)
            values = [value for value, _ in summand]
            later, fits = fits, {}
            for slack in slacks:
                allowed = bisect_right(values, slack)
                ways = [self.all((at_least[i], -later.get(slack - values[i], TRUE))) for i in range(allowed)]
                fits[slack] = -self.any([*ways, at_least[allowed]])
        return FALSE if constant > 0 else fits.get(-constant, TRUE)

    def _at_least(self, summand: list[tuple[int, int]]) -> list[int]:
        """For each value in rising order, and one past the last, whether the summand reaches it."""
        reaches = [FALSE]
        for _, literal in reversed(summand[1:]):
            reaches.append(self.any((reaches[-1], literal)))
        return [TRUE, *reversed(reaches)]

    def _table(self, number: Expr) -> Table | None:
        if not isinstance(number, Term):
            return {number: TRUE}
        if number not in self._tables:
            self._tables[number] = self._new_table(number)
        return self._tables[number]

    def _new_table(self, term: Term) -> Table | None:
        low, high = _bounds(term)
        if term.op == "var":
            first = self._variables.setdefault(term.args[0], term)
            if first is not term:
                return self._table(first)
            if high - low >= MAX_TABLE:
                return None
            if high - low == 1:
                return {high: (literal := self.fresh()), low: -literal}
            table = {value: self.fresh() for value in range(low, high + 1)}
            self.require(*table.values())
            self.at_most_one(list(table.values()))
            return table
        if term.op == "ite":
            condition, then, otherwise = self.literal(term.args[0]), *map(self._table, term.args[1:])
            if then is None or otherwise is None or len(then | otherwise) > MAX_TABLE:
                return None
            return {v: self.choose(condition, then.get(v, FALSE), otherwise.get(v, FALSE)) for v in then | otherwise}
        if term.op == "+":
            constant, weights = terms.linear_form(term)
            if len(weights) > 2:
                return None  # a long sum is better counted where it is compared
            total: Table | None = {constant: TRUE}
            for atom, weight in weights.items():
                scaled = self._combined({weight: TRUE}, self._table(atom), operator.mul)
                total = self._combined(total, scaled, operator.add)
            return total
        combined = self._combined(self._table(term.args[0]), self._table(term.args[1]), _COMPUTE[term.op], term.op)
        if combined is not None or high - low >= MAX_TABLE:
            return combined
        bits = self._sized(term, _width(term))
        return {
            value: self.all(bit if value >> i & 1 else -bit for i, bit in enumerate(bits))
            for value in range(low, high + 1)
        }

    def _combined(self, first: Table | None, second: Table | None, compute: Any, op: str = "") -> Table | None:
        if first is None or second is None or len(first) * len(second) > _MAX_TABLE_PAIRS:
            return None
        pairs: dict[int, list[tuple[int, int]]] = {}
        for a, a_literal in first.items():
            for b, b_literal in second.items():
                if b > 0 or op not in ("div", "mod"):  # a divisor's other entries are never true
                    pairs.setdefault(compute(a, b), []).append((a_literal, b_literal))
        if len(pairs) > MAX_TABLE:
            return None
        return {value: self.any([self.all(way) for way in ways]) for value, ways in pairs.items()}

    def _sized(self, number: Expr, size: int) -> Bits:
        if not isinstance(number, Term):
            return constant_bits(number, size)
        if number not in self._bits:
            self._bits[number] = self._new_bits(number, _width(number))
        return resized(self._bits[number], size)

    def _new_bits(self, term: Term, size: int) -> Bits:
        table = self._table(term) if term.op == "var" else self._tables.get(term)
        if table is not None:
            return [self.any(literal for value, literal in table.items() if value >> i & 1) for i in range(size)]
        if term.op == "var":
            first = self._variables[term.args[0]]
            return self._free_bits(*_bounds(term)) if first is term else self._sized(first, size)
        if term.op == "ite":
            condition = self.literal(term.args[0])
            sides = zip(self._sized(term.args[1], size), self._sized(term.args[2], size), strict=True)
            return [self.choose(condition, a, b) for a, b in sides]
        if term.op in ("div", "mod"):
            return resized(self._division(*term.args)[term.op == "mod"], size)
        if term.op == "*" and isinstance(term.args[0], Term):
            return self.multiply(self._sized(term.args[0], size), self._sized(term.args[1], size))
        constant, weights = terms.linear_form(term)
        total = constant_bits(constant, size)
        for atom, weight in weights.items():
            scaled = self.multiply(constant_bits(abs(weight), size), self._sized(atom, size))
            total = self.add(total, scaled) if weight > 0 else self.add(total, [-bit for bit in scaled], TRUE)
        return total

    def _free_bits(self, low: int, high: int) -> Bits:
        size = width(low, high)
        bits = [self.fresh() for _ in range(size - 1)] + [self.fresh() if low < 0 else FALSE]
        wide = resized(bits, size + 2)
        self.require(-self.add(wide, constant_bits(-low, size + 2))[-1])
        self.require(self.add(wide, constant_bits(-high - 1, size + 2))[-1])
        return bits

    def _division(self, dividend: Expr, divisor: Expr) -> tuple[Bits, Bits]:
        """The quotient and remainder, as the one solution of dividend = q·divisor + r."""
        quotient_ends = [a // b for a in _bounds(dividend) for b in _bounds(divisor)]
        quotient = self._free_bits(min(quotient_ends), max(quotient_ends))
        remainder = self._free_bits(0, _bounds(divisor)[1] - 1)
        size = len(quotient) + _width(divisor) + 2
        by, rest = self._sized(divisor, size), resized(remainder, size)
        rebuilt = self.add(self.multiply(by, resized(quotient, size)), rest)
        for a, b in zip(rebuilt, self._sized(dividend, size), strict=True):
            self.require(-self.differ(a, b))
        self.require(self.add(rest, [-bit for bit in by], TRUE)[-1])
        return quotient, remainder


def _is_equation(term: Term | None) -> bool:
    return term is not None and term.op == "="


def _bounds(number: Expr) -> tuple[int, int]:
    low, high = terms.interval(number)
    if low is None or high is None:
        raise TooLarge
    return low, high


def _width(number: Expr) -> int:
    size = width(*_bounds(number))
    if size > _MAX_BITS:
        raise TooLarge
    return size
