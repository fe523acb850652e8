"""Section 12.10: 3SAT to colouring with three colours. The clause gadget is read from Figure 12.13."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from certify import Certificate, Check, Claim, Gadget, reduction
from certify.problems import Coloring
from proofs.erickson_2019.common import ThreeCnf, is_true, proof

FALSE, TRUE, OTHER = 0, 1, 2
_NODES = ("by a", "by b", "tip", "by tip", "by c")


def clause_gadget(i: int, a: Any, b: Any, c: Any) -> list[tuple[Any, Any]]:
    """Ten edges on five new nodes: a and b lead into one triangle, and its tip and c into another, which ends in T."""
    by_a, by_b, tip, by_tip, by_c = ("by a", i), ("by b", i), ("tip", i), ("by tip", i), ("by c", i)
    first = [(a, by_a), (b, by_b), (by_a, by_b), (by_a, tip), (by_b, tip)]
    return [*first, (tip, by_tip), (c, by_c), (by_tip, by_c), (by_tip, "T"), (by_c, "T")]


@reduction(ThreeCnf, Coloring)
def to_coloring(formula: ThreeCnf) -> Certificate:
    """The triangle T, F, X; a triangle with X for each variable; and a gadget for each clause."""
    variables = range(1, formula.variables + 1)
    literals = [x for v in variables for x in (v, -v)]
    vertices = ["T", "F", "X", *literals, *((node, i) for i in range(len(formula.clauses)) for node in _NODES)]
    edges: list[tuple[Any, Any]] = [("T", "F"), ("F", "X"), ("X", "T")]
    edges += [edge for v in variables for edge in ((v, -v), (v, "X"), (-v, "X"))]
    for i, (a, b, c) in enumerate(formula.clauses):
        edges += clause_gadget(i, a, b, c)

    def forward(value: Mapping[int, Any]) -> dict[Any, int]:
        color: dict[Any, int] = {"T": TRUE, "F": FALSE, "X": OTHER}
        color |= {x: TRUE if is_true(x, value) else FALSE for x in literals}
        for i, clause in enumerate(formula.clauses):
            a, b = is_true(clause[0], value), is_true(clause[1], value)
            color["by a", i] = FALSE if a else OTHER if b else TRUE
            color["by b", i] = FALSE if b and not a else OTHER
            color["tip", i] = TRUE if a or b else FALSE
            color["by tip", i] = FALSE if a or b else OTHER
            color["by c", i] = OTHER if a or b else FALSE
        return color

    return Certificate(
        Coloring(vertices, edges, 3), forward, lambda color: {v: color[v] == color["T"] for v in variables}
    )


_ENDS = ("a", "b", "c", "T")
_gadget = Gadget(
    Coloring((*_ENDS, *((node, 0) for node in _NODES)), clause_gadget(0, "a", "b", "c"), 3),
    lambda color: tuple(color[end] for end in _ENDS),
    intended=[(a, b, c, t) for a, b, c, t in product(range(3), repeat=4) if not a == b == c != t],
    name="the clause gadget, with any colours on its literals",
)

claims = [
    Claim(
        "section-12.10-coloring",
        "A formula is satisfiable exactly if its graph can be coloured with three colours.",
        published=[proof(to_coloring, 3), Check(_gadget, corroborates=True)],
        expected="proved",
    )
]
