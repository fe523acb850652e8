"""One check from start to end: how its work is divided between the sweep and the search, and what came of both."""

import math
import os
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

from certify.checking.constructing import STATE
from certify.checking.failure import Failure
from certify.checking.family import Family
from certify.checking.far.budget import Budget
from certify.checking.far.lines import Lines
from certify.checking.far.search import FarSearch
from certify.checking.far.survey import Survey
from certify.checking.far.trials import USUAL_COMPARING, Trials
from certify.checking.obligations import Obligations
from certify.checking.report import Report, Run
from certify.checking.sweep.checkpoint import Checkpoint
from certify.checking.sweep.plan import DefaultSweep, Plan, Planning
from certify.checking.sweep.run import Sweep
from certify.checking.sweep.shards import LOST, MAX_UNKNOWN
from certify.checking.tally import Counts, Tally
from certify.core.timelimit import Deadline, TimeLimit
from certify.core.verdict import Answer
from certify.solving.afresh import start_afresh

DEFAULT_EXAMPLES = 50
#: By default: all the work, the most that the sweep gets, and the least that is left for the search.
_WORK, _MOST_SWEPT, _LEAST_SEARCHED = 10_000_000, 6_500_000, 4_500_000
#: What a sweep is taken to cost if the user has set its bound, and what the least of searches gets.
_SET_SWEEP, _FIRST_EXAMPLE = 2_000_000, 1_000_000
#: How many more instances a sweep tries after a failure, for other kinds.
_MOST_AFTER_FAILURE = 1000
#: The backstop of a default sweep, in seconds for each million units of its work.
_SLOWEST = 5
_LONGEST_STEP_SECONDS = 10

#: Gets the size being checked, how many instances are done, and their total if it is known.
Progress = Callable[[int, int, int | None], None]


class Listeners(NamedTuple):
    progress: Progress | None
    search_progress: Callable[[int, int], None] | None
    on_failure: Callable[[Failure], None] | None


def default_sweep(size: int, examples: int) -> DefaultSweep:
    """Fewer examples than the default take nothing from the sweep."""
    return DefaultSweep(size, _MOST_SWEPT * max(1, examples / DEFAULT_EXAMPLES))


class Checker:
    """Call `sweep` and then `search`. Either may be interrupted; `report` then says what was established."""

    def __init__(
        self,
        obligations: Obligations,
        family: Family,
        examples: int,
        deadline: Deadline,
        listeners: Listeners,
        is_given: bool,
    ) -> None:
        self._obligations, self._family, self._examples = obligations, family, examples
        self._deadline, self._listeners, self._is_given = deadline, listeners, is_given
        self._sweep = Sweep(obligations, family, 0)
        self._default: DefaultSweep | None = None
        self._plan = Plan()
        self._survey = Survey()
        self._warnings: list[str] = []
        #: Whether the sweep was ended inside a size, so that its bound is the last one completed.
        self._is_ended = False

    def sweep(
        self,
        bound: int | None,
        default: DefaultSweep | None,
        jobs: int,
        executor: Executor | None,
        budget: float | None,
        resume: str | os.PathLike[str] | None,
        may_refuse: bool,
    ) -> None:
        """Up to `bound`, or as far as `default` fits, or for `budget` seconds."""
        obligations, progress, total, seconds = self._obligations, self._listeners.progress, None, budget
        self._default, fits = default, None
        if default:
            planning = Planning(default, self._family, lambda: self._trials(2 * default.work, Survey(), True))
            self._plan, bound = planning.plan, default.size
            fits = partial(obligations.constructor.unseen, planning.fits)
            seconds = max(_SLOWEST * default.work / 1e6, 3 * obligations.settings.solver_seconds)
        sweep = self._sweep = Sweep(
            obligations,
            self._family,
            bound,
            checkpoint=None if resume is None else Checkpoint(resume, obligations),
            progress=progress and (lambda size, done: progress(size, done, total)),
            on_failure=self._listeners.on_failure,
            most_after_failure=_MOST_AFTER_FAILURE if self._examples else math.inf,
            fits=fits,
        )

        def run() -> None:
            nonlocal total
            if bound is not None and not default:
                total = self._family.total(bound, refuse=may_refuse)
            sweep.run(jobs, executor)

        try:
            Deadline(seconds).run(run)
        except TimeLimit:
            self._is_ended = True
            if not sweep.tally.failures:
                limit = f"the time budget of {budget:g} s ended" if budget else "a time limit ended the sweep"
                self._warnings.append(f"{limit} during size {sweep.position.size}")
        self._is_ended |= sweep.has_overrun
        if self._plan.error and not sweep.tally.failures:  # the sweep did not get as far as that instance
            raise self._plan.error
        if default and self._is_ended:
            self._plan.why, self._plan.work = "some of its instances take too long", default.work
        elif self._plan.was_timed_out and self._plan.why and not (self._plan.found or sweep.tally.failures):
            self._warnings.append("the clock had a say in where the sweep ended, so another run may get further")

    def _trials(self, work: float, survey: Survey, as_in_a_sweep: bool = False) -> Trials:
        start_afresh(is_metered=True)
        lines, left = Lines(self._obligations.reduction), self._deadline.left()
        step_seconds = min(self._obligations.settings.code_seconds, _LONGEST_STEP_SECONDS)
        budget = Budget(lines, work, step_seconds, None if left is None else 0.7 * left)
        return Trials(self._obligations, lines, budget, survey, as_in_a_sweep)

    def search(self) -> None:
        sweep, plan, examples = self._sweep, self._plan, self._examples
        is_swept = sweep.is_complete or (self._is_ended and self._default)
        if not (examples or plan.found) or not is_swept or sweep.tally.failures or self._swept().counts.unknown:
            return
        if self._is_ended:
            self._count_as_sampled(sweep.position.tally, self._swept())
        more = max(1, examples / DEFAULT_EXAMPLES)
        # The plan has priced most of the solvers' work already.
        swept = (plan.work + plan.planning + sweep.solving / 3) / more if self._default else _SET_SWEEP
        usual = max(_LEAST_SEARCHED, _WORK - swept)
        work = _FIRST_EXAMPLE + (usual - _FIRST_EXAMPLE) * examples / DEFAULT_EXAMPLES
        trials, bound = self._trials(work, self._survey), sweep.position.size - 1
        trials.most_comparing = min(max(USUAL_COMPARING * more**0.5, 10 * plan.price), max(work / 8, USUAL_COMPARING))
        far = FarSearch(trials, self._family, bound, self._listeners.on_failure, self._listeners.search_progress)
        if plan.found:
            far.conclude(plan.found, work)
        else:
            far.run(work, self._swept().counts, self._default.size if self._default else bound)
        if trials.budget.was_timed_out and not plan.found:
            self._survey.warn("backstop", "a time limit cut the search short, so another run may get further")

    def _swept(self) -> Tally:
        sweep = self._sweep
        return sweep.position.completed if self._is_ended and not sweep.tally.failures else sweep.tally

    def _count_as_sampled(self, begun: Tally, completed: Tally) -> None:
        """What was done of the size that was given up."""
        self._survey.tally.counts = Counts(
            begun.counts.yes - completed.counts.yes, begun.counts.no - completed.counts.no
        )
        for answer in (Answer.YES, Answer.NO):
            if self._survey.tally.counts[answer]:
                self._survey.size = self._survey.settled[answer] = self._sweep.position.size

    def report(self, cut_short: str | None = None) -> Report:
        sweep, tally, settings = self._sweep, self._swept(), self._obligations.settings
        if cut_short is None and not sweep.is_complete and (tally.failures or not self._is_ended):
            if sweep.has_looked_enough or (self._is_ended and self._default):
                cut_short = "The search for other kinds of failure was ended early."
            elif not (self._is_ended or tally.halted):
                why = "code that did not end" if tally.hung else f"{MAX_UNKNOWN} instances that were not settled"
                lost = tally.warnings.get(LOST)
                cut_short = f"The sweep stopped, as {lost}." if lost else f"The sweep stopped after {why}."
        if self._default and STATE in sweep.tally.warnings and STATE not in tally.warnings:
            self._survey.warn(STATE, sweep.tally.warnings[STATE])
        bound = None if self._is_given else sweep.position.size - 1
        described = "" if self._is_given else self._family.description
        warnings = sweep.warnings + self._warnings
        run = Run(
            self._obligations.reduction, tally, settings.answers_only, settings.seed, bound, described, self._survey
        )
        run.cut_short, run.warnings, run.largest_number = cut_short, warnings, sweep.largest_number
        run.is_bound_set = self._default is None
        if not (cut_short or tally.failures or self._survey.tally.failures):
            run.work_notes = self._work_notes()
        return run.report()

    def _work_notes(self) -> list[str]:
        sentences = []
        if self._plan.why and self._default and self._sweep.position.size <= self._default.size:
            sentences.append(f"Size {self._sweep.position.size} was not swept, as {self._plan.why}.")
        if sentences or self._survey.tally.counts.total:
            more = 10 * max(self._examples, DEFAULT_EXAMPLES)
            sentences.append(
                f"`--examples {more}` buys ten times the {'default ' * (self._examples <= DEFAULT_EXAMPLES)}work."
            )
        return [" ".join(sentences)] if sentences else []
