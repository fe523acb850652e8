"""Three faults in released libraries: dimod 0.12.24, qubovert 1.2.5 and CNFgen 0.9.6. `certify check` finds each."""

from dataclasses import dataclass
from itertools import combinations

import cnfgen
import dimod
import networkx
from qubovert.problems import BILP

import certify
from certify import Certificate, Model, fields


@dataclass(frozen=True)
class Placement(certify.Optimization):
    """Quadratic assignment. Entry i of a solution is the place of facility i."""

    places: int = fields.count()
    distances: tuple = fields.weighted_pairs("places", fields.whole(1, listed=(1, 2)), directed=True)
    flows: tuple = fields.pairs("places", directed=True)

    default_max_size = 2

    def candidates(self):
        return certify.Ordering(range(self.places))

    def objective(self, place):
        return sum(d for i, j in self.flows for u, v, d in self.distances if (place[i], place[j]) == (u, v))


@certify.reduction(Placement, Model, precondition=lambda problem: problem.places > 0)
def quadratic_assignment(problem):
    """Wrong where distances are asymmetric."""
    every, length = range(problem.places), {(u, v): d for u, v, d in problem.distances}
    distances = [[length.get((u, v), 0) for v in every] for u in every]
    flows = [[int((i, j) in problem.flows) for j in every] for i in every]
    model = Model.of(dimod.generators.quadratic_assignment(distances, flows))
    return Certificate(model, backward=lambda x: tuple(j for i in every for j in every if x[f"x_{i}_{j}"]))


@dataclass(frozen=True)
class Equation(certify.Optimization):
    """The cheapest vector of zeros and ones that meets one equation."""

    costs: tuple = fields.numbers(0)
    row: tuple = fields.numbers(0, 1, length="costs")
    total: int = fields.whole(0, listed=(0, 1))

    default_max_size = 2

    def candidates(self):
        return certify.Integers([2] * len(self.costs))

    def accepts(self, x):
        return sum(a * b for a, b in zip(self.row, x, strict=True)) == self.total

    def objective(self, x):
        return sum(a * b for a, b in zip(self.costs, x, strict=True))


@certify.reduction(Equation, Model, precondition=lambda problem: len(problem.costs) > 0)
def default_penalty(problem):
    """The default penalty ignores the costs."""
    qubo, every = BILP(problem.costs, [problem.row], [problem.total]).to_qubo(), range(len(problem.costs))
    return Certificate(Model(dict.fromkeys(every, "binary"), cost=qubo), backward=lambda x: tuple(x[i] for i in every))


@dataclass(frozen=True)
class Ramsey(certify.Problem):
    """Is there a clique of `k` vertices, or an independent set of `s`?"""

    graph: networkx.Graph = fields.graph()  # noqa: RUF009
    k: int = fields.whole(1)
    s: int = fields.whole(1)

    default_max_size = 3

    def candidates(self):
        return certify.Subset(self.graph.nodes)

    def accepts(self, chosen):
        joined = [self.graph.has_edge(u, v) for u, v in combinations(chosen, 2)]
        return (len(chosen) == self.k and all(joined)) or (len(chosen) == self.s and not any(joined))


@certify.reduction(Ramsey, Model)
def ramsey_witness(problem):
    """`s` is ignored."""
    return Model.of(cnfgen.RamseyWitnessFormula(problem.graph, problem.k, problem.s))
