"""Section 12.11, second proof: 3SAT to directed Hamiltonian cycle."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product
from typing import Any

from certify import Check, Claim, Reduction, reduction, reductions
from certify.problems import DirectedHamiltonianCircuit, ThreeSatisfiability
from proofs.erickson_2019.common import search, sweep


def is_ordinary(formula: ThreeSatisfiability) -> bool:
    """There is a clause, and each has three different variables, so that no failure is due to a degenerate input."""
    return bool(formula.clauses) and all(len({abs(x) for x in clause}) == 3 for clause in formula.clauses)


def on_three_variables(size: int) -> Iterator[ThreeSatisfiability]:
    """Each set of `size` clauses that all have the variables 1, 2 and 3."""
    return (ThreeSatisfiability(3, clauses) for clauses in combinations(product((1, -1), (2, -2), (3, -3)), size))


def with_rows_from(first: int) -> Reduction:
    """The text lists a row's vertices from 0 to 2k. It counts 2k of them, as Figure 12.19 does, which is from 1."""

    @reduction(ThreeSatisfiability, DirectedHamiltonianCircuit, precondition=is_ordinary, name=f"rows-from-{first}")
    def from_formula(formula: ThreeSatisfiability) -> DirectedHamiltonianCircuit:
        """A doubly linked row for each variable, whose ends lead to the next row's. Each clause is one more vertex."""
        n, k = formula.variables, len(formula.clauses)
        rows, places = range(1, n + 1), range(first, 2 * k + 1)
        arcs: list[tuple[Any, Any]] = []
        for i in rows:
            arcs += [arc for a, b in pairwise(places) for arc in (((i, a), (i, b)), ((i, b), (i, a)))]
            arcs += [((i, a), (i % n + 1, b)) for a, b in product((first, 2 * k), repeat=2)]
        for j, clause in enumerate(formula.clauses, start=1):
            for x in clause:
                leaves, returns = (2 * j - 1, 2 * j) if x > 0 else (2 * j, 2 * j - 1)
                arcs += [((abs(x), leaves), ("clause", j)), (("clause", j), (abs(x), returns))]
        return DirectedHamiltonianCircuit([*product(rows, places), *(("clause", j) for j in range(1, k + 1))], arcs)

    return from_formula


_repair = reductions.three_sat_to_directed_hamiltonian_circuit

claims = [
    Claim(
        "section-12.11-from-3sat",
        "H has a Hamiltonian cycle exactly if the formula is satisfiable.",
        published=[
            search(with_rows_from(0), 8, "rows from 0 to 2k", instances=on_three_variables),
            search(with_rows_from(1), 8, "rows from 1 to 2k", instances=on_three_variables),
        ],
        repaired=[
            sweep(_repair, 3, 4),
            Check(
                replace(_repair, instances=on_three_variables),
                "the repair, on the formulas that were searched",
                options={"max_size": 8, "answers_only": True},
                deep={"examples": 0},
            ),
        ],
        finding="error",
        summary="a cycle can change rows at a clause vertex",
        note="A cycle can enter a clause vertex from one row and leave it for another, and later collect the vertices "
        "that it passed by. So an unsatisfiable formula can give a Hamiltonian graph. The text gives a row 2k vertices "
        "but lists 2k + 1, and both readings fail. The repair puts a spare vertex on each side of every clause's pair: "
        "rows run from 0 to 3k + 2, and clause j uses 3j - 1 and 3j. The section's conclusion also follows from its "
        "first proof.",
        expected=("refuted", "verified"),
    )
]
