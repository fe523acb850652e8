"""`certify translate`."""

import json
import os
import re
from functools import partial
from typing import Annotated

import typer

from certify.cli import common
from certify.cli.stored import open_reduction
from certify.core.acceptance import accepts
from certify.core.errors import UsageError
from certify.formats.solutions import read_solution
from certify.formats.text import Text, read_text
from certify.report.terminal import warn

_INLINE = re.compile(r"[\[({0-9]|[vs] |(?i:sat\s|(?:unsat|indet|unknown)$)")


def command(
    file: common.CertificateIn,
    solution: Annotated[
        str, typer.Argument(metavar="SOLUTION", help="A file, - or the text: JSON, v lines or an SMT model.")
    ],
    forward: Annotated[bool, typer.Option("--forward", help="From a solution of the source.")] = False,
    backward: Annotated[bool, typer.Option("--backward", help="From a solution of the target.")] = False,
    problems: common.Problems = None,
    as_json: common.Json = False,
) -> int:
    """Map a solution either way, from a `reduce` certificate alone."""
    from certify.evidence.exports import solution_from_literals
    from certify.evidence.verifier import expressions, files, findings

    if forward == backward:
        raise UsageError("give one of --forward and --backward")
    data, *instances = open_reduction(file, problems)
    direction, sides = ("forward", ("source", "target")) if forward else ("backward", ("target", "source"))

    def fail(status: int, why: str) -> int:
        common.finish(as_json, {"solution": None, "message": why}, why)
        return status

    is_inline = solution != "-" and not os.path.exists(solution) and _INLINE.match(solution)
    text = Text("the argument", solution) if is_inline else read_text(solution)
    with files.well_formed(file):
        try:
            origin, destination = expressions.translated_between(data, *instances)[:: 1 if forward else -1]
            given = read_solution(origin, text, partial(solution_from_literals, origin))
            for warning in text.warnings:
                warn(warning)
            if not accepts(origin, origin.candidates().canonical(given)):
                why = origin.explain(given) or "its definition rejects it"
                return fail(common.REFUTED, f"rejected: this is no solution of the {sides[0]}: {why}")
            image = destination.candidates().canonical(
                expressions.stored_translator(data[direction], origin, destination)(given)
            )
        except expressions.NoImage:
            return fail(common.UNKNOWN, f"unknown: the file has no {direction} translation of this solution")
        except findings.Rejected as fault:
            return fail(common.REFUTED, f"rejected: {fault}")
    if not accepts(destination, destination.candidates().canonical(image)):
        return fail(common.REFUTED, f"refuted: the {direction} translator gives a non-solution of the {sides[1]}")
    result = destination.solution_to_json(image)
    common.finish(as_json, {"problem": destination.problem_name, "solution": result}, json.dumps(result))
    return common.HOLDS
