"""`certify reduce`."""

from pathlib import Path
from typing import Annotated

import typer

from certify.checking.check import GIVEN_STEP_TIMEOUT
from certify.cli import common
from certify.cli.input_options import reads_instances
from certify.core.errors import DefinitionError, LimitExceeded, OutsidePrecondition, at, describe_error
from certify.core.files import write_atomically
from certify.core.limits import approximately
from certify.core.problem import Problem
from certify.core.reduction import Certificate, Reduction
from certify.core.timelimit import TimeLimit, within
from certify.formats.instances import ReadOptions
from certify.report.terminal import warn
from certify.solving.every_solution import Refuted


@reads_instances
def command(
    reference: common.ReductionName,
    inputs: common.Inputs,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The certificate to write.")],
    export: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Also write the target, as .json, .cnf, .smt2, .col, ...")
    ] = None,
    seed: common.Seed = 0,
    *,
    options: ReadOptions,
    timeout: common.Timeout = None,
    as_json: common.Json = False,
) -> int:
    """Apply a reduction, and store the source, the target and both translators as data."""
    deadline = common.start_clock(timeout)
    from certify.evidence.certificates import reduction_certificate
    from certify.evidence.exports import export_text

    common.require_outputs(output, *export or (), inputs=[*inputs, reference.rpartition(":")[0]])
    reduction = deadline.run(common.find_reduction, reference)
    source = deadline.run(common.load, reduction.source, inputs, options).instance
    warnings: list[str] = []
    try:
        built = deadline.run(_construct, reduction, source, seed)
        exports = {path: deadline.run(export_text, built.target, path.suffix) for path in export or ()}
        data = deadline.run(reduction_certificate, reduction, source, built, seed, warnings)
    except Refuted as fault:
        common.finish(as_json, {"verdict": "refuted", "message": str(fault)}, f"{reduction.name}: refuted\n{fault}")
        return common.REFUTED
    for warning in warnings:
        warn(warning)
    common.save_certificate(output, data)
    for path, text in exports.items():
        write_atomically(path, text)
    forms = {name: data[name] and data[name]["form"] for name in ("forward", "backward")}
    measures = dict(built.target.measures())
    result = {"file": str(output), "target": built.target.problem_name, "measures": measures, **forms}
    sizes = ", ".join(f"{name} {approximately(value)}" for name, value in measures.items())
    stored = ", ".join(f"{name} as {form}" if form else f"no {name}" for name, form in forms.items())
    common.finish(
        as_json,
        result,
        f"Wrote {output}: {built.target.problem_name} with {sizes}; {stored}.\n`certify verify` checks it.",
    )
    return common.HOLDS


def _construct(reduction: Reduction, source: Problem, seed: int) -> Certificate:
    try:
        return within(GIVEN_STEP_TIMEOUT, reduction, source, seed)
    except (LimitExceeded, OutsidePrecondition, DefinitionError, MemoryError):
        raise
    except TimeLimit as limit:
        raise Refuted(f"the construction {limit}" + at(limit.where)) from None
    except Exception as error:
        raise Refuted(f"the construction raised {describe_error(error)}") from None
