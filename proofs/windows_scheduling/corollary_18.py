"""Corollary 18: partial coding to windows scheduling."""

from certify import Claim
from certify.reductions import partial_coding_to_windows
from proofs.windows_scheduling.common import on_family, search, sorted_codings, sweep
from proofs.windows_scheduling.lemma_17 import lemma_17_as_printed
from proofs.windows_scheduling.theorem_16 import theorem_16_as_printed

corollary_18_as_printed = (lemma_17_as_printed >> theorem_16_as_printed).named("corollary-18-as-printed")

claim = Claim(
    "corollary-18",
    "Partial coding reduces to windows scheduling with one machine, unit jobs and exact periods.",
    depends_on=["theorem-16", "lemma-17"],
    published=[search(on_family(corollary_18_as_printed, sorted_codings([(2,), (3,), (4,)])), 5)],
    repaired=[sweep(partial_coding_to_windows, 3, deep=5, examples=10)],
    expected=("refuted", "verified"),
)
