"""Checking one instance of our own choosing, as deeply as a counted effort allows."""

import math
import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from certify.checking.failure import Failure
from certify.checking.far.budget import Budget
from certify.checking.far.bulk import Bulk, bulk_of, largest_number
from certify.checking.far.lines import Lines
from certify.checking.far.meter import OverBudget
from certify.checking.far.survey import Survey
from certify.checking.far.witnesses import FarRun, translates_any_solution
from certify.checking.findings import short
from certify.checking.obligations import Obligations
from certify.checking.tally import Tally
from certify.core.errors import DefinitionError, LimitExceeded
from certify.core.preconditions import Skipped
from certify.core.problem import Decision, Problem
from certify.core.reduction import Certificate
from certify.core.verdict import Answer
from certify.solving.analysis import Analysis

#: The most steps that a construction gets.
MAX_STEPS = 300_000
_MAX_PATHS = 20
#: The most items, in source and target together, for covering every solution and for deciding.
_THOROUGH_ITEMS, _DECIDED_ITEMS = 500, 2500
_ALWAYS_TRIED_ITEMS = 30
_CALLS, _PATIENT_CALLS = 40_000, 600_000
_LINES_PER_CALL = 8
_TABLE_ROWS = 2**22
#: Python's own limits. Correct code meets them too, on an instance that is large enough.
_RESOURCES = re.compile(
    "RecursionError|MemoryError|ValueError: (Exceeds the limit|array is too big|Maximum allowed (size|dimension))"
    "|OverflowError: .*(index-sized|C ssize_t|too many (digits|items)|too large to m|too long|is too (big|large)"
    "|not exceed|argument too large)"
)
_SHORTFALLS = ("unknown", "uncounted", "sampled", "onto")


@dataclass(frozen=True)
class Case:
    """An instance, with its size and perhaps a solution that `accepts` has confirmed."""

    instance: Problem
    size: int
    planted: tuple[Any] | None = None
    #: Whether a listing or a strategy gave it, so that the definition has to run on it.
    is_given: bool = False


@dataclass
class Outcome:
    is_inside: bool = True
    #: The construction's steps, and what it built unless it was stopped or failed.
    steps: int = 0
    target: Bulk | None = None
    #: The construction's processor time, for a backstop alone.
    seconds: float = 0
    #: The source's answer, if the target's was found to fit it.
    answer: Answer = Answer.UNKNOWN
    has_bounds: bool = False
    has_new_lines: bool = False
    failures: list[Failure] = field(default_factory=list)


class Found(Exception):
    def __init__(self, case: Case, failures: list[Failure]) -> None:
        self.case, self.failures = case, failures


class Trials:
    def __init__(self, obligations: Obligations, lines: Lines, budget: Budget, survey: Survey) -> None:
        # Longer than the backstop, so that only that one ever ends a step.
        seconds = 2 * budget.step_seconds + 1
        settings = replace(
            obligations.settings,
            solver_seconds=seconds,
            code_seconds=seconds,
            max_paths=_MAX_PATHS,
            fail_fast=False,
            refuse_too_large=False,
        )
        self.reduction = obligations.reduction
        self.answers_only = settings.answers_only
        self.obligations = Obligations(self.reduction, settings)
        self.lines, self.budget, self.survey = lines, budget, survey
        #: Cases that were the first to run some line.
        self.pioneers: list[Case] = []
        #: Whether a certificate has had a forward translator, which makes a solver needless on a planted case.
        self.has_forward = False
        #: No larger source is given to the construction, once that threatens to hang.
        self.most_size = math.inf
        self._done: dict[Any, Outcome] = {}
        self.forget_setbacks()

    def forget_setbacks(self) -> None:
        """What was too hard for one stage says little of the next one's instances."""
        self._undecided: list[int] = []
        self._thorough_below = self._decidable_below = math.inf

    def decide(self, instance: Problem) -> Decision:
        """The source alone."""
        analysis, items = self.obligations.source_analysis(instance), bulk_of(instance).items
        self.budget.charge(150)
        decision = None
        if items < self._decidable_below:
            decision = self.budget.attempt(lambda: self._charged(analysis, items).decide(None), _CALLS)
        if decision is None or decision.answer == Answer.UNKNOWN:
            self._decidable_below = min(self._decidable_below, max(items, _ALWAYS_TRIED_ITEMS))
        return Decision(Answer.UNKNOWN) if decision is None else decision

    def check(self, case: Case, *, decides: bool = True, patient: bool = False) -> Outcome:
        """Enters the case in the survey, and raises `Found` if it fails."""
        try:
            key = (case.instance, decides, patient, case.planted is None)
            outcome = self._done.get(key)
        except (TypeError, ValueError):
            key, outcome = None, None
        if outcome is not None:
            self.budget.require()
            self.budget.charge(100)
            return outcome
        outcome = self.examine(case, decides=decides, patient=patient)
        if key is not None:
            self._done[key] = outcome
        if (outcome.target is not None and outcome.is_inside) or outcome.failures:
            is_checked = outcome.has_bounds or bool(outcome.failures)
            self.survey.enter(case.size, largest_number([case.instance]), outcome.answer, is_checked)
        if outcome.has_new_lines:
            self.pioneers.append(case)
        if outcome.failures:
            raise Found(case, outcome.failures)
        return outcome

    def target_of(self, case: Case) -> Problem | None:
        """Runs the construction alone. If that fails, the case is checked."""
        self.budget.require()
        if case.size > self.most_size:
            return None
        source, tally, certificate = case.instance, Tally(), None
        run = FarRun(
            self.obligations, self.obligations.source_analysis(source), self.obligations.seeds(source)[0], tally
        )
        with suppress(OverBudget, Skipped, DefinitionError):
            certificate = self.budget.run(run.construct, MAX_STEPS, by_line=True)
        if tally.failures:
            self.check(case, decides=False)
        self.budget.charge(150 + (4 * bulk_of(certificate.target).items if certificate else 0))
        return None if certificate is None else certificate.target

    def examine(self, case: Case, *, decides: bool = True, patient: bool = False) -> Outcome:
        self.budget.require()
        outcome, tally, unreached = Outcome(), Tally(), len(self.lines.unreached)
        try:
            self._examine(case, outcome, tally, decides, patient)
        except Skipped as skip:
            outcome.is_inside = False
            self.survey.tally.skip(skip.step, skip.name)
        except DefinitionError as error:
            if case.is_given and not _RESOURCES.search(str(error)):
                raise
            self.survey.warn("definition", f"a definition failed on {short(case.instance)}: {error}")
        for failure in tally.failures.values():
            if limit := _RESOURCES.search(failure.message):
                self.survey.warn("resources", f"Python's limits were met at size {case.size}: {failure.message}")
            if not (limit or failure.timed_out):
                outcome.failures.append(replace(failure, is_past_the_bound=True, planted=case.planted))
        for topic, text in tally.warnings.items():
            if not topic.startswith(_SHORTFALLS):
                self.survey.warn(topic, text)
        outcome.has_new_lines = len(self.lines.unreached) < unreached
        return outcome

    def _examine(self, case: Case, outcome: Outcome, tally: Tally, decides: bool, patient: bool) -> None:
        if case.size > self.most_size:
            return
        source = case.instance
        origin = self.obligations.source_analysis(source)
        if case.planted and translates_any_solution(self.reduction):
            origin.plant(case.planted[0])
        run = FarRun(self.obligations, origin, self.obligations.seeds(source)[0], tally)
        self.budget.charge(150)
        start = time.thread_time()
        try:
            certificate = self.budget.run(run.construct, MAX_STEPS, by_line=True)
        except OverBudget:
            certificate = None
        outcome.steps, outcome.seconds = self.budget.meter.steps, time.thread_time() - start
        if certificate is None:
            return
        if certificate.forward and not self.answers_only and translates_any_solution(self.reduction):
            self.has_forward = True
        outcome.target, own = bulk_of(certificate.target), bulk_of(source)
        items, bits = own.items + outcome.target.items, own.bits + outcome.target.bits
        self.budget.charge(3 * items + 500 * len(self.reduction.bounds))
        outcome.has_bounds = bool(self._survives(lambda: run.check_bounds(certificate), _CALLS + 20 * items))
        is_hopeless = items > _DECIDED_ITEMS or (not patient and sum(hard <= bits for hard in self._undecided) > 1)
        if decides and not is_hopeless and not (tally.failures and items > _THOROUGH_ITEMS):
            run.is_thorough = items <= _THOROUGH_ITEMS and bits < self._thorough_below
            self._compare(run, certificate, origin, outcome, own, patient)
            if outcome.answer == Answer.UNKNOWN and not tally.failures and outcome.is_inside:
                self._undecided.append(bits)
        if case.planted and not tally.failures:
            solution = case.planted[0]
            self.budget.charge(5 * items)
            if self._survives(lambda: run.follow(certificate, solution), 2 * _CALLS + 5 * items, by_line=True):
                outcome.answer = Answer.YES

    def _compare(
        self, run: FarRun, certificate: Certificate, origin: Analysis, outcome: Outcome, own: Bulk, patient: bool
    ) -> None:
        def compare() -> Decision:
            assert outcome.target is not None
            self._charged(origin, own.items)
            self._charged(Analysis(certificate.target), outcome.target.items)
            return run.check(certificate)

        self.budget.charge(400)
        is_large = outcome.target is not None and outcome.target.items > 2 * _THOROUGH_ITEMS and not patient
        decision = self._survives(compare, _PATIENT_CALLS if patient else _CALLS, 1 + patient, by_line=is_large)
        if run.is_outside:
            outcome.is_inside = False
        elif (run.answers_agree and not self.reduction.optimizes) or (decision is not None and run.settled):
            outcome.answer = origin.decide(None).answer
        if run.answers_agree and run.is_thorough and (decision is None or run.has_sampled):
            assert outcome.target is not None
            self._thorough_below = own.bits + outcome.target.bits

    def _survives(self, function: Callable[[], Any], calls: int, rounds: int = 1, by_line: bool = False) -> Any:
        """On a large instance, a few calls can hide long loops, so lines are counted."""
        try:
            return self.budget.run(
                function, calls * (_LINES_PER_CALL if by_line else 1), by_line=by_line, rounds=rounds
            )
        except (OverBudget, LimitExceeded, MemoryError, RecursionError, OverflowError):
            return None

    def _charged(self, analysis: Analysis, items: int) -> Analysis:
        """Formulas and truth tables are built by code that the meter does not count."""
        try:
            rows = analysis.space.count()
        except DefinitionError:  # deciding will say whose fault that is
            return analysis
        self.budget.charge(items * (4 if rows <= 32 else 40 + rows / 3000 if rows <= _TABLE_ROWS else 120))
        return analysis
