"""Section 12.5: circuit satisfiability to formula satisfiability."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from certify import Assignment, Certificate, Claim, Integers, Problem, fields, reduction
from certify.problems import CircuitSatisfiability
from proofs.erickson_2019.common import proof, sweep

AND, OR, NOT = CircuitSatisfiability.AND, CircuitSatisfiability.OR, CircuitSatisfiability.NOT


@dataclass(frozen=True)
class Equations(Problem):
    """The formulas that this section builds: a conjunction of equations such as a = b ∧ c, and of a variable z."""

    variables: int = fields.count()
    equations: tuple[tuple[int, int, tuple[int, ...]], ...] = fields.records(
        left=fields.one_of("variables"),
        connective=fields.whole(AND, NOT),
        operands=fields.list_of(fields.one_of("variables")),
    )
    z: int = fields.one_of("variables")

    def candidates(self) -> Assignment:
        return Assignment(dict.fromkeys(range(self.variables), 2))

    def accepts(self, value: Mapping[int, Any]) -> Any:
        def right_side(connective: int, operands: Sequence[int]) -> bool:
            truths = [value[operand] == 1 for operand in operands]
            return all(truths) if connective == AND else any(truths) if connective == OR else not any(truths)

        return value[self.z] == 1 and all((value[a] == 1) == right_side(c, bs) for a, c, bs in self.equations)


@reduction(CircuitSatisfiability, Equations, bijection=True)
def transcribe(circuit: CircuitSatisfiability) -> Certificate:
    """A variable for each wire, an equation for each gate, and at the end the output wire's variable."""
    equations = tuple((wire, kind, reads) for wire, (kind, reads) in enumerate(circuit.gates, start=circuit.inputs))
    return Certificate(Equations(circuit.wires, equations, z=circuit.wires - 1), lambda v: v, lambda v: v)


@dataclass(frozen=True)
class CircuitByInputs(CircuitSatisfiability):  # type: ignore[misc]
    """As the chapter has it: a solution gives just the inputs, and the gates are evaluated in turn."""

    def candidates(self) -> Integers:
        return Integers([2] * self.inputs)

    def accepts(self, inputs: Sequence[Any]) -> Any:
        return self.evaluate(inputs)[self.wires - 1] == 1


@reduction(CircuitByInputs, Equations, bijection=True)
def transcribe_from_inputs(circuit: CircuitByInputs) -> Certificate:
    """Forward, compute every gate. Backward, keep just the inputs."""
    formula = transcribe(CircuitSatisfiability(circuit.inputs, circuit.gates)).target
    return Certificate(formula, circuit.evaluate, lambda value: tuple(value[i] for i in range(circuit.inputs)))


claims = [
    Claim(
        "section-12.5-sat",
        "A circuit's wires can take consistent values with a true output exactly if its formula is satisfiable.",
        published=[proof(transcribe, 2)],
        note="Here a circuit's solution gives every wire's value. The next claim starts from the inputs alone.",
        expected="proved",
    ),
    Claim(
        "section-12.5-inputs",
        "A circuit's satisfying inputs correspond one to one to its formula's satisfying assignments.",
        published=[sweep(transcribe_from_inputs, 3, 4)],
        note="The prover does not read a loop that evaluates gates in turn.",
        expected="verified",
    ),
]
