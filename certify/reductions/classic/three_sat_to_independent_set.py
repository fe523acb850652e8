"""3-SAT to independent set."""

from certify.core.reduction import Certificate, reduction
from certify.problems.independent_set import IndependentSet
from certify.problems.satisfiability import ThreeSatisfiability
from certify.reductions.building_blocks.occurrences import Occurrences


@reduction(
    ThreeSatisfiability, IndependentSet, size={"vertices": "literals", "edges": "literals**2 / 2", "k": "clauses"}
)
def three_sat_to_independent_set(formula: ThreeSatisfiability) -> Certificate:
    """A triangle of literals per clause, with edges between those that contradict.

    The set needs one from each triangle. Source: the complement of Karp's 1972 reduction to clique.
    """
    literals = Occurrences(formula)
    target = IndependentSet(literals.vertices, literals.pairs(compatible=False), len(formula.clauses))
    return Certificate(target, literals.first_true, literals.assignment)
