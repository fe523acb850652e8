"""Finding where a model's solutions hang on differences that rounding could have made."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certify.core.exact import ROUNDING, Exact, are_close, looks_rounded
from certify.core.optimization import sign_of
from certify.core.timelimit import within
from certify.models import display
from certify.models.model import Model
from certify.models.parts import Constraint, intervals_of, total_of
from certify.models.search import ModelSearch, Slice, Solution
from certify.solving.optimum import GAVE_UP

_MAX_TRIED = 30
SECONDS = 2
ADVICE = "Floats are read at their exact binary values; use integers or fractions"
#: A relative gain in the objective that is more than rounding.
_CLEAR_GAIN = Fraction(1, 10**6)


def numbers_of(constraint: Constraint) -> list[Any]:
    ends = (end for interval in intervals_of(*constraint[1:3]) for end in interval if end is not None)
    return [*(term[0] for term in constraint[0]), *ends]


def differ_by_rounding(a: Exact, b: Exact, target: Any) -> bool:
    """Large whole numbers are no sign of rounding, if they come from a model without floats."""
    is_exact = isinstance(target, Model) and not target._origin.has_floats and a.denominator == b.denominator == 1
    return not is_exact and are_close(a, b)


def _has_small_integers(constraint: Constraint) -> bool:
    """The usual case, told quickly."""
    for number, *_ in (*constraint[0], (constraint[2],)):
        if type(number) is not int or number.bit_length() > 53:
            return False
    return True


def _loosened(constraint: Constraint) -> Constraint:
    polynomial, relation, bound, when = constraint
    if relation == "!=" or _has_small_integers(constraint) or not any(map(looks_rounded, numbers_of(constraint))):
        return constraint
    slack = ROUNDING * max(map(abs, numbers_of(constraint)))
    wider = tuple(
        (None if low is None else low - slack, None if high is None else high + slack)
        for low, high in intervals_of(relation, bound)
    )
    return polynomial, "in", wider, when


def _is_nearly_met(constraint: Constraint, point: Solution) -> bool:
    """Relative to the terms at this point, since a huge coefficient of a variable that is 0 rounds nothing."""
    polynomial, relation, bound, when = constraint
    if relation == "!=" or any(point[label] != value for label, value in when):
        return True
    values = [total_of((term,), point) for term in polynomial]
    total, slack = sum(values), ROUNDING * max([1, *map(abs, values)])
    ends = intervals_of(relation, bound)
    return any((low is None or low - slack <= total) and (high is None or total <= high + slack) for low, high in ends)


def near_solutions(model: Model, *strict: Constraint) -> Iterator[Solution]:
    """Some points that barely miss constraints with rounded numbers, and whose whole values no solution has.

    The `strict` constraints are added, and never missed.
    """
    constraints = tuple(map(_loosened, model.constraints)) if model._origin.has_floats else model.constraints
    if constraints == model.constraints:
        return
    search = ModelSearch(replace(model, constraints=(*constraints, *strict)))
    model = replace(model, constraints=(*model.constraints, *strict)) if strict else model
    search.exclude(lambda part: Slice(model, part.fixed).feasible)
    whole = [label for label, kind, _, _ in model.variables if kind != "continuous"]
    exact = Slice(model) if len(whole) < len(model.variables) else None
    for _ in range(_MAX_TRIED):
        if (point := search.first()) is None:
            return
        values = {label: point[label] for label in whole}
        if exact is None:
            if all(_is_nearly_met(constraint, point) for constraint in model.constraints):
                yield point
        elif exact.points(exact.takes(values)).first() is None:
            yield point
        search.exclude_values(values)


def doubts_about(model: Model, optimum: Exact | None, seconds: float | None) -> tuple[str, ...]:
    """A warning if a solver with a tolerance could beat the optimum, or with None find any solution."""
    better: list[Constraint] = []
    if optimum is not None:
        goal = optimum - sign_of(model) * _CLEAR_GAIN * max(optimum, -optimum, 1)
        better.append((model.cost, ">=" if model.maximize else "<=", goal, ()))
    with suppress(*GAVE_UP):
        if (point := within(min(seconds or SECONDS, SECONDS), next, near_solutions(model, *better), None)) is not None:
            missed = next(place for place, holds in enumerate(model._conditions(point)) if not holds)
            return (
                f"the answer hangs on a difference near rounding error: a {'better ' * len(better)}solution misses "
                f"{display.condition_text(model, missed)} by a relative 1e-9 or less. {ADVICE}",
            )
    return ()
