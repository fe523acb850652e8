"""The candidates of a model: a value for each named variable."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from reprlib import repr as brief
from typing import Any

from certify.core.errors import LimitExceeded, ShapeError
from certify.core.exact import Exact, exact, number_text
from certify.core.spaces import COUNTLESS, Space

#: A label, a kind, and the least and greatest value, where None is no limit.
Variable = tuple[Any, str, Any, Any]


def size_of(variable: Variable) -> int | None:
    """How many values a variable has; None for a continuous or an unbounded one."""
    _, kind, low, high = variable
    if kind == "continuous" or low is None or high is None:
        return None
    return 2 if kind == "spin" else max(0, high - low + 1)


class Variables(Space):
    """A solution maps each label to its true value: an `int`, or a `Fraction` for a continuous variable.

    The coordinate of a variable with no end of values is that value. Such a space has no pieces to list.
    """

    def __init__(self, variables: Sequence[Variable], idle: Sequence[Any] = ()) -> None:
        """The `idle` labels are of fixed variables that no solver sees, so a solution may give them anything."""
        self.variables = variables
        labels = set(idle)
        self._idle = {label: low for label, _, low, _ in variables if label in labels} if idle else {}
        self.labels = tuple(variable[0] for variable in variables)
        self.sizes = tuple(map(size_of, variables))
        self.ranges = tuple(COUNTLESS if size is None else size for size in self.sizes)
        if None in self.sizes:
            self.scope = "the values of continuous or unbounded variables"

    def solution(self, coordinates: Sequence[Any]) -> dict[Any, Any]:
        found = {}
        for (label, kind, low, _), size, place in zip(self.variables, self.sizes, coordinates, strict=True):
            if size is None:
                found[label] = Fraction(place) if kind == "continuous" else place
            else:
                found[label] = 2 * place - 1 if kind == "spin" else place + low if low else place
        return found

    def canonical(self, solution: Any) -> dict[Any, Any]:
        if type(solution) is dict and len(solution) == len(self.labels):
            found = {}
            for label, kind, low, high in self.variables:  # whole values within their limits need no converting
                value = found[label] = solution.get(label)
                if type(value) is not int or (kind != "binary" and kind != "integer"):
                    break
                if (low is not None and value < low) or (high is not None and value > high):
                    break
            else:
                return found
        return self.solution(self.coordinates(solution))

    def coordinates(self, solution: Any) -> tuple[Any, ...]:
        return self.places(list(map(_checked, self.variables, self.values_in_order(solution))))

    def places(self, values: Sequence[Any]) -> tuple[Any, ...]:
        """The coordinates of values, which may be traced. One that a variable cannot take lands out of range."""
        return tuple(
            value if size is None else (value == 1) + 2 * (abs(value) != 1) if kind == "spin" else value - low
            for (_, kind, low, _), size, value in zip(self.variables, self.sizes, values, strict=True)
        )

    def values_in_order(self, solution: Any) -> list[Any]:
        if not isinstance(solution, Mapping):
            raise ShapeError(f"expected a mapping from each variable to its value, got {brief(solution)}")
        given = dict(solution) | self._idle
        for label in self.labels:
            if label not in given:
                raise ShapeError(f"the variable {label!r} has no value")
        if len(given) != len(self.labels):
            labels = set(self.labels)
            raise ShapeError(f"{brief(next(key for key in given if key not in labels))} is not a variable")
        return [given[label] for label in self.labels]

    def pieces(self) -> Sequence[Space]:
        if self.scope:
            raise LimitExceeded(f"{self.scope} cannot be listed")
        return (self,)

    def __repr__(self) -> str:
        return f"Variables({self.variables!r})"


def _checked(variable: Variable, value: Any) -> Exact:
    label, kind, low, high = variable
    try:
        number = exact(value)
    except ValueError as error:
        raise ShapeError(f"for the variable {label!r}, {error}") from None
    is_inside = (low is None or low <= number) and (high is None or number <= high)
    if not is_inside or (kind != "continuous" and type(number) is not int) or (kind == "spin" and not number):
        raise ShapeError(f"the {kind} variable {label!r} cannot be {number_text(number)}")
    return number
