"""A row with variables in place of its numbers, so that Z3 can choose them. What it proposes is only a hint."""

import operator
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from certify.checking.far.domain import Domain
from certify.core.fields.checks import labels_in
from certify.core.fields.kind import Kind
from certify.core.fields.labels import Member
from certify.core.fields.lists import Index, ListOf, Record
from certify.core.fields.varying import Row, numbers_in, with_numbers
from certify.reading.follower import Call
from certify.reading.runtime.run import Run
from certify.solving.search import Search
from certify.symbolic import terms
from certify.symbolic.monitor import Monitor
from certify.symbolic.terms import Expr, Model, Term
from certify.symbolic.traced import Path, Traced

#: The most work for one trace, and for one question to Z3.
MOST_TRACING, _MOST_SOLVING = 120_000, 40_000


class Unknown(NamedTuple):
    variable: Term
    #: Its value in the row, and its limits, where None is no limit.
    value: int
    least: int | None
    most: int | None


class Unknowns:
    """The numbers in the places `free`, or all. `with_labels` adds each single label or index, if it is a number."""

    def __init__(self, domain: Domain, row: Row, free: Sequence[int] | None = None, with_labels: bool = False) -> None:
        self._domain, self._row, self._with_labels = domain, row, with_labels
        self._numbers = numbers_in(domain.kinds, row)
        self.each: dict[str, Unknown] = {}
        for i in range(len(self._numbers)) if free is None else free:
            number = self._numbers[i]
            if type(number.value) is int:
                bits = domain.most_bits.get(number.field)
                lows, highs = [number.kind.least, bits and -(1 << bits)], [number.kind.most, bits and 1 << bits]
                self._add(f"n{i}", number.value, _tightest(max, lows), _tightest(min, highs))
        self._map_labels(row, lambda name, value, count: self._add(name, value, 0, count - 1))
        self.limits = terms.and_(between(unknown, unknown.least, unknown.most) for unknown in self.each.values())

    def _add(self, name: str, value: int, least: int | None, most: int | None) -> None:
        self.each[name] = Unknown(terms.int_var(name), value, least, most)

    def _map_labels(self, row: Row, change: Callable[[str, int, int], Any]) -> Row:
        def mapped(kind: Kind, value: Any, name: str) -> Any:
            if type(kind) is Index or type(kind) is Member:
                labels = labels_in(self._row[kind.of])
                is_a_number = type(kind) is Index or tuple(labels) == tuple(range(len(labels)))
                return change(name, value, len(labels)) if is_a_number else value
            if type(kind) is ListOf and kind.repeats == "keep":
                return tuple([mapped(kind.entry, entry, f"{name}_{i}") for i, entry in enumerate(value)])
            if type(kind) is Record:
                return tuple([mapped(part, value[i], f"{name}_{i}") for i, part in enumerate(kind.parts)])
            return value

        kinds = self._domain.kinds.items() if self._with_labels else ()
        return row | {name: mapped(kind, row[name], f"l{i}") for i, (name, kind) in enumerate(kinds)}

    def row(self, model: Model, path: Path | None = None) -> Row:
        """With the model's values, traced if there is a path."""

        def value_of(name: str, value: Any, count: int = 0) -> Any:
            if name not in self.each:
                return value
            chosen = model.get(name, value)
            return chosen if path is None else Traced(chosen, self.each[name].variable, path)

        values = [value_of(f"n{i}", number.value) for i, number in enumerate(self._numbers)]
        return self._map_labels(with_numbers(self._domain.kinds, self._row, values), value_of)

    def is_pin(self, condition: Expr) -> bool:
        """Whether it holds a variable at one value, as the tracer does for a use such as `range(n)`."""
        if not isinstance(condition, Term) or condition.op != "=" or type(condition.args[1]) is not int:
            return False
        return bool(condition.args[0].op == "var" and condition.args[0].args[0] in self.each)

    def solve(self, *formulas: Expr) -> tuple[Model | None] | None:
        """None if Z3 gives up."""
        return self._domain.budget.attempt(lambda: (Search(self.limits, *formulas).model(),), _MOST_SOLVING)

    def model(self, *formulas: Expr) -> Model | None:
        return (self.solve(*formulas) or (None,))[0]


def between(unknown: Unknown, least: int | None, most: int | None) -> Expr:
    above = least is None or terms.le(least, unknown.variable)
    return terms.and_((above, most is None or terms.le(unknown.variable, most)))


def _tightest(choose: Callable[..., Any], limits: Iterable[int | None]) -> int | None:
    return choose((limit for limit in limits if limit is not None), default=None)  # type: ignore[no-any-return]


def traced(monitor: Monitor, trace: Callable[[Path, Call], Expr]) -> tuple[Path, Expr]:
    """The path and the result. Branches are merged where the code can be read."""
    with suppress(Exception):
        run = Run()
        result = monitor.run(trace, run, run.output)
        run.confirm()
        return run, result
    path = Path()
    return path, monitor.run(trace, path, operator.call)
