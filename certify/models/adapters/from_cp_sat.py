"""OR-Tools' CP-SAT models. A variable is labelled by its name, or by its index if it has no name of its own."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from ortools.sat.python import cp_model

from certify.core.exact import exact
from certify.models.adapters import Rejected, labels_for, not_a_model, unsupported
from certify.models.parts import between

_ENDLESS = (cp_model.INT_MIN, cp_model.INT_MAX)
_COUNTING = ("bool_and", "at_most_one", "exactly_one", "bool_xor")


def _has(message: Any, field: str) -> bool:
    """OR-Tools 9.15 replaced protocol buffers by classes of its own."""
    return bool(message.HasField(field) if hasattr(message, "HasField") else getattr(message, f"has_{field}")())


def _kind(constraint: Any) -> str | None:
    if hasattr(constraint, "WhichOneof"):
        return constraint.WhichOneof("constraint")  # type: ignore[no-any-return]
    return next((name[4:] for name in dir(constraint) if name.startswith("has_") and getattr(constraint, name)()), None)


def _within(terms: Any, domain: Sequence[int]) -> tuple[Any, ...]:
    ends = [None if end in _ENDLESS else end for end in domain]
    return between(terms, *ends) if len(ends) == 2 else (terms, "in", list(zip(ends[::2], ends[1::2], strict=True)))


class _Reader:
    def __init__(self, proto: Any) -> None:
        self.labels = labels_for([variable.name for variable in proto.variables])

    def literals(self, references: Sequence[int]) -> list[tuple[Any, int]]:
        return [(self.labels[i], 1) if i >= 0 else (self.labels[~i], 0) for i in references]

    def terms(self, expression: Any, factor: Any = 1) -> list[tuple[Any, ...]]:
        pairs = zip(expression.coeffs, expression.vars, strict=True)
        linear = [(w, self.labels[i]) if i >= 0 else (-w, self.labels[~i]) for w, i in pairs]
        found = [(getattr(expression, "offset", 0),), *linear]
        return found if factor == 1 else [(factor * exact(weight), *labels) for weight, *labels in found]

    def constraints(self, kind: str | None, constraint: Any) -> Iterator[tuple[Any, ...]]:
        if kind == "linear":
            yield _within(self.terms(constraint.linear), constraint.linear.domain)
        elif kind == "all_diff":
            for a, b in combinations(constraint.all_diff.exprs, 2):
                yield self.terms(a) + self.terms(b, -1), "!=", 0
        elif kind in _COUNTING:
            literals = self.literals(getattr(constraint, kind).literals)
            true = [(sum(1 - value for _, value in literals),), *((2 * value - 1, label) for label, value in literals)]
            if kind == "bool_xor":
                yield true, "in", [(odd, odd) for odd in range(1, len(literals) + 1, 2)]
            else:
                yield true, "<=" if kind == "at_most_one" else "==", len(literals) if kind == "bool_and" else 1
        elif kind is not None:  # add_all_different([]) leaves a constraint of no kind, which always holds
            raise unsupported(f"CP-SAT's {kind} constraint {constraint.name}".rstrip())


def read(model: Any) -> dict[str, Any]:
    if not isinstance(model, cp_model.CpModel):
        raise not_a_model(model, "a CpModel")
    if complaint := model.validate():
        raise Rejected(f"CP-SAT rejects this model as invalid: {' '.join(complaint.split())[:300]}")
    proto = model.proto
    reader, variables, constraints = _Reader(proto), {}, []
    for label, variable in zip(reader.labels, proto.variables, strict=True):
        domain = list(variable.domain)
        variables[label] = "binary" if domain == [0, 1] else ("integer", domain[0], domain[-1])
        constraints += [_within([(1, label)], domain)] if len(domain) > 2 else []
    clauses = [[literal] for literal in reader.literals(proto.assumptions)]
    for constraint in proto.constraints:
        when = list(constraint.enforcement_literal)
        if (kind := _kind(constraint)) == "bool_or":
            clauses.append(reader.literals([*constraint.bool_or.literals, *(~i for i in when)]))
        else:
            constraints += [(*each, reader.literals(when)) for each in reader.constraints(kind, constraint)]
    found = {"variables": variables, "constraints": constraints, "clauses": clauses}
    if _has(proto, "floating_point_objective"):
        goal = proto.floating_point_objective
        return found | {"cost": reader.terms(goal), "maximize": goal.maximize}
    if _has(proto, "objective"):
        goal = proto.objective
        if len(goal.domain):
            constraints.append(_within(reader.terms(goal)[1:], goal.domain))
        # A maximum is stored negated, with a negative factor that restores its value.
        return found | {
            "cost": reader.terms(goal, exact(goal.scaling_factor) or 1),
            "maximize": goal.scaling_factor < 0,
        }
    return found
