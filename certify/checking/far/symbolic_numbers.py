"""A small shape with unknowns for its numbers, so that Z3 can look for a fault at every magnitude.

The construction runs on traced numbers, which gives a path and a target in terms of them. Z3 proposes numbers that
break a claim on that path, or that take another. A proposal is only a hint: it is checked on plain values.
"""

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from certify.checking.far.domain import Domain
from certify.checking.far.trials import Trials
from certify.checking.far.witnesses import translates_any_solution
from certify.core.fields.varying import Number, Row, numbers_in, with_numbers
from certify.core.problem import Problem
from certify.core.reduction import Certificate
from certify.core.spaces import copied
from certify.reading.runtime.run import Run
from certify.solving.definition import Definition
from certify.solving.search import Search
from certify.symbolic import terms
from certify.symbolic.encoding import space_formula, traced_candidate, traced_solution
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Monitor, Untraceable
from certify.symbolic.terms import Expr, Model, Term
from certify.symbolic.traced import Path, Traced

_MAX_PATHS = 10
_MAX_SOURCE_CANDIDATES, _MAX_TARGET_CANDIDATES = 32, 64
_CALLS = 60_000
_WORK_PER_TERM = 60


class _Unknowns:
    """Some numbers of a row, as variables."""

    def __init__(self, domain: Domain, row: Row, free: Sequence[int] | None = None) -> None:
        self._domain, self._row = domain, row
        self._numbers = numbers_in(domain.kinds, row)
        self._variables = {i: terms.int_var(f"n{i}") for i in free or range(len(self._numbers))}
        self.limits = terms.and_(self._limits(self._numbers[i], term) for i, term in self._variables.items())

    def _limits(self, number: Number, term: Term) -> Expr:
        bits = self._domain.most_bits.get(number.field)
        lows, highs = [number.kind.least, bits and -(1 << bits)], [number.kind.most, bits and 1 << bits]
        above = [terms.le(low, term) for low in lows if low is not None]
        return terms.and_([*above, *(terms.le(term, high) for high in highs if high is not None)])

    def row(self, model: Model, path: Path | None = None) -> Row:
        """With the model's values, traced if there is a path."""
        values: list[Any] = [number.value for number in self._numbers]
        for i, variable in self._variables.items():
            value = model.get(variable.args[0], values[i])
            values[i] = value if path is None else Traced(value, variable, path)
        return with_numbers(self._domain.kinds, self._row, values)

    def are_pinned(self, path: Expr) -> bool:
        """Whether the code has used some number in a way that no term stands for, as in `range(n)`."""
        parts = (part for part in terms.conjuncts(path) if isinstance(part, Term) and part.op == "=")
        return any(part.args[0] in self._variables.values() and type(part.args[1]) is int for part in parts)

    def solve(self, *formulas: Expr) -> tuple[Model | None] | None:
        """None if Z3 gives up."""
        self._domain.budget.charge(_WORK_PER_TERM * sum(1 for _ in terms.subterms(formulas)))
        return self._domain.budget.attempt(lambda: (Search(self.limits, *formulas).model(),), _CALLS)


def _traced(monitor: Monitor, trace: Callable[[Path, Any], Expr]) -> tuple[Expr, Expr]:
    """The path and the result. Branches are merged where the code can be read."""
    with suppress(Exception):
        run = Run()
        result = monitor.run(trace, run, run.output)
        run.confirm()
        return run.formula(), result
    path = Path()
    result = monitor.run(trace, path, operator.call)
    return path.formula(), result


def numbers_that_accept(domain: Domain, row: Row, solution: Any, free: Sequence[int]) -> Row | None:
    """The row with other values for the numbers in these places, under which a candidate may be a solution."""
    unknowns = _Unknowns(domain, row, free)

    def trace(path: Path, call: Any) -> Expr:
        definition = Definition(domain.make(unknowns.row({}, path)))
        return truth_term(definition.holds_for(definition.space.canonical(solution), call))

    domain.budget.charge(500 + 30 * domain.entries(row))
    found = domain.budget.attempt(lambda: _traced(Monitor(domain.problem, domain.make(row).accepts), trace), _CALLS)
    solved = found and found[1] is not False and unknowns.solve(*found)
    return unknowns.row(solved[0]) if solved and solved[0] is not None else None


class SymbolicNumbers:
    def __init__(self, domain: Domain, trials: Trials) -> None:
        self._domain, self._trials, self._reduction = domain, trials, trials.reduction
        #: Shapes on which Z3 was asked, and those on which it ran out of paths.
        self.shapes = self.exhausted = 0
        #: Why the latest shape was given up.
        self.obstacle = ""

    def search(self, row: Row) -> None:
        """Raises `Found` at a counterexample."""
        unknowns, covered = _Unknowns(self._domain, row), list[Expr]()
        model: Model = {}
        is_whole, pinned = not self._reduction.optimizes, 0  # optima are compared only on the plain proposals
        for _ in range(_MAX_PATHS):
            case = self._domain.case(unknowns.row(model))
            if case is not None and (outcome := self._trials.check(case)).is_inside and outcome.target is None:
                return
            found = self._domain.budget.attempt(lambda: self._follow(unknowns, model), _CALLS)  # noqa: B023
            if found is None:
                return
            path, broken = found
            if (pinned := pinned + unknowns.are_pinned(path)) > 2:
                self.shapes -= bool(covered)
                self.obstacle = "the code needs their values"
                return
            self.shapes += not covered
            covered.append(path)
            hint = unknowns.solve(path, broken)
            is_whole &= hint == (None,)
            if hint and hint[0] is not None and (case := self._domain.case(unknowns.row(hint[0]))):
                self._trials.check(case)
            other = unknowns.solve(*map(terms.not_, covered))
            if other is None or other[0] is None:
                self.exhausted += is_whole and other is not None
                return
            model = other[0]

    def _follow(self, unknowns: _Unknowns, model: Model) -> tuple[Expr, Expr]:
        reduction = self._reduction

        def trace(path: Path, call: Any) -> Expr:
            try:
                source = self._domain.make(unknowns.row(model, path))
            except (ValueError, AssertionError):
                return False
            if not self._domain.is_inside(source):
                return False
            return self._broken(source, reduction(source), path, call)

        code = [part for step in reduction.steps for part in (step.construct, step.precondition)]
        try:
            return _traced(Monitor(*code, reduction.source.accepts, reduction.target.accepts), trace)
        except Untraceable as refusal:
            self.obstacle = str(refusal).partition("\n")[0].removeprefix("cannot be traced: ")
            raise

    def _broken(self, source: Problem, certificate: Certificate, path: Path, call: Any) -> Expr:
        """Where the answers disagree, or a translator fails."""
        before, after = Definition(source), Definition(certificate.target)
        if before.space.count() > _MAX_SOURCE_CANDIDATES or before.space.scope or after.space.scope:
            raise Untraceable("there are too many candidates")
        is_listed = after.space.count() <= _MAX_TARGET_CANDIDATES
        self._domain.budget.charge(250 * (before.space.count() + min(after.space.count(), _MAX_TARGET_CANDIDATES)))

        def holds(definition: Definition, candidate: Any) -> Expr:
            return truth_term(definition.holds_for(copied(candidate), call))

        def lost(translate: Any, candidates: list[tuple[Any, Expr]], other: Definition) -> list[Expr]:
            found: list[Expr] = []
            for candidate, accepted in candidates if translate else ():
                if accepted is not False:
                    image: Expr = False
                    with suppress(LookupError, ValueError, StopIteration):  # it need not take a non-solution
                        image = holds(other, traced_candidate(other.space, translate(candidate)))
                    found.append(terms.and_((accepted, terms.not_(image))))
            return found

        sources = [(candidate, holds(before, candidate)) for candidate in before.space]
        if is_listed:
            targets = [(candidate, holds(after, candidate)) for candidate in after.space]
        else:  # one unknown solution can show that the target is a yes, but not that it is a no
            unknown = traced_solution(after.space, after.space.first_coordinates(), path)
            targets = [(unknown, terms.and_((space_formula(after.space), holds(after, unknown))))]
        source_yes, target_yes = (terms.or_(accepted for _, accepted in side) for side in (sources, targets))
        expected = terms.not_(source_yes) if self._reduction.flips else source_yes
        faults = [terms.and_((target_yes, terms.not_(expected)))]
        if is_listed:
            faults.append(terms.and_((expected, terms.not_(target_yes))))
        if translates_any_solution(self._reduction) and not self._trials.answers_only:
            faults += lost(certificate.forward, sources, after)
            faults += lost(certificate.backward, targets, before) if is_listed else ()
        return terms.or_(faults)
