"""Functions that a statement can compute on numbers and a proof can reason about at every size."""

import re
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import reduce, wraps
from typing import Any

from certify.core.errors import LimitExceeded, at, describe_line, nearest_definition_line
from certify.proving.lemmas.domains import Whole
from certify.symbolic import terms
from certify.symbolic.helpers import all_of, if_then_else, truth_term
from certify.symbolic.monitor import Untraceable
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, Traced, int_term, pinned

_MAX_UNROLLED = 10_000
_UNFOLDINGS = 2


class Abstract(Path):
    """The path of a proof, which must hold for all values and so may not branch.

    Traced values still carry numbers, but these are only placeholders. Division by a variable becomes
    an explicit quotient, which Z3 handles far better than `div`, and says nothing if the divisor is 0.
    """

    __slots__ = ("_calls", "_divisions", "_names", "divisors", "entry_bounds")

    def __init__(self) -> None:
        super().__init__()
        self._names: dict[Any, str] = {}
        self._calls: dict[Term, Callable[[], Expr]] = {}
        self._divisions: dict[Term, Expr] = {}
        #: Each variable divisor, in the order met.
        self.divisors: list[Expr] = []
        self.entry_bounds: dict[Term, Expr] = {}

    def assume(self, condition: Expr) -> None:
        if isinstance(condition, Term):
            place = describe_line(*nearest_definition_line(sys._getframe(1)))
            raise Untraceable("it branches on a variable; use all_of, any_of, implies or if_then_else" + at(place))

    def divide(self, a: Any, b: Any, remainder: bool) -> Any:
        if type(b) is not Traced:
            return super().divide(a, b, remainder)
        dividend, divisor = _term(a), _term(b)
        self.divisors.append(divisor)
        quotient, rest = (terms.call(name, (dividend, divisor)) for name in ("quotient", "remainder"))
        in_range = terms.ite(
            terms.lt(0, divisor),
            terms.and_((terms.le(0, rest), terms.lt(rest, divisor))),
            terms.and_((terms.le(rest, 0), terms.lt(divisor, rest))),
        )
        exact = terms.eq(dividend, terms.add(terms.mul(divisor, quotient), rest))
        self._divisions[quotient] = self._divisions[rest] = terms.or_(
            (terms.eq(divisor, 0), terms.and_((exact, in_range)))
        )
        return Traced(1, rest if remainder else quotient, self)

    def call(self, function: Any, arguments: Sequence[Any], is_bool: bool, meaning: Callable[[], Any] | None) -> Traced:
        """A sequence among the arguments becomes part of the function's name."""
        key = (function, *[a if type(a) is AbstractSequence else None for a in arguments])
        name = self._names.setdefault(key, f"{re.sub(r'[^A-Za-z]', '', function.__name__)}F{len(self._names)}")
        numbers = [_term(a) for a in arguments if type(a) is not AbstractSequence]
        result = Traced(True if is_bool else 1, terms.call(name, numbers or [0], is_bool=is_bool), self)
        if meaning is not None:
            self._calls[result.term] = lambda: truth_term(result == meaning())  # type: ignore[index]
        return result

    def definitions(self, formulas: Sequence[Expr]) -> list[Expr]:
        """What holds by definition of the calls in the formulas, unfolding each recurrence a little."""
        found: dict[Term, Expr] = {}
        for depth in range(_UNFOLDINGS + 1):
            for term in list(terms.subterms([*formulas, *found.values()])):
                if term in self._divisions or term in self.entry_bounds:
                    found[term] = (self._divisions | self.entry_bounds)[term]
                elif term in self._calls and term not in found and depth < _UNFOLDINGS - 1:
                    found[term] = self._calls[term]()
        return list(found.values())


class AbstractSequence:
    def __init__(self, name: str, entries: Whole, path: Abstract) -> None:
        self.__name__, self.entries, self.path = name, entries, path

    def __getitem__(self, index: Any) -> Traced:
        entry = self.path.call(self, [index], is_bool=False, meaning=None)
        self.path.entry_bounds[entry.term] = truth_term(self.entries.holds(entry))  # type: ignore[index]
        return entry


def _term(number: Any) -> Expr:
    term = int_term(number)
    if term is None:
        raise Untraceable(f"{number!r} is neither an integer nor a sequence variable")
    return term


def _abstract_path(arguments: Iterable[Any]) -> Abstract | None:
    paths = (a.path for a in arguments if type(a) in (Traced, AbstractSequence))
    return next((path for path in paths if isinstance(path, Abstract)), None)


def recurrence(start: int) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Defines f(n, ...) as `start` for n ≤ 0, and else as the decorated step(f(n - 1, ...), n - 1, ...).

    Such a function always exists, so a proof may unfold it. With `start=True` it says "for all i < n".
    """

    def define(step: Callable[..., Any]) -> Callable[..., Any]:
        def typed(value: Any) -> Any:
            return all_of([value]) if type(start) is bool else value + 0

        @wraps(step)
        def function(n: Any, *rest: Any) -> Any:
            path = _abstract_path((n, *rest))
            if path is None:
                if n > _MAX_UNROLLED:
                    raise LimitExceeded(f"{step.__name__} would take {pinned(n)} steps; give its count `tested_up_to`")
                return reduce(lambda value, i: typed(step(value, i, *rest)), range(n), start)

            def unfolded() -> Any:
                return if_then_else(n <= 0, start, typed(step(function(n - 1, *rest), n - 1, *rest)))

            return path.call(function, (n, *rest), type(start) is bool, unfolded)

        return function

    return define


def opaque(compute: Callable[..., int]) -> Callable[..., Any]:
    """An integer function that tests compute, and of which proofs know only what lemmas say."""

    @wraps(compute)
    def function(*arguments: Any) -> Any:
        path = _abstract_path(arguments)
        return compute(*map(pinned, arguments)) if path is None else path.call(function, arguments, False, None)

    return function
