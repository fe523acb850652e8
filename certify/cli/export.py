"""`certify export`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from certify.cli import common
from certify.core.errors import UsageError
from certify.core.files import write_atomically
from certify.core.problem import Problem


def command(
    file: common.CertificateIn,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Ends in .json, .cnf, .smt2, .col, .gr, .g6, .lp, .mps or .txt."
        ),
    ],
    source: Annotated[bool, typer.Option("--source", help="Write the source, not the target.")] = False,
    proof: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the refutation of the .cnf, as .lrat or .drat.")
    ] = None,
    case: Annotated[int | None, typer.Option(metavar="N", min=1, help="Which counterexample, from 1.")] = None,
    problems: common.Problems = None,
    timeout: common.Timeout = None,
    as_json: common.Json = False,
) -> int:
    """Write a certificate's instance for another solver, or its no for another checker."""
    from certify.evidence.exports import export_text
    from certify.evidence.proof_files import PROOF_SUFFIXES, refutation_of
    from certify.evidence.refutations import NoProof
    from certify.evidence.verifier.files import well_formed
    from certify.evidence.verifier.findings import Rejected, Unchecked

    deadline, is_cnf = common.start_clock(timeout), output.suffix.lower() == ".cnf"
    common.require_outputs(output, proof, inputs=[file])
    if output.suffix.lower() in PROOF_SUFFIXES or (proof and not (is_cnf and proof.suffix.lower() in PROOF_SUFFIXES)):
        raise UsageError("a proof goes with its clauses: give -o FILE.cnf, and --proof FILE.lrat or FILE.drat")
    try:
        instance, stored = _open(file, source, case, problems)
        if proof and stored.get("answer") == "yes":
            hint = "; for an optimum, solve with the next tighter threshold" * ("optimum" in stored)
            raise UsageError(f"this instance is a yes, so it has no refutation{hint}")
        if proof or (is_cnf and stored.get("reason")):
            with well_formed(file):
                refutation = deadline.run(refutation_of, instance, stored.get("reason"))
                texts = {output: refutation.cnf()}
                texts |= {proof: deadline.run(refutation.proof, proof.suffix)} if proof else {}
        else:
            texts = {output: deadline.run(export_text, instance, output.suffix)}
    except Unchecked as gap:
        raise UsageError(str(gap)) from None
    except (Rejected, NoProof) as stop:
        why = f"{'rejected' if isinstance(stop, Rejected) else 'no proof'}: {stop}"
        common.finish(as_json, {"file": None, "message": why}, why)
        return common.REFUTED if isinstance(stop, Rejected) else common.UNKNOWN
    for path, text in texts.items():
        write_atomically(path, text)
    data = {"file": str(output), "problem": instance.problem_name} | ({"proof": str(proof)} if proof else {})
    common.finish(as_json, data, f"Wrote {' and '.join(map(str, texts))}.")
    return common.HOLDS


def _open(file: str, source: bool, case: int | None, problems: list[str] | None) -> tuple[Problem, dict[str, Any]]:
    """The instance that is meant, with what the file says of its answer."""
    from certify.evidence.verifier.claims import Verifier
    from certify.evidence.verifier.files import read_certificate, well_formed
    from certify.evidence.verifier.findings import Verification

    data, side = read_certificate(file), "source" if source else "target"
    kind, verifier = data.get("kind"), Verifier(common.own_problems(problems), Verification())
    if case and kind != "counterexample":
        raise UsageError(f"--case picks a counterexample, and {file} is a certificate of kind {kind!r}")
    with well_formed(file):
        cases = data["cases"] if kind == "counterexample" else []
        if cases and (case <= len(cases) if case else len(cases) == 1):
            stored = cases[(case or 1) - 1].get(side)
        else:
            stored = {"instance": data[side]} if kind == "reduction" else data if kind == "answer" else None
        if stored:
            return verifier.instance(stored["instance"]), stored
    if cases and (case > len(cases) if case else len(cases) > 1):
        raise UsageError(f"give --case with a number from 1 to {len(cases)}, to say which counterexample")
    raise UsageError(f"{file}, a certificate of kind {kind!r}, holds no {side} instance")
