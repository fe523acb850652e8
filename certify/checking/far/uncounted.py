"""A backstop for work inside one call, as in `sum(range(total))`. No step counts it, and no time limit can end it.

So a climb must stop before the rung that would hang. The clock has no other say in the search.
"""

import time
from contextlib import suppress
from math import inf, log2

from certify.checking.far.cases import Case, Outcome
from certify.checking.far.meter import OverBudget
from certify.checking.far.trials import Trials

#: In seconds of this thread's own processor time, which other programs do not add to.
_NOTICEABLE, _CHEAP, _PER_STEP, _RESOLUTION = 0.05, 0.005, 2e-5, 1e-4
_LONGEST = 2
#: Time that rises faster than this power of the scale is heeded sooner: the next rung could fill the memory.
_STEEP_DEGREE, _LONGEST_IF_STEEP = 6, 0.5


class UncountedWork:
    """Watches the rungs of one climb."""

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._times: list[tuple[int, float]] = []
        self._unexplained = 0.0
        self.has_stopped = False

    def add(self, scale: int, case: Case, outcome: Outcome) -> None:
        seconds = outcome.seconds
        explained = _PER_STEP * (outcome.steps + (outcome.target.items if outcome.target else 0))
        if seconds > explained + _CHEAP:  # once may be an import, or a collection of garbage
            start = time.thread_time()
            with suppress(Exception, OverBudget):
                self._trials.budget.timed(lambda: self._trials.obligations.constructor.again(case.instance, 0, {}))
            seconds = min(seconds, time.thread_time() - start)
        self._unexplained = seconds - explained
        self._times.append((scale, max(seconds, _RESOLUTION)))

    @property
    def is_unexplained(self) -> bool:
        return self._unexplained > _NOTICEABLE

    def forbids(self, scale: int) -> bool:
        """Whether that rung would take too long, were growth exponential. If so, the report will say it."""
        if self._unexplained > _CHEAP and len(self._times) > 1:
            (earlier, before), (latest, last) = self._times[-2:]
            is_steep = last / before > (latest / max(earlier, 1)) ** _STEEP_DEGREE
            longest = _LONGEST_IF_STEEP if is_steep else _LONGEST if self.is_unexplained else inf
            if log2(last) + log2(last / before) * (scale - latest) / (latest - earlier) > log2(longest):
                self.has_stopped = self._trials.budget.was_timed_out = True
                self._trials.survey.growth.doubt("steps")
                self._trials.survey.warn(
                    "uncounted work", "the construction's time grows steeply inside a call, where no steps are counted"
                )
        return self.has_stopped

    def cheap_scale(self) -> int:
        quickest = min(seconds for _, seconds in self._times)
        return max(scale for scale, seconds in self._times if seconds <= max(_CHEAP, 2 * quickest))
