"""Connectives and equality on plain and traced values, without branching."""

from collections.abc import Iterable
from typing import Any

from certify.symbolic import terms
from certify.symbolic.terms import Expr, Term
from certify.symbolic.traced import Traced, traced


def truth_term(condition: Any) -> Expr:
    return terms.as_bool(condition.term) if type(condition) is Traced else bool(condition)


def all_of(conditions: Iterable[Any], /) -> Any:
    """`all(conditions)`."""
    open_conditions = []
    for condition in conditions:
        if type(condition) is Traced:
            open_conditions.append(condition)
        elif not condition:
            return False
    return _joined(open_conditions, all, terms.and_) if open_conditions else True


def any_of(conditions: Iterable[Any], /) -> Any:
    """`any(conditions)`."""
    open_conditions = []
    for condition in conditions:
        if type(condition) is Traced:
            open_conditions.append(condition)
        elif condition:
            return True
    return _joined(open_conditions, any, terms.or_) if open_conditions else False


def _joined(conditions: list[Traced], compute: Any, build: Any) -> Any:
    first = conditions[0]
    if len(conditions) == 1 and type(first.value) is bool:
        return first
    term = build([c.term if type(c.value) is bool else terms.as_bool(c.term) for c in conditions])
    value = compute([condition.value for condition in conditions])
    return Traced(value, term, first.path) if type(term) is Term else value


def negate(condition: Any, /) -> Any:
    """`not condition`."""
    if type(condition) is Traced:
        return traced(not condition.value, terms.not_(truth_term(condition)), condition.path)
    return not condition


def implies(premise: Any, conclusion: Any, /) -> Any:
    """`not premise or conclusion`."""
    return any_of((negate(premise), conclusion))


def equal(a: Any, b: Any, /) -> Any:
    """`a == b`, also for tuples, which Python compares by branching."""
    if type(a) is tuple and type(b) is tuple:
        return len(a) == len(b) and all_of(map(matches, a, b))
    return a == b


def matches(a: Any, b: Any) -> Any:
    """How a container compares its items: NaN is not equal to itself, but is found in a list that holds it."""
    return a is b or equal(a, b)
