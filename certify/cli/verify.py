"""`certify verify`."""

from certify.cli import common
from certify.report.terminal import one_line


def command(
    file: common.CertificateIn,
    problems: common.Problems = None,
    timeout: common.Timeout = None,
    as_json: common.Json = False,
) -> int:
    """Check a certificate file, and say what had to be trusted."""
    from certify.evidence.verifier.files import verify

    deadline = common.start_clock(timeout)
    found = verify(file, problems=deadline.run(common.own_problems, problems), timeout=common.time_left(deadline))
    lines = [found.status + (f": {found.why}" if found.why else "")]
    lines += [f"checked: {what}" for what in found.checked] + [f"trusted: {what}" for what in found.trusted]
    common.finish(as_json, vars(found), "\n".join(map(one_line, lines)))
    return {"accepted": common.HOLDS, "rejected": common.REFUTED}.get(found.status, common.UNKNOWN)
