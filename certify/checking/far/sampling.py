"""Instances from a Hypothesis strategy that someone wrote, steered to where the answer changes."""

import math
from collections.abc import Callable
from typing import Any

from certify.checking.far.boundary import flip
from certify.checking.far.budget import Spent
from certify.checking.far.bulk import bulk_of
from certify.checking.far.climbing import SCALES, climb
from certify.checking.far.examples import draw_and_shrink
from certify.checking.far.meter import OverBudget
from certify.checking.far.trials import Case, Found, Trials
from certify.core.errors import DefinitionError, at, defined_at, describe_error
from certify.core.problem import Problem

_WORK_PER_DRAW = 2500
_LARGEST_SCALE = 128


class Sampling:
    def __init__(self, trials: Trials, maker: Callable[[int], Any], bound: int, seed: int) -> None:
        self._trials, self._maker, self._seed = trials, maker, seed
        self._sizes = range(bound + 1, bound + 5)
        self._best: Found | None = None

    def run(self, examples: int, work_to_shrink: int) -> None:
        """Raises `Found` with the smallest counterexample that Hypothesis gets to."""
        from hypothesis import strategies as st

        def fails(data: Any) -> bool:
            size = data.draw(st.sampled_from(self._sizes))
            try:
                self._check(self._draw(data, size), size)
            except Found as found:
                if self._best is None:
                    self._trials.budget.allow(work_to_shrink)
                self._best = min(found, self._best or found, key=lambda f: (f.case.size, bulk_of(f.case.instance).bits))
                return True
            return False

        try:
            draw_and_shrink(st.data(), fails, examples, self._seed, math.inf)
        except Spent:
            if self._best is None:
                raise
        if self._best is not None:
            raise self._best

    def climb(self) -> None:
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

        climb(self._trials, case_at, tuple(scale for scale in SCALES if scale <= _LARGEST_SCALE))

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

    def _check(self, drawn: Problem | None, size: int) -> None:
        trials = self._trials
        trials.budget.charge(_WORK_PER_DRAW)
        if drawn is None:
            return
        trials.check(Case(drawn, size, is_given=True))
        if not trials.reduction.strategy:  # a problem's ladder may lead out of a reduction's own family
            ladder = drawn.ladder()
            trials.budget.charge(20 * len(ladder))
            for case in flip(trials, lambda rung: Case(ladder[rung], size, is_given=True), 0, len(ladder) - 1) or ():
                trials.check(case)
