"""`certify check` on a lemma or a gadget."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from certify.auditing.gadgets import Gadget, check_gadget
from certify.cli import common
from certify.core.errors import UsageError
from certify.core.files import write_atomically
from certify.core.reduction import Reduction
from certify.core.timelimit import Deadline, TimeLimit
from certify.core.verdict import Verdict
from certify.formats.python_files import load_object
from certify.proving.lemmas.check import check_lemma
from certify.proving.lemmas.statements import Lemma
from certify.proving.outcome import Outcome

Statement = Lemma | list[Gadget]


def find_statement(reference: str) -> Statement | None:
    """The lemma, gadget or family of gadgets that is named, if it is one."""
    if "," in reference or not common.is_reference(reference):
        return None
    found = load_object(reference, Reduction, Lemma, Gadget)
    family = list(found) if isinstance(found, list | tuple) else [found]
    if family and all(isinstance(member, Gadget) for member in family):
        return family
    return found if isinstance(found, Lemma) else None


def outcome_of(statement: Statement, flags: Mapping[str, Any], deadline: Deadline) -> Outcome:
    """`flags` are the options of `check` by name, with None for each that was not given."""
    if isinstance(statement, Lemma):
        kind, title, run = "lemma", statement.title, partial(check_lemma, statement)
        arguments = {"max-size": "bound", "examples": "examples", "seed": "seed", "step-timeout": "step_timeout"}
    else:
        kind, title, run = "gadget", statement[0].name, partial(check_gadget, *statement)
        arguments = {"step-timeout": "step_timeout"}
    given = {flag: value for flag, value in flags.items() if value is not None and value is not False}
    for flag in sorted(given.keys() - arguments.keys()):
        raise UsageError(f"--{flag} does not apply to a {kind}")
    try:
        return deadline.run(partial(run, **{arguments[flag]: value for flag, value in given.items()}))
    except TimeLimit:
        return Outcome(title, Verdict.UNKNOWN, "The time limit was reached.")


def report_outcome(
    outcome: Outcome,
    watched: Mapping[str, Any],
    html: Path | None,
    certificate: Path | None,
    deadline: Deadline,
    as_json: bool,
) -> int:
    if html:
        from certify.report.pages import render

        write_atomically(html, render(outcome))
    common.finish(as_json, outcome.to_json() | dict(watched), str(outcome) + common.watched_text(watched))
    if certificate:
        from certify.evidence import answers, certificates

        if examples := [(outcome.title, example) for example in outcome.counterexamples]:
            seconds = common.time_left(deadline) or answers.DEFAULT_SECONDS
            data = certificates.counterexample_certificate(examples, seconds)
        else:
            data = certificates.sweep_certificate(common.command_line(), outcome.to_json())
        common.save_certificate(certificate, data)
    return common.HOLDS if outcome else common.REFUTED if outcome.verdict == Verdict.REFUTED else common.UNKNOWN
