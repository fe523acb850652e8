"""Sections 8.3 to 8.5: feedback sets."""

from typing import Any

from certify import Claim
from certify.problems import MinimumFeedbackArcSet, MinimumFeedbackVertexSet, MinimumUndirectedFeedbackVertexSet
from proofs.lucas_2014.energy import square, total, x, y
from proofs.lucas_2014.families import graphs
from proofs.lucas_2014.section_8_trees import depths_of, parent_terms, placed, used
from proofs.lucas_2014.sweeps import Ising, chosen, sweep
from proofs.lucas_2014.weights import A_OVER_B, above


def directed_feedback(graph: Any, a: int, b: int) -> Ising:
    """Equations 64 and 65."""
    heights = range(len(graph.vertices))
    terms = [square(a, y(v) - placed(v, heights)) for v in graph.vertices]
    terms += [(a, x(u, i), x(v, j)) for u, v in graph.edges for i in heights for j in heights if i >= j]
    terms += [(b, 1 - y(v)) for v in graph.vertices]
    return Ising(terms, lambda state: chosen(state, ((v, 1 - y(v)) for v in graph.vertices)))


def undirected_feedback(
    graph: Any, a: int, b: int, inside: bool = False, both_ways: bool = True, mend: bool = False, round_up: bool = False
) -> Ising:
    """Equations 66 and 67. The y's of the second term are `inside` its sum over i, or not."""
    depths = depths_of(graph, round_up)
    terms = [square(a, 1 - y(v) - placed(v, depths)) for v in graph.vertices] + parent_terms(graph, depths, a)
    for u, v in graph.edges:
        ignored = (len(depths) - 1 if inside else 1) * (y(u, v) + y(v, u))
        terms.append(square(a, 1 - used(u, v, depths[1:]) - ignored))
        for tail, head in [(u, v), (v, u)][: 1 + both_ways]:
            terms.append((a, y(tail, head), 1 - y(head)) if mend else square(a, y(tail, head) - y(head)))
    terms += [(b, y(v)) for v in graph.vertices]
    return Ising(terms, lambda state: chosen(state, ((v, y(v)) for v in graph.vertices)))


def feedback_edges(graph: Any, a: int, b: int, version: str = "journal") -> Ising:
    """Equations 68 and 69. The `version` of the third term is "journal", "arxiv" or "mended"."""
    heights = range(len(graph.vertices))
    terms = [square(a, 1 - placed(v, heights)) for v in graph.vertices]
    for u, v in graph.edges:
        terms += [square(a, y(u, v) - total(x(u, v, i) for i in heights)), (b, 1 - y(u, v))]
        for i in heights:
            rises = 2 - x(u, i) - placed(v, heights[i + 1 :])
            mended = 1 - x(u, i) + placed(v, heights[: i + 1])
            terms.append((a, x(u, v, i), *{"journal": [rises], "arxiv": [rises, rises], "mended": [mended]}[version]))
    return Ising(terms, lambda state: chosen(state, ((arc, 1 - y(*arc)) for arc in graph.edges)))


_GRAPHS = graphs(MinimumUndirectedFeedbackVertexSet, 3)
_ARC_SETS = graphs(MinimumFeedbackArcSet, 2, directed=True)
_VERTEX_SETS = graphs(MinimumFeedbackVertexSet, directed=True)
_OVER_ALL_ARCS = above("A > |E|B", lambda graph: len(graph.edges))

claims = [
    Claim(
        "section-8.3-directed-feedback",
        "If B < A, the ground states of Equations 64 and 65 are smallest feedback vertex sets.",
        published=[sweep("as printed", directed_feedback, _VERTEX_SETS, A_OVER_B, 3, 4)],
        expected="verified",
    ),
    Claim(
        "section-8.4-undirected-feedback",
        "If B < A, the ground states of Equations 66 and 67 are smallest feedback vertex sets.",
        published=[
            sweep("y's outside the sum, third term both ways", undirected_feedback, _GRAPHS, A_OVER_B, 4),
            sweep("y's inside the sum, both ways", undirected_feedback, _GRAPHS, A_OVER_B, 4, inside=True),
            sweep("y's outside, one way", undirected_feedback, _GRAPHS, A_OVER_B, 4, both_ways=False),
            sweep("y's inside, one way", undirected_feedback, _GRAPHS, A_OVER_B, 4, inside=True, both_ways=False),
        ],
        repaired=[
            sweep("N/2 rounded down", undirected_feedback, _GRAPHS, A_OVER_B, 4, mend=True),
            sweep("N/2 rounded up", undirected_feedback, _GRAPHS, A_OVER_B, 3, mend=True, round_up=True),
        ],
        finding="error",
        summary="fails in all four readings",
        note="The second term brackets its y's inside the sum over i, and the third may run over one direction of an "
        "edge or both. In the kindest reading, an edge between two removed vertices costs A. With one direction, any "
        "edge can be ignored for free. A third term y_uv(1 − y_v) in both directions, with the y's outside the sum, "
        "mends it under the printed condition.",
        expected=("refuted", "verified"),
    ),
    Claim(
        "section-8.5-feedback-edges",
        "If B < A, the ground states of Equations 68 and 69 are smallest feedback edge sets.",
        published=[
            sweep("the journal's form", feedback_edges, _ARC_SETS, A_OVER_B, 3),
            sweep("the journal's form, even with a large A", feedback_edges, _ARC_SETS, _OVER_ALL_ARCS, 3),
            sweep("arXiv's form", feedback_edges, _ARC_SETS, A_OVER_B, 3, version="arxiv"),
        ],
        repaired=[
            sweep(
                "a third term that is never negative", feedback_edges, _ARC_SETS, _OVER_ALL_ARCS, 3, version="mended"
            ),
            sweep("arXiv's form with A > |E|B", feedback_edges, _ARC_SETS, _OVER_ALL_ARCS, 3, version="arxiv"),
        ],
        finding="error",
        summary="a vertex takes two heights",
        note="In the journal's text a second height makes the third term negative, whatever A is. The arXiv copy "
        "squares the bracket, which makes H cubic; a second height then costs A and can break several cycles. "
        "A > |E|B mends that form. To stay quadratic, use that condition and the bracket 1 − x_u,i + Σ_{j ≤ i} x_v,j.",
        expected=("refuted", "verified"),
    ),
]
