"""The best solutions of an optimisation problem."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from certify.core.errors import CertifyError, LimitExceeded
from certify.core.exact import Exact, exact
from certify.core.optimization import Optimization, Optimum, require_objective, sign_of, value_of
from certify.core.problem import Decision, Problem
from certify.core.spaces import Space, copied
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Answer
from certify.reading.follower import Call, Follower
from certify.solving import analysis as deciding
from certify.solving.analysis import Analysis
from certify.solving.crosscheck import Point
from certify.solving.definition import FEW_CANDIDATES, is_tiny
from certify.solving.observers import current_observers
from certify.solving.search import Undecided
from certify.symbolic.helpers import all_of, negate
from certify.symbolic.monitor import Untraceable
from certify.symbolic.traced import Path, Traced, pinned

#: What a search raises when it reaches no answer.
GAVE_UP = (Undecided, Untraceable, LimitExceeded, TimeLimit)


def why_not(refusal: Exception) -> str:
    return f"no answer within {refusal.seconds:.3g} s" if isinstance(refusal, TimeLimit) else str(refusal)


def worth(analysis: Analysis, solution: Any) -> Exact:
    """`value_of`, with the user's line in any error."""
    try:
        return value_of(analysis.problem, solution)
    except (CertifyError, MemoryError):
        raise
    except Exception as error:
        raise analysis._failure("objective", error) from error


@dataclass
class _Levels:
    """What does not depend on the value that is asked for, so that the code is followed only once."""

    follower: Follower | None = None
    #: By point: the path, whether the candidate is feasible, and its value.
    runs: dict[Point, tuple[Path, tuple[Any, Any]]] = field(default_factory=dict)
    #: The optimum with all solutions that reach it, if they were listed.
    best: tuple[Exact, list[Any]] | None = None


def _levels_of(whole: Analysis) -> _Levels:
    levels = whole.levels = whole.levels or _Levels()
    return levels


class _Level(Analysis):
    """The feasible solutions that reach a value, or with `strictly` that beat it."""

    problem: Optimization

    def __init__(self, whole: Analysis, value: Exact, strictly: bool) -> None:
        super().__init__(whole.problem, by_definition=True, max_paths=whole._max_paths)
        self._sign, self._space, self._shared = sign_of(whole.problem), whole.space, _levels_of(whole)
        self._limit, self._strictly = self._sign * value, strictly
        self._follower = self._shared.follower

    @property
    def used(self) -> tuple[Any, ...]:
        return *super().used, self.problem.objective

    def _is_good(self, value: Exact) -> bool:
        return self._sign * value < self._limit if self._strictly else self._sign * value <= self._limit

    def accepts(self, candidate: Any) -> bool:
        return super().accepts(copied(candidate)) and self._is_good(worth(self, candidate))

    def holds_for(self, candidate: Any, call: Call) -> Any:
        return self._reaches(*self._valued(candidate, call))

    def _valued(self, candidate: Any, call: Call) -> tuple[Any, Any]:
        feasible = super().holds_for(copied(candidate), call)
        # The objective may fail where `accepts` does not hold. Code that is read then runs again, as it stands.
        if (call is operator.call or type(feasible) is not Traced) and not feasible:
            return False, 0
        value = call(self.problem.objective, candidate)
        return feasible, value if type(value) is Traced else exact(pinned(value))

    def _reaches(self, feasible: Any, value: Any) -> Any:
        if type(value) is not Traced:
            return all_of((feasible, self._is_good(value)))
        most = math.ceil(self._limit) - 1 if self._strictly else math.floor(self._limit)
        return all_of((feasible, self._sign * value <= most))

    def _follow(self, piece: Space, point: Point) -> tuple[Path, Any]:
        shared = self._shared
        if point not in shared.runs:
            shared.follower = self.follower
            shared.runs[point] = self.follower.follow(self._valued, piece, point)
        path, outcome = shared.runs[point]
        return path, self._reaches(*outcome)


class _Rejected(Analysis):
    """The candidates that are no solutions."""

    def accepts(self, candidate: Any) -> bool:
        return not super().accepts(candidate)

    def holds_for(self, candidate: Any, call: Call) -> Any:
        return negate(super().holds_for(candidate, call))


def reaching(analysis: Analysis, value: Exact) -> Analysis:
    """The feasible solutions that are at least this good, as the solutions of an analysis."""
    if not isinstance(analysis.problem, Optimization):
        return analysis
    own = analysis.problem._reaching(value)
    level = _Level(analysis, value, False) if own is None else Analysis(own, max_paths=analysis._max_paths)
    if (best := _levels_of(analysis).best) is not None and best[0] == value:
        level.all_listed = best[1]
    return level


def is_unconstrained(instance: Problem, seconds: float | None) -> bool | None:
    """Whether this is an optimisation in which every candidate is feasible; None if that was not settled."""
    if not isinstance(instance, Optimization):
        return False
    if (known := instance._is_unconstrained()) is not None:
        return known
    answer = _Rejected(instance, by_definition=True).decide(seconds).answer
    return None if answer == Answer.UNKNOWN else answer == Answer.NO


def optimum_of(analysis: Analysis, seconds: float | None) -> Optimum:
    """The solution is confirmed on plain values. All solutions of a decision problem are optimal."""
    decision = analysis.decide(seconds)
    problem = analysis.problem
    if decision.answer != Answer.YES or not isinstance(problem, Optimization):
        return Optimum(**vars(decision), value=0 if decision.answer == Answer.YES else None)
    try:
        own = within(seconds, problem._optimum, decision.solution)
        return within(seconds, _search, analysis, problem, decision.solution) if own is None else own
    except GAVE_UP as refusal:
        return Optimum(Answer.UNKNOWN, method=why_not(refusal))


def _search(analysis: Analysis, problem: Optimization, best: Any) -> Optimum:
    space, sign = analysis.space, sign_of(problem)
    if space.scope is not None:
        raise Undecided("its solutions have no fixed length, so none is known to be optimal")
    value, method = worth(analysis, best), "enumeration"
    few: list[Any] | None
    is_whole = problem._reaching(value) is not None  # only a threshold form, whose values are integers

    def better(margin: int) -> tuple[Any] | None:
        nonlocal method, few
        if few is not None:
            return None
        bound = value - sign * margin
        level = reaching(analysis, bound - sign) if is_whole else _Level(analysis, bound, True)
        decision = level.decide(None)
        if decision.answer == Answer.UNKNOWN:
            raise Undecided(decision.method)
        method = decision.method
        if decision.answer == Answer.NO:
            return None
        few = _few_of(level)
        return (decision.solution,)

    def take(solution: Any) -> None:
        nonlocal best, value
        best, value = solution, worth(analysis, solution)

    if (few := _few_of(analysis)) is None:
        descend(better, take)
    if few is not None:
        value, optimal = _levels_of(analysis).best = _best_among(analysis, few, value, is_whole)
        best = optimal[0]
    return Optimum(Answer.YES, analysis.confirmed(copied(best)), method=method, value=value)


def _few_of(analysis: Analysis) -> list[Any] | None:
    """Its solutions, if comparing them all is the quickest way to the best."""
    if current_observers():
        return None
    if (few := analysis.few_solutions()) is not None:
        return few if is_tiny(analysis.space) else [s for s in few if analysis.accepts(copied(s))]
    if analysis.refusal(analysis.space) and analysis.space.count() <= FEW_CANDIDATES:
        return list(analysis.enumerate(analysis.space))
    return None


def _best_among(analysis: Analysis, few: list[Any], start: Exact, is_whole: bool) -> tuple[Exact, list[Any]]:
    """The best value, and the solutions that have it. One of them is worth `start`."""
    sign = sign_of(analysis.problem)
    if not is_whole:
        values = [sign * worth(analysis, solution) for solution in few]
        least = min(values)
        return sign * least, [solution for solution, value in zip(few, values, strict=True) if value == least]
    # A threshold form takes several runs to value a solution, and one to tell whether it beats a value.
    value, beating = start, reaching(analysis, start - sign)
    for solution in few:
        if beating.accepts(copied(solution)):
            value = worth(analysis, solution)
            beating = reaching(analysis, value - sign)
    level = reaching(analysis, value)
    return value, [solution for solution in few if level.accepts(copied(solution))]


def descend(better: Callable[[int], tuple[Any] | None], take: Callable[[Any], None]) -> None:
    """Take ever better solutions until there is none. `better(m)` gives one that wins by more than m."""
    margin = 0
    while (found := better(margin)) is not None or margin:
        if found is None:
            margin = margin // 16
        else:
            take(found[0])
            margin = 4 * margin + 1


def solve(instance: Problem, *, timeout: float | None = None, by_definition: bool = False) -> Decision:
    """Decide one instance, or optimise it. `by_definition` decides by `accepts` alone, without any tuned solver.

    For an `Optimization` the result also has `value`, `unbounded` and `warnings`, and its solution is an optimal one.
    """
    if not isinstance(instance, Optimization):
        return deciding.solve(instance, timeout=timeout, by_definition=by_definition)
    require_objective(type(instance))
    try:
        found = within(timeout, optimum_of, Analysis(instance, by_definition=by_definition), None)
    except TimeLimit as limit:
        found = Optimum(Answer.UNKNOWN, method=why_not(limit))
    doubts = () if found.answer == Answer.UNKNOWN or found.unbounded else instance._doubts(found.value, timeout)
    return replace(found, warnings=(*instance._input_warnings(), *doubts))
