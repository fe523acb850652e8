"""`certify check`."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from certify.checking.check import Interrupted, check
from certify.checking.failure import Failure
from certify.checking.fixed_fields import with_fixed_fields
from certify.checking.mutation import mutate
from certify.checking.report import Report
from certify.checking.sweep.cluster import dask_executor
from certify.cli import common, statements, supervisor
from certify.cli.input_options import reads_instances
from certify.core.errors import UsageError
from certify.core.files import write_atomically
from certify.core.reduction import Reduction
from certify.core.timelimit import TimeLimit
from certify.formats.instances import ReadOptions, applicable
from certify.formats.json_text import dump_json
from certify.proving.every_size.results import ProofReport
from certify.report.terminal import announce, progress_bar, warn


def command_for(run: Callable[..., Report], summary: str) -> Callable[..., int]:
    """The command that gives its options to `check`, or to `prove`."""

    def command(
        reference: common.ReductionName,
        max_size: Annotated[int | None, typer.Option(metavar="N", help="Check every instance up to this size.")] = None,
        examples: Annotated[
            int | None, typer.Option(metavar="N", help="The work: 50 is about ten seconds; 0 only sweeps.")
        ] = None,
        instance: Annotated[str | None, typer.Option(metavar="FILE", help="Check this instance alone.")] = None,
        answers_only: Annotated[bool, typer.Option("--answers-only", help="Skip translators and size bounds.")] = False,
        fail_fast: Annotated[bool, typer.Option("--fail-fast", help="Stop at the first failure.")] = False,
        mutants: Annotated[
            bool, typer.Option("--mutate", help="Report which slips this bound would not notice.")
        ] = False,
        seed: common.Seed = 0,
        jobs: Annotated[int, typer.Option(metavar="N", help="Processes to share the sweep.")] = 1,
        scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the sweep on Dask.")] = None,
        resume: Annotated[
            Path | None, typer.Option(metavar="FILE", help="Keep a checkpoint, and continue from it.")
        ] = None,
        budget: Annotated[
            float | None, typer.Option(metavar="SECONDS", help="End at the largest size completed.")
        ] = None,
        step_timeout: Annotated[float | None, typer.Option(metavar="SECONDS", help="The limit on each step.")] = None,
        timeout: common.Timeout = None,
        *,
        options: ReadOptions,
        certificate: common.CertificateOut = None,
        html: common.Html = None,
        smtlib: common.Smtlib = None,
        second_solver: common.Second = None,
        as_json: common.Json = False,
    ) -> int:
        deadline = common.start_clock(timeout)
        common.require_outputs(certificate, html, resume, inputs=[instance, reference.rpartition(":")[0]])
        if (statement := deadline.run(statements.find_statement, reference)) is not None:
            if run is not check:
                raise UsageError(f"{reference} is a lemma or a gadget; `certify check` runs it, with any proof")
            flags = {
                "max-size": max_size,
                "examples": examples,
                "seed": seed or None,
                "step-timeout": step_timeout,
                "instance": instance,
                "answers-only": answers_only,
                "mutate": mutants,
                "scheduler": scheduler,
                "resume": resume,
                "budget": budget,
                "set": options.fields or None,
            }
            with common.watching(smtlib, second_solver, deadline) as watched:
                outcome = statements.outcome_of(statement, flags, deadline)
            return statements.report_outcome(outcome, watched, html, certificate, deadline, as_json)
        if mutants and instance is not None:
            raise UsageError("--mutate asks about a bound, so it does not go with --instance")
        reduction, given = deadline.run(common.find_reduction, reference), None
        if instance is not None:
            given = [deadline.run(common.load, reduction.source, [instance], options).instance]
        elif options.fields:
            reduction = with_fixed_fields(reduction, applicable(reduction.source, options.fields))
        try:
            with ExitStack() as stack:
                watched = stack.enter_context(common.watching(smtlib, second_solver, deadline))
                bar = stack.enter_context(progress_bar())
                report = run(
                    reduction,
                    max_size=max_size,
                    **({} if examples is None else {"examples": examples}),
                    instances=given,
                    answers_only=answers_only,
                    fail_fast=fail_fast,
                    seed=seed,
                    jobs=jobs,
                    executor=stack.enter_context(dask_executor(scheduler)) if scheduler else None,
                    timeout=common.time_left(deadline),
                    step_timeout=step_timeout,
                    budget=budget,
                    resume=resume,
                    progress=(lambda size, done, total: bar(f"size {size}", done, total)) if bar else None,
                    search_progress=(lambda done, work: bar("past the bound", 100 * done // work, 100))
                    if bar
                    else None,
                    on_failure=None if given else partial(_announce, []),
                )
        except Interrupted as stop:
            _print(stop.report, {}, "", as_json)
            raise
        extra, text = dict(watched), common.watched_text(watched)
        if mutants and report:
            try:
                found = deadline.run(
                    partial(
                        mutate,
                        reduction,
                        max_size=report.max_size,
                        answers_only=answers_only,
                        seed=seed,
                        step_timeout=step_timeout,
                    )
                )
            except (TimeLimit, KeyboardInterrupt):
                _print(report, extra, text, as_json)
                raise
            extra["mutants"] = [mutant.to_json() for mutant in found]
            text += "\n\nPerturbing the target:" + "".join(f"\n  {mutant}" for mutant in found)
            if not all(mutant.noticed for mutant in found):
                text += "\nOne that is not noticed is harmless, or needs a larger bound."
        if html:
            from certify.report.pages import render

            write_atomically(html, render(report, reference))
        _print(report, extra, text, as_json)
        if certificate:
            _certify(reduction, report, certificate, common.time_left(deadline))
        return common.HOLDS if report else common.REFUTED if report.failures else common.UNKNOWN

    command.__doc__ = summary
    return reads_instances(command)


command = command_for(
    check,
    """Check a reduction on all small instances and search for a fault in larger ones.

    Without --instance, options such as --colors fix that field in every instance of the sweep.
    REDUCTION may also name a lemma, a gadget or a list of gadgets.
    """,
)


def _announce(found: list[str], failure: Failure) -> None:
    """The parent gets it too, in case this process is lost."""
    announce(failure)
    with suppress(Exception):  # a user's `to_json` may raise
        found.append(dump_json(failure.to_json()))
        supervisor.tell(failures=found)


def _print(report: Report, extra: Mapping[str, Any], text: str, as_json: bool) -> None:
    for warning in report.warnings:
        warn(warning)
    common.finish(as_json, report.to_json() | dict(extra), str(replace(report, warnings=[])) + text)


def _certify(reduction: Reduction, report: Report, path: Path, seconds: float | None) -> None:
    from certify.evidence import answers, certificates, proofs

    if report.failures:
        examples = [(report.reduction, failure) for failure in report.failures]
        data = certificates.counterexample_certificate(examples, seconds or answers.DEFAULT_SECONDS)
    elif isinstance(report, ProofReport) and report:
        data = proofs.proof_certificate(reduction, report)
    else:
        data = certificates.sweep_certificate(common.command_line(), report.to_json())
    common.save_certificate(path, data)
