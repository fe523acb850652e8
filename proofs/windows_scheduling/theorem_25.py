"""Theorem 25: several machines without migration to one."""

from certify import Claim, reduction
from certify.problems import PartialCoding, WindowsScheduling
from certify.reductions import machines_to_one, machines_to_one_by_coding
from certify.reductions.building_blocks import schedules
from proofs.windows_scheduling.common import on_family, search, sweep
from proofs.windows_scheduling.corollary_18 import corollary_18_as_printed
from proofs.windows_scheduling.theorem_12 import theorem_12_as_printed


@reduction(WindowsScheduling, PartialCoding)
def machine_attribute_as_printed(source: WindowsScheduling) -> PartialCoding:
    """Theorem 12's instance, with an attribute of range m for all."""
    coding = theorem_12_as_printed(WindowsScheduling(source.periods)).target
    return PartialCoding(
        (*coding.ranges, source.machines), tuple((*symbol, len(coding.ranges)) for symbol in coding.symbols)
    )


theorem_25_as_printed = (machine_attribute_as_printed >> corollary_18_as_printed).named("theorem-25-as-printed")

claim = Claim(
    "theorem-25",
    "Scheduling unit jobs on several machines without migration reduces to one machine.",
    depends_on=["theorem-12", "corollary-18"],
    published=[search(on_family(theorem_25_as_printed, schedules((2, 3), (2,))), 5)],
    gaps=[search(on_family(machine_attribute_as_printed, schedules((2, 3), (1,))), 1, "With one machine")],
    repaired=[
        sweep(machines_to_one_by_coding, 3, deep=4, examples=10),
        sweep(machines_to_one, 4, deep=5, title="Directly, by multiplying each period by m"),
    ],
    finding="gap",
    summary="one machine gives a range of 1",
    note="Theorem 16's fault is reached, since equal periods leave attributes that no symbol has. The theorem survives "
    "through the repairs, and also has a direct proof with a far smaller output.",
    expected=("refuted", "verified"),
)
