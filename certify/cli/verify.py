"""`certify verify`."""

from typing import Annotated

import typer

from certify.cli import common
from certify.report.terminal import one_line


def command(
    file: common.CertificateIn,
    problems: common.Problems = None,
    reduction: Annotated[
        str | None, typer.Option(metavar="FILE:NAME", help="Derive a stored proof from this reduction again.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 3 if anything rests on the file's word.")] = False,
    timeout: common.Timeout = None,
    as_json: common.Json = False,
) -> int:
    """Check a certificate file, and say what had to be trusted."""
    from certify.evidence.verifier.files import verify

    deadline = common.start_clock(timeout)
    own = deadline.run(common.own_problems, problems)
    given = None if reduction is None else deadline.run(common.find_reduction, reduction)
    found = verify(file, problems=own, reduction=given, strict=strict, timeout=common.time_left(deadline))
    lines = [found.status + (f": {found.why}" if found.why else "")]
    lines += [f"checked: {what}" for what in found.checked] + [f"trusted: {what}" for what in found.trusted]
    common.finish(as_json, vars(found), "\n".join(map(one_line, lines)))
    return {"accepted": common.HOLDS, "rejected": common.REFUTED}.get(found.status, common.UNKNOWN)
