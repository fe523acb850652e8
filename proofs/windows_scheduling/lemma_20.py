"""Lemma 20: graph colouring to partial coding."""

from dataclasses import replace
from itertools import combinations
from typing import Any

from certify import Certificate, Check, Claim, polynomial_time, prove, reduction
from certify.problems import Coloring, PartialCoding
from certify.reductions import coloring_to_partial_coding
from proofs.windows_scheduling.common import search


@reduction(Coloring, PartialCoding, precondition=lambda graph: graph.colors >= 2 and graph.is_simple())
def lemma_20_as_printed(graph: Coloring) -> Certificate:
    """A binary attribute for each non-edge, and one of range k for all."""
    size, edges = len(graph.vertices), set(graph.numbered_edges)
    non_edges = [pair for pair in combinations(range(size), 2) if pair not in edges]
    color = len(non_edges)
    symbols = [(*(bit for bit, pair in enumerate(non_edges) if v in pair), color) for v in range(size)]

    def forward(coloring: Any) -> Any:
        apart = {(end, bit): value for bit, ends in enumerate(non_edges) for value, end in enumerate(ends)}
        return apart | {(s, color): coloring[vertex] for s, vertex in enumerate(graph.vertices)}

    def backward(value: Any) -> Any:
        return {vertex: value[s, color] for s, vertex in enumerate(graph.vertices)}

    return Certificate(PartialCoding((*[2] * len(non_edges), graph.colors), symbols), forward, backward)


_with_one_color = replace(lemma_20_as_printed, precondition=lambda graph: graph.colors >= 1)

claim = Claim(
    "lemma-20",
    "Colouring with two or more colours reduces to partial coding.",
    published=[
        Check(lambda deep: prove(lemma_20_as_printed, max_size=4 + deep, examples=0)),
        Check(
            lambda deep: prove(coloring_to_partial_coding, max_size=4 + deep, examples=0), "With any number of colours"
        ),
    ],
    gaps=[search(_with_one_color, 2, "With one colour")],
    finding="gap",
    summary="one colour gives a range of 1",
    note="Definition 1 forbids a range of 1. Leaving the attribute out closes the gap, and hardness never "
    "needed this case.",
    expected="proved",
)
hardness = Claim(
    "lemma-20-hardness",
    "Partial coding is NP-complete.",
    depends_on=["lemma-20", "coloring-is-hard"],
    published=[polynomial_time(coloring_to_partial_coding)],
    assumed="the check of a code takes polynomial time",
    expected="assumed",
)
