"""Finding where a model's solutions hang on differences that rounding could have made."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from certify.core.exact import ROUNDING, looks_rounded
from certify.models.model import Model
from certify.models.parts import Constraint, intervals_of
from certify.models.search import ModelSearch, Slice, Solution

_MAX_TRIED = 30


def _numbers(constraint: Constraint) -> list[Any]:
    ends = (end for interval in intervals_of(*constraint[1:3]) for end in interval if end is not None)
    return [*(term[0] for term in constraint[0]), *ends]


def _loosened(constraint: Constraint) -> Constraint:
    polynomial, relation, bound, when = constraint
    if relation == "!=" or not any(map(looks_rounded, _numbers(constraint))):
        return constraint
    slack = ROUNDING * max(map(abs, _numbers(constraint)))
    wider = tuple(
        (None if low is None else low - slack, None if high is None else high + slack)
        for low, high in intervals_of(relation, bound)
    )
    return polynomial, "in", wider, when


def near_solutions(model: Model) -> Iterator[Solution]:
    """Some points that barely miss constraints with rounded numbers, and whose whole values no solution has."""
    constraints = tuple(map(_loosened, model.constraints))
    if constraints == model.constraints:
        return
    search = ModelSearch(replace(model, constraints=constraints))
    search.exclude(lambda part: Slice(model, part.fixed).feasible)
    whole = [label for label, kind, _, _ in model.variables if kind != "continuous"]
    exact = Slice(model) if len(whole) < len(model.variables) else None
    for _ in range(_MAX_TRIED):
        if (point := search.first()) is None:
            return
        values = {label: point[label] for label in whole}
        if exact is None or exact.points(exact.takes(values)).first() is None:
            yield point
        search.exclude_values(values)
