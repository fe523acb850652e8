"""Satisfiability to clique."""

from certify.core.reduction import Certificate, reduction
from certify.problems.clique import Clique
from certify.problems.satisfiability import Satisfiability
from certify.reductions.building_blocks.occurrences import Occurrences


@reduction(Satisfiability, Clique, size={"vertices": "literals", "edges": "literals**2 / 2", "k": "clauses"})
def sat_to_clique(formula: Satisfiability) -> Certificate:
    """A vertex per literal of each clause, joined to those of other clauses that do not contradict it.

    The clique needs one from each clause. Source: Karp 1972.
    """
    literals = Occurrences(formula)
    target = Clique(literals.vertices, literals.pairs(compatible=True), len(formula.clauses))
    return Certificate(target, literals.first_true, literals.assignment)
