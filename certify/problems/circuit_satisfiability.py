"""Satisfiability of Boolean circuits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import TYPE_CHECKING, Any, ClassVar, Self

from certify.core.errors import InvalidInstance
from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Assignment
from certify.symbolic.helpers import all_of, any_of, negate

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Gate = tuple[int, tuple[int, ...]]

_AND, _OR, _NOT = 0, 1, 2


@dataclass(frozen=True)
class CircuitSatisfiability(Problem):
    """Can the inputs be set so that the last wire is true? A solution maps every wire to its value, 0 or 1.

    The inputs are the first wires, and each gate adds one. A gate is its kind and the earlier wires that it
    reads: two or more for `AND` (0) and `OR` (1), and one for `NOT` (2).
    """

    inputs: int = fields.count()
    gates: tuple[Gate, ...] = fields.records(kind=fields.whole(_AND, _NOT), reads=fields.numbers(0))

    problem_name = "circuit-sat"
    default_max_size = 3
    AND: ClassVar[int] = _AND
    OR: ClassVar[int] = _OR
    NOT: ClassVar[int] = _NOT

    def __post_init__(self) -> None:
        if self.inputs == 0:
            raise InvalidInstance("a circuit needs an input")
        for wire, (kind, reads) in enumerate(self.gates, start=self.inputs):
            if len(reads) != 1 if kind == _NOT else len(reads) < 2:
                raise InvalidInstance(f"the gate of wire {wire} must read one wire for NOT, or else two or more")
            if any(read >= wire for read in reads):
                raise InvalidInstance(f"the gate of wire {wire} may read only earlier wires")

    @property
    def wires(self) -> int:
        return self.inputs + len(self.gates)

    def candidates(self) -> Assignment:
        return Assignment(dict.fromkeys(range(self.wires), 2))

    def accepts(self, value: Mapping[int, Any]) -> Any:
        gates = enumerate(self.gates, start=self.inputs)
        computed = all_of((value[wire] == 1) == _output(kind, reads, value) for wire, (kind, reads) in gates)
        return all_of((computed, value[self.wires - 1] == 1))

    def evaluate(self, inputs: Sequence[Any]) -> dict[int, Any]:
        """The value of every wire, from those of the inputs."""
        value = dict(enumerate(inputs))
        for wire, (kind, reads) in enumerate(self.gates, start=self.inputs):
            value[wire] = 1 if _output(kind, reads, value) else 0
        return value

    def measures(self) -> dict[str, int]:
        return {"inputs": self.inputs, "gates": len(self.gates), "reads": sum(len(reads) for _, reads in self.gates)}

    @classmethod
    def instances(cls, size: int) -> Iterator[Self]:
        """All circuits with `size` + 1 inputs and gates in all, where no gate reads a wire twice."""
        for inputs in range(1, size + 2):
            yield from (cls(inputs, gates) for gates in product(*map(_gates_on, range(inputs, size + 1))))

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        def gate(wires: int) -> "SearchStrategy[Any]":
            earlier = st.integers(0, wires - 1)
            joining = st.tuples(st.sampled_from((_AND, _OR)), st.lists(earlier, min_size=2, max_size=5))
            return joining | st.tuples(st.just(_NOT), st.tuples(earlier))

        return st.integers(1, size // 2 + 1).flatmap(
            lambda inputs: st.builds(cls, st.just(inputs), st.tuples(*map(gate, range(inputs, size + 1))))
        )


def _output(kind: int, reads: Sequence[int], value: Mapping[int, Any]) -> Any:
    if kind == _AND:
        return all_of(value[read] == 1 for read in reads)
    some = any_of(value[read] == 1 for read in reads)
    return some if kind == _OR else negate(some)


def _gates_on(wires: int) -> list[Gate]:
    several = [reads for number in range(2, wires + 1) for reads in combinations(range(wires), number)]
    return [*((_NOT, (read,)) for read in range(wires)), *product((_AND, _OR), several)]
