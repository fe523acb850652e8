"""The value of a logical form on one real instance and one real solution."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod
from typing import Any

from certify.proving.kernel import terms as t
from certify.proving.kernel.symbols import Definition
from certify.proving.kernel.terms import Symbol, Term, Variables
from certify.proving.kernel.values import Bag, Choice, Label, Text

Values = Mapping[Term, int]
_TYPES = {"tuple": tuple, "range": tuple, "list": list, "set": frozenset, "frozenset": frozenset, "dict": dict}


class TooLong(Exception):
    """The evaluation has used up its steps."""


class World:
    """`given(symbol, arguments)` reads the instance. A variable without limits of its own stays within `reach` of 0."""

    def __init__(self, given: Callable[[Symbol, tuple[int, ...]], Any], label: Callable[[str, int], Any], reach: int):
        self._given, self._label, self._reach = given, label, reach
        self._known: dict[Any, Any] = {}
        self.solution: Any = None
        self.steps_left = 150_000
        #: Whether the order of a set had a part in some value. Here it can only be guessed.
        self.has_guessed = False

    def with_solution(self, solution: Any) -> None:
        self.solution, self._known, self.has_guessed = solution, {}, False

    def term(self, term: Term, values: Values) -> Any:
        self.steps_left -= 1
        if self.steps_left < 0:
            raise TooLong
        args = term.args
        match term.op:
            case "variable":
                return values[term]
            case "+":
                return term.data[0] + sum(self.term(x, values) * c for x, c in zip(args, term.data[1], strict=True))
            case "<=":
                return self.term(args[0], values) <= 0
            case "apply":
                key = (term.data, tuple([self.term(x, values) for x in args]))
                if key not in self._known:
                    self._known[key] = self._applied(*key)
                return self._known[key]
            case "=":
                return self.term(args[0], values) == 0
            case "and" | "or":
                return (all if term.op == "and" else any)(self.term(x, values) for x in args)
            case "not":
                return not self.term(args[0], values)
            case "ite":
                return self.term(args[1] if self.term(args[0], values) else args[2], values)
            case "exists":
                return any(True for _ in self.tuples(term.data, args[0], values))
            case "*":
                return prod(self.term(x, values) for x in args)
            case "div":
                return self.term(args[0], values) // (self.term(args[1], values) or 1)
        return term.data if term.op == "number" else term.op == "true"

    def tuples(self, variables: Variables, guard: Term, values: Values) -> Iterator[Values]:
        """The values, extended in each way that meets the guard."""
        if guard.op == "or":
            ways = (way for option in guard.args for way in self.tuples(variables, option, values))
            yield from {tuple(way[x] for x in variables): way for way in ways}.values()
            return
        parts = t.conjuncts(guard)
        if all(self.term(part, values) for part in parts if part.free.isdisjoint(variables)):
            yield from self._extended(
                variables, [part for part in parts if not part.free.isdisjoint(variables)], values
            )

    def _extended(self, variables: Variables, parts: Sequence[Term], values: Values) -> Iterator[Values]:
        if not variables:
            yield values
            return
        x, *later = variables
        ready = [part for part in parts if part.free.isdisjoint(later)]
        lows, highs = [], []
        for part in ready:
            factor = t.linear(part.args[0])[1].get(x) if part.op in ("<=", "=") else None
            if factor in (1, -1) and not any(x in arg.free for arg in part.args[0].args if arg is not x):
                limit = -factor * self.term(part.args[0], {**values, x: 0})
                lows += [limit] * (factor < 0 or part.op == "=")
                highs += [limit] * (factor > 0 or part.op == "=")
        for value in range(max(lows, default=-self._reach), min(highs, default=self._reach) + 1):
            longer = {**values, x: value}
            if all(self.term(part, longer) for part in ready):
                yield from self._extended(tuple(later), [part for part in parts if part not in ready], longer)

    def _rows(self, of: Definition, parameters: Sequence[int]) -> list[tuple[list[int], tuple[int, ...]]]:
        """The tuples of a definition, each after the values of its terms, in the order of those."""
        if (key := (id(of), *parameters)) not in self._known:
            ways = self.tuples(of.variables, of.guard, dict(zip(of.parameters, parameters, strict=True)))
            rows = (([self.term(x, way) for x in of.terms], tuple(way[x] for x in of.variables)) for way in ways)
            self._known[key] = sorted(rows)
        return self._known[key]  # type: ignore[no-any-return]

    def _applied(self, symbol: Symbol, arguments: tuple[int, ...]) -> Any:
        meaning = symbol.meaning
        match symbol.role:
            case "given":
                return self._given(symbol, arguments)
            case "defined":
                return self.term(meaning[1], dict(zip(meaning[0], arguments, strict=True)))
            case "sum":
                return sum(weight for (weight,), _ in self._rows(meaning, arguments))
            case "first":
                return next((row[meaning[1]] for _, row in self._rows(meaning[0], arguments)), 0)
            case "place" | "inverse":
                of = meaning if symbol.role == "place" else meaning[0].meaning
                parameters, rest = arguments[: len(of.parameters)], arguments[len(of.parameters) :]
                rows = self._known.setdefault((id(of), "all", parameters), [r for _, r in self._rows(of, parameters)])
                if symbol.role == "inverse":
                    return rows[rest[0]][meaning[1]] if 0 <= rest[0] < len(rows) else 0
                rows += [rest] * (rest not in rows)
                return rows.index(rest)
        try:
            return self._read(symbol, arguments)
        except (LookupError, ValueError):  # outside the guard, where any value will do
            return 0

    def _read(self, symbol: Symbol, arguments: tuple[int, ...]) -> Any:
        if symbol.role == "chosen":
            part, key = symbol.meaning
            label = self.value(key, dict(zip(part.variables, arguments, strict=True)))
            return label in self.solution if symbol.is_bool else self.solution[label]
        variables, origin, member = symbol.meaning
        values = dict(zip(variables, arguments, strict=True))
        entries = self.entries(origin, values)
        self.has_guessed = True
        return list(set(entries) if origin.kind in ("set", "frozenset") else entries).index(self.value(member, values))

    def entries(self, whole: Bag, values: Values) -> list[Any]:
        found = []
        for part in whole.parts:
            for way in self.tuples(part.variables, part.guard, values):
                order = [] if whole.kind in ("set", "frozenset") else [self.term(x, way) for x in part.order]
                found.append((order, self.value(part.value, way)))
        return [value for _, value in sorted(found, key=lambda pair: pair[0])]

    def value(self, value: Any, values: Values) -> Any:
        match value:
            case Term():
                return self.term(value, values)
            case tuple():
                return tuple(self.value(item, values) for item in value)
            case Label():
                return self._label(value.field, self.term(value.place, values))
            case Text():
                numbers = [*map(str, self.value(value.numbers, values)), ""]
                return "".join(piece + number for piece, number in zip(value.pieces, numbers, strict=True))
            case Choice():
                return self.value(value.then if self.term(value.condition, values) else value.otherwise, values)
            case Bag():
                return _TYPES[value.kind](self.entries(value, values))
        return value
