"""What `list`, `show` and `path` say of problems and reductions."""

import dataclasses
import inspect
import re
from typing import Any

from certify.core.problem import Problem, overrides
from certify.core.reduction import Reduction
from certify.proving.every_size.record import is_proved


def first_sentence(text: str) -> str:
    return re.split(r"(?<=[.?])\s", " ".join(text.split()))[0]


def describe_problem(problem: type[Problem]) -> dict[str, Any]:
    return {
        "name": problem.problem_name,
        "class": problem.__name__,
        "description": inspect.getdoc(problem) or "",
        "fields": [field.name for field in dataclasses.fields(problem)] if dataclasses.is_dataclass(problem) else [],
        "instances": inspect.cleandoc(problem.instances.__doc__ or "") if overrides(problem, "instances") else None,
        "max_size": problem.default_max_size,
    }


def describe_reduction(reduction: Reduction) -> dict[str, Any]:
    return {
        "name": reduction.name,
        "source": reduction.source.problem_name,
        "target": reduction.target.problem_name,
        "description": reduction.description,
        "steps": [step.name for step in reduction.steps],
        "size": {measure: str(bound) for measure, bound in reduction.bounds.items()},
        "max_size": reduction.default_max_size,
        "precondition": any(step.precondition for step in reduction.steps),
        "bijection": reduction.bijection,
        "parsimonious": reduction.parsimonious,
        "onto": reduction.onto,
        "randomized": reduction.randomized,
        "flips": reduction.flips,
        "proved": is_proved(reduction),
    }


def proof_text(described: dict[str, Any]) -> list[str]:
    return {True: ["proved at every size"], False: ["not proved at every size"], None: []}[described["proved"]]


def bounds_text(reduction: Reduction) -> list[str]:
    lines = [f"  {measure} <= {bound}" for measure, bound in reduction.bounds.items()]
    return (
        [f"size, in the measures of {reduction.source.problem_name}:", *lines] if lines else ["no size bound follows"]
    )
