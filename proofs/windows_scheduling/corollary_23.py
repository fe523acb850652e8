"""Corollary 23: no pseudo-polynomial algorithm for exact periods."""

from certify import Claim, Outcome, check_algebra, reduction
from certify.problems import BinaryPartialCoding, PartialCoding
from proofs.windows_scheduling.common import on_family, search
from proofs.windows_scheduling.theorem_16 import after_gadget
from proofs.windows_scheduling.theorem_22 import dense_four_coloring, theorem_22_as_printed


@reduction(BinaryPartialCoding, PartialCoding)
def first_gadgets_as_printed(source: BinaryPartialCoding) -> PartialCoding:
    """Theorem 16's first two steps. The whole output is too large to build, but no later step undoes a yes."""
    return after_gadget(after_gadget(source, 0, 2, 3), 1, 5, 7)


def _period_bound(deep: bool) -> Outcome:
    from sympy import Limit, Symbol, log, oo

    n = Symbol("n", positive=True)
    exponent = log(n) ** 2 * log(log(n) ** 2) / log(n)
    return check_algebra(
        "(log² n)^(log² n) is n^O(log n log log n)", (Limit(exponent / (log(n) * log(log(n))), n, oo), "==", 2)
    )


claim = Claim(
    "corollary-23",
    "Windows scheduling has no pseudo-polynomial algorithm, unless SAT takes expected time n^O(log n log log n).",
    depends_on=["theorem-22", "theorem-16", "bounded-coloring-is-hard", "prime-number-theorem"],
    assumed="the running times compose as stated",
    published=[search(on_family(theorem_22_as_printed >> first_gadgets_as_printed, dense_four_coloring), 6)],
    repaired=[_period_bound],
    note="Theorem 16's fault is reached: an empty random set gives attributes that no symbol has. The corollary "
    "survives through the repair.",
    expected=("refuted", "assumed"),
)
