"""`check`: a sweep up to the bound, then a search past it."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from certify.checking.checker import DEFAULT_EXAMPLES as DEFAULT_EXAMPLES
from certify.checking.checker import Checker, Listeners, Progress, default_sweep
from certify.checking.failure import Failure
from certify.checking.family import Family
from certify.checking.obligations import Obligations, Settings
from certify.checking.report import Report
from certify.checking.sweep.plan import DefaultSweep, sets_its_bound
from certify.core.errors import UsageError
from certify.core.problem import Problem
from certify.core.reduction import Reduction, require_reduction
from certify.core.timelimit import Deadline, TimeLimit

DEFAULT_STEP_TIMEOUT = 10.0
GIVEN_STEP_TIMEOUT = 60.0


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
    search_progress: Callable[[int, int], None] | None = None,
    _default: DefaultSweep | None = None,
) -> Report:
    """Check a reduction on every instance up to a size, and search for a fault past it.

    Args:
        max_size: The exhaustive bound. Without one here, in the reduction or in your own problem, the sweep goes on
            while whole sizes fit the default work.
        examples: The work of the check, which grows in proportion; 50 is about ten seconds. 0 turns the search off.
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
        search_progress: Called with the work that the search past the bound has done, and all that it gets.
        _default: For certify's own callers: another sweep than the usual one, where no `max_size` is given.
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
    bound: int | None
    default = _default
    if instances is not None:
        if max_size is not None or resume is not None or budget is not None:
            raise UsageError("given instances are not a sweep, so max_size, budget and resume do not apply")
        family, bound, examples, default = _given(reduction, instances, step), 0, 0, None
    else:
        family, bound = Family.of(reduction, max(3 * step, DEFAULT_STEP_TIMEOUT)), max_size
        if max_size is not None or budget:
            default = None
        elif default is None and (resume is not None or sets_its_bound(reduction)):
            bound = reduction.default_max_size
        else:
            default = default or default_sweep(reduction.default_max_size, examples)
    settings = Settings(answers_only, seed, step, code_seconds, fail_fast, refuse_too_large=instances is not None)
    settings = replace(settings, most_solving=default.work) if default else settings
    listeners = Listeners(progress, search_progress, on_failure)
    checker = Checker(Obligations(reduction, settings), family, examples, deadline, listeners, instances is not None)
    may_refuse = budget is None and (max_size is not None or sets_its_bound(reduction))

    def work() -> None:
        checker.sweep(bound, default, jobs, executor, budget, resume, may_refuse)
        checker.search()

    try:
        deadline.run(work)
        return checker.report()
    except TimeLimit as limit:
        where = f" (at {limit.where})" if limit.where else ""
        return checker.report(f"The time limit of {timeout:g} s was reached{where}.")
    except KeyboardInterrupt:
        raise Interrupted(checker.report("Interrupted.")) from None


def _given(reduction: Reduction, instances: Iterable[Problem], seconds: float) -> Family:
    given = [instances] if isinstance(instances, Problem) else list(instances)
    for instance in given:
        if not isinstance(instance, reduction.source):
            raise UsageError(f"{reduction.name} takes a {reduction.source.__name__}, not {instance!r}")
    return Family(reduction.source, lambda size: given, seconds)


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
