"""The parts of a model in their normal form, which is plain tuples with exact numbers."""

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from numbers import Rational
from reprlib import repr as brief
from typing import Any

from certify.core.errors import InvalidInstance
from certify.core.exact import Exact, exact, looks_rounded
from certify.core.variables import Variable

#: Each term is a coefficient, and then the labels that it multiplies.
Polynomial = tuple[tuple[Any, ...], ...]
#: A label and a value. It holds where the variable has that value.
Literal = tuple[Any, int]
#: A polynomial, a relation, a bound, and the literals that must all hold for the constraint to apply.
Constraint = tuple[Polynomial, str, Any, tuple[Literal, ...]]
Interval = tuple[Any, Any]

RELATIONS = ("<=", ">=", "==", "!=", "in")
_OWN_LIMITS = {"binary": (0, 1), "spin": (-1, 1), "integer": (None, None), "continuous": (None, None)}
_PLAIN_LABELS = frozenset({int, str, tuple})


def number(value: Any, role: str) -> Exact:
    try:
        return exact(value)
    except ValueError as error:
        raise InvalidInstance(f"in {role}, {error}") from None


def _ends(low: Any, high: Any) -> Interval:
    return None if low is None or low == -math.inf else low, None if high is None or high == math.inf else high


def _interval(low: Any, high: Any, role: str, read: Callable[[Any, str], Exact] = number) -> Interval:
    low, high = _ends(low, high)
    return None if low is None else read(low, role), None if high is None else read(high, role)


def _entries(value: Any, lengths: Iterable[int], form: str) -> tuple[Any, ...]:
    if not isinstance(value, (tuple, list)) or len(value) not in lengths:
        raise InvalidInstance(f"expected {form}, got {brief(value)}")
    return tuple(value)


def variables_of(given: Any) -> tuple[Variable, ...]:
    if isinstance(given, Mapping):
        given = [(label, *kind) if isinstance(kind, tuple | list) else (label, kind) for label, kind in given.items()]
    found: dict[Any, Variable] = {}
    for entry in given:
        is_plain = type(entry) is tuple and len(entry) == 2 and type(entry[0]) in _PLAIN_LABELS
        if is_plain and entry[1] == "binary" and entry[0] not in found:  # by far the most common
            found[entry[0]] = (entry[0], "binary", 0, 1)
            continue
        label, kind, *limits = _entries(entry, (2, 4), "a variable as (label, kind) or (label, kind, low, high)")
        label = label.item() if getattr(label, "ndim", None) == 0 else label
        if kind not in _OWN_LIMITS:
            raise InvalidInstance(f"the kind of {label!r} is one of {', '.join(_OWN_LIMITS)}, not {kind!r}")
        low, high = _interval(*limits, f"the limits of {label!r}") if limits else _OWN_LIMITS[kind]  # type: ignore[call-arg]
        if kind in ("binary", "spin") and (low, high) != _OWN_LIMITS[kind]:
            raise InvalidInstance(f"the {kind} variable {label!r} takes no limits; make it an integer")
        if kind == "integer":
            low, high = low and math.ceil(low), high and math.floor(high)
        if label in found:
            raise InvalidInstance(f"two variables are called {label!r}")
        found[label] = (label, kind, low, high)
    return tuple(found.values())


class Normaliser:
    """Checks parts against a model's variables."""

    def __init__(self, variables: tuple[Variable, ...]) -> None:
        self._variables = variables
        self._labels = [variable[0] for variable in variables]
        self._places = {variable[0]: place for place, variable in enumerate(variables)}
        #: Whether some number came as a float that looks rounded. Once it is a fraction, that no longer shows.
        self.has_floats = False

    def _noted(self, given: Any, found: Exact) -> Exact:
        if type(given) is not int and looks_rounded(found) and not isinstance(given, Rational | Decimal):
            self.has_floats = True
        return found

    def _number(self, value: Any, role: str) -> Exact:
        return self._noted(value, number(value, role))

    def _place(self, label: Any) -> int:
        if label not in self._places:
            raise InvalidInstance(f"{brief(label)} is not a variable of the model")
        return self._places[label]

    def polynomial(self, given: Any) -> Polynomial:
        """From terms, or from a mapping of labels, and tuples of labels, to coefficients."""
        if isinstance(given, Mapping):
            if (linear := self._whole_and_linear(given)) is not None:
                return linear
            given = [
                (weight, *key) if isinstance(key, tuple) and key not in self._places else (weight, key)
                for key, weight in given.items()
            ]
        weights: dict[tuple[int, ...], Exact] = {}
        for term in given:
            weight, *labels = _entries(term, range(1, 100), "a term as (coefficient, label, ...)")
            key = tuple(sorted(map(self._place, labels)))
            try:
                weights[key] = weights.get(key, 0) + (
                    weight if type(weight) is int else self._noted(weight, exact(weight))
                )
            except ValueError as error:
                raise InvalidInstance(f"in the coefficient of {brief(labels)}, {error}") from None
        ordered, label_at = sorted(sorted(weights), key=len), self._labels.__getitem__
        return tuple([(exact(weights[key]), *map(label_at, key)) for key in ordered if weights[key]])

    def _whole_and_linear(self, given: Mapping[Any, Any]) -> Polynomial | None:
        """The usual row, in which nothing needs converting or adding up."""
        weights = dict(zip(map(self._places.get, given), given.values(), strict=True))
        if None in weights or len(weights) != len(given) or not {int}.issuperset(map(type, weights.values())):
            return None
        labels = self._labels
        return tuple([(weights[place], labels[place]) for place in sorted(weights) if weights[place]])  # type: ignore[index, type-var]

    def literals(self, given: Any) -> tuple[Literal, ...]:
        found = []
        for entry in given.items() if isinstance(given, Mapping) else given:
            label, value = _entries(entry, (2,), "a literal as (label, value)")
            label, kind, _, _ = self._variables[self._place(label)]
            if kind == "continuous" or type(value := number(value, "a literal")) is not int:
                raise InvalidInstance(f"a literal gives a whole value to a discrete variable, unlike {brief(entry)}")
            if value not in {"binary": (0, 1), "spin": (-1, 1)}.get(kind, [value]):
                raise InvalidInstance(f"the literal {brief(entry)} can never hold, since that variable is {kind}")
            found.append((label, value))
        return tuple(found)

    def constraint(self, given: Any) -> Constraint:
        left, relation, bound, *when = _entries(given, (3, 4), "a constraint as (terms, relation, bound)")
        if relation not in RELATIONS:
            raise InvalidInstance(f"a relation is one of {', '.join(RELATIONS)}, not {relation!r}")
        if isinstance(bound, float) and (relation, bound) in (("<=", math.inf), (">=", -math.inf)):
            relation, bound = "in", [(None, None)]
        if relation == "in":
            ends = (_entries(interval, (2,), "an interval as (low, high)") for interval in bound)
            bound = tuple(_interval(low, high, "an interval", self._number) for low, high in ends)
        elif type(bound) is not int:
            bound = self._number(bound, "a constraint's bound")
        return self.polynomial(left), relation, bound, self.literals(when[0]) if when else ()


def intervals_of(relation: str, bound: Any) -> tuple[Interval, ...]:
    """Where a constraint wants its polynomial to lie, or for `!=` not to."""
    if relation == "in":
        return bound  # type: ignore[no-any-return]
    return ((None if relation == "<=" else bound, None if relation == ">=" else bound),)


def between(terms: Any, low: Any, high: Any) -> tuple[Any, str, Any]:
    """The constraint that keeps terms within limits, which may be None or infinite."""
    low, high = _ends(low, high)
    if (low is None) != (high is None):
        return (terms, "<=", high) if low is None else (terms, ">=", low)
    return (terms, "==", low) if low == high is not None else (terms, "in", ((low, high),))


def scaled(polynomial: Polynomial) -> tuple[Polynomial, int]:
    """Whole coefficients, and the factor that made them so."""
    scale = math.lcm(*[term[0].denominator for term in polynomial])
    return polynomial if scale == 1 else tuple((int(weight * scale), *labels) for weight, *labels in polynomial), scale


def total_of(polynomial: Polynomial, x: Mapping[Any, Any]) -> Any:
    total = 0
    for product, *labels in polynomial:
        for label in labels:
            product = product * x[label]
        total = total + product
    return total


def are_met(constraints: Iterable[Constraint], x: Mapping[Any, Exact]) -> bool:
    """On plain values."""
    for polynomial, relation, bound, when in constraints:
        total = 0
        for term in polynomial:
            total += term[0] * x[term[1]] if len(term) == 2 else total_of((term,), x)
        if relation == "<=":
            holds = total <= bound
        elif relation == ">=":
            holds = total >= bound
        elif relation == "in":
            holds = any((low is None or low <= total) and (high is None or total <= high) for low, high in bound)
        else:
            holds = (total == bound) == (relation == "==")
        if not holds and all(x[label] == value for label, value in when):
            return False
    return True
