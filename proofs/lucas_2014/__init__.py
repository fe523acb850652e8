"""An audit of the Ising formulations in Lucas 2014. It uses certify's public API alone."""

from certify import Audit
from proofs.lucas_2014 import (
    log_trick,
    section_2,
    section_3,
    section_4,
    section_5,
    section_6,
    section_7,
    section_8_feedback,
    section_8_trees,
    section_9,
)
from proofs.lucas_2014.ground_states import GroundStates
from proofs.lucas_2014.sweeps import Weighted, WeightedMaximum, WeightedMinimum

_PARTS = (
    section_2,
    log_trick,
    section_3,
    section_4,
    section_5,
    section_6,
    section_7,
    section_8_trees,
    section_8_feedback,
    section_9,
)

audit = Audit(
    "lucas-2014",
    "Ising Formulations of Many NP Problems",
    source="Andrew Lucas, Frontiers in Physics 2:5 (2014), arXiv:1302.5843. We know the text from the journal's text "
    "layer and an OCR of an arXiv version, not from the pages. Some findings may be known; we claim no novelty.",
    problems=[Weighted, WeightedMinimum, WeightedMaximum, GroundStates],
    claims=[claim for part in _PARTS for claim in part.claims],
)
