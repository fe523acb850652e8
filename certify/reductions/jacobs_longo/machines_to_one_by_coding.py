"""Theorem 25 of Jacobs and Longo."""

from dataclasses import replace

from certify.core.reduction import compose
from certify.reductions.building_blocks.families import has_fixed_unit_jobs, schedules
from certify.reductions.jacobs_longo.partial_coding_to_windows import partial_coding_to_windows
from certify.reductions.jacobs_longo.windows_to_partial_coding import windows_to_partial_coding

_to_coding = replace(windows_to_partial_coding, precondition=has_fixed_unit_jobs)

machines_to_one_by_coding = compose(_to_coding, partial_coding_to_windows).named(
    "machines-to-one-by-coding",
    """Several machines without migration become one more attribute, and the partial code becomes jobs.

With one machine that attribute is left out, since a range is at least 2.
Source: Jacobs and Longo 2014, Theorem 25.""",
    instances=schedules((1, 2, 3, 4), (1, 2)),
)
