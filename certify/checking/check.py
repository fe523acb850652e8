"""`check`: a sweep up to the bound, then a search past it."""

import math
import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any

from certify.checking.failure import Failure
from certify.checking.family import Family
from certify.checking.far.search import FarSearch
from certify.checking.obligations import Obligations, Settings
from certify.checking.report import Report, Run
from certify.checking.sweep.checkpoint import Checkpoint
from certify.checking.sweep.run import Sweep
from certify.checking.sweep.shards import MAX_UNKNOWN
from certify.core.errors import UsageError
from certify.core.problem import Problem
from certify.core.reduction import Reduction, require_reduction
from certify.core.timelimit import Deadline, TimeLimit

DEFAULT_EXAMPLES = 50
DEFAULT_STEP_TIMEOUT = 10.0
GIVEN_STEP_TIMEOUT = 60.0
#: How many more instances a sweep tries after a failure, for other kinds.
MOST_AFTER_FAILURE = 1000

#: Gets the size being checked, how many instances are done, and their total if it is known.
Progress = Callable[[int, int, int | None], None]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a check. `report` says what had been established."""

    def __init__(self, report: Any) -> None:
        super().__init__()
        self.report = report


def check(
    reduction: Reduction,
    *,
    max_size: int | None = None,
    examples: int = DEFAULT_EXAMPLES,
    instances: Iterable[Problem] | None = None,
    answers_only: bool = False,
    fail_fast: bool = False,
    seed: int = 0,
    jobs: int = 1,
    executor: Executor | None = None,
    timeout: float | None = None,
    step_timeout: float | None = None,
    budget: float | None = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    on_failure: Callable[[Failure], None] | None = None,
) -> Report:
    """Check a reduction on every instance up to a size, and search for a fault past it.

    Args:
        max_size: The exhaustive bound. Defaults to the reduction's own, else its source's, else 4.
        examples: The effort of the search past the bound, which grows in proportion; 0 turns it off.
        instances: Check just these, in place of the sweep and the search.
        answers_only: Compare the answers, and skip translators and size bounds.
        fail_fast: Stop at the first failure, and do not look for other kinds.
        seed: Fixes the search and a randomized construction's choices.
        jobs: How many processes share the sweep.
        executor: Runs the sweep's shards, in place of `jobs`.
        timeout: Seconds for the whole check, after which the verdict is `unknown`.
        step_timeout: Seconds for each decision, construction or translation: 10, or 60 for given instances.
        budget: Seconds for the sweep, which then ends at the largest size completed.
        resume: A checkpoint file to keep up to date, and to continue from if it exists.
        progress: Called as instances are done.
        on_failure: Called with a failure as soon as it is found, and so before it is shrunk.
    """
    require_reduction(reduction)
    _require_valid(
        {"max_size": (max_size, 0), "examples": (examples, 0), "jobs": (jobs, 1), "seed": (seed, None)},
        {"timeout": timeout, "step_timeout": step_timeout, "budget": budget},
    )
    deadline = Deadline(timeout)
    step = step_timeout or (DEFAULT_STEP_TIMEOUT if instances is None else timeout or GIVEN_STEP_TIMEOUT)
    # User code that hangs is a failure, so it is stopped while there is still time to say so.
    code_seconds = step if timeout is None or step_timeout else min(step, max(1.0, timeout / 2))
    obligations = Obligations(
        reduction, Settings(answers_only, seed, step, code_seconds, fail_fast, instances is not None)
    )
    if instances is not None:
        if max_size is not None or resume is not None or budget is not None:
            raise UsageError("given instances are not a sweep, so max_size, budget and resume do not apply")
        given = [instances] if isinstance(instances, Problem) else list(instances)
        for instance in given:
            if not isinstance(instance, reduction.source):
                raise UsageError(f"{reduction.name} takes a {reduction.source.__name__}, not {instance!r}")
        family, bound, examples = Family(reduction.source, lambda size: given, step), 0, 0
    else:
        family = Family.of(reduction, max(3 * step, DEFAULT_STEP_TIMEOUT))
        bound = max_size if max_size is not None or budget else reduction.default_max_size  # type: ignore[assignment]
    total: list[int | None] = [None]
    sweep = Sweep(
        obligations,
        family,
        bound,
        checkpoint=None if resume is None else Checkpoint(resume, obligations),
        progress=None if progress is None else lambda size, done: progress(size, done, total[0]),
        on_failure=on_failure,
        most_after_failure=MOST_AFTER_FAILURE if examples else math.inf,
    )
    far = FarSearch(obligations, family, bound or 0, on_failure)

    def run_sweep() -> None:
        if bound is not None:
            total[0] = family.total(bound, refuse=budget is None)
        sweep.run(jobs, executor)

    def work() -> bool:
        """Returns whether the budget ended the sweep."""
        try:
            Deadline(budget).run(run_sweep)
        except TimeLimit:
            return True
        if examples and sweep.is_complete and not sweep.tally.failures and not sweep.tally.counts.unknown:
            far.run(examples, sweep.tally.counts, deadline.left())
        return False

    def outcome(cut_short: str | None, out_of_budget: bool = False) -> Report:
        tally, warnings = sweep.tally, list(sweep.warnings)
        if out_of_budget and not tally.failures:
            tally = sweep.position.completed
            warnings.append(f"the time budget of {budget:g} s ended during size {sweep.position.size}")
        elif cut_short is None and sweep.has_looked_enough and not sweep.is_complete:
            cut_short = "The search for other kinds of failure was ended early."
        elif cut_short is None and not (sweep.is_complete or out_of_budget or tally.halted):
            why = "code that did not end" if tally.hung else f"{MAX_UNKNOWN} instances that were not settled"
            cut_short = f"The sweep stopped after {why}."
        completed = None if instances is not None else sweep.position.size - 1
        described = family.description if instances is None else ""
        run = Run(reduction, tally, answers_only, seed, completed, described, far.survey, cut_short, warnings)
        run.largest_number = sweep.largest_number
        return run.report()

    try:
        return outcome(None, deadline.run(work))
    except TimeLimit as limit:
        where = f" (at {limit.where})" if limit.where else ""
        return outcome(f"The time limit of {timeout:g} s was reached{where}.")
    except KeyboardInterrupt:
        raise Interrupted(outcome("Interrupted.")) from None


def _require_valid(integers: dict[str, tuple[Any, int | None]], durations: dict[str, Any]) -> None:
    for name, (value, least) in integers.items():
        if value is None and name == "max_size":
            continue
        if type(value) is not int or (least is not None and value < least):
            raise UsageError(
                f"{name} must be an integer{'' if least is None else f' of at least {least}'}, not {value!r}"
            )
    for name, value in durations.items():
        if value is not None and not (isinstance(value, int | float) and value > 0):
            raise UsageError(f"{name} must be a positive number of seconds, not {value!r}")
