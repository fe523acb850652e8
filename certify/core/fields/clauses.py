"""The kind of one clause of a formula."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations
from math import comb
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance
from certify.core.fields.checks import integer, sequence
from certify.core.fields.kind import Kind, Known, Pick, Scope, joined
from certify.core.fields.labels import Count

_LONGEST_DRAWN = 5


@dataclass(frozen=True)
class Clause(Kind):
    """A tuple of `shortest` to `longest` literals from ±1 to ± the count `of`, as given. They may repeat or clash."""

    called = "a clause"

    of: str
    shortest: int = 0
    longest: int | None = None

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {self.of: (Count,)}

    def normalised(self, value: Any, name: str, known: Known) -> tuple[int, ...]:
        clause, variables = value if type(value) is tuple else sequence(value, name), known[self.of]
        for literal in clause:
            if type(literal) is not int:
                return self.normalised(tuple([integer(item, f"a literal in {name}") for item in clause]), name, known)
            if not 0 < abs(literal) <= variables:
                raise InvalidInstance(f"the clause {brief(clause)} needs literals from ±1 to ±{variables}")
        if len(clause) < self.shortest or (self.longest is not None and len(clause) > self.longest):
            limit = f"at least {self.shortest}" if len(clause) < self.shortest else f"at most {self.longest}"
            raise InvalidInstance(f"the clause {brief(clause)} has the wrong length; it takes {limit} literals")
        return clause

    def _lengths(self, literals: int) -> range:
        return range(self.shortest, (literals if self.longest is None else min(self.longest, literals)) + 1)

    def _values(self, scope: Scope, share: int | None) -> Iterable[tuple[int, ...]]:
        literals = [sign * variable for variable in range(1, scope.values[self.of] + 1) for sign in (1, -1)]
        for length in self._lengths(len(literals)):
            yield from combinations(literals, length)
        if 2 in self._lengths(len(literals)):
            yield from ((1, 1), (-1, -1))

    def _count(self, scope: Scope, share: int | None) -> int:
        literals: int = 2 * scope.values[self.of]
        lengths = self._lengths(literals)
        if self.longest is None:
            return (1 << literals) - sum(comb(literals, n) for n in range(self.shortest)) + 2 * (2 in lengths)
        return sum(comb(literals, n) for n in lengths) + 2 * (2 in lengths)

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> tuple[int, ...]:
        variables = scope.values[self.of]
        if not variables or self.longest == 0:
            return tuple(super()._draw(pick, scope, share))
        longest = max(self.shortest, _LONGEST_DRAWN) if self.longest is None else self.longest
        picks = [pick(0, 2 * variables - 1) for _ in range(pick(max(self.shortest, 1), longest))]
        return tuple([(n // 2 + 1) * (-1 if n % 2 else 1) for n in picks])

    def _words(self, threshold: str) -> str:
        if self.longest is None:
            many = f"{self.shortest} or more " if self.shortest else ""
        else:
            many = f"{self.shortest} to " * (self.shortest != self.longest) + f"{self.longest} "
        return joined([f"any set of {many}literals", *["(1, 1)", "(-1, -1)"] * (2 in self._lengths(2))], "or")
