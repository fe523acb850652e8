"""Past the exhaustive bound: larger instances from Hypothesis, steered to where the answer changes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from certify.checking.family import Family, strategy_of
from certify.checking.far.examples import draw_and_shrink
from certify.checking.obligations import Obligations
from certify.checking.pasteable import python_text
from certify.checking.sweep.shards import must_stop
from certify.checking.tally import Tally
from certify.core.errors import CertifyError, DefinitionError, at, defined_at, describe_error
from certify.core.problem import Problem
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Answer, FailureKind
from certify.solving.engine import restart_engine
from certify.symbolic.terms import forget_terms

_MAX_POOL = 30_000
_POOL_SECONDS = 10
# A sample is there to find faults, so it gets less patience than an instance within the bound.
_SOLVER_SECONDS = 1.5
_MAX_PATHS = 100
_SECONDS_PER_EXAMPLE = 0.5


class Sampling:
    """`run` may be interrupted at any point; `tally` then holds what was found."""

    def __init__(self, obligations: Obligations, family: Family, bound: int) -> None:
        settings = obligations.settings
        seconds = min(settings.solver_seconds, _SOLVER_SECONDS)
        settings = replace(settings, solver_seconds=seconds, max_paths=_MAX_PATHS, fail_fast=False)
        self._obligations = Obligations(obligations.reduction, settings)
        self._family = family
        self.sizes = range(bound + 1, bound + 5)
        self.tally = Tally()
        self._pools: dict[int, list[Problem]] = {}
        self._outcomes: dict[str, set[FailureKind]] = {}
        self._best: dict[FailureKind, tuple[int, int]] = {}

    def run(self, examples: int) -> None:
        from hypothesis import strategies as st

        restart_engine()
        forget_terms()
        seconds = _SECONDS_PER_EXAMPLE * max(examples, 60)
        try:
            finished = draw_and_shrink(st.data(), self._fails, examples, self._obligations.settings.seed, seconds)
        except _Enough:
            finished = True
        if not finished and not self.tally.failures:
            self.tally.warnings["sampling time"] = f"sampling stopped after {seconds:g} s"

    def _fails(self, data: Any) -> bool:
        from hypothesis import strategies as st

        size = data.draw(st.sampled_from(self.sizes))
        failed = False
        for instance in self._draw(data, size):
            failed |= bool(self._check(instance, size))
            if must_stop(self.tally):
                raise _Enough
        return failed

    def _draw(self, data: Any, size: int) -> list[Problem]:
        """An instance, and two neighbours that differ in their answer if such can be found."""
        from hypothesis import strategies as st

        reduction = self._obligations.reduction
        maker = strategy_of(reduction)
        try:
            strategy = maker(size) if maker else None
            drawn = None if strategy is None else data.draw(strategy)
            if drawn is not None and not isinstance(drawn, reduction.source):
                raise TypeError(f"it drew {drawn!r}, not a {reduction.source.__name__}")
        except Exception as error:
            if type(error).__name__ == "UnsatisfiedAssumption":
                raise
            raise DefinitionError(f"the strategy failed: {describe_error(error)}" + at(defined_at(maker))) from error
        if drawn is not None:
            # A problem's ladder may lead out of a reduction's own family.
            return [drawn, *([] if reduction.strategy else self._boundary(drawn.ladder()))]
        pool = self._pool(size)
        if not pool:
            return []
        first, second = (data.draw(st.integers(0, len(pool) - 1)) for _ in range(2))
        spans = (pool[min(first, other) : max(first, other) + 1] for other in (second, len(pool) - 1, 0))
        return [pool[first], *next(filter(None, map(self._boundary, spans)), ())]

    def _pool(self, size: int) -> list[Problem]:
        if size not in self._pools:
            pool = self._pools[size] = []
            try:
                within(_POOL_SECONDS, pool.extend, islice(self._family.instances(size), _MAX_POOL))
            except TimeLimit:
                self.tally.warnings["pool"] = f"listing the instances of size {size} is slow, so few were sampled"
            except CertifyError as error:
                self.tally.warnings["pool"] = f"nothing of size {size} was sampled: {error}"
        return self._pools[size]

    def _boundary(self, ladder: Sequence[Problem]) -> Sequence[Problem]:
        def answer(rung: int) -> Answer:
            analysis = self._obligations.source_analysis(ladder[rung])
            return analysis.decide(self._obligations.settings.solver_seconds).answer

        low, high = 0, len(ladder) - 1
        if high < 1 or (first := answer(low)) == answer(high):
            return []
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if answer(middle) == first else (low, middle)
        return ladder[low : high + 1]

    def _check(self, instance: Problem, size: int) -> set[FailureKind]:
        key = python_text(instance)
        if key not in self._outcomes:
            one = Tally()
            self._obligations.check(instance, one)
            self._outcomes[key] = set(one.failures)
            tally = self.tally + one
            for kind, failure in one.failures.items():
                if kind not in self._best or (size, len(key)) <= self._best[kind]:
                    self._best[kind], tally.failures[kind] = (size, len(key)), failure
            self.tally = tally
        return self._outcomes[key]


class _Enough(Exception):
    pass
