"""`certify audit`."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer

from certify.auditing.audit import Audit
from certify.auditing.results import AuditReport, ClaimResult, audit_named, run_audit
from certify.checking.check import Interrupted
from certify.cli import common
from certify.core.errors import UsageError
from certify.core.files import make_folder, write_atomically
from certify.core.timelimit import TimeLimit
from certify.formats.python_files import load_object
from certify.report.terminal import audit_table, claim_in_full, progress_bar

_MOST_JOBS = 4


def command(
    name: Annotated[
        str, typer.Argument(metavar="[NAME]", help="An installed audit, or file.py:name.")
    ] = "windows-scheduling",
    claim: Annotated[str | None, typer.Option(metavar="ID", help="Show one claim in full.")] = None,
    deep: Annotated[bool, typer.Option("--deep", help="Raise the bounds.")] = False,
    html: common.Html = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write a file per counterexample, or all into one FILE.json.")
    ] = None,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, help="Processes to share the checks.")] = min(
        os.cpu_count() or 1, _MOST_JOBS
    ),
    smtlib: common.Smtlib = None,
    second_solver: common.Second = None,
    timeout: common.Timeout = None,
    as_json: common.Json = False,
) -> int:
    """Check a paper's claims as published and as repaired."""
    deadline = common.start_clock(timeout)
    common.require_outputs(html, certificate if certificate and certificate.suffix == ".json" else None)
    if certificate and certificate.suffix != ".json":
        make_folder(certificate / "records")
    audit = deadline.run(load_object, name, Audit) if common.is_reference(name) else audit_named(name)
    if not isinstance(audit, Audit):
        raise UsageError(f"{name} is not a certify.Audit")

    def show(report: AuditReport, watched: Mapping[str, Any]) -> None:
        data, text = report.to_json(), claim_in_full(report, claim) if claim else audit_table(report)
        if claim:  # those that it rests on were run only for its verdict
            data["claims"] = data["claims"][-1:]
        common.finish(as_json, data | dict(watched), text + common.watched_text(watched))

    try:
        with common.watching(smtlib, second_solver, deadline) as watched, progress_bar() as bar:
            progress = partial(bar, "checks") if bar else None
            report = run_audit(
                audit, claim=claim, deep=deep, jobs=jobs, timeout=common.time_left(deadline), progress=progress
            )
    except Interrupted as stop:
        show(stop.report, {})
        raise
    if html:
        from certify.report.pages import render

        write_atomically(html, render(report, name))
    show(report, watched)
    if certificate:
        _certify(report, [report[claim]] if claim else report.claims, certificate, common.time_left(deadline))
        if report and deadline.left() == 0:
            raise TimeLimit(timeout or 0)
    return common.HOLDS if report else common.UNKNOWN if report.has_unknown else common.REFUTED


def _certify(report: AuditReport, results: Sequence[ClaimResult], path: Path, seconds: float | None) -> None:
    from certify.evidence import answers, certificates

    refute = partial(certificates.counterexample_certificate, seconds=seconds or answers.DEFAULT_SECONDS)
    record = certificates.sweep_certificate(common.command_line(), report.to_json() | {"seed": 0})
    examples = {r.claim.id: [(f"{report.audit.name} {r.claim.id}", e) for e in r.counterexamples] for r in results}
    if path.suffix == ".json":
        everything = list(chain.from_iterable(examples.values()))
        common.save_certificate(path, refute(everything) if everything else record)
        return
    common.save_certificate(path / "records" / f"{report.audit.name}.json", record)
    for claim_id, found in examples.items():
        for number, example in enumerate(found, start=1):
            common.save_certificate(path / f"{claim_id}{f'.{number}' * (len(found) > 1)}.json", refute([example]))
