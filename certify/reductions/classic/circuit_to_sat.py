"""Circuit satisfiability to satisfiability."""

from certify.core.reduction import Certificate, reduction
from certify.problems.circuit_satisfiability import CircuitSatisfiability
from certify.problems.satisfiability import Satisfiability


@reduction(
    CircuitSatisfiability,
    Satisfiability,
    bijection=True,
    size={"variables": "inputs + gates", "clauses": "gates + reads + 1", "literals": "gates + 3 * reads + 1"},
)
def circuit_to_sat(circuit: CircuitSatisfiability) -> Certificate:
    """Each wire is a variable, and each gate's clauses say that its wire has the value that it computes.

    Source: Tseitin's transformation, as in section 12.6 of Erickson 2019, here for gates of any width.
    """
    clauses: list[tuple[int, ...]] = [(circuit.wires,)]
    for a, (kind, reads) in enumerate(circuit.gates, start=circuit.inputs + 1):
        if kind == circuit.AND:
            clauses += [(a, *(-(b + 1) for b in reads)), *((-a, b + 1) for b in reads)]
        elif kind == circuit.OR:
            clauses += [(-a, *(b + 1 for b in reads)), *((a, -(b + 1)) for b in reads)]
        else:
            clauses += [(a, reads[0] + 1), (-a, -(reads[0] + 1))]
    return Certificate(
        Satisfiability(circuit.wires, tuple(clauses)),
        forward=lambda value: {v: value[v - 1] for v in range(1, circuit.wires + 1)},
        backward=lambda value: {wire: value[wire + 1] for wire in range(circuit.wires)},
    )
