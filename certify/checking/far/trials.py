"""Checking one instance of our own choosing, as deeply as a counted effort allows."""

import math
import re
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from certify.checking.failure import Failure
from certify.checking.far.budget import Budget
from certify.checking.far.bulk import Bulk, bulk_of, largest_number
from certify.checking.far.cases import Case, Found, Outcome, Setbacks, Trial
from certify.checking.far.lines import Line, Lines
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
from certify.core.verdict import Answer, FailureKind
from certify.solving.analysis import Analysis

#: About the most steps that a construction gets, and the work that comes to.
MAX_STEPS, MOST_BUILDING = 300_000, 250_000
#: The most work for comparing both sides, unless the sweep's instances were costlier; and with patience.
USUAL_COMPARING, _PATIENCE = 200_000, 6
_MAX_PATHS = 20
#: The most items, in source and target together, for covering every solution and for deciding.
_THOROUGH_ITEMS, _DECIDED_ITEMS = 1500, 6000
#: Up to here, a failure that needed no solver is put to one too, which may find it to be in the answers.
_EXPLAINED_ITEMS = 500
_ALWAYS_TRIED_ITEMS = 30
#: For what the meter does not count, such as vetting: the work for each side, and for each item in it.
_PER_TRIAL, _PER_SIDE, _PER_ITEM = 350, 70, 2
#: The most size, number and candidates of a case that may be run without the meter.
_ALIKE_SIZE, _ALIKE_NUMBER, _ALIKE_ROWS = 14, 40, 2**22
#: The most work for each item, in a check that needs no solver.
_PLAIN_PER_ITEM = 20
_REMEMBERED_DECISIONS = 40
_OUT_OF_PROPORTION = 300
#: Python's own limits. Correct code meets them too, on an instance that is large enough.
_RESOURCES = re.compile(
    "RecursionError|MemoryError|ValueError: (Exceeds the limit|array is too big|Maximum allowed (size|dimension))"
    "|OverflowError: .*(index-sized|C ssize_t|too many (digits|items)|too large to m|too long|is too (big|large)"
    "|not exceed|argument too large)"
)
_SHORTFALLS = ("unknown", "uncounted", "sampled", "onto")


class Trials:
    """`as_in_a_sweep` takes no short cut, so that a case costs what it would there."""

    def __init__(
        self, obligations: Obligations, lines: Lines, budget: Budget, survey: Survey, as_in_a_sweep: bool = False
    ) -> None:
        self._whole, self._as_in_a_sweep = obligations, as_in_a_sweep
        budget.is_hasty = not as_in_a_sweep
        # Longer than the backstop, so that only that one ever ends a step.
        seconds = 2 * budget.step_seconds + 1
        settings = replace(
            obligations.settings,
            solver_seconds=seconds,
            code_seconds=seconds,
            max_paths=obligations.settings.max_paths if as_in_a_sweep else _MAX_PATHS,
            fail_fast=False,
            refuse_too_large=False,
        )
        self.reduction = obligations.reduction
        self.answers_only = settings.answers_only
        self.obligations = Obligations(self.reduction, settings)
        self.lines, self.budget, self.survey = lines, budget, survey
        #: What the user's limits on single steps let one instance take: deciding, and covering each side's solutions.
        self.most_seconds = 4 * obligations.settings.solver_seconds
        self.most_comparing: float = USUAL_COMPARING
        self.setbacks = Setbacks()
        #: Cases that were the first to run some line, those whose answers were compared, and those that were stuck.
        self.pioneers: list[Case] = []
        self.settled: list[tuple[Case, Answer]] = []
        self.stuck: list[Case] = []
        #: For each size, the most steps of a construction that ended.
        self.most_steps: dict[int, int] = {}
        #: Whether a certificate has had a forward translator, which makes a solver needless on a planted case.
        self.has_forward = False
        #: No larger source is given to the construction, once that threatens to hang.
        self.most_size = math.inf
        self._done: dict[Any, Outcome] = {}
        self._decided: dict[int, Analysis] = {}

    def decide(self, instance: Problem) -> Decision:
        """The source alone."""
        if (known := self._decided.get(id(instance))) is not None:
            return known.decide(None)
        analysis, bulk = self.obligations.source_analysis(instance), bulk_of(instance)
        items = bulk.items
        self.budget.charge(2 * _PER_SIDE + _PER_ITEM * items)
        decision = None
        if items < self.setbacks.decidable_below_items:
            like = self._with_rows(self._likeness(Case(instance, 0), bulk), analysis)
            decision = self.budget.attempt(lambda: analysis.decide(None), self.most_comparing / 2, "deciding", like)
            again = self.obligations.source_analysis(instance)
            self.budget.weigh_libraries(lambda: again.decide(None), "deciding")
        if decision is None or decision.answer == Answer.UNKNOWN:
            least = min(self.setbacks.decidable_below_items, max(items, _ALWAYS_TRIED_ITEMS))
            self.setbacks.decidable_below_items = least
            return Decision(Answer.UNKNOWN)
        if len(self._decided) >= _REMEMBERED_DECISIONS:
            del self._decided[next(iter(self._decided))]
        self._decided[id(instance)] = analysis
        return decision

    def _with_rows(self, like: Hashable, source: Analysis) -> Hashable:
        """With roughly the logarithm of the number of candidates. Code that has no formula is run on each of them."""
        rows = like and self.budget.attempt(lambda: source.space.count(), MOST_BUILDING, like=("candidates", like))
        return (like, rows.bit_length() // 5) if type(rows) is int and rows <= _ALIKE_ROWS else None

    def check(self, trial: Trial) -> Outcome:
        """Enters the case in the survey, and raises `Found` if it fails."""
        case = trial.case
        try:
            key = (case.instance, trial.decides, trial.patient, case.planted is None)
            outcome = self._done.get(key)
        except (TypeError, ValueError):
            key, outcome = None, None
        if outcome is not None:
            self.budget.charge(100)
            return outcome
        self.budget.charge(_PER_TRIAL)
        outcome = self.examine(trial)
        if key is not None:
            self._done[key] = outcome
        if (outcome.target is not None and outcome.is_inside) or outcome.failures:
            number = largest_number([case.instance])
            self.survey.enter(case.size, number, outcome.answer, outcome.has_bounds)
        if outcome.answer != Answer.UNKNOWN:
            self.settled.append((case, outcome.answer))
        if outcome.is_stuck:
            self.stuck.append(case)
        if outcome.has_new_lines:
            self.pioneers.append(case)
        if outcome.failures:
            raise Found(case, outcome.failures)
        return outcome

    def certificate_of(self, case: Case, path: set[Line] | None = None) -> Certificate | None:
        """Runs the construction alone. If that fails, the case is checked. `path` gets the lines that ran."""
        self.budget.require()
        tally, certificate = Tally(), None
        with suppress(Skipped, DefinitionError):
            certificate = self._built(case, self._run_of(case, tally), Outcome(), True, path)
        if tally.failures:
            self.check(Trial(case, decides=False))
        return certificate

    def examine(self, trial: Trial) -> Outcome:
        self.budget.require()
        case, outcome, tally = trial.case, Outcome(), Tally()
        unreached, spent, swallowed = (
            len(self.lines.unreached),
            self.budget.spent_unmetered,
            self.budget.meter.swallowed,
        )
        try:
            self._examine(trial, outcome, tally)
        except Skipped as skip:
            outcome.is_inside = False
            self.survey.tally.skip(skip.step, skip.name)
        except DefinitionError as error:
            if case.is_given and not _RESOURCES.search(str(error)):
                raise
            self.survey.warn("definition", f"a definition failed on {short(case.instance)}: {error}")
        if self.budget.meter.swallowed > swallowed:  # the code went on from half-way, so what it did is no evidence
            return Outcome(is_unbuilt=outcome.is_unbuilt, is_cut_short=True, is_stuck=outcome.is_stuck)
        for failure in tally.failures.values():
            if limit := _RESOURCES.search(failure.message):
                self.survey.warn("resources", f"Python's limits were met at size {case.size}: {failure.message}")
            if not (limit or failure.timed_out):
                outcome.failures.append(replace(failure, is_past_the_bound=True, planted=case.planted))
        for topic, text in tally.warnings.items():
            if not topic.startswith(_SHORTFALLS):
                self.survey.warn(topic, text)
        outcome.has_new_lines = len(self.lines.unreached) < unreached
        outcome.all_work = self.budget.spent_unmetered - spent
        return outcome

    def hang_on(self, case: Case) -> list[Failure]:
        """For a case that was stuck. Only the time that a sweep would give it can show that to be a failure."""
        tally = Tally()
        with suppress(DefinitionError):
            self._whole.check(case.instance, tally)
        return list(tally.failures.values())

    def _run_of(self, case: Case, tally: Tally) -> FarRun:
        source = case.instance
        origin = self._decided.pop(id(source), None) or self.obligations.source_analysis(source)
        if case.planted and not self.reduction.flips:
            origin.plant(case.planted[0])
        return FarRun(self.obligations, origin, self.obligations.seeds(source)[0], tally)

    def _likeness(self, case: Case, *bulks: Bulk) -> Hashable:
        """What cases of about one cost have in common. None for a large one, whose cost is hard to foresee."""
        items = sum(bulk.items for bulk in bulks)
        if self._as_in_a_sweep or case.size > _ALIKE_SIZE or items > _THOROUGH_ITEMS:
            return None
        is_small = bulks[0].bits < 4 * bulks[0].items and largest_number([case.instance]) <= _ALIKE_NUMBER
        return (len(bulks), round(math.log2(items))) if is_small else None

    def _built(
        self, case: Case, run: FarRun, outcome: Outcome, is_ordinary: bool, path: set[Line] | None = None
    ) -> Certificate | None:
        budget, certificate = self.budget, None
        if case.size > self.most_size:
            return None
        needs_meter = path is not None or self.lines.unreached or not is_ordinary
        like = None if needs_meter else self._likeness(case, bulk_of(case.instance))
        spent, start, clock = budget.spent, time.thread_time(), time.perf_counter()
        budget.charge(_PER_SIDE)
        try:
            certificate = budget.run(run.construct, max(MOST_BUILDING, self.most_comparing / 2), "building", path, like)
        except OverBudget:
            outcome.is_unbuilt = outcome.is_cut_short = True
            others = [steps for size, steps in self.most_steps.items() if size <= case.size]
            outcome.is_stuck = max(others, default=0) * _OUT_OF_PROPORTION < MAX_STEPS
        outcome.steps, outcome.seconds = budget.meter.steps * budget.has_counts, time.thread_time() - start
        if certificate is None:
            return None
        seconds, again = time.perf_counter() - clock, partial(self.obligations.constructor.again, case.instance, 0, {})
        self.most_steps[case.size] = max(outcome.steps, self.most_steps.get(case.size, 0))
        outcome.target = bulk_of(certificate.target)
        budget.charge(_PER_ITEM * outcome.target.items)
        outcome.work = budget.spent - spent
        budget.weigh_libraries(again, "building")
        budget.charge_hidden_work(again, seconds, outcome.work)
        return certificate

    def _examine(self, trial: Trial, outcome: Outcome, tally: Tally) -> None:
        case = trial.case
        run = self._run_of(case, tally)
        certificate = self._built(case, run, outcome, is_ordinary=trial.decides and not case.is_given)
        if certificate is None or outcome.target is None:
            return
        if certificate.forward and not self.answers_only and translates_any_solution(self.reduction):
            self.has_forward = True
        own = bulk_of(case.instance)
        items = own.items + outcome.target.items
        work = self.most_comparing * (_PATIENCE if trial.patient else 1) + _PLAIN_PER_ITEM * items
        if self.reduction.bounds and not self._as_in_a_sweep:
            like = self._likeness(case, own, outcome.target)
            check = partial(run.check_bounds, certificate)
            outcome.has_bounds = bool(self._survives(check, work, like and (like, "bounds")))
        if case.planted and not tally.failures:
            solution = case.planted[0]
            is_solved = trial.decides or not self.reduction.optimizes
            if is_solved and self._survives(lambda: run.follow(certificate, solution, items), work):
                outcome.answer = Answer.YES
        self._compare(trial, run, certificate, outcome, tally, own)

    def _compare(
        self, trial: Trial, run: FarRun, certificate: Certificate, outcome: Outcome, tally: Tally, own: Bulk
    ) -> None:
        """With the solvers, unless the case is beyond them."""
        assert outcome.target is not None
        case, setbacks = trial.case, self.setbacks
        items, bits = own.items + outcome.target.items, own.bits + outcome.target.bits
        work = self.most_comparing * (_PATIENCE if trial.patient else 1)
        is_hopeless = items > _DECIDED_ITEMS or sum(hard <= bits for hard in setbacks.undecided) > 1
        is_whole = trial.patient or self._as_in_a_sweep
        if not trial.decides or (is_hopeless and not is_whole) or (tally.failures and items > _EXPLAINED_ITEMS):
            outcome.is_cut_short = True
            return
        is_small = items <= _THOROUGH_ITEMS and bits < setbacks.thorough_below_bits
        run.is_thorough = is_whole or (is_small and not trial.is_quick)
        run.starts_at_hand = not self._as_in_a_sweep
        self.budget.charge(_PER_SIDE + _PER_ITEM * own.items)
        translators = filter(None, (certificate.forward, certificate.backward, certificate.value))
        needs_meter = trial.patient or (self.lines.unreached and any(map(self.lines.may_reach_more, translators)))
        like = None if needs_meter else self._with_rows(self._likeness(case, own, outcome.target), run.origin)
        decision = self._survives(lambda: run.check(certificate), work, like and (like, run.is_thorough))
        outcome.is_cut_short = decision is None or not run.is_thorough or run.has_run_out
        outcome.is_stuck = decision is None and run.answers_agree and self.budget.is_in_users_loop
        if FailureKind.OPTIMUM in tally.failures and not self.reduction.bijection:
            tally.failures.pop(FailureKind.ROUND_TRIP, None)  # it is now known which translator is at fault
        if run.is_outside:
            outcome.is_inside = False
        elif run.answers_agree or (decision is not None and run.settled):
            outcome.answer = run.origin.decide(None).answer
        elif not tally.failures:
            setbacks.undecided.append(bits)
        if run.answers_agree and run.is_thorough and (decision is None or run.has_sampled):
            setbacks.thorough_below_bits = bits
        if not outcome.is_cut_short:
            self.budget.weigh_libraries(lambda: self._run_of(case, Tally()).check(certificate), "comparing")

    def _survives(self, function: Callable[[], Any], work: float, like: Hashable = None) -> Any:
        try:
            return self.budget.run(function, work, "comparing", like=like)
        except (OverBudget, LimitExceeded, MemoryError, RecursionError, OverflowError):
            return None
