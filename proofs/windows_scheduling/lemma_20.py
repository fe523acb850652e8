"""Lemma 20: graph colouring to partial coding."""

from dataclasses import replace

from certify import Check, Claim, prove, reduction
from certify.problems import Coloring, PartialCoding
from certify.reductions import coloring_to_partial_coding
from proofs.windows_scheduling.common import search, sweep


@reduction(Coloring, PartialCoding, precondition=lambda graph: graph.colors >= 2)
def lemma_20_as_printed(graph: Coloring) -> PartialCoding:
    """A binary attribute for each non-edge, and one of range k for all."""
    non_edges = graph.non_edges()
    symbols = [(*(i for i, pair in enumerate(non_edges) if v in pair), len(non_edges)) for v in graph.vertices]
    return PartialCoding((*[2] * len(non_edges), graph.colors), tuple(symbols))


_with_one_color = replace(lemma_20_as_printed, precondition=lambda graph: graph.colors >= 1)

claim = Claim(
    "lemma-20",
    "Colouring with two or more colours reduces to partial coding.",
    published=[
        sweep(lemma_20_as_printed, 5, deep=6),
        sweep(coloring_to_partial_coding, 4, deep=6, title="With translators, and any number of colours"),
    ],
    gaps=[search(_with_one_color, 2, "With one colour")],
    finding="gap",
    summary="one colour gives a range of 1",
    note="Definition 1 forbids a range of 1. Leaving the attribute out closes the gap, and hardness never "
    "needed this case.",
    expected="verified",
)
hardness = Claim(
    "lemma-20-hardness",
    "Partial coding is NP-complete.",
    depends_on=["lemma-20", "coloring-is-hard"],
    published=[Check(lambda deep: prove(coloring_to_partial_coding, max_size=2, examples=0), "In polynomial time")],
    assumed="the check of a code takes polynomial time",
    expected="assumed",
)
