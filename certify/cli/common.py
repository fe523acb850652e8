"""What the commands share: options, names of things, and ways to finish."""

import math
import os
import shlex
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from certify import reductions
from certify.cli import output, statuses
from certify.core.errors import UsageError
from certify.core.files import require_writable
from certify.core.problem import Problem, require_problem_class
from certify.core.reduction import Reduction, compose
from certify.core.timelimit import Deadline, TimeLimit
from certify.formats.instances import Loaded, ReadOptions, read_instance
from certify.formats.json_text import dump_json
from certify.formats.python_files import load_object, problems_in
from certify.models.model import Model
from certify.problems import problem_named
from certify.report.terminal import say, warn
from certify.solving.observers import observing

HOLDS, REFUTED, UNKNOWN = statuses.HOLDS, statuses.REFUTED, statuses.UNKNOWN
_MOST_NAMED = 10

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Timeout = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop with `unknown` after this long.")]
Seed = Annotated[int, typer.Option(metavar="N", help="Fixes sampling and randomized constructions.")]
ReductionName = Annotated[
    str, typer.Argument(metavar="REDUCTION", help="A built-in name, file.py:name or module:name; commas make a chain.")
]
Inputs = Annotated[
    list[str], typer.Argument(metavar="INPUT", help="A file, - for standard input, JSON, or the periods.")
]
CertificateIn = Annotated[str, typer.Argument(metavar="FILE", help="A certificate file.")]
CertificateOut = Annotated[Path | None, typer.Option(metavar="FILE", help="Write evidence for `certify verify`.")]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the result as one self-contained page.")]
Problems = Annotated[list[str] | None, typer.Option(metavar="FILE.py", help="Where your own problems are defined.")]
Smtlib = Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write each Z3 obligation as SMT-LIB 2.")]
Second = Annotated[str | None, typer.Option(metavar="cvc5", help="Decide each Z3 obligation again.")]


def load(problem: type[Problem], inputs: Sequence[str], options: ReadOptions) -> Loaded:
    if len(inputs) > 1 and any(os.path.isfile(word) and not word.isdigit() for word in inputs):
        raise UsageError(f"give one input, not {len(inputs)}")
    loaded = read_instance(problem, " ".join(inputs), options)
    for warning in loaded.warnings:
        warn(warning)
    return loaded


def is_reference(name: str) -> bool:
    return ":" in name or name.endswith(".py")


def find_reduction(reference: str) -> Reduction:
    names = [name.strip() for name in reference.split(",")]
    return compose(
        *[load_object(name, Reduction) if is_reference(name) else reductions.reduction_named(name) for name in names]
    )


def find_problem(reference: str) -> type[Problem]:
    if reference == Model.problem_name:
        return Model
    problem: type[Problem] = load_object(reference, Problem) if is_reference(reference) else problem_named(reference)
    require_problem_class(problem, "problem")
    return problem


def own_problems(files: Sequence[str] | None) -> list[type[Problem]]:
    return [problem for file in files or () for problem in problems_in(file).values()]


def start_clock(timeout: float | None) -> Deadline:
    if timeout is not None and not timeout > 0:
        raise UsageError(f"--timeout must be a positive number of seconds, not {timeout:g}")
    return Deadline(timeout)


def time_left(deadline: Deadline) -> float | None:
    """For work that reports its own `unknown`, and so must get to start."""
    left = deadline.left()
    return left if left is None or math.isinf(left) else max(math.ceil(left * 100) / 100, 0.001)


def require_outputs(*paths: Path | None, inputs: Sequence[str | None] = ()) -> None:
    """Refuse before the work starts, and never write over an input or another output."""
    taken = {Path(name).resolve() for name in inputs if name and os.path.isfile(name)}
    for path in filter(None, paths):
        require_writable(path)
        if path.resolve() in taken:
            raise UsageError(f"{path} is already an input or an output of this command")
        taken.add(path.resolve())


def command_line() -> str:
    return shlex.join(["certify", *sys.argv[1:]])


def finish(as_json: bool, data: Any, text: str) -> None:
    shown = dump_json(data) if as_json else text
    with output.result():
        (sys.stdout.write if as_json else say)(shown)


@contextmanager
def watching(smtlib: Path | None, second_solver: str | None, deadline: Deadline) -> Iterator[dict[str, Any]]:
    """Export or decide again the obligations inside. What came of that is then in the dictionary."""
    summary: dict[str, Any] = {}
    if smtlib is None and second_solver is None:
        yield summary
        return
    from certify.evidence.second_opinion import Exporter, SecondSolver

    exporter = None if smtlib is None else Exporter(smtlib)
    second = None if second_solver is None else SecondSolver(second_solver)
    try:
        with observing(*[observer for observer in (exporter, second) if observer]):
            yield summary
        if second:
            with suppress(TimeLimit):
                deadline.run(second.collect)
    finally:
        if second:
            second.close()
    if exporter:
        summary["smtlib_files"] = exporter.written
    if second:
        summary["second_solver"] = second.to_json()


def watched_text(summary: Mapping[str, Any]) -> str:
    text = f"\nWrote {summary['smtlib_files']:,} SMT-LIB files." if "smtlib_files" in summary else ""
    if second := summary.get("second_solver"):
        text += (
            f"\ncvc5 agrees on {second['agreed']:,} distinct Z3 obligations, and leaves {second['unknown']:,} unknown."
        )
        if second["unknown"] and "smtlib_files" in summary:
            from certify.evidence.second_opinion import file_name

            names = list(map(file_name, second["unknown_obligations"]))
            text += f" See {', '.join(names[:_MOST_NAMED])}{', and --json for all' * (len(names) > _MOST_NAMED)}."
    return text


def save_certificate(path: Path, data: Mapping[str, Any]) -> None:
    from certify.evidence.certificates import gaps_in, write_certificate

    write_certificate(path, data)
    for gap in gaps_in(data):
        warn(f"{path}: {gap}")
