"""Z3 on polynomial constraints over integers and exact reals.

A term's variable is real if its name starts with "r". Coordinate i is the variable xi or ri.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from certify.core.digits import from_digits, to_digits
from certify.core.errors import SolverError
from certify.core.exact import Exact, exact
from certify.core.timelimit import off_the_clock
from certify.solving.effort import current_allowance, work_left
from certify.solving.engine import current_engine
from certify.solving.observers import current_observers
from certify.solving.search import Undecided
from certify.symbolic import smtlib, terms
from certify.symbolic.terms import Expr, Term

_EFFORT = 200_000_000
_HINT_EFFORT = 5_000_000
_HASTY_HINT_EFFORT = 200_000


class MixedPoints:
    """Like `Points`, for coordinates that need not be whole or bounded."""

    table = None

    def __init__(self, variables: Sequence[Expr], *formulas: Expr) -> None:
        self._variables = variables
        self._names = [smtlib.symbol(v) for v in variables if isinstance(v, Term)]
        self._script, self._lines = _MixedScript(), list[str]()
        self._script.texts(variables, self._lines)
        self._sent = 0
        for formula in formulas:
            self.add(formula)

    def add(self, formula: Expr) -> None:
        self._lines.append(self._script.assertion(formula))

    def first(self) -> tuple[Exact, ...] | None:
        if work_left() <= 0:
            raise Undecided("Z3 gave up")
        engine = current_engine()
        lines = self._lines[self._sent :] if engine.smt_owner is self else ["(pop)(push)", *self._lines]
        engine.smt_owner, self._sent = self, len(self._lines)
        answer = engine.check("".join(lines), _EFFORT)
        if answer == "unknown":
            engine.smt_owner = None
            raise Undecided("Z3 gave up")
        if answer not in ("sat", "unsat"):
            raise SolverError(f"Z3 answered {answer[:200]!r}")
        point = self._point() if answer == "sat" else None
        for observer in current_observers():
            off_the_clock(observer, "\n".join(["(set-logic ALL)", *self._lines, "(check-sat)\n"]), answer)
        return point

    def hint(self, objective: Expr) -> tuple[Exact, ...] | None:
        """A point that Z3's optimiser takes for least. Nothing rests on its being so."""
        engine = current_engine()
        engine.smt_owner = None
        try:
            (text,) = self._script.texts([objective], self._lines)
            commands = "".join(["(pop)(push)", *self._lines, f"(minimize {text})"])
            effort = _HASTY_HINT_EFFORT if current_allowance.get() else _HINT_EFFORT
            return self._point() if engine.check(commands, effort) == "sat" else None
        except (SolverError, Undecided):
            return None

    def _point(self) -> tuple[Exact, ...]:
        pairs = _parsed(current_engine().run(f"(get-value ({' '.join(self._names)}))"))
        values = (_number(value) for _, value in pairs)
        return tuple(next(values) if isinstance(v, Term) else v for v in self._variables)


class _MixedScript(smtlib.Script):
    """Arithmetic on integers alone stays in the integers, where Z3 is stronger."""

    def __init__(self) -> None:
        super().__init__()
        self._reals: set[Term] = set()

    def _declare(self, variable: Term, lines: list[str]) -> str:
        if variable.args[0].startswith("r"):
            self._reals.add(variable)
        return super()._declare(variable, lines)

    def _sort(self, term: Term) -> str:
        return "Real" if term in self._reals else super()._sort(term)

    def _application(self, term: Term) -> str:
        if self._reals.isdisjoint(term.args):
            return super()._application(term)
        if not term.is_bool:
            self._reals.add(term)
        return f"({term.op} {' '.join(map(self._as_real, term.args))})"

    def _as_real(self, part: Expr) -> str:
        if type(part) is int:
            return f"(- {to_digits(-part)}.0)" if part < 0 else f"{to_digits(part)}.0"
        return self._text(part) if part in self._reals or terms.is_bool(part) else f"(to_real {self._text(part)})"


def _parsed(text: str) -> Any:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            finished = stack.pop() if token == ")" else token
            stack[-1].append(finished)
    return stack[0][0]


def _number(value: Any) -> Exact:
    match value:
        case str() if re.fullmatch(r"\d+(\.0)?", value):
            return from_digits(value.removesuffix(".0"))
        case ["-", part]:
            return -_number(part)
        case ["/", above, below]:
            return exact(Fraction(_number(above), _number(below)))
    raise Undecided("Z3's solution has an irrational value, which cannot be confirmed exactly")
