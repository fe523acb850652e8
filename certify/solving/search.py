"""Finding a model of a formula, with Z3's SMT core and its SAT core in turn.

The SMT core starts fastest and handles large numbers. The SAT core is far better at search over
small domains. Each gets a growing budget in Z3's own units, so the model does not depend on the
machine's speed.
"""

import re

from certify.core.digits import from_digits
from certify.core.errors import SolverError
from certify.core.timelimit import off_the_clock
from certify.solving.effort import current_allowance, spend, work_left
from certify.solving.engine import Engine, current_engine
from certify.solving.observers import current_observers
from certify.symbolic import smtlib, terms
from certify.symbolic.circuit import MAX_CLAUSES, TooLarge, dimacs
from certify.symbolic.clauses import MAX_TABLE, Clauses
from certify.symbolic.terms import Expr, Model

_FIRST_EFFORT = 30_000
_SAT_EFFORT_FACTOR = 60
_MAX_TERMS_FOR_SMT_FIRST = 400
_LAST_EFFORT = 2**32
_WORK_PER_CLAUSE = 3
_VALUE = re.compile(r"\(v_(\w+)\s+(?:\(-\s+(\d+)\)|(\w+))\)")


class Undecided(Exception):
    """No answer was reached. The message says which limit was hit."""


class Search:
    """A formula that grows by `add`. `model` runs until it has an answer; call it `within` a limit."""

    def __init__(self, *formulas: Expr) -> None:
        self._formulas: list[Expr] = list(formulas)
        self._smt = _SmtCore()
        self._sat: _SatCore | None = _SatCore()
        self._sat_first: bool | None = None

    def add(self, formula: Expr) -> None:
        self._formulas.append(formula)

    def model(self) -> Model | None:
        """A model, or None if there is none."""
        if any(formula is False for formula in self._formulas):
            return None
        answer, model = self._solve()
        if observers := current_observers():
            script = smtlib.standalone(terms.and_(self._formulas))
            for observer in observers:
                off_the_clock(observer, script, answer)
        return model if answer == "sat" else None

    def _solve(self) -> tuple[str, Model]:
        engine = current_engine()
        if self._sat_first is None:
            self._sat_first = _is_small_domain_search(self._formulas, larger_than=_MAX_TERMS_FOR_SMT_FIRST)
        effort, allowance = _FIRST_EFFORT, current_allowance.get()
        while effort < _LAST_EFFORT and work_left() > 0:
            if allowance or not (self._sat_first and self._sat):
                answer, model = self._smt.check(engine, self._formulas, effort)
                if answer != "unknown":
                    return answer, model
                self._sat_first = _is_small_domain_search(self._formulas, larger_than=0)
            if self._sat and work_left() > 0:
                try:
                    budget = None if self._sat_first and not allowance else effort * _SAT_EFFORT_FACTOR
                    answer, model = self._sat.check(engine, self._formulas, budget)
                    if answer != "unknown":
                        return answer, model
                except TooLarge:
                    self._sat = None
            effort *= 4 if self._sat else 16
        raise Undecided("Z3 gave up")


def find_model(*formulas: Expr) -> Model | None:
    return Search(*formulas).model()


def _is_small_domain_search(formulas: list[Expr], larger_than: int) -> bool:
    """Whether every number in the formulas, sums of counts aside, has few values."""
    size = 0
    for term in terms.subterms(formulas):
        size += 1
        if not term.is_bool:
            limit = 8 * MAX_TABLE if term.op == "+" else MAX_TABLE
            if term.low is None or term.high is None or term.high - term.low >= limit:
                return False
    return size > larger_than


class _SmtCore:
    def __init__(self) -> None:
        self._script = smtlib.Script()
        self._texts: list[str] = []
        self._sent = 0

    def check(self, engine: Engine, formulas: list[Expr], effort: int) -> tuple[str, Model]:
        self._texts += [self._script.assertion(formula) for formula in formulas[len(self._texts) :]]
        commands = "".join(self._texts[self._sent :] if engine.smt_owner is self else ["(pop)(push)", *self._texts])
        engine.smt_owner, self._sent = self, len(self._texts)
        answer = engine.check(commands, effort)
        if answer not in ("sat", "unsat", "unknown"):
            raise SolverError(f"Z3 answered {answer[:200]!r}")
        if answer == "unknown":
            engine.smt_owner = None  # a cancelled search may leave the context half-way
        if answer != "sat" or not self._script.variables:
            return answer, {}
        values = engine.run(f"(get-value ({' '.join(self._script.variables)}))")
        model = {name: _value(negative, word) for name, negative, word in _VALUE.findall(values)}
        if len(model) != len(self._script.variables):
            raise SolverError(f"cannot read Z3's model {values[:200]!r}")
        return answer, model


def _value(negative: str, word: str) -> int:
    if negative:
        return -from_digits(negative)
    return word == "true" if word in ("true", "false") else from_digits(word)


class _SatCore:
    def __init__(self) -> None:
        self._clauses: Clauses | None = None
        self._compiled = 0
        self._sent = 0

    def check(self, engine: Engine, formulas: list[Expr], effort: int | None) -> tuple[str, Model]:
        clauses = self._clauses = self._clauses or Clauses()
        before, allowance = len(clauses.clauses), current_allowance.get()
        if allowance:
            clauses.most_clauses = int(min(MAX_CLAUSES, before + allowance.left / _WORK_PER_CLAUSE / 6))
        try:
            for formula in formulas[self._compiled :]:
                clauses.assert_formula(formula)
        finally:
            spend(_WORK_PER_CLAUSE * (len(clauses.clauses) - before))
        afresh = engine.sat_owner is not self
        fresh = clauses.clauses[0 if afresh else self._sent :]
        engine.sat_owner, self._compiled, self._sent = self, len(formulas), len(clauses.clauses)
        text = dimacs(clauses.variable_count, fresh) if fresh else ""
        answer, true_variables = engine.check_clauses(text, afresh=afresh, effort=effort)
        return answer, clauses.model(true_variables) if answer == "sat" else {}
