"""`certify solve`."""

from typing import Annotated, Any

import typer

from certify.cli import common
from certify.cli.input_options import reads_instances
from certify.core.exact import number_text, number_to_json
from certify.core.optimization import Optimum
from certify.core.problem import Problem
from certify.core.timelimit import TimeLimit
from certify.core.verdict import Answer
from certify.formats.instances import ReadOptions
from certify.problems.coloring import Coloring
from certify.problems.structures.thresholds import ThresholdForm
from certify.report.solutions import solution_text
from certify.report.terminal import warn
from certify.solving.optimum import solve


@reads_instances
def command(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help="A built-in name, or file.py:Class.")],
    inputs: common.Inputs,
    *,
    options: ReadOptions,
    certificate: common.CertificateOut = None,
    smtlib: common.Smtlib = None,
    second_solver: common.Second = None,
    timeout: common.Timeout = None,
    as_json: common.Json = False,
) -> int:
    """Decide one instance, or find its optimum."""
    deadline = common.start_clock(timeout)
    common.require_outputs(certificate, inputs=inputs)
    try:
        loaded = deadline.run(lambda: common.load(common.find_problem(problem), inputs, options))
        with common.watching(smtlib, second_solver, deadline) as watched:
            decision = deadline.run(solve, loaded.instance)
    except TimeLimit:
        why = f"the time limit of {timeout:g} s was reached"
        common.finish(as_json, {"answer": "unknown", "solution": None, "method": why}, f"unknown: {why}")
        return _unknown(certificate)
    instance, is_yes = loaded.instance, decision.answer == Answer.YES
    data = {
        "problem": instance.problem_name,
        "answer": decision.answer.value,
        "solution": instance.solution_to_json(decision.solution) if is_yes else None,
        "method": decision.method,
        "reason": decision.reason and dict(decision.reason),
        "warnings": list(loaded.warnings),
    }
    if (names := loaded.names or _vertex_names(instance)) is not None:
        data["names"] = names
    text = (
        f"yes\n{solution_text(instance, decision.solution, loaded.names)}"
        if is_yes and not as_json
        else f"{decision.answer}: {decision.method}"
    )
    if isinstance(decision, Optimum):
        value = None if decision.value is None else number_to_json(decision.value)
        data |= {"value": value, "unbounded": decision.unbounded, "warnings": [*loaded.warnings, *decision.warnings]}
        for warning in decision.warnings:
            warn(warning)
        text = _headline(decision) + "".join(text.partition("\n")[1:] if is_yes else ())
    common.finish(as_json, data | watched, text.rstrip() + common.watched_text(watched))
    if decision.answer == Answer.UNKNOWN:
        return _unknown(certificate)
    if certificate:
        from certify.evidence import answers, certificates

        evidence = answers.answer_evidence(instance, decision, common.time_left(deadline) or answers.DEFAULT_SECONDS)
        common.save_certificate(certificate, certificates.certificate("answer", **evidence))
        if deadline.left() == 0 and certificates.gaps_in(evidence):
            return common.UNKNOWN
    return common.HOLDS


def _headline(optimum: Optimum) -> str:
    if optimum.answer != Answer.YES:
        return f"{'infeasible' if optimum.answer == Answer.NO else 'unknown'}: {optimum.method}"
    return "unbounded; one solution:" if optimum.value is None else f"optimum {number_text(optimum.value)}"


def _unknown(certificate: Any) -> int:
    if certificate:
        warn(f"there is no answer, so {certificate} was not written")
    return common.UNKNOWN


def _vertex_names(instance: Problem) -> list[Any] | None:
    """A colouring is a list, so its reader needs the order of any vertices that are not 0, 1, 2, ..."""
    instance = instance.at(0) if isinstance(instance, ThresholdForm) else instance
    if isinstance(instance, Coloring) and instance.vertices != tuple(range(len(instance.vertices))):
        return instance.to_json()["vertices"]  # type: ignore[no-any-return]
    return None
