"""`certify export`."""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli import common
from certify.cli.stored import open_reduction
from certify.core.files import write_atomically


def command(
    file: common.CertificateIn,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Ends in .json, .cnf, .smt2, .col, .gr, .g6, .lp, .mps or .txt."
        ),
    ],
    source: Annotated[bool, typer.Option("--source", help="Write the source, not the target.")] = False,
    problems: common.Problems = None,
    as_json: common.Json = False,
) -> int:
    """Write the target of a `reduce` certificate for another solver."""
    from certify.evidence.exports import export_text

    common.require_outputs(output, inputs=[file])
    _, first, second = open_reduction(file, problems)
    instance = first if source else second
    write_atomically(output, export_text(instance, output.suffix))
    common.finish(as_json, {"file": str(output), "problem": instance.problem_name}, f"Wrote {output}.")
    return common.HOLDS
