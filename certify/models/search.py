"""Solutions of a model: by propagation or truth tables where it is small, and else by Z3.

Unless a function says otherwise, its solutions have been confirmed by the model's `accepts` on plain values.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, reduce
from itertools import islice, product
from typing import TYPE_CHECKING, Any

from certify.core.errors import SolverError
from certify.core.exact import Exact
from certify.core.spaces import Integers
from certify.models.parts import Polynomial, intervals_of, scaled
from certify.models.propagation import Propagation, Unsettled
from certify.solving.effort import current_allowance
from certify.solving.observers import current_observers
from certify.solving.points import FEW_ROWS, MAX_ROWS, Points
from certify.solving.reals import MixedPoints
from certify.symbolic import terms
from certify.symbolic.terms import Expr, Term

if TYPE_CHECKING:
    from certify.models.model import Model

Solution = dict[Any, Any]

_MAX_SLICES = 512
#: For a search whose work is rationed.
_FEW_SLICES = 8
PROPAGATION = "propagation"
# For propagation, about what the next method would cost: Z3, and a table for each constraint.
_WORK, _WORK_PER_TABLED_ROW = 300_000, 1000


def work_for(model: "Model", before_z3: int) -> int:
    """How long propagation may try."""
    is_tabled = model.candidates().count() <= FEW_ROWS
    return min(before_z3, _WORK_PER_TABLED_ROW * (4 + len(model.constraints))) if is_tabled else before_z3


def confirmed(model: "Model", found: Solution) -> Solution:
    solution: Solution = model.candidates().canonical(found)
    if not model.accepts(solution):
        raise SolverError(f"the solution {solution!r} that was found for {model!r} is rejected by `accepts`")
    return solution


class Slice:
    """A model as terms, with its first variables held at the coordinates `fixed`."""

    def __init__(self, model: "Model", fixed: tuple[int, ...] = ()) -> None:
        self._model, self.fixed = model, fixed
        space = self._space = model.candidates()
        self._reals = {label for label, kind, _, _ in model.variables if kind == "continuous"}
        self._coordinates: list[Expr] = []
        self.values: dict[Any, Expr] = {}
        coordinate: Expr
        for place, ((label, _, low, high), size) in enumerate(zip(model.variables, space.sizes, strict=True)):
            if size is None:
                self.values[label] = coordinate = terms.int_var(f"{'r' if label in self._reals else 'x'}{place}")
            else:
                is_held = place < len(fixed)
                coordinate = fixed[place] if is_held else terms.int_var(f"x{place - len(fixed)}", 0, max(size - 1, 0))
                if size == 2:  # a choice of two constants keeps products linear
                    self.values[label] = terms.ite(terms.eq(coordinate, 1), high, low)
                else:
                    self.values[label] = terms.add(coordinate, low) if size > 2 else low
            self._coordinates += [] if place < len(fixed) else [coordinate]

    @cached_property
    def feasible(self) -> Expr:
        model, space = self._model, self._space
        sized = zip(model.variables, space.sizes, strict=True)
        limits = [self.between(((1, label),), low, high) for (label, _, low, high), size in sized if size is None]
        clauses = (terms.or_(map(self._literal, clause)) for clause in model.clauses)
        return terms.and_([all(space.ranges), *limits, *map(self._constraint, model.constraints), *clauses])

    def _literal(self, literal: Any) -> Expr:
        return terms.eq(self.values[literal[0]], literal[1])

    def _constraint(self, constraint: Any) -> Expr:
        polynomial, relation, bound, when = constraint
        inside = terms.or_(self.between(polynomial, *ends) for ends in intervals_of(relation, bound))
        return terms.implies(terms.and_(map(self._literal, when)), terms.not_(inside) if relation == "!=" else inside)

    def total(self, polynomial: Polynomial) -> tuple[Expr, int]:
        """A multiple of the polynomial, and its factor."""
        whole, scale = scaled(polynomial)
        if not self.fixed:
            return self._sum(whole), scale
        # All slices share the terms without a held variable, so a table works their sum out once.
        held, shared, own = set(self._space.labels[: len(self.fixed)]), [], Counter[Any]()
        for term in whole:
            if held.isdisjoint(term[1:]):
                shared.append(term)
            else:
                weight = reduce(terms.mul, [self.values[label] for label in term[1:] if label in held], term[0])
                own[tuple(label for label in term[1:] if label not in held)] += weight
        return terms.add(self._sum(shared), self._sum((weight, *rest) for rest, weight in own.items())), scale

    def _sum(self, whole: Iterable[tuple[Any, ...]]) -> Expr:
        return terms.total([reduce(terms.mul, map(self.values.__getitem__, term[1:]), term[0]) for term in whole])

    def between(self, polynomial: Polynomial, low: Any, high: Any) -> Expr:
        total, scale = self.total(polynomial)
        low, high = low and low * scale, high and high * scale
        if self._reals and any(label in self._reals for term in polynomial for label in term[1:]):
            factor = math.lcm(*(end.denominator for end in (low, high) if end is not None))
            total, low, high = terms.mul(factor, total), low and low * factor, high and high * factor
        above = low is None or terms.le(math.ceil(low), total)
        return terms.and_((above, high is None or terms.le(total, math.floor(high))))

    def takes(self, values: Mapping[Any, Exact]) -> Expr:
        """That these variables have these values."""
        return terms.and_(
            terms.eq(terms.mul(value.denominator, self.values[label]), value.numerator)
            for label, value in values.items()
        )

    def labels_in(self, formulas: Iterable[Expr]) -> list[Any]:
        """Those of the variables that some formulas mention."""
        places = sorted({int(variable.args[0][1:]) for variable in terms.variables(formulas)})
        return [self._space.labels[len(self.fixed) + place] for place in places]

    def variables_at(self, candidate: Solution) -> dict[str, Any]:
        """The value of each term's variable, by its name."""
        places = self._space.places(list(candidate.values()))[len(self.fixed) :]
        return {v.args[0]: place for v, place in zip(self._coordinates, places, strict=True) if isinstance(v, Term)}

    def points(self, *formulas: Expr) -> Points | MixedPoints:
        if self._space.scope:
            return MixedPoints(self._coordinates, self.feasible, *formulas)
        return Points(Integers(self._space.ranges[len(self.fixed) :]), self.feasible, *formulas)

    def solution(self, point: tuple[Any, ...]) -> Solution:
        return confirmed(self._model, self._space.solution((*self.fixed, *point)))


def slices_of(model: "Model", *also: Polynomial) -> Iterator[Slice]:
    """Z3 is slow on products, so a model with those is cut into slices that each fit a table."""
    space, held = model.candidates(), 0
    polynomials = (*also, *(constraint[0] for constraint in model.constraints))
    has_products = any(len(term) > 2 for polynomial in polynomials for term in polynomial)
    most = _FEW_SLICES if current_allowance.get() else _MAX_SLICES
    if has_products and FEW_ROWS < space.count() <= FEW_ROWS * most and not current_observers():
        while math.prod(space.ranges[held:]) > FEW_ROWS:
            held += 1
    held = held if math.prod(space.ranges[:held]) <= _MAX_SLICES else 0
    return (Slice(model, fixed) for fixed in product(*map(range, space.ranges[:held])))


def method_of(points: Points | MixedPoints) -> str:
    return "a truth table" if points.table else "Z3"


class ModelSearch:
    """The solutions of a model, less a growing list of excluded ones."""

    def __init__(self, model: "Model") -> None:
        self._slices = slices_of(model)
        self._excluded: list[Callable[[Slice], Expr]] = []
        self.slice = next(self._slices)
        self._points = self.slice.points()

    @property
    def method(self) -> str:
        return method_of(self._points)

    def exclude(self, condition: Callable[[Slice], Expr]) -> None:
        self._excluded.append(condition)
        self._points.add(terms.not_(condition(self.slice)))

    def exclude_values(self, values: Mapping[Any, Exact]) -> None:
        kept = dict(values)
        self.exclude(lambda part: part.takes(kept))

    def first(self) -> Solution | None:
        while (point := self._points.first()) is None:
            if (following := next(self._slices, None)) is None:
                return None
            self.slice = following
            self._points = following.points(*(terms.not_(condition(following)) for condition in self._excluded))
        return self.slice.solution(point)


def first_solution(model: "Model") -> tuple[Solution | None, str]:
    """A solution if there is one, and how that was found out."""
    with suppress(Unsettled):
        found = next(Propagation(model, work_for(model, _WORK)).solutions(), None)
        return None if found is None else confirmed(model, found), PROPAGATION
    search = ModelSearch(model)
    return search.first(), search.method


def some_solutions(model: "Model", most: int) -> tuple[list[Solution], bool]:
    """Those that it takes no Z3 to find, up to so many, and whether they are all. None has been confirmed."""
    found: list[Solution] = []
    with suppress(Unsettled):
        for solution in Propagation(model, work_for(model, 10 * _WORK)).solutions():
            if len(found) == most:
                return found, False
            found.append(solution)
        return found, True
    if model.candidates().count() > MAX_ROWS * _MAX_SLICES:
        return found, False
    found = []
    for part in slices_of(model):
        points = part.points()
        if not isinstance(points, Points) or points.table is None or len(found) + points.rows.bit_count() > most:
            return found, False
        found += [model.candidates().solution((*part.fixed, *point)) for point in points.table.points(points.rows)]
    return found, True


def representatives(model: "Model", labels: set[Any], most: int) -> list[Solution] | None:
    """A solution for each way that these variables can be set, if propagation finds so few. None has been confirmed."""
    with suppress(Unsettled):
        found = list(islice(Propagation(model, work_for(model, 10 * _WORK)).solutions(labels), most + 1))
        return found if len(found) <= most else None
    return None


def listed(model: "Model", most: int) -> list[Solution] | None:
    """All solutions in order, if they are at most so many and it takes no Z3 to find them."""
    found, is_all = some_solutions(model, most)
    return in_order(model, found) if is_all else None


def in_order(model: "Model", found: list[Solution]) -> list[Solution]:
    """Confirmed, and in the same order whichever search found them."""
    return [confirmed(model, solution) for solution in sorted(found, key=lambda solution: [*solution.values()])]


def tabled_count(model: "Model") -> int | None:
    """How many solutions there are, if tables hold them."""
    total = 0
    for part in slices_of(model):
        points = part.points()
        if not isinstance(points, Points) or points.table is None:
            return None
        total += points.rows.bit_count()
    return total
