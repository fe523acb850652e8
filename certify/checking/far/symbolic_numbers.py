"""A small shape with unknowns for its numbers, so that Z3 can look for a fault at every magnitude.

The construction runs on traced numbers, which gives a path and a target in terms of them. Z3 proposes numbers that
break a claim on that path, or that take another. A proposal is only a hint: it is checked on plain values.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from certify.checking.far.cases import Trial
from certify.checking.far.domain import Domain
from certify.checking.far.scheduler import Search
from certify.checking.far.trials import Trials
from certify.checking.far.unknowns import MOST_TRACING, Unknowns, traced
from certify.checking.far.witnesses import translates_any_solution
from certify.core.fields.varying import Row
from certify.core.problem import Problem
from certify.core.reduction import Certificate
from certify.core.spaces import copied
from certify.solving.definition import Definition
from certify.symbolic import terms
from certify.symbolic.encoding import space_formula, traced_candidate, traced_solution
from certify.symbolic.helpers import truth_term
from certify.symbolic.monitor import Monitor, Untraceable
from certify.symbolic.terms import Expr, Model
from certify.symbolic.traced import Path

_MAX_PATHS = 10
_MAX_SOURCE_CANDIDATES, _MAX_TARGET_CANDIDATES = 32, 64


def numbers_that_accept(domain: Domain, row: Row, solution: Any, free: Sequence[int]) -> Row | None:
    """The row with other values for the numbers in these places, under which a candidate may be a solution."""
    unknowns = Unknowns(domain, row, free)

    def trace(path: Path, call: Any) -> Expr:
        definition = Definition(domain.make(unknowns.row({}, path)))
        return truth_term(definition.holds_for(definition.space.canonical(solution), call))

    domain.budget.charge(300 + 10 * domain.entries(row))
    found = domain.budget.attempt(
        lambda: traced(Monitor(domain.problem, domain.make(row).accepts), trace), MOST_TRACING
    )
    model = None if found is None or found[1] is False else unknowns.model(found[0].formula(), found[1])
    return None if model is None else unknowns.row(model)


class SymbolicNumbers:
    def __init__(self, domain: Domain, trials: Trials) -> None:
        self._domain, self._trials, self._reduction = domain, trials, trials.reduction
        #: Shapes on which Z3 was asked, and those on which it ran out of paths.
        self.shapes = self.exhausted = 0
        #: Why the latest shape was given up.
        self.obstacle = ""

    def in_words(self) -> str:
        if not self.shapes:
            return f"Z3 could not search the numbers{': ' * bool(self.obstacle)}{self.obstacle}."
        number = f"{self.shapes} small shape{'s' * (self.shapes != 1)}"
        return f"Z3 searched the numbers of {number} ({self.exhausted} to the end)."

    def search(self, row: Row) -> Search:
        unknowns, covered = Unknowns(self._domain, row), list[Expr]()
        model: Model = {}
        is_whole, pinned = not self._reduction.optimizes, 0  # optima are compared only on the plain proposals
        for _ in range(_MAX_PATHS):
            case = self._domain.case(unknowns.row(model))
            if case is not None and (outcome := (yield Trial(case))).is_inside and outcome.target is None:
                return
            found = self._domain.budget.attempt(lambda: self._follow(unknowns, model), 2 * MOST_TRACING)  # noqa: B023
            if found is None:
                return
            path, broken = found[0].formula(), found[1]
            if (pinned := pinned + any(map(unknowns.is_pin, terms.conjuncts(path)))) > 2:
                self.shapes -= bool(covered)
                self.obstacle = "the code needs their values"
                return
            self.shapes += not covered
            covered.append(path)
            hint = unknowns.solve(path, broken)
            is_whole &= hint == (None,)
            if hint and hint[0] is not None and (case := self._domain.case(unknowns.row(hint[0]))):
                yield Trial(case)
            other = unknowns.solve(*map(terms.not_, covered))
            if other is None or other[0] is None:
                self.exhausted += is_whole and other is not None
                return
            model = other[0]

    def _follow(self, unknowns: Unknowns, model: Model) -> tuple[Path, Expr]:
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
            return traced(Monitor(*code, reduction.source.accepts, reduction.target.accepts), trace)
        except Untraceable as refusal:
            self.obstacle = str(refusal).partition("\n")[0].removeprefix("cannot be traced: ")
            raise

    def _broken(self, source: Problem, certificate: Certificate, path: Path, call: Any) -> Expr:
        """Where the answers disagree, or a translator fails."""
        before, after = Definition(source), Definition(certificate.target)
        if before.space.count() > _MAX_SOURCE_CANDIDATES or before.space.scope or after.space.scope:
            raise Untraceable("there are too many candidates")
        is_listed = after.space.count() <= _MAX_TARGET_CANDIDATES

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
