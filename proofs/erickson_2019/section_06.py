"""Section 12.6: circuit satisfiability to 3SAT, in four stages. The second is section 12.5's."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify import Certificate, Claim, reduction
from certify.problems import CircuitSatisfiability, ThreeSatisfiability
from proofs.erickson_2019.common import ThreeCnf, proof, sweep
from proofs.erickson_2019.section_05 import AND, NOT, OR, Equations, transcribe


@reduction(CircuitSatisfiability, CircuitSatisfiability, size={"gates": "reads", "reads": "2 * reads"})
def to_binary_gates(circuit: CircuitSatisfiability) -> Certificate:
    """A gate with k > 2 inputs becomes a tree of k - 1 binary gates. The shape is left open; ours is balanced."""
    gates: list[tuple[int, tuple[int, ...]]] = []
    new_wire = list(range(circuit.inputs))

    def tree(kind: int, reads: Sequence[int]) -> int:
        if kind != NOT and len(reads) == 1:
            return reads[0]
        half = len(reads) // 2
        gates.append((kind, tuple(reads) if kind == NOT else (tree(kind, reads[:half]), tree(kind, reads[half:]))))
        return int(circuit.inputs + len(gates) - 1)

    for kind, reads in circuit.gates:
        new_wire.append(tree(kind, [new_wire[read] for read in reads]))
    binary = CircuitSatisfiability(circuit.inputs, gates)
    return Certificate(
        binary,
        forward=lambda value: binary.evaluate([value[i] for i in range(circuit.inputs)]),
        backward=lambda value: {old: value[new] for old, new in enumerate(new_wire)},
    )


def has_binary_gates(formula: Equations) -> bool:
    return all(len(operands) == (1 if connective == NOT else 2) for _, connective, operands in formula.equations)


@reduction(Equations, ThreeSatisfiability, precondition=has_binary_gates, bijection=True)
def to_clauses(formula: Equations) -> Certificate:
    """Each of the three kinds of equation becomes its clauses. Their variables count from 1."""
    clauses: list[tuple[int, ...]] = []
    for left, connective, operands in formula.equations:
        a, b = left + 1, operands[0] + 1
        if connective == NOT:
            clauses += [(a, b), (-a, -b)]
        else:
            c = operands[1] + 1
            if connective == AND:
                clauses += [(a, -b, -c), (-a, b), (-a, c)]
            if connective == OR:
                clauses += [(-a, b, c), (a, -b), (a, -c)]
    return Certificate(
        ThreeSatisfiability(formula.variables, (*clauses, (formula.z + 1,))),
        forward=lambda value: {v: value[v - 1] for v in range(1, formula.variables + 1)},
        backward=lambda value: {v: value[v + 1] for v in range(formula.variables)},
    )


def has_no_empty_clause(formula: ThreeSatisfiability) -> bool:
    return all(len(clause) > 0 for clause in formula.clauses)


@reduction(ThreeSatisfiability, ThreeCnf, precondition=has_no_empty_clause)
def to_three_literals(formula: ThreeSatisfiability) -> Certificate:
    """A short clause is filled up with new variables, in every combination of signs."""
    missing = [(i, j) for i, clause in enumerate(formula.clauses) for j in (1, 2) if j >= len(clause)]
    new = {place: number for number, place in enumerate(missing, start=formula.variables + 1)}
    clauses: list[tuple[int, ...]] = []
    for i, clause in enumerate(formula.clauses):
        if len(clause) == 3:
            clauses += [clause]
        elif len(clause) == 2:
            a, b, x = clause[0], clause[1], new[i, 2]
            clauses += [(a, b, x), (a, b, -x)]
        else:
            z, x, y = clause[0], new[i, 1], new[i, 2]
            clauses += [(z, x, y), (z, -x, y), (z, x, -y), (z, -x, -y)]
    variables = formula.variables + len(missing)

    def forward(value: Mapping[int, Any]) -> dict[int, Any]:
        return {v: value[v] if v <= formula.variables else 0 for v in range(1, variables + 1)}

    return Certificate(
        ThreeCnf(variables, tuple(clauses)),
        forward,
        backward=lambda value: {v: value[v] for v in range(1, formula.variables + 1)},
    )


all_stages = to_binary_gates >> transcribe >> to_clauses >> to_three_literals

claims = [
    Claim(
        "section-12.6-binary-gates",
        "Replacing wide gates by trees of binary ones keeps a circuit's satisfying inputs.",
        published=[sweep(to_binary_gates, 3, 4)],
        note="The prover does not read recursion, or a numbering by running totals.",
        expected="verified",
    ),
    Claim(
        "section-12.6-clauses",
        "The clauses for AND, OR and NOT have the same solutions as the equations that they replace.",
        published=[proof(to_clauses, 2)],
        expected="proved",
    ),
    Claim(
        "section-12.6-three-literals",
        "Filling short clauses up to three literals keeps the answer.",
        published=[proof(to_three_literals, 3)],
        expected="proved",
    ),
    Claim(
        "section-12.6-3sat",
        "Circuit satisfiability reduces to 3SAT.",
        depends_on=[
            "section-12.6-binary-gates",
            "section-12.5-sat",
            "section-12.6-clauses",
            "section-12.6-three-literals",
        ],
        published=[sweep(all_stages, 2, 3, "all four stages")],
        expected="verified",
    ),
]
