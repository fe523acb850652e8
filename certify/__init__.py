"""certify checks reductions between decision problems.

Define a `Problem`, declare a `reduction`, and `check` it. Built-in problems and reductions are in
`certify.problems` and `certify.reductions`, and the pytest helpers in `certify.testing`.
"""

from certify.checking.check import check
from certify.checking.failure import Failure
from certify.checking.mutation import mutate
from certify.checking.report import Report
from certify.core.errors import CertifyError, InvalidInstance
from certify.core.problem import Decision, Problem
from certify.core.reduction import Certificate, Reduction, compose, reduction
from certify.core.spaces import Assignment, Integers, Ordering, Sequences, Subset
from certify.core.verdict import Verdict
from certify.solving.analysis import solve
from certify.symbolic.helpers import (
    all_of,
    any_of,
    count,
    disjoint,
    distinct,
    equal,
    if_then_else,
    implies,
    lookup,
    member,
    negate,
    position,
    subset_where,
)

__all__ = [
    "Assignment",
    "Certificate",
    "CertifyError",
    "Decision",
    "Failure",
    "Integers",
    "InvalidInstance",
    "Ordering",
    "Problem",
    "Reduction",
    "Report",
    "Sequences",
    "Subset",
    "Verdict",
    "all_of",
    "any_of",
    "check",
    "compose",
    "count",
    "disjoint",
    "distinct",
    "equal",
    "if_then_else",
    "implies",
    "lookup",
    "member",
    "mutate",
    "negate",
    "position",
    "reduction",
    "solve",
    "subset_where",
]
