"""The optimum of a model. It is known to be one only once a search for a better solution has found none."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from certify.core.exact import Exact, exact
from certify.core.optimization import Optimum, sign_of
from certify.core.verdict import Answer
from certify.models.parts import Polynomial, intervals_of, total_of
from certify.models.propagation import Propagation, Unsettled
from certify.models.search import PROPAGATION, ModelSearch, Slice, Solution, confirmed, method_of, slices_of, work_for
from certify.solving.optimum import descend
from certify.solving.reals import MixedPoints
from certify.solving.search import Undecided
from certify.symbolic import terms

if TYPE_CHECKING:
    from certify.models.model import Model

_MAX_IMPROVEMENTS = 60
#: More than for one solution, since Z3 would need a search for each improvement.
_WORK = 3_000_000


class _Descent:
    """Holds the best solution so far."""

    def __init__(self, model: "Model", start: Solution) -> None:
        self._model, self._sign = model, sign_of(model)
        self.method = ""
        self.take(start)

    def take(self, solution: Solution) -> None:
        self.best = solution
        self.value: Exact = exact(self._model.objective(solution))

    def better(self, part: Slice, total: terms.Expr, scale: int, margin: int = 0) -> tuple[Solution] | None:
        """`total` is `scale` times the objective."""
        limit = self.value * scale - self._sign * margin
        ends = terms.mul(limit.denominator, total), limit.numerator
        points = part.points(terms.lt(*ends[:: self._sign]))
        self.method = method_of(points)
        if (point := points.first()) is None:
            return None
        if isinstance(points, MixedPoints):
            point = points.hint(terms.mul(self._sign, total)) or point
        return (part.solution(point),)


def optimum(model: "Model", start: Solution) -> Optimum:
    descent = _Descent(model, start)
    with suppress(Unsettled):
        for solution in Propagation(model, work_for(model, _WORK)).improving(start):
            descent.take(confirmed(model, solution))
        return Optimum(Answer.YES, descent.best, method=PROPAGATION, value=descent.value)
    if model.candidates().scope is None:
        for part in slices_of(model, model.cost):
            descend(partial(descent.better, part, *part.total(model.cost)), descent.take)
        return Optimum(Answer.YES, descent.best, method=descent.method, value=descent.value)
    whole = Slice(model)
    for _ in range(_MAX_IMPROVEMENTS):
        if (found := descent.better(whole, *whole.total(model.cost))) is None:
            return Optimum(Answer.YES, descent.best, method=descent.method, value=descent.value)
        descent.take(found[0])
        if _has_improving_ray(model, descent.best):
            return Optimum(Answer.YES, descent.best, method=descent.method, unbounded=True)
    raise Undecided("solutions keep improving, so there may be no best one")


def _has_improving_ray(model: "Model", start: Solution) -> bool:
    """Whether a solution can be moved for ever in some direction that improves it and breaks nothing."""
    held = {label for literals in (*model.clauses, *(c[3] for c in model.constraints)) for label, _ in literals}
    for polynomial in (model.cost, *(constraint[0] for constraint in model.constraints)):
        held.update(label for term in polynomial if len(term) > 2 for label in term[1:])
    free = {
        label: ("continuous", None if low is None else 0, None if high is None else 0)
        for label, _, low, high in model.variables
        if None in (low, high) and label not in held
    }

    def slope(polynomial: Polynomial) -> Polynomial:
        return tuple(term for term in polynomial if len(term) == 2 and term[1] in free)

    if not slope(model.cost):
        return False
    constraints: list[Any] = [(slope(model.cost), "==", -sign_of(model))]
    for polynomial, relation, bound, when in model.constraints:
        if all(start[label] == value for label, value in when):
            now = total_of(polynomial, start)
            if relation == "!=":
                relation = "<=" if now < bound else ">="
            intervals = intervals_of(relation, bound)
            ends = next((a, b) for a, b in intervals if (a is None or a <= now) and (b is None or now <= b))
            constraints.append((slope(polynomial), "in", [[None if end is None else 0 for end in ends]]))
    directions = replace(model, variables=free, constraints=constraints, clauses=(), cost=())
    return ModelSearch(directions).first() is not None
