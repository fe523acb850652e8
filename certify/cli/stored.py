"""Opening a reduction's certificate, for the commands that work from that file alone."""

from collections.abc import Sequence
from typing import Any

from certify.cli import common
from certify.core.errors import UsageError
from certify.core.problem import Problem


def open_reduction(file: str, problems: Sequence[str] | None) -> tuple[dict[str, Any], Problem, Problem]:
    """The file's data, its source and its target."""
    from certify.evidence.verifier.claims import Verifier
    from certify.evidence.verifier.files import read_certificate, well_formed
    from certify.evidence.verifier.findings import Unchecked, Verification

    data = read_certificate(file)
    if data.get("kind") != "reduction":
        raise UsageError(f"{file} is a certificate of kind {data.get('kind')!r}; this needs one from `certify reduce`")
    verifier = Verifier(common.own_problems(problems), Verification())
    try:
        with well_formed(file):
            return data, verifier.instance(data["source"]), verifier.instance(data["target"])
    except Unchecked as gap:
        raise UsageError(str(gap)) from None
