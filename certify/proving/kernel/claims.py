"""What else there is to show of a case: size bounds, and that its target suits the next step of a chain."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import prod
from typing import Any

from certify.core.bounds import Bound
from certify.core.fields.labels import Labels
from certify.core.problem import overrides
from certify.core.reduction import Reduction
from certify.proving.kernel import terms as t
from certify.proving.kernel import values as v
from certify.proving.kernel.context import SIZE, Obligation
from certify.proving.kernel.objects import Instance
from certify.proving.kernel.reader import kinds_to_read
from certify.proving.kernel.terms import Term
from certify.proving.kernel.theorem import Case
from certify.proving.kernel.values import Unsupported


def _measure(case: Case, instance: Instance, name: str) -> Term:
    r = case.reader
    with r.given(is_barrier=True):
        if overrides(instance.of, "measures"):
            if instance not in case.measures:
                known = len(r.obligations)
                table = r.frozen(r.call(r.attribute(instance, "measures")))
                case.measures[instance], r.obligations = (table, r.obligations[known:]), r.obligations[:known]
            table, obligations = case.measures[instance]
            r.obligations += obligations
            return v.as_number(r.subscript(table, name))
        if name not in instance.fields:
            raise Unsupported(f"the measure {name}")
        value = instance.fields[name]
        return v.as_number(value) if isinstance(value, Term) else r.length(value)


def _fraction(expression: Any, measures: Mapping[str, Term]) -> tuple[Term, int]:
    """A SymPy expression as a term over a positive number."""
    if expression.is_Symbol or expression.is_Rational:
        return (measures[expression.name], 1) if expression.is_Symbol else (t.number(expression.p), expression.q)
    is_power = expression.is_Pow and expression.exp.is_Integer and 0 < expression.exp <= 4
    parts = [_fraction(x, measures) for x in ([expression.base] * int(expression.exp) if is_power else expression.args)]
    divisor = prod(own for _, own in parts)
    if is_power or expression.is_Mul:
        return reduce(t.times, [term for term, _ in parts]), divisor
    join: Any = {"Add": t.add, "Max": t.maximum, "Min": t.minimum}.get(type(expression).__name__)
    if join is None:
        raise Unsupported(f"the bound {expression}")
    return reduce(join, [t.times(term, t.number(divisor // own)) for term, own in parts]), divisor


def within_bound(case: Case, measure: str, bound: Bound) -> list[Obligation]:
    r = case.resumed(case.hypotheses)
    limit, divisor = _fraction(bound.expression, {name: _measure(case, case.source, name) for name in bound.names})
    r.require(t.at_most(t.times(_measure(case, case.target, measure), t.number(divisor)), limit), SIZE)
    return r.obligations[::-1]  # the bound first, as it is the likeliest to stay open


def suits(case: Case, following: Sequence[Reduction], numbered: bool) -> list[Obligation]:
    """That the target meets these preconditions, and has the labels 0 to n - 1 if the next proof needs them."""
    r, name = case.resumed(case.hypotheses), following[-1].name
    for step in following:
        r.require(r.admits(step, case.target), f"what it builds meets the precondition of {name}")
    for field, kind in kinds_to_read(case.target.of).items():
        if numbered and type(kind) is Labels:
            for part, place in r.numbered(r.items(case.target.fields[field])):
                is_number = isinstance(part.value, Term) and not part.value.is_bool
                with r.inside(part):
                    r.require(t.same(part.value, place) if is_number else t.FALSE, f"it numbers the {field} for {name}")
    return r.obligations
