"""3-SAT to directed Hamiltonian circuit."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.directed_hamiltonian_circuit import DirectedHamiltonianCircuit
from certify.problems.satisfiability import ThreeSatisfiability
from certify.problems.structures.formulas import holds
from certify.problems.structures.graphs import as_pairs


@reduction(
    ThreeSatisfiability,
    DirectedHamiltonianCircuit,
    size={
        "vertices": "3 * variables * (clauses + 1) + clauses + 2",
        "edges": "variables * (6 * clauses + 8) + 2 * literals + 2",
    },
    max_size=4,
)
def three_sat_to_directed_hamiltonian_circuit(formula: ThreeSatisfiability) -> Certificate:
    """A variable is a row, crossed rightwards if it is true. A clause is a detour from the rows of its literals.

    Clause j has the places 3j - 1 and 3j. The spare vertex on each side of them is stranded unless the detour
    returns to its row. Source: section 12.11 of Erickson 2019, with the spare vertices added.
    """
    if not formula.variables and not formula.clauses:
        return Certificate(DirectedHamiltonianCircuit((0, 1), ((0, 1), (1, 0))), lambda _: (0, 1), lambda _: {})
    variables, end = range(1, formula.variables + 1), 3 * len(formula.clauses) + 2
    require_buildable(formula.variables * end, "vertices")
    rows = {v: [(v, place) for place in range(end + 1)] for v in variables}
    clauses = dict(enumerate(formula.clauses, start=1))

    def slot(literal: int, j: int) -> list[Any]:
        """Where the detour leaves the row, and where it returns."""
        return rows[abs(literal)][3 * j - 1 : 3 * j + 1][:: 1 if literal > 0 else -1]

    arcs: list[Any] = [arc for row in rows.values() for way in (row, row[::-1]) for arc in pairwise(way)]
    arcs += [((v, a), (w, b)) for v, w in as_pairs(variables) for a, b in product((0, end), repeat=2)]
    for j, clause in clauses.items():
        for leaves, returns in (slot(literal, j) for literal in clause):
            arcs += [(leaves, ("clause", j)), (("clause", j), returns)]

    def forward(value: Mapping[int, Any]) -> tuple[Any, ...]:
        detours = {slot(next(x for x in clause if holds(x, value)), j)[0]: j for j, clause in clauses.items()}
        order: list[Any] = []
        for v, row in rows.items():
            for vertex in row if value[v] else row[::-1]:
                order += [vertex, ("clause", detours[vertex])] if vertex in detours else [vertex]
        return tuple(order)

    def backward(order: Sequence[Any]) -> dict[int, bool]:
        steps = set(as_pairs(order))
        return {v: ((v, 0), (v, 1)) in steps for v in variables}

    vertices = (*(vertex for row in rows.values() for vertex in row), *(("clause", j) for j in clauses))
    return Certificate(DirectedHamiltonianCircuit(vertices, tuple(arcs)), forward, backward)
