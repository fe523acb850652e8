"""Solution spaces as variables, and traced values as points of a space."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from certify.core.errors import ShapeError
from certify.core.spaces import Assignment, Integers, Ordering, Product, Sequences, Space, Subset
from certify.core.variables import Variables
from certify.symbolic import terms
from certify.symbolic.helpers import (
    all_of,
    any_of,
    count,
    distinct,
    equal,
    lookup,
    member,
    negate,
    position,
    subset_where,
)
from certify.symbolic.labels import select
from certify.symbolic.sets import TracedSet
from certify.symbolic.terms import Expr, Model, Term
from certify.symbolic.traced import Path, Traced, pinned, plain


@dataclass(frozen=True)
class Encoding:
    """A formula whose models stand for solutions, and the way from a model to its solution.

    Coordinate i is `coordinate_variables(space)[i]`. Other variables may have any name that is a
    plain identifier and not `x` followed by digits.
    """

    formula: Expr
    solution: Callable[[Model], Any]


def coordinate_variables(space: Space) -> list[Term]:
    """x0, x1, ...: Booleans for a `Subset`, bounded integers otherwise. The space is not empty."""
    return _variables(space, _names(len(space.ranges)))


def _variables(space: Space, names: Sequence[str]) -> list[Term]:
    if isinstance(space, Subset):
        return list(map(terms.bool_var, names))
    if isinstance(space, Product):
        return [variable for part, own in space.split(names) for variable in _variables(part, own)]
    return [terms.int_var(name, 0, size - 1) for name, size in zip(names, space.ranges, strict=True)]


@lru_cache(maxsize=16)
def _names(count: int) -> list[str]:
    return [f"x{i}" for i in range(count)]


def coordinates_read(formula: Expr) -> frozenset[int]:
    """The numbers of the coordinates that a formula over `coordinate_variables` mentions."""
    return frozenset(int(variable.args[0][1:]) for variable in terms.variables([formula]))


def takes(variable: Term, value: int) -> Expr:
    """That a coordinate has this value."""
    return terms.eq(terms.as_int(variable), value)


def space_formula(space: Space) -> Expr:
    """What makes coordinates a point of the space, beyond each one's range."""
    if isinstance(space, Ordering):
        return terms.distinct(coordinate_variables(space))
    if not space.orderings:
        return True
    variables = coordinate_variables(space)
    return terms.and_([terms.distinct(variables[run.start : run.stop]) for run in space.orderings])


def model_coordinates(space: Space, model: Model) -> tuple[int, ...]:
    return tuple([int(model.get(f"x{i}", 0)) for i in range(len(space.ranges))])


def traced_solution(space: Space, coordinates: Sequence[int], path: Path) -> Any:
    """The solution at these coordinates, made of traced values."""
    return _traced_solution(space, coordinates, coordinate_variables(space), path)


def allow_for_copied_set(space: Space, coordinates: Sequence[int], path: Path) -> None:
    """A run that may have seen a set in another order speaks only for its own point, where it is compared."""
    if path.may_have_copied_a_set:
        for condition in map(takes, coordinate_variables(space), coordinates):
            path.assume(condition)


def _traced_solution(space: Space, coordinates: Sequence[int], variables: Sequence[Term], path: Path) -> Any:
    if isinstance(space, Product):
        parts = zip(space.split(coordinates), space.split(variables), strict=True)
        return tuple([_traced_solution(part, point, own, path) for (part, point), (_, own) in parts])
    pairs = zip(coordinates, variables, strict=True)
    if isinstance(space, Subset):
        members: dict[Any, Expr] = dict(zip(space.labels, variables, strict=True))
        return TracedSet(space.solution(coordinates), members, path, is_intact=True)
    if isinstance(space, Ordering):
        return tuple([select(space.labels, value, variable, path) for value, variable in pairs])
    return space.solution([Traced(value, variable, path) for value, variable in pairs])


def traced_candidate(space: Space, value: Any) -> Any:
    """`space.canonical(value)` for a value that may hold traced parts.

    Whether the value lies in the space is one branch on the path. Raises `ShapeError` if not.
    """
    if isinstance(space, Subset) and type(value) is TracedSet:
        _require(negate(any_of(value.has(label) for label in value.members if label not in space.index)))
        members = {label: value.members.get(label, False) for label in space.labels}
        chosen = frozenset([label for label in members if label in value.value])
        return TracedSet(chosen, members, value.path, is_intact=True) if Term in map(type, members.values()) else chosen
    if isinstance(space, Product):
        return space.by_part(traced_candidate, pinned(value))
    if isinstance(space, Assignment):
        return space.solution(_within(space.values_in_order(value), space.ranges))
    if isinstance(space, Variables) and space.scope is None:
        return space.solution(_within(space.places(space.values_in_order(value)), space.ranges))
    if type(value) in (tuple, list):
        if isinstance(space, Sequences):
            space = space.of_length(len(value))
        if len(value) == len(space.ranges):
            if isinstance(space, Integers):
                return tuple(_within(value, space.ranges))
            if isinstance(space, Ordering):
                return _as_ordering(value, space)
    return space.canonical(pinned(value))


def _require(inside: Any) -> None:
    if not inside:
        raise ShapeError("the value is outside the solution space")


def _within(values: Sequence[Any], ranges: Sequence[int]) -> list[Any]:
    numbers, inside = [], []
    for value, size in zip(values, ranges, strict=True):
        if type(value) is Traced:
            value = value + 0 if type(value.value) is bool else value
            low, high = terms.interval(value.term) if type(value) is Traced else (value, value)
            if low is None or high is None or low < 0 or high >= size:
                inside += [value >= 0, value < size]
        elif type(value) is not int or not 0 <= value < size:
            (value,) = Integers([size]).coordinates([pinned(value)])
        numbers.append(value)
    _require(all_of(inside))
    return numbers


def _as_ordering(items: Sequence[Any], space: Ordering) -> tuple[Any, ...]:
    _require(all_of(member(item, space.labels) for item in items))
    places = [position(item, space.labels) for item in items]
    _require(distinct(places))
    return tuple(
        select(space.labels, place.value, place.term, place.path) if type(place) is Traced else space.labels[place]
        for place in places
    )


def solution_at(space: Space, coordinates: Sequence[Any]) -> Any:
    """`space.solution`, for coordinates that may be traced."""
    if isinstance(space, Subset):
        return subset_where(dict(zip(space.labels, coordinates, strict=True)))
    if isinstance(space, Ordering):
        return tuple(lookup(space.labels, place) for place in coordinates)
    if isinstance(space, Product):
        return tuple([solution_at(part, own) for part, own in space.split(coordinates)])
    return space.solution(coordinates)


def coordinates_at(space: Space, solution: Any) -> list[Any]:
    """`space.coordinates`, for a canonical solution that may be traced."""
    if isinstance(space, Subset):
        return [member(label, solution) + 0 for label in space.labels]
    if isinstance(space, Ordering):
        return [position(item, space.labels) for item in solution]
    if isinstance(space, Product):
        return [coordinate for own in space.by_part(coordinates_at, solution) for coordinate in own]
    if isinstance(space, Variables):
        return list(space.places(space.values_in_order(solution)))
    return space.values_in_order(solution) if isinstance(space, Assignment) else list(solution)


def same_solution(a: Any, b: Any) -> Any:
    """Whether two canonical solutions of one space are equal, without branching."""
    if type(a) is dict:
        return all_of(equal(a[label], b[label]) for label in a)
    if type(a) is TracedSet or type(b) is TracedSet:
        return count(a ^ b) == 0
    if type(a) is type(b) is tuple and not {dict, TracedSet, tuple}.isdisjoint(map(type, a + b)):  # of a Product
        return len(a) == len(b) and all_of(x is y or same_solution(x, y) for x, y in zip(a, b, strict=True))
    return equal(a, b)


def present_value(solution: Any) -> Any:
    """A canonical traced solution as a plain one, without recording the read."""
    if type(solution) is dict:
        return {label: present_value(value) for label, value in solution.items()}
    if type(solution) is tuple:
        return tuple(map(present_value, solution))
    return plain(solution)
