"""Section 2.4: Equation 20, on each formulation whose count of spins uses it. Section 8.1 checks its own use."""

from certify import Claim
from proofs.lucas_2014.section_2 import SMALL_C, WITH_AN_EDGE, largest_clique
from proofs.lucas_2014.section_5 import COVERS, KNAPSACKS, OVER_BEST_ITEM, knapsack, set_cover
from proofs.lucas_2014.section_6 import OVER_LONGEST, job_lists, job_sequencing
from proofs.lucas_2014.sweeps import sweep
from proofs.lucas_2014.weights import A_OVER_B

claims = [
    Claim(
        "section-2.4-log-trick",
        "Equation 20 can replace a sum of n·yₙ, for cliques under 2.3's repair, knapsack and job sequencing.",
        published=[
            sweep("cliques", largest_clique, WITH_AN_EDGE, SMALL_C, 5, 6, log=True, one_hot=False),
            sweep("knapsack", knapsack, KNAPSACKS, OVER_BEST_ITEM, 4, 6, log=True, one_hot=False),
            sweep("job sequencing", job_sequencing, job_lists, OVER_LONGEST, 3, 5, log=True),
        ],
        gaps=[
            sweep("Reading: cliques keep (1 − Σy)²", largest_clique, WITH_AN_EDGE, SMALL_C, 4, log=True),
            sweep("Reading: knapsack keeps (1 − Σy)²", knapsack, KNAPSACKS, OVER_BEST_ITEM, 4, log=True),
        ],
        finding="gap",
        summary="(1 − Σy)² must go",
        note="The text does not say that the term which asks for exactly one y is dropped, but it must be.",
        expected="verified",
    ),
    Claim(
        "section-2.4-log-trick-set-cover",
        "Equation 20 also serves for set cover, as Section 5.1's count of spins assumes.",
        published=[
            sweep("without (1 − Σx)²", set_cover, COVERS, A_OVER_B, 3, log=True, one_hot=False),
            sweep("with (1 − Σx)²", set_cover, COVERS, A_OVER_B, 4, log=True),
        ],
        repaired=[sweep("counting from 1", set_cover, COVERS, A_OVER_B, 3, 4, log=True, one_hot=False, offset=1)],
        finding="error",
        summary="a count of 0 is allowed",
        note="Equation 20 gives 0 to N, not 1 to N, so an element can stay uncovered for free. Keeping the first term "
        "of Equation 45 instead charges A for some true counts. One plus Equation 20 for N − 1 mends it.",
        expected=("refuted", "verified"),
    ),
]
