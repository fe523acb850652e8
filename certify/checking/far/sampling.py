"""Instances from a Hypothesis strategy that someone wrote, steered to where the answer changes."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from certify.checking.far.boundary import flip
from certify.checking.far.budget import Spent
from certify.checking.far.bulk import bulk_of
from certify.checking.far.cases import Case, Found, Trial
from certify.checking.far.climbing import SCALES, climb
from certify.checking.far.examples import draw_and_shrink
from certify.checking.far.meter import OverBudget
from certify.checking.far.scheduler import Search
from certify.checking.far.trials import Trials
from certify.core.errors import DefinitionError, at, defined_at, describe_error
from certify.core.problem import Problem

_WORK_PER_DRAW = 3000
_LARGEST_SCALE = 128
#: Hypothesis drives its own loop, so it is asked for this many at a time.
_BATCH = 25


class Sampling:
    def __init__(self, trials: Trials, maker: Callable[[int], Any], bound: int, seed: int) -> None:
        self._trials, self._maker, self._seed = trials, maker, seed
        self._sizes = range(bound + 1, bound + 5)
        #: The seed of the batch that is being checked.
        self._batch: int | None = None

    def sample(self, batches: int) -> Search:
        for batch in range(batches):
            drawn: list[Case] = []
            self._each(self._seed + 1000 * batch, drawn.append)
            if not drawn:
                return
            for trial in (trial for case in drawn for trial in self._trials_of(case)):
                self._batch = batch
                yield trial

    def shrunk(self, found: Found) -> Found:
        """The smallest counterexample that Hypothesis gets to from the batch that was being checked."""
        best = [found]

        def fails(case: Case) -> bool:
            for trial in filter(None, self._trials_of(case)):
                if failures := self._trials.examine(trial).failures:
                    best.append(Found(trial.case, failures))
                    return True
            return False

        if self._batch is not None:
            with suppress(Spent):
                self._each(self._seed + 1000 * self._batch, fails)
        return min(best, key=lambda each: (each.case.size, bulk_of(each.case.instance).bits))

    def _each(self, seed: int, fails: Callable[[Case], bool | None]) -> None:
        from hypothesis import strategies as st

        def draw(data: Any) -> bool:
            self._trials.budget.require()
            self._trials.budget.charge(_WORK_PER_DRAW)
            size = data.draw(st.sampled_from(self._sizes))
            return (drawn := self._draw(data, size)) is not None and bool(fails(Case(drawn, size, is_given=True)))

        draw_and_shrink(st.data(), draw, _BATCH, seed, math.inf)

    def _trials_of(self, case: Case) -> Search:
        """The case, and those beside it where the answer changes. No outcome is read."""
        trials = self._trials
        yield Trial(case)
        if not trials.reduction.strategy:  # a problem's ladder may lead out of a reduction's own family
            ladder = case.instance.ladder()
            trials.budget.charge(20 * len(ladder))
            at_flip = flip(trials, lambda rung: Case(ladder[rung], case.size, is_given=True), 0, len(ladder) - 1)
            for side in (yield from at_flip) or ():
                yield Trial(side)

    def climb(self) -> Search:
        from hypothesis import strategies as st

        def case_at(size: int) -> Case | None:
            drawn: list[Problem | None] = []
            self._trials.budget.require()
            self._trials.budget.charge(3 * _WORK_PER_DRAW + 500 * size)

            def keep(data: Any) -> bool:
                drawn.append(self._draw(data, size))
                return False

            try:
                self._trials.budget.timed(lambda: draw_and_shrink(st.data(), keep, 3, self._seed, math.inf))
            except (DefinitionError, OverBudget):  # it was not written for such a size
                raise Spent from None
            instances = [instance for instance in drawn if instance is not None]
            if not instances:
                raise Spent
            largest = max(instances, key=lambda instance: bulk_of(instance).bits)
            return Case(largest, size, is_given=True)

        yield from climb(self._trials, case_at, tuple(scale for scale in SCALES if scale <= _LARGEST_SCALE))

    def _draw(self, data: Any, size: int) -> Problem | None:
        source = self._trials.reduction.source
        try:
            strategy = self._maker(size)
            drawn = None if strategy is None else data.draw(strategy)
            if drawn is not None and not isinstance(drawn, source):
                raise TypeError(f"it drew {drawn!r}, not a {source.__name__}")
        except Exception as error:
            if type(error).__name__ == "UnsatisfiedAssumption":
                raise
            place = at(defined_at(self._maker))
            raise DefinitionError(f"the strategy failed: {describe_error(error)}{place}") from error
        return drawn
