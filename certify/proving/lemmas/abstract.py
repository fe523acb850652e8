"""Running a statement once for all values: its function symbols, and what is true of them by definition."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NoReturn

from certify.core.errors import at, defined_at, describe_line, nearest_definition_line
from certify.proving.lemmas.domains import Whole
from certify.symbolic import terms
from certify.symbolic.helpers import all_of, if_then_else, truth_term
from certify.symbolic.monitor import Untraceable
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Path, Traced, int_term

_MAX_SHAPES = 60
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Recurrence:
    start: Any
    step: Callable[..., Any]
    #: Whether a proof must ask for the definition, which would only distract Z3 in most.
    is_folded: bool = False

    @property
    def name(self) -> str:
        return getattr(self.step, "__name__", "recurrence")

    def typed(self, value: Any) -> Any:
        return all_of([value]) if type(self.start) is bool else value + 0


@dataclass(eq=False)
class Shape:
    """A recurrence with some arguments constant, and what its step does for all values of the others."""

    recurrence: Recurrence
    index: Term
    #: Whether its step may divide by zero.
    divides: bool = False
    #: The recurrences that the step calls, each with its count.
    calls: list[tuple["Shape", Expr]] = field(default_factory=list)

    def reached(self, follows: Callable[["Shape", Expr], bool] = lambda caller, count: True) -> list["Shape"]:
        """Itself, and all that it calls, however indirectly."""
        found = [self]
        for shape in found:
            for callee, count in shape.calls:
                if callee not in found and follows(shape, count):
                    found.append(callee)
        return found


class Abstract(Path):
    """The path of a proof, which must hold for all values and so may not branch.

    Traced values still carry numbers, but these are only placeholders. Division by a variable becomes
    an explicit quotient, which Z3 handles far better than `div`, and says nothing if the divisor is 0.
    """

    __slots__ = ("_always", "_examining", "_meanings", "_names", "_needs", "_refutes", "opaque", "shapes", "unfolded")

    def __init__(self, refutes: Callable[[list[Expr], "Abstract"], bool | None] = lambda formulas, path: None) -> None:
        """`refutes` says whether formulas are impossible, with no recurrence unfolded."""
        super().__init__()
        self._refutes = refutes
        #: The folded recurrences that the proof has asked for.
        self.unfolded: set[Any] = set()
        self._names: dict[Any, str] = {}
        self._always: dict[Term, Expr] = {}
        #: For a call: in how many rounds it is still unfolded, and how.
        self._meanings: dict[Term, tuple[int, Callable[[], Expr]]] = {}
        self._needs: list[Expr] = []
        self._examining: list[Shape] = []
        self.shapes: dict[Any, Shape] = {}
        #: The code behind each opaque function that was met.
        self.opaque: list[Callable[..., Any]] = []

    def assume(self, condition: Expr) -> None:
        if condition is not True:
            place = describe_line(*nearest_definition_line(sys._getframe(1)))
            raise Untraceable("it branches on a variable; use all_of, any_of, implies or if_then_else" + at(place))

    @contextmanager
    def needs(self) -> Iterator[list[Expr]]:
        """Collects the conditions under which the code inside divides by no zero."""
        outer, self._needs = self._needs, []
        try:
            yield self._needs
        finally:
            self._needs = outer

    def divide(self, a: Any, b: Any, remainder: bool) -> Any:
        if type(b) is not Traced:
            return super().divide(a, b, remainder)
        dividend, divisor = _term(a), _term(b)
        self._needs.append(terms.ne(divisor, 0))
        quotient, rest = (terms.call(name, (dividend, divisor)) for name in ("quotient", "remainder"))
        in_range = terms.ite(
            terms.lt(0, divisor),
            terms.and_((terms.le(0, rest), terms.lt(rest, divisor))),
            terms.and_((terms.le(rest, 0), terms.lt(divisor, rest))),
        )
        exact = terms.eq(dividend, terms.add(terms.mul(divisor, quotient), rest))
        self._always[quotient] = self._always[rest] = terms.or_((terms.eq(divisor, 0), terms.and_((exact, in_range))))
        return Traced(1, rest if remainder else quotient, self)

    def call(self, owner: Any, label: str, arguments: Sequence[Any], is_bool: bool = False) -> Any:
        """One symbol for each owner, label and list of sorts. A sequence argument is part of the symbol."""
        name = self._names.setdefault(
            (owner, label, *map(_sort, arguments)), f"{re.sub(r'[^A-Za-z]', '', label)}F{len(self._names)}"
        )
        numbers = [_term(a) for a in arguments if type(a) is not AbstractSequence]
        return Traced(True if is_bool else 1, terms.call(name, numbers or [0], is_bool=is_bool), self)

    def entry(self, sequence: "AbstractSequence", index: Any) -> Any:
        entry = self.call(sequence.identity, "sequence", [_number(index) + 0])
        self._always[entry.term] = truth_term(sequence.entries.holds(entry))
        return entry

    def recur(self, recurrence: Recurrence, n: Any, rest: Sequence[Any]) -> Any:
        n = _number(n) + 0
        shape = self._shape(recurrence, rest)
        result = self._value(recurrence, n, rest)
        if self._examining:
            self._examining[-1].calls.append((shape, _term(n)))
        elif any(reached.divides for reached in shape.reached()):
            self._needs.append(self._is_defined(recurrence, n, rest))
        return result

    def _value(self, recurrence: Recurrence, n: Any, rest: Sequence[Any]) -> Any:
        result = self.call(recurrence, recurrence.name, (n, *rest), type(recurrence.start) is bool)

        def meaning() -> Expr:
            if recurrence.is_folded and recurrence not in self.unfolded:
                return True
            return truth_term(result == if_then_else(n <= 0, recurrence.start, self._step(recurrence, n - 1, rest)[0]))

        self._meanings[result.term] = 1, meaning
        return result

    def _step(self, recurrence: Recurrence, i: Any, rest: Sequence[Any]) -> tuple[Any, Expr]:
        """The value after step i, and whether that step divides by no zero."""
        with self.needs() as needs:
            value = recurrence.step(self._value(recurrence, i, rest), i, *rest)
        if int_term(value) is None or int_term(recurrence.start) is None:
            raise Untraceable(f"the values of {recurrence.name} are not integers" + at(defined_at(recurrence.step)))
        return recurrence.typed(value), terms.and_(needs)

    def _is_defined(self, recurrence: Recurrence, n: Any, rest: Sequence[Any]) -> Expr:
        """Whether none of the first n steps divides by zero."""
        defined: Term = self.call((recurrence, "defined"), "defined", (n, *rest), is_bool=True).term

        def up_to(i: Any) -> Expr:
            return terms.and_((self._is_defined(recurrence, i, rest), self._step(recurrence, i, rest)[1]))

        def meaning() -> Expr:
            first = self.call((recurrence, "failure"), "failure", (n, *rest))
            fails_first = (
                truth_term(all_of((first >= 0, first < n))),
                self._is_defined(recurrence, first, rest),
                terms.not_(self._step(recurrence, first, rest)[1]),
            )
            unfolded = terms.iff(defined, terms.or_((truth_term(n <= 0), up_to(n - 1))))
            return terms.and_((unfolded, terms.or_((defined, terms.and_(fails_first)))))

        self._meanings[defined] = 2, meaning
        return defined

    def _shape(self, recurrence: Recurrence, rest: Sequence[Any]) -> Shape:
        """Runs the step on fresh symbols, so that nothing is known of a recurrence that cannot be followed."""
        key = (recurrence, *[(_sort(a), a if type(a) in (int, bool) else None) for a in rest])
        if key not in self.shapes:
            if len(self._examining) > _MAX_SHAPES:
                raise Untraceable(f"{recurrence.name} calls itself without end" + at(defined_at(recurrence.step)))
            prefix = f"s{len(self.shapes)}_"
            shape = self.shapes[key] = Shape(recurrence, terms.int_var(f"{prefix}i"))
            fresh = [self._like(a, f"{prefix}{k}") if type(a) is Traced else a for k, a in enumerate(rest)]
            self._examining.append(shape)
            is_defined = self._step(recurrence, Traced(1, shape.index, self), fresh)[1]
            by_zero = [terms.le(0, shape.index), terms.not_(is_defined)]
            shape.divides = is_defined is not True and not self._refutes(by_zero, self)
            self._examining.pop()
        return self.shapes[key]

    def _like(self, value: Any, name: str) -> Traced:
        if isinstance(value, bool):
            return Traced(True, terms.bool_var(name), self)
        return Traced(1, terms.int_var(name), self)

    def definitions(self, formulas: Sequence[Expr], unfold: bool = True) -> list[Expr]:
        """What holds by definition of the calls in the formulas. Unfold only well-founded recurrences."""
        found: dict[Term, Expr] = {}
        for depth in range(_ROUNDS):
            for term in list(terms.subterms([*formulas, *found.values()])):
                if term in self._always:
                    found[term] = self._always[term]
                elif unfold and term in self._meanings and term not in found and depth < self._meanings[term][0]:
                    found[term] = self._meanings[term][1]()
        return list(found.values())


class AbstractSequence:
    def __init__(self, entries: Whole, path: Abstract) -> None:
        self.entries, self.path, self.identity = entries, path, object()

    def __getitem__(self, index: Any) -> Any:
        return self.path.entry(self, index)

    def _refuse(self, *_: Any) -> NoReturn:
        """Two variables may stand for one sequence, so their identity must not show."""
        place = describe_line(*nearest_definition_line(sys._getframe(1)))
        raise Untraceable("a sequence can only be read entry by entry, as f[i]" + at(place))

    __eq__ = __hash__ = __iter__ = __contains__ = _refuse


def _sort(argument: Any) -> Any:
    return argument.identity if type(argument) is AbstractSequence else isinstance(_number(argument), bool)


def _number(value: Any) -> Any:
    _term(value)
    return value


def _term(number: Any) -> Expr:
    term = int_term(number)
    if term is None:
        raise Untraceable(f"{number!r} is neither an integer nor a sequence variable")
    return term
