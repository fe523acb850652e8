"""An audit of the reductions in chapter 12 of Jeff Erickson's Algorithms. It uses certify's public API alone."""

from certify import Audit, Claim, reductions
from proofs.erickson_2019 import (
    section_05,
    section_06,
    section_07,
    section_09,
    section_10,
    section_11_cover,
    section_11_formula,
    section_12,
)
from proofs.erickson_2019.common import sweep

_salesman = Claim(
    "section-12.11-salesman",
    "With every edge of weight 1, a graph on n ≥ 3 vertices has a tour of length n exactly if it is Hamiltonian.",
    published=[sweep(reductions.hamiltonian_circuit_to_travelling_salesman, 4, 5)],
    note="The section's other variants, on paths and undirected graphs, are left as exercises and are not audited.",
    expected="verified",
)

_draughts = Claim(
    "section-12.15-draughts",
    "Hamiltonian cycle reduces to finding a longest capture in international draughts.",
    assumed="not checked: the reduction is not implemented here",
    note="The text credits it to Bob Hearn. It draws the gadgets for one example, and gives no general coordinates.",
    expected="assumed",
)

audit = Audit(
    "erickson-2019",
    "Algorithms, chapter 12: NP-Hardness",
    source="Jeff Erickson, first edition, 2019 (CC BY 4.0). We read the chapter's PDF in the repository "
    "jeffgerickson/algorithms at 9d4f235a, with formulas and figures from its rendered pages. We do not claim that "
    "any finding is new.",
    claims=[
        *section_05.claims,
        *section_06.claims,
        *section_07.claims,
        *section_09.claims,
        *section_10.claims,
        *section_11_cover.claims,
        *section_11_formula.claims,
        _salesman,
        *section_12.claims,
        _draughts,
    ],
)
