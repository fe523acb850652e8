"""Terms evaluated on many candidates at once: each truth value is one integer, with a bit for each candidate.

A number is the list of the bits of its distance from its least value, lowest first.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from math import factorial, prod
from typing import Any

from certify.core.spaces import Ordering, Product, Space
from certify.symbolic import terms
from certify.symbolic.terms import Expr, Term

Bits = list[int]

_MAX_REMEMBERED_BITS = 2**29
_MAX_REMEMBERED_TERMS = 5000


class Table:
    """Row r is the r-th candidate. `columns[i]` are the bits of coordinate i."""

    def __init__(self, rows: int, columns: Sequence[Bits]) -> None:
        self.rows, self.full = rows, (1 << rows) - 1
        self._columns = columns
        self._values: dict[Term, Any] = {}
        self._capacity = min(_MAX_REMEMBERED_TERMS, _MAX_REMEMBERED_BITS // (rows + 1))

    @classmethod
    def of_points(cls, points: Sequence[Sequence[int]]) -> "Table":
        columns = [
            [
                sum((value >> place & 1) << row for row, value in enumerate(values))
                for place in range(max(values).bit_length())
            ]
            for values in zip(*points, strict=True)
        ]
        return cls(len(points), columns)

    def where(self, formula: Expr) -> int:
        """The rows in which a formula holds."""
        if type(formula) is not Term:
            return self.full if formula else 0
        if formula not in self._values and len(self._values) > self._capacity:
            self._values.clear()
        return self._evaluated(formula)  # type: ignore[no-any-return]

    def value(self, expression: Expr, row: int) -> int:
        if type(expression) is not Term:
            return expression  # type: ignore[return-value]
        found = self._evaluated(expression)
        if expression.is_bool:
            return found >> row & 1 == 1  # type: ignore[no-any-return]
        return _least(expression) + sum([(bit >> row & 1) << place for place, bit in enumerate(found)])

    def _evaluated(self, term: Term) -> Any:
        try:
            return self._of(term)
        except RecursionError:
            for part in terms.subterms([term], lambda part: part not in self._values):
                self._of(part)
            return self._values[term]

    def _of(self, term: Term) -> Any:
        found = self._values.get(term)
        if found is None:
            found = self._values[term] = self._truth(term) if term.is_bool else self._number(term)
        return found

    def _truth(self, term: Term) -> int:
        op, args, of, full = term.op, term.args, self._of, self.full
        if op == "or":
            found = 0
            for part in args:
                found |= of(part)
            return found
        if op == "and":
            found = full
            for part in args:
                found &= of(part)
            return found
        if op == "not":
            return full ^ of(args[0])  # type: ignore[no-any-return]
        if op == "var":
            return next(iter(self._columns[int(args[0][1:])]), 0)
        if op == "ite":
            return _choose(*map(of, args))
        if op == "=":
            return self._equal(*args)
        if op == "<=":
            return self._at_most(*args)
        found = full
        for a, b in combinations(args, 2):
            found &= full ^ self._equal(a, b)
        return found

    def _equal(self, a: Expr, b: Expr) -> int:
        low, high = min(_least(a), _least(b)), max(_greatest(a), _greatest(b))
        if not isinstance(b, Term) and isinstance(a, Term) and _least(a) <= b <= _greatest(a):
            low, high = _least(a), _greatest(a)
        differs = 0
        for x, y in zip(self._from(a, low, high), self._from(b, low, high), strict=True):
            differs |= x ^ y
        return self.full ^ differs

    def _at_most(self, a: Expr, b: Expr) -> int:
        low, high = min(_least(a), _least(b)), max(_greatest(a), _greatest(b))
        return self._compare(self._from(a, low, high), self._from(b, low, high))

    def _compare(self, a: Bits, b: Bits) -> int:
        at_most = self.full
        for x, y in zip(a, b, strict=True):
            at_most = _choose(x ^ y, y, at_most)
        return at_most

    def _from(self, number: Expr, low: int, high: int) -> Bits:
        """The bits of `number - low`, as many as `high - low` has."""
        width = (high - low).bit_length()
        if not isinstance(number, Term):
            return [self.full if number - low >> place & 1 else 0 for place in range(width)]
        if number.low == low:
            return (self._of(number) + [0] * width)[:width]  # type: ignore[no-any-return]
        return self._sum([(1, self._of(number))], _least(number) - low, width)

    def _sum(self, parts: Iterable[tuple[int, Bits]], constant: int, width: int) -> Bits:
        """The sum of multiples of unsigned numbers, modulo 2 to the width."""
        places: list[Bits] = [[] for _ in range(width + 1)]
        for weight, bits in parts:
            if weight < 0:
                constant += weight * ((1 << len(bits)) - 1)
                weight, bits = -weight, [self.full ^ bit for bit in bits]
            for shift in range(min(weight.bit_length(), width)):
                for place, bit in enumerate(bits[: width - shift] if weight >> shift & 1 else (), start=shift):
                    if bit:
                        places[place].append(bit)
        total = []
        for place in range(width):
            waiting, carries = places[place], places[place + 1]
            bit = self.full if constant >> place & 1 else 0
            while len(waiting) > 1:
                x, y = waiting.pop(), waiting.pop()
                carries.append(x ^ (half := x ^ y) & (bit ^ x))
                bit ^= half
            if waiting:
                carries.append(bit & waiting[0])
                bit ^= waiting[0]
            places[place + 1] = [carry for carry in carries if carry]
            total.append(bit)
        return total

    def _number(self, term: Term) -> Bits:
        op, args, low, high = term.op, term.args, _least(term), _greatest(term)
        width = (high - low).bit_length()
        if op == "var":
            return (self._columns[int(args[0][1:])] + [0] * width)[:width]
        if op == "ite":
            condition = self._of(args[0])
            if args[1:] == (1, 0):
                return [condition]
            if type(args[1]) is int and type(args[2]) is int:
                higher = condition if args[1] > args[2] else self.full ^ condition
                return [higher if high - low >> place & 1 else 0 for place in range(width)]
            sides = zip(self._from(args[1], low, high), self._from(args[2], low, high), strict=True)
            return [_choose(condition, x, y) for x, y in sides]
        if op == "+":
            summands = self._summands(term)
            parts = [(1, self._of(part)) for part in summands if type(part) is Term]
            return self._sum(parts, sum(map(_least, summands)) - low, width)
        if op == "*":
            return self._sum(self._product(*args), _least(args[0]) * _least(args[1]) - low, width)
        return self._division(term, width)

    def _summands(self, total: Term) -> list[Expr]:
        """Python's `sum` nests to the left. Adding all of that at once saves a carry through each partial sum."""
        found = list(total.args[1:])
        while type(first := total.args[0]) is Term and first.op == "+" and first not in self._values:
            total = first
            found += first.args[1:]
        return [first, *found]

    def _product(self, a: Expr, b: Expr) -> list[tuple[int, Bits]]:
        """The parts of a·b, less the product of their least values."""
        first: Bits = self._of(a) if type(a) is Term else []
        second: Bits = self._of(b) if type(b) is Term else []
        rows = [(1 << place, [x & y for y in second]) for place, x in enumerate(first)]
        return [(_least(a), second), (_least(b), first), *rows]

    def _division(self, term: Term, width: int) -> Bits:
        dividend, divisor = term.args
        lift = max(0, -(_least(dividend) // _least(divisor)))  # as many divisors as make the dividend positive
        raised = terms.add(dividend, terms.mul(lift, divisor))
        by = self._from(divisor, 0, 2 * _greatest(divisor))
        rest, quotient = [0] * len(by), list[int]()
        for bit in reversed(self._from(raised, 0, _greatest(raised))):
            rest = [bit, *rest[:-1]]
            fits = self._compare(by, rest)
            rest = self._sum([(1, rest), (-1, [fits & x for x in by])], 0, len(by))
            quotient.insert(0, fits)
        result, offset = (rest, 0) if term.op == "mod" else (quotient, lift)
        return self._sum([(1, result)], -offset - _least(term), width)


def _choose(condition: int, then: int, otherwise: int) -> int:
    return otherwise ^ (condition & (then ^ otherwise))


def _least(number: Expr) -> int:
    return number.low if type(number) is Term else number  # type: ignore[return-value]


def _greatest(number: Expr) -> int:
    return number.high if type(number) is Term else number  # type: ignore[return-value]


class WholeTable(Table):
    """A row for every candidate of a space, in the order of `all_coordinates`."""

    def __init__(self, ranges: tuple[int, ...], is_ordering: bool) -> None:
        self._ranges, self._is_ordering = ranges, is_ordering
        self._is_binary = not is_ordering and set(ranges) == {2}
        if is_ordering:
            super().__init__(factorial(len(ranges)), _ordering_columns(len(ranges)))
        else:
            super().__init__(prod(ranges), [_column(ranges, i) for i in range(len(ranges))])

    def point(self, row: int) -> tuple[int, ...]:
        if self._is_binary:
            return tuple([row >> place & 1 for place in range(len(self._ranges) - 1, -1, -1)])
        digits = []
        for size in range(1, len(self._ranges) + 1) if self._is_ordering else reversed(self._ranges):
            digits.append(row % size)
            row //= size
        unused = list(range(len(digits)))
        return tuple([unused.pop(digit) for digit in digits[::-1]] if self._is_ordering else digits[::-1])

    def points(self, rows: int) -> Iterator[tuple[int, ...]]:
        """Those of some rows, in order."""
        digits, row = f"{rows:b}"[::-1], -1
        while (row := digits.find("1", row + 1)) >= 0:
            yield self.point(row)

    def row(self, point: Sequence[int]) -> int:
        row = 0
        for i, value in enumerate(point):
            if self._is_ordering:
                row = row * (len(point) - i) + sum(later < value for later in point[i:])
            else:
                row = row * self._ranges[i] + value
        return row


class _ProductTable(WholeTable):
    """A row for each choice of a row in every part. The last part's changes fastest."""

    def __init__(self, *parts: WholeTable) -> None:
        self._parts = parts
        rows = run = prod(part.rows for part in parts)
        columns = []
        for part in parts:
            period, run = run, run // part.rows
            columns += [[_repeated(_stretched(bit, run), period, rows) for bit in bits] for bits in part._columns]
        Table.__init__(self, rows, columns)

    def point(self, row: int) -> tuple[int, ...]:
        point: tuple[int, ...] = ()
        for part in reversed(self._parts):
            row, own = divmod(row, part.rows)
            point = part.point(own) + point
        return point

    def row(self, point: Sequence[int]) -> int:
        row = 0
        for part in self._parts:
            width = len(part._columns)
            row, point = row * part.rows + part.row(point[:width]), point[width:]
        return row


def table_of(space: Space) -> WholeTable:
    if space.orderings and isinstance(space, Product):
        return _product_table(*map(table_of, space.parts))
    return _whole_table(space.ranges, isinstance(space, Ordering))


_whole_table = lru_cache(maxsize=24)(WholeTable)
_product_table = lru_cache(maxsize=8)(_ProductTable)


def _stretched(bits: int, run: int) -> int:
    """With each bit `run` times over."""
    return int(f"{bits:b}".translate({ord(digit): digit * run for digit in "01"}), 2)


def first_row(rows: int, start: int = 0) -> int:
    """The first of some rows, looking from `start` onward and then from the beginning."""
    later = rows >> start if start else rows
    return start + (later & -later).bit_length() - 1 if later else first_row(rows)


def _repeated(pattern: int, period: int, length: int) -> int:
    while period < length:
        pattern, period = pattern | pattern << period, 2 * period
    return pattern & (1 << length) - 1


def _column(ranges: tuple[int, ...], i: int) -> Bits:
    run, size, bits = prod(ranges[i + 1 :]), ranges[i], []
    for place in range((size - 1).bit_length()):
        half = run << place
        one_count = _repeated((1 << half) - 1 << half, 2 * half, run * size)
        bits.append(_repeated(one_count, run * size, prod(ranges)))
    return bits


def _ordering_columns(length: int) -> list[Bits]:
    holds: list[list[int]] = []  # by position and value, for orderings of ever more labels
    for size in range(1, length + 1):
        block = factorial(size - 1)
        heads = [(1 << block) - 1 << head * block for head in range(size)]
        holds = [heads] + [
            [sum(rest[v - (v > head)] << head * block for head in range(size) if head != v) for v in range(size)]
            for rest in holds
        ]
    places = range((length - 1).bit_length())
    return [[sum(rows for v, rows in enumerate(by_value) if v >> place & 1) for place in places] for by_value in holds]
