"""Partial coding, in its general, binary and k-ary forms (Jacobs and Longo, Definitions 1 and 28)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import TYPE_CHECKING, Any, ClassVar, Self

from certify.core.drawing import Drawing
from certify.core.errors import ShapeError
from certify.core.fields import declare as fields
from certify.core.problem import Decision, Problem
from certify.core.spaces import Assignment
from certify.core.verdict import Answer
from certify.problems.structures import drawings
from certify.problems.structures.crowds import has_crowd
from certify.problems.structures.graphs import subsets
from certify.problems.tuned import coding as tuned
from certify.symbolic.encoding import Encoding, coordinate_variables
from certify.symbolic.helpers import all_of, any_of, is_plain, negate

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Encoded = Mapping[tuple[int, int], Any]

_MANY_SYMBOLS = 40


def _few_ranges() -> list[tuple[int, ...]]:
    """None, one of up to 8, or two of up to 5."""
    return [(), *product(range(2, 9)), *product(range(2, 6), repeat=2)]


@dataclass(frozen=True)
class PartialCoding(Problem):
    """Can each symbol get a value for each of its attributes, so that any two differ on one they share?

    Attribute i takes values in `range(ranges[i])`, and a symbol is a tuple of attribute indices. With
    `arity` k, only any k + 1 symbols must hold two that differ. A solution maps (symbol, attribute)
    to a value. In JSON it is a list of values per symbol, in the order of that symbol's attributes.
    """

    ranges: tuple[int, ...] = fields.list_of(fields.whole(2), listed=_few_ranges)
    symbols: tuple[tuple[int, ...], ...] = fields.list_of(fields.list_of(fields.index("ranges"), repeats="refuse"))
    arity: int = fields.whole(1, default=1, listed=[1])

    default_max_size = 3
    #: Whether the tuned solver may remove identical symbols by counting. Off where that count is under test.
    counts_identical: ClassVar[bool] = True

    def candidates(self) -> Assignment:
        return Assignment({(s, a): self.ranges[a] for s, symbol in enumerate(self.symbols) for a in symbol})

    def accepts(self, value: Encoded) -> Any:
        if self.arity == 1 and len(self.symbols) > _MANY_SYMBOLS and is_plain(value.values()):
            return self._all_differ(value)
        held = list(map(set, self.symbols))

        def differ(s: int, t: int) -> Any:
            return any_of([value[s, a] != value[t, a] for a in held[s] & held[t]])

        if self.arity == 1:
            return all_of([differ(s, t) for s, t in combinations(range(len(held)), 2)])
        return negate(has_crowd(len(held), self.arity + 1, lambda s, t: negate(differ(s, t))))

    def _all_differ(self, value: Encoded) -> bool:
        """`accepts` for plain codes, kind by kind, which is fast if many symbols are alike."""
        kinds: dict[frozenset[int], list[int]] = {}
        for s, symbol in enumerate(self.symbols):
            kinds.setdefault(frozenset(symbol), []).append(s)

        def codes(kind: frozenset[int], attributes: frozenset[int]) -> set[tuple[int, ...]]:
            order = sorted(attributes)
            return {tuple([value[s, a] for a in order]) for s in kinds[kind]}

        within_kinds = all(len(codes(kind, kind)) == len(members) for kind, members in kinds.items())
        return within_kinds and all(codes(a, a & b).isdisjoint(codes(b, a & b)) for a, b in combinations(kinds, 2))

    def explain(self, value: Encoded) -> str | None:
        if self.arity > 1:
            return f"more than {self.arity} symbols are alike"
        for (s, first), (t, second) in combinations(enumerate(self.symbols), 2):
            if all(value[s, a] == value[t, a] for a in first if a in second):
                return f"no attribute tells symbols {s} and {t} apart"
        return None

    def measures(self) -> dict[str, int]:
        return {
            "attributes": len(self.ranges),
            "symbols": len(self.symbols),
            "max_range": max(self.ranges, default=2),
            "arity": self.arity,
        }

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return cls._strategy_over(st.lists(st.integers(2, 6), min_size=1, max_size=3), size)

    @classmethod
    def _strategy_over(cls, all_ranges: "SearchStrategy[list[int]]", size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        def over(ranges: list[int]) -> "SearchStrategy[Self]":
            symbol = st.sampled_from(list(subsets(range(len(ranges))))[1:])
            return st.builds(cls, st.just(ranges), st.lists(symbol, min_size=size, max_size=size))

        return all_ranges.flatmap(over)

    def decide(self) -> Decision | None:
        if self.arity == 1:
            decision = tuned.decide(self.ranges, self.symbols, shrink=self.counts_identical)
            if decision is None or decision.solution is None:
                return decision
            return Decision(Answer.YES, self._from_codes(decision.solution), method=decision.method)
        found = tuned.bound_or_guess(self.ranges, self.symbols, self.arity)
        if isinstance(found, Decision):
            return found
        guess = self._from_codes(found)
        return Decision(Answer.YES, guess, method="a greedy code") if self.accepts(guess) else None

    def encode(self, read: frozenset[int]) -> Encoding | None:
        if self.arity > 1:
            return None
        space = self.candidates()
        variables = coordinate_variables(space)
        encoding = tuned.encode(
            self.ranges,
            self.symbols,
            {space.labels[i]: variables[i] for i in sorted(read)},
            shrink=self.counts_identical,
        )
        return Encoding(encoding.formula, lambda model: self._from_codes(encoding.solution(model)))

    def _from_codes(self, codes: Sequence[Mapping[int, int]]) -> dict[tuple[int, int], int]:
        return {(s, a): codes[s].get(a, 0) for s, symbol in enumerate(self.symbols) for a in symbol}

    def drawing(self, solution: Any = None) -> Drawing | None:
        return drawings.crossed_matrix(self.ranges, self.symbols, solution)

    def solution_to_json(self, value: Encoded) -> list[list[int]]:
        return [[value[s, a] for a in symbol] for s, symbol in enumerate(self.symbols)]

    def solution_from_json(self, data: Any) -> Any:
        lengths = [len(symbol) for symbol in self.symbols]
        if not isinstance(data, list) or [isinstance(row, list) and len(row) for row in data] != lengths:
            raise ShapeError("expected one list per symbol, with a value for each of its attributes")
        space = self.candidates()
        return space.canonical(space.solution([value for row in data for value in row or ()]))


@dataclass(frozen=True)
class BinaryPartialCoding(PartialCoding):
    """Partial coding in which every range is 2."""

    ranges: tuple[int, ...] = fields.list_of(fields.whole(2, 2), listed=[(), (2,), (2, 2)])

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return cls._strategy_over(st.sampled_from([[2, 2], [2, 2, 2]]), size)
