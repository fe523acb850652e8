"""Certificates of a proof at every size: its obligations, as SMT-LIB text."""

from importlib.metadata import version
from typing import Any

from certify.core.reduction import Reduction
from certify.evidence.certificates import certificate
from certify.proving.every_size.results import ProofReport
from certify.reductions import all_reductions


def proof_certificate(reduction: Reduction, report: ProofReport) -> dict[str, Any]:
    return certificate(
        "proof",
        reduction=reduction.name,
        built_in=reduction.steps == tuple(map(all_reductions().get, reduction.name.split(","))),
        statement=report.statement,
        versions={name: version(name) for name in ("certify", "z3-solver")},
        obligations=[step._asdict() | {"script": step.script.splitlines()} for step in report.obligations],
    )
