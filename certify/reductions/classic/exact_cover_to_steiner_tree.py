"""Exact cover to Steiner tree."""

from certify.core.reduction import Certificate, reduction
from certify.problems.exact_cover import ExactCover
from certify.problems.steiner_tree import SteinerTree


@reduction(
    ExactCover,
    SteinerTree,
    size={"vertices": "1 + sets + universe", "edges": "sets * (universe + 1)", "budget": "universe * (universe + 2)"},
)
def exact_cover_to_steiner_tree(source: ExactCover) -> Certificate:
    """A root is joined to each set by an edge that weighs its size, and each set to its elements.

    The root and the u elements are the terminals. An element's edges weigh u + 1, so the budget allows
    it only one, and no tree passes through it. Source: after Karp 1972, repaired.
    """
    u = len(source.universe)
    to_root = {("root", ("set", i), len(items)): i for i, items in enumerate(source.sets)}
    to_elements = {(("set", i), ("element", x), u + 1): i for i, items in enumerate(source.sets) for x in items}
    terminals = ("root", *(("element", x) for x in source.universe))
    vertices = (*terminals, *(("set", i) for i in range(len(source.sets))))
    owner = to_root | to_elements
    return Certificate(
        SteinerTree(vertices, tuple(owner), terminals, budget=u + u * (u + 1)),
        forward=lambda chosen: frozenset(edge for edge, i in owner.items() if i in chosen),
        backward=lambda tree: frozenset(i for edge, i in to_root.items() if edge in tree),
    )
