"""Corollary 21: binary partial coding and windows scheduling are NP-complete."""

from collections.abc import Iterator
from itertools import combinations, product

from certify import Claim, polynomial_time
from certify.problems import Coloring
from certify.reductions import (
    binary_coding_to_windows,
    coloring_to_partial_coding,
    partial_coding_to_binary,
    partial_coding_to_windows,
)
from proofs.windows_scheduling.common import on_family, search, sweep
from proofs.windows_scheduling.corollary_18 import corollary_18_as_printed
from proofs.windows_scheduling.lemma_17 import lemma_17_as_printed
from proofs.windows_scheduling.lemma_20 import lemma_20_as_printed


def _nearly_complete(size: int) -> Iterator[Coloring]:
    """The labelled graphs on `size` vertices with at most one non-edge, with 2 to `size` colours."""
    pairs = list(combinations(range(size), 2))
    for missing, colors in product([None, *pairs], range(2, size + 1)):
        yield Coloring(tuple(range(size)), tuple(pair for pair in pairs if pair != missing), colors)


_repaired = on_family(coloring_to_partial_coding >> partial_coding_to_windows, _nearly_complete)

claim = Claim(
    "corollary-21",
    "Binary partial coding, and windows scheduling with one machine and exact periods, are NP-complete.",
    depends_on=["lemma-20-hardness", "corollary-18", "lemma-15"],
    assumed="the check of a schedule takes polynomial time",
    published=[
        search(on_family(lemma_20_as_printed >> lemma_17_as_printed, _nearly_complete), 6, "To binary partial coding"),
        search(
            on_family(lemma_20_as_printed >> corollary_18_as_printed, _nearly_complete), 6, "On to windows scheduling"
        ),
    ],
    repaired=[
        sweep(_repaired, 4, deep=5, title="From graphs to schedules"),
        polynomial_time(partial_coding_to_binary),
        polynomial_time(binary_coding_to_windows, examples=30),
    ],
    note="Both faulty steps can be reached from a graph. The corollary survives through their repairs.",
    expected=("refuted", "assumed"),
)
