"""The optimisation form of each problem that has a threshold."""

from collections.abc import Callable
from typing import Any

from certify.problems.bisection import Bisection
from certify.problems.bounded_spanning_tree import BoundedSpanningTree
from certify.problems.clique import Clique
from certify.problems.clique_cover import CliqueCover
from certify.problems.coloring import Coloring
from certify.problems.dominating_set import DominatingSet
from certify.problems.feedback_arc_set import FeedbackArcSet
from certify.problems.feedback_vertex_set import FeedbackVertexSet
from certify.problems.hitting_set import HittingSet
from certify.problems.independent_set import IndependentSet
from certify.problems.job_sequencing import JobSequencing
from certify.problems.knapsack import Knapsack
from certify.problems.makespan import Makespan
from certify.problems.max_cut import MaxCut
from certify.problems.max_satisfiability import MaxSatisfiability
from certify.problems.maximal_matching import MaximalMatching
from certify.problems.qubo import Qubo
from certify.problems.set_cover import SetCover
from certify.problems.set_packing import SetPacking
from certify.problems.stacker_crane import StackerCrane
from certify.problems.steiner_tree import SteinerTree
from certify.problems.structures.thresholds import FewestParts, form_of
from certify.problems.travelling_salesman import TravellingSalesman
from certify.problems.undirected_feedback_vertex_set import UndirectedFeedbackVertexSet
from certify.problems.vertex_cover import VertexCover

_Span = Callable[[Any], tuple[int, int]]


def _some(field: str) -> _Span:
    """From none of a field's entries to all of them."""
    return lambda instance: (0, len(getattr(instance, field)))


def _total(field: str, times: int = 1) -> _Span:
    """The sums of the last numbers of some of a field's entries, each taken up to so many times."""

    def span(instance: Any) -> tuple[int, int]:
        weights = [times * entry[-1] for entry in getattr(instance, field)]
        return sum(w for w in weights if w < 0), sum(w for w in weights if w > 0)

    return span


def _walks(crane: Any) -> tuple[int, int]:
    """Each arc is followed by a shortest way to the next."""
    return 0, (len(crane.arcs) + 1) * sum(length for _, _, length in crane.arcs + crane.edges)


_VERTICES = _some("vertices")

MaximumClique = form_of(Clique, "MaximumClique", "k", _VERTICES, "A largest clique.", maximize=True)
MaximumCut = form_of(MaxCut, "MaximumCut", "threshold", _total("edges"), "A heaviest cut.", maximize=True)
MaximumIndependentSet = form_of(
    IndependentSet, "MaximumIndependentSet", "k", _VERTICES, "A largest independent set.", maximize=True
)
MaximumKnapsack = form_of(
    Knapsack, "MaximumKnapsack", "goal", _total("items"), "The most valuable items that fit.", maximize=True
)
MaximumSatisfiability = form_of(
    MaxSatisfiability, "MaximumSatisfiability", "k", _some("clauses"), "The most true clauses.", maximize=True
)
MaximumSetPacking = form_of(
    SetPacking, "MaximumSetPacking", "k", _some("sets"), "The most sets that are disjoint.", maximize=True
)
MinimumBisection = form_of(Bisection, "MinimumBisection", "k", _some("edges"), "Halves with the fewest edges between.")
MinimumBoundedSpanningTree = form_of(
    BoundedSpanningTree, "MinimumBoundedSpanningTree", "budget", _total("edges"), "A lightest tree of bounded degree."
)
MinimumCliqueCover = form_of(
    CliqueCover, "MinimumCliqueCover", "k", _VERTICES, "A split into the fewest cliques.", base=FewestParts
)
MinimumColoring = form_of(
    Coloring, "MinimumColoring", "colors", _VERTICES, "A colouring with the fewest colours.", base=FewestParts
)
MinimumDominatingSet = form_of(DominatingSet, "MinimumDominatingSet", "k", _VERTICES, "A smallest dominating set.")
MinimumFeedbackArcSet = form_of(
    FeedbackArcSet, "MinimumFeedbackArcSet", "k", _some("edges"), "The fewest arcs that meet every cycle."
)
MinimumFeedbackVertexSet = form_of(
    FeedbackVertexSet, "MinimumFeedbackVertexSet", "k", _VERTICES, "The fewest vertices that meet every cycle."
)
MinimumHittingSet = form_of(HittingSet, "MinimumHittingSet", "k", _some("universe"), "A smallest hitting set.")
MinimumJobSequencing = form_of(
    JobSequencing, "MinimumJobSequencing", "budget", _total("jobs"), "An order of jobs with the least penalty."
)
MinimumMakespan = form_of(
    Makespan, "MinimumMakespan", "deadline", lambda jobs: (0, sum(jobs.lengths)), "A schedule that ends soonest."
)
MinimumMaximalMatching = form_of(
    MaximalMatching, "MinimumMaximalMatching", "k", _some("edges"), "A smallest maximal matching."
)
MinimumQubo = form_of(Qubo, "MinimumQubo", "threshold", _total("terms"), "A ground state.")
MinimumSetCover = form_of(SetCover, "MinimumSetCover", "k", _some("sets"), "The fewest sets that hold every element.")
MinimumStackerCrane = form_of(StackerCrane, "MinimumStackerCrane", "budget", _walks, "A shortest walk over all arcs.")
MinimumSteinerTree = form_of(
    SteinerTree, "MinimumSteinerTree", "budget", _total("edges"), "The lightest edges that connect the terminals."
)
MinimumTravellingSalesman = form_of(
    TravellingSalesman, "MinimumTravellingSalesman", "budget", _total("edges", times=2), "A shortest tour."
)
MinimumUndirectedFeedbackVertexSet = form_of(
    UndirectedFeedbackVertexSet, "MinimumUndirectedFeedbackVertexSet", "k", _VERTICES, "The fewest that leave a forest."
)
MinimumVertexCover = form_of(VertexCover, "MinimumVertexCover", "k", _VERTICES, "A smallest vertex cover.")
