"""HiGHS' models, which is also how LP files come in."""

from collections.abc import Callable, Iterator
from typing import Any

import highspy

from certify.models.adapters import Rejected, labels_for, not_a_model, unsupported
from certify.models.parts import between

_KINDS = {"kContinuous": "continuous", "kInteger": "integer"}


def _entries(matrix: Any, count: int) -> Iterator[tuple[int, int, float]]:
    """Each as its outer index, its inner index and its value."""
    start, index, value = list(matrix.start_), list(matrix.index_), list(matrix.value_)
    for outer in range(min(count, len(start) - 1)):
        yield from ((outer, index[k], value[k]) for k in range(start[outer], start[outer + 1]))


def read(model: Any) -> dict[str, Any]:
    if not isinstance(model, highspy.Highs):
        raise not_a_model(model, "a Highs object")
    fields = fields_of(model)
    if any(term[0] and len(term) == 3 for term in fields["cost"]):
        if any(kind != "continuous" for _, kind, *_ in fields["variables"]):
            raise Rejected("HiGHS rejects this model: it cannot solve one with integer variables and products")
        if any(
            term[1:2] == term[2:] != () and term[0] and (term[0] > 0) == fields["maximize"] for term in fields["cost"]
        ):
            raise Rejected("HiGHS rejects this model: its objective is not convex")
    return fields


def fields_of(model: Any, meant: Callable[[float], Any] = float, named: Callable[[str], str] = str) -> dict[str, Any]:
    """`meant` gives the number that a float stands for, and `named` the name that a column's stands for."""
    if model.getNumLinearObjectives():
        raise unsupported("HiGHS' multiple objectives")
    whole = model.getModel()
    lp, hessian = whole.lp_, whole.hessian_
    names = list(map(named, lp.col_names_))
    labels = labels_for(names + [""] * (lp.num_col_ - len(names)))
    kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_
    variables = []
    for label, kind, low, high in zip(labels, kinds, lp.col_lower_, lp.col_upper_, strict=True):
        if kind not in _KINDS:
            raise unsupported(f"the {kind[1:]} variable {label!r}")
        variables.append(
            (label, "binary")
            if (kind, low, high) == ("kInteger", 0, 1)
            else (label, _KINDS[kind], meant(low), meant(high))
        )
    rows: list[list[Any]] = [[] for _ in range(lp.num_row_)]
    by_column = lp.a_matrix_.format_ == highspy.MatrixFormat.kColwise
    for outer, inner, weight in _entries(lp.a_matrix_, lp.num_col_ if by_column else lp.num_row_):
        rows[inner if by_column else outer].append((meant(weight), labels[outer if by_column else inner]))
    cost: list[Any] = [(meant(lp.offset_),), *zip(map(meant, lp.col_cost_), labels, strict=True)]
    # The objective holds half of x'Qx, and only one triangle of Q is stored.
    cost += [(meant(w) / (1 + (i == j)), labels[i], labels[j]) for i, j, w in _entries(hessian, hessian.dim_)]
    return {
        "variables": variables,
        "constraints": list(map(between, rows, map(meant, lp.row_lower_), map(meant, lp.row_upper_))),
        "cost": cost,
        "maximize": lp.sense_ == highspy.ObjSense.kMaximize,
    }
