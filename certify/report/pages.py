"""Results as self-contained HTML. The templates escape everything but the drawings, which escape themselves."""

import json
import shlex
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from certify.auditing.results import AuditReport
from certify.checking.failure import Failure
from certify.checking.report import Report
from certify.core.digits import long_integers
from certify.core.errors import ShapeError
from certify.core.exact import number_text
from certify.core.problem import Problem
from certify.core.verdict import FailureKind
from certify.proving.outcome import Counterexample, Outcome
from certify.report import terminal
from certify.report.dependency_graph import COLORS, dependency_graph

_MAX_TEXT = 600


@dataclass(frozen=True)
class Panel:
    """One side of a counterexample."""

    heading: str
    text: str
    svg: str | None


def _panel(side: str, instance: Any, solution: Any = None, answer: str | None = None) -> Panel:
    picture = instance.drawing(solution) if isinstance(instance, Problem) else None
    text = repr(instance)
    name = f": {instance.problem_name}" if isinstance(instance, Problem) else ", refused"
    heading = side + name + (f" ({answer})" if answer else "")
    return Panel(
        heading, text if len(text) <= _MAX_TEXT else text[:_MAX_TEXT] + " …", picture.svg() if picture else None
    )


def panels(example: Failure | Counterexample) -> list[Panel]:
    if isinstance(example, Counterexample):
        found = [_panel("Source", example.source)] if example.source not in (None, example.target) else []
        return found + (
            [_panel("Instance", example.target, example.solution, example.answer)] if example.target else []
        )
    first = {FailureKind.YES_TO_NO: "yes", FailureKind.NO_TO_YES: "no"}.get(example.kind)
    second = first if example.flips or first is None else "no" if first == "yes" else "yes"
    if example.optima is not None:
        first, second = ("unbounded" if n is None else f"optimum {number_text(n)}" for n in example.optima)
    found = []
    for side, instance, answer in (
        ("source", example.source, first),
        ("target", example.target or example.refused_fields, second),
    ):
        if instance is not None:
            solution = example.solution if example.side == side and example.solved == instance else None
            if example.side not in (None, side) and not example.flips and isinstance(instance, Problem):
                with suppress(ShapeError):
                    solution = instance.candidates().canonical(example.image)
            found.append(_panel(side.capitalize(), instance, solution, answer))
    return found


def reproducing(reference: str, report: Report, failure: Failure) -> str:
    instance = shlex.quote(json.dumps(failure.source.to_json()))
    options = f" --seed {report.seed}" * bool(report.seed) + " --answers-only" * report.answers_only
    return f"certify check {shlex.quote(reference)} --instance {instance}{options}"


@cache
def _templates() -> Any:
    import jinja2

    loader = jinja2.PackageLoader("certify.report")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.globals.update(
        panels=panels, colors=COLORS, terminal=terminal, reproducing=reproducing, quote=shlex.quote
    )
    return environment


def render(
    result: Report | AuditReport | Outcome | Failure | Counterexample,
    reference: str | None = None,
    *,
    whole_page: bool = True,
) -> str:
    """`reference` is how the command line names the reduction or audit."""
    values: dict[str, Any]
    if isinstance(result, AuditReport):
        graph = dependency_graph(result)
        name, values = (
            "audit",
            {"title": result.audit.title, "reference": reference or result.audit.name, "graph": graph and graph.svg()},
        )
    elif isinstance(result, Report):
        name, values = "check", {"title": result.reduction, "reference": reference or result.reduction}
    else:
        name, values = "part", {"title": "a check", "is_outcome": isinstance(result, Outcome)}
    with long_integers():
        page: str = _templates().get_template(f"{name}.html").render(result=result, whole_page=whole_page, **values)
    return terminal.harmless(page)
