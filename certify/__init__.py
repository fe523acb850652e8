"""certify checks reductions between decision problems.

Define a `Problem`, declare a `reduction`, and `check` it. Built-in problems and reductions are in
`certify.problems` and `certify.reductions`, and the pytest helpers in `certify.testing`.
"""

import certify.core.starting as _starting  # noqa: F401
from certify import fields
from certify.auditing.audit import Audit, Check, Claim
from certify.auditing.gadgets import Gadget, check_gadget
from certify.auditing.results import run_audit
from certify.auditing.running_time import polynomial_time
from certify.checking.check import check
from certify.checking.failure import Failure
from certify.checking.mutation import mutate
from certify.checking.penalty import least_penalty, with_parameter
from certify.checking.report import Report
from certify.core.errors import CertifyError, InvalidInstance
from certify.core.optimization import Optimization
from certify.core.problem import Decision, Problem
from certify.core.reduction import Certificate, Reduction, compose, reduction
from certify.core.spaces import Assignment, Integers, Ordering, Product, Sequences, Subset
from certify.core.verdict import Verdict
from certify.models.model import Model
from certify.proving.algebra import check_algebra
from certify.proving.every_size.prove import prove
from certify.proving.lemmas.check import check_lemma
from certify.proving.lemmas.domains import CandidateOf, InstanceOf, SequenceOf, Whole
from certify.proving.lemmas.functions import descent, opaque, recurrence
from certify.proving.lemmas.proof import Proof
from certify.proving.lemmas.statements import HasAnswer, Lemma, lemma
from certify.proving.outcome import Outcome
from certify.report.notebook import enable_notebook_display
from certify.solving.optimum import solve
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
    "Audit",
    "CandidateOf",
    "Certificate",
    "CertifyError",
    "Check",
    "Claim",
    "Decision",
    "Failure",
    "Gadget",
    "HasAnswer",
    "InstanceOf",
    "Integers",
    "InvalidInstance",
    "Lemma",
    "Model",
    "Optimization",
    "Ordering",
    "Outcome",
    "Problem",
    "Product",
    "Proof",
    "Reduction",
    "Report",
    "SequenceOf",
    "Sequences",
    "Subset",
    "Verdict",
    "Whole",
    "all_of",
    "any_of",
    "check",
    "check_algebra",
    "check_gadget",
    "check_lemma",
    "compose",
    "count",
    "descent",
    "disjoint",
    "distinct",
    "equal",
    "fields",
    "if_then_else",
    "implies",
    "least_penalty",
    "lemma",
    "lookup",
    "member",
    "mutate",
    "negate",
    "opaque",
    "polynomial_time",
    "position",
    "prove",
    "recurrence",
    "reduction",
    "run_audit",
    "solve",
    "subset_where",
    "with_parameter",
]

enable_notebook_display()
