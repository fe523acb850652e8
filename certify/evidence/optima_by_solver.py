"""Optima and counts for the verifier, where there are too many candidates to try. This part needs Z3."""

from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from typing import Any

from certify.checking.images import solutions_of, timed
from certify.core.exact import Exact
from certify.core.problem import Problem
from certify.core.timelimit import within
from certify.core.verdict import Answer
from certify.evidence.verifier.findings import Unchecked, Verification, require
from certify.models.counting import count_model
from certify.models.model import Model
from certify.models.search import ModelSearch
from certify.solving.analysis import Analysis
from certify.solving.counting import Count, count_solutions
from certify.solving.optimum import GAVE_UP, is_unconstrained, optimum_of, reaching, why_not

_SECONDS = 60


def _analysis(instance: Problem, found: Verification, value: Exact | None = None) -> Analysis:
    """With a value, of the solutions that reach it."""
    if find_spec("z3") is None:
        raise Unchecked("instances with this many candidates need Z3, which is not installed")
    found.trust("Z3, and certify's truth tables, tracing and tuned solvers, to miss no solution")
    whole = Analysis(instance)
    whole = Analysis(instance, by_definition=True) if whole.has_foreign_tuning else whole
    return whole if value is None else reaching(whole, value)


def optimum(instance: Problem, found: Verification) -> Exact | None:
    """None if it is unbounded."""
    best = optimum_of(_analysis(instance, found), _SECONDS)
    if best.answer == Answer.UNKNOWN:
        raise Unchecked(f"an optimum was not found: {best.method}")
    require(best.answer == Answer.YES, "an instance has no solution, and so no optimum")
    return best.value


def has_no_constraint(instance: Problem, found: Verification) -> bool:
    _analysis(instance, found)
    if (answer := is_unconstrained(instance, _SECONDS)) is None:
        raise Unchecked("whether the target has any constraint was not settled")
    return answer


def count(instance: Problem, value: Exact | None, most: int | None, found: Verification) -> Count:
    analysis = _analysis(instance, found, value)
    if isinstance(analysis.problem, Model):
        return count_model(analysis.problem, _SECONDS, most)
    return count_solutions(analysis, _SECONDS)


def are_all_covered(instance: Problem, value: Exact | None, covered: Iterable[Any], found: Verification) -> bool:
    """Whether each solution is among `covered`, or for a model agrees with one of them."""
    analysis = _analysis(instance, found, value)
    try:
        if isinstance(analysis.problem, Model):
            return within(_SECONDS, _leaves_nothing, analysis.problem, covered)
        known = set(map(analysis.space.coordinates, covered))
        return all(analysis.space.coordinates(s) in known for s in timed(solutions_of(analysis), _SECONDS))
    except GAVE_UP as refusal:
        raise Unchecked(f"the target's solutions were not all found: {why_not(refusal)}") from None


def _leaves_nothing(model: Model, covered: Iterable[Mapping[Any, Exact]]) -> bool:
    search = ModelSearch(model)
    for values in covered:
        search.exclude_values(values)
    return search.first() is None
