"""Theorem 24: no pseudo-polynomial algorithm for inexact periods."""

from typing import Any

from certify import Claim, reduction
from certify.problems import Pinwheel, WindowsScheduling
from certify.reductions import windows_to_pinwheel
from certify.reductions.jacobs_longo import idle_slots, padded
from proofs.windows_scheduling.common import corroborating, proof, search, sweep
from proofs.windows_scheduling.padding import jobs_stay_in_time, padded_schedules_are_exact, padding_is_in_time


@reduction(WindowsScheduling, Pinwheel)
def padding_as_printed(source: WindowsScheduling) -> Any:
    """Adds r jobs, whatever the sign of r."""
    return padded(source, idle_slots(source.periods)).target


padding = Claim(
    "theorem-24-padding",
    "On one machine, padding a density of at most 1 up to 1 keeps the answer, when periods become upper bounds.",
    depends_on=["density-one"],
    published=[
        *map(proof, (jobs_stay_in_time, padding_is_in_time, padded_schedules_are_exact)),
        corroborating(sweep(windows_to_pinwheel, 4, deep=5)),
    ],
    gaps=[search(padding_as_printed, 2, "Above density 1")],
    finding="gap",
    summary="r is negative above density 1",
    note="Each padding job takes one idle slot of every round. Back from a pinwheel schedule, all periods are exact "
    "since the density is 1, so any one run of each job is its start. A denser instance is a no as it stands.",
    expected="proved",
)
claim = Claim(
    "theorem-24",
    "Pinwheel scheduling has no pseudo-polynomial algorithm, unless SAT takes expected time n^O(log n log log n).",
    depends_on=["theorem-24-padding", "corollary-23"],
    assumed="the running times compose as stated",
    note="Padding keeps a yes, so the wrong yes that reaches Corollary 23 passes through. That output is too large to "
    "build, so this claim has no counterexample of its own. The theorem survives through Theorem 16's repair.",
    expected=("refuted", "assumed"),
)
