"""Boolean gates and two's-complement arithmetic as DIMACS clauses."""

from collections.abc import Iterable, Sequence

TRUE, FALSE = 1, -1
Bits = list[int]  # literals, least significant first; the last is the sign

MAX_CLAUSES = 4_000_000
_MAX_PAIRWISE = 32


class TooLarge(Exception):
    """The formula has no clause form of a sensible size."""


class Circuit:
    """Every gate is defined in both directions, so its literal may be used with either sign."""

    def __init__(self) -> None:
        self.variable_count = 1
        self.most_clauses = MAX_CLAUSES
        self.clauses: list[Sequence[int]] = [(TRUE,)]
        self._gates: dict[tuple[int, ...], int] = {}

    def fresh(self) -> int:
        if len(self.clauses) > self.most_clauses:
            raise TooLarge
        self.variable_count += 1
        return self.variable_count

    def require(self, *literals: int) -> None:
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != FALSE] or (FALSE,))

    def at_most_one(self, literals: Sequence[int]) -> None:
        if len(literals) <= _MAX_PAIRWISE:
            self.clauses += [(-a, -b) for i, a in enumerate(literals) for b in literals[:i]]
            return
        earlier = FALSE
        for literal in literals:
            self.require(-earlier, -literal)
            earlier = self.any((earlier, literal))

    def all(self, literals: Iterable[int]) -> int:
        inputs = set(literals) - {TRUE}
        if FALSE in inputs:
            return FALSE
        if len(inputs) < 2:
            return inputs.pop() if inputs else TRUE
        key = tuple(sorted(inputs))
        if key not in self._gates:
            gate = self._gates[key] = self.fresh()
            self.clauses += [(-gate, literal) for literal in key]
            self.clauses.append([gate, *[-literal for literal in key]])
        return self._gates[key]

    def any(self, literals: Iterable[int]) -> int:
        return -self.all([-literal for literal in literals])

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if abs(condition) == TRUE or then == otherwise:
            return then if condition == TRUE else otherwise
        if then in (TRUE, FALSE):
            return self.any((condition, otherwise)) if then == TRUE else self.all((-condition, otherwise))
        if otherwise in (TRUE, FALSE):
            return self.choose(-condition, otherwise, then)
        key = (0, condition, then, otherwise)
        if key not in self._gates:
            gate = self._gates[key] = self.fresh()
            self.clauses += [(-condition, -then, gate), (-condition, then, -gate)]
            self.clauses += [(condition, -otherwise, gate), (condition, otherwise, -gate)]
            if then != -otherwise:  # implied, but lets the gate settle before its condition does
                self.clauses += [(-then, -otherwise, gate), (then, otherwise, -gate)]
        return self._gates[key]

    def differ(self, a: int, b: int) -> int:
        return self.choose(a, -b, b)

    def add(self, a: Bits, b: Bits, carry: int = FALSE) -> Bits:
        """The sum of two numbers of one width, modulo 2 to that width."""
        total = []
        for x, y in zip(a, b, strict=True):
            half = self.differ(x, y)
            total.append(self.differ(half, carry))
            carry = self.choose(half, carry, x)
        return total

    def multiply(self, a: Bits, b: Bits) -> Bits:
        """The product of two numbers of one width, modulo 2 to that width. A constant goes first."""
        product = [FALSE] * len(a)
        for place, bit in enumerate(a):
            if bit != FALSE:
                row = [self.all((bit, other)) for other in b[: len(b) - place]]
                product[place:] = self.add(product[place:], row)
        return product


def width(low: int, high: int) -> int:
    """How many bits hold every number from `low` to `high`."""
    return max(low.bit_length(), high.bit_length()) + 1


def constant_bits(number: int, size: int) -> Bits:
    return [TRUE if number >> place & 1 else FALSE for place in range(size)]


def resized(bits: Bits, size: int) -> Bits:
    return (bits + bits[-1:] * size)[:size]


def dimacs(variable_count: int, clauses: Sequence[Sequence[int]]) -> str:
    body = "".join([" ".join(map(str, clause)) + " 0\n" for clause in clauses])
    return f"p cnf {variable_count} {len(clauses)}\n{body}"
