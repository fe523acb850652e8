"""Solutions as other programs print them: JSON, a SAT solver's `v` lines, or an SMT solver's model."""

import re
from collections.abc import Callable, Sequence, Set
from typing import Any

from certify.core.acceptance import accepts
from certify.core.errors import ShapeError
from certify.core.problem import Problem
from certify.formats.json_text import parse_json
from certify.formats.numbers import looks_numeric, read_integer
from certify.formats.smt_models import read_smt_model
from certify.formats.text import Text
from certify.symbolic.encoding import model_coordinates

_NO_ANSWER = re.compile(
    r"(?im)^[^\S\n]*(?:s[^\S\n]+)?(unsat(?:isfiable)?|unknown|indet(?:erminate)?|timeout|interrupted)[^\S\n]*$"
)
_SATISFIABLE = r"(?:s\s+)?sat(?:isfiable)?"


def read_solution(instance: Problem, text: Text, from_literals: Callable[[Set[int]], Any]) -> Any:
    """A candidate of the instance. `from_literals` decodes a model of the clauses that were exported for it."""
    content = re.sub(r"(?m)^[^\S\n]*;.*", "", text.content).strip()  # without SMT-LIB's comments
    _require_a_model(text, content)
    try:
        if _has_literals(content):
            return _from_sat_model(instance, text, from_literals)
        if (model := read_smt_model(text, content)) is not None:
            space = instance.candidates()
            if stray := next((name for name in model if int(name[1:]) >= len(space.ranges)), None):
                raise ShapeError(f"it has no variable v_{stray}")
            return space.canonical(space.solution(_in_range(model_coordinates(space, model), space.ranges)))
        if re.match(r"sat\b", content):
            raise text.error(None, "this is no whole model of the variables that certify exports (v_x0, v_x1, ...)")
        if re.fullmatch(r"\(?[-0-9,\s]+\)?", content):
            data: Any = [read_integer(text, None, word, "an entry") for word in re.findall(r"[-0-9]+", content)]
        else:
            data = parse_json(text)
        if isinstance(data, dict) and "solution" in data:  # as `solve --json` and `translate --json` print it
            data = data["solution"]
        return instance.solution_from_json(data)
    except (ShapeError, IndexError) as error:
        raise text.error(
            None, f"this is no candidate solution of the {instance.problem_name} instance: {error}"
        ) from None


def _in_range(coordinates: tuple[int, ...], ranges: Sequence[int]) -> tuple[int, ...]:
    for place, (value, size) in enumerate(zip(coordinates, ranges, strict=True)):
        if not 0 <= value < size:
            raise ShapeError(f"v_x{place} is out of range")
    return coordinates


def _require_a_model(text: Text, content: str) -> None:
    if not content:
        raise text.error(1, "the input is empty")
    if found := _NO_ANSWER.search(text.content):
        why = "" if found[1].lower().startswith("unsat") else ": it stopped without deciding"
        raise text.error(
            text.line_of(found.start(1)), f"the solver answered {found[1]}{why}, so there is no solution here"
        )
    if re.fullmatch(_SATISFIABLE, re.sub(r"(?m)^c\b.*", "", content).strip(), re.IGNORECASE):
        raise text.error(text.last_line, "the solver found a model, but did not print it")


def _has_literals(content: str) -> bool:
    """`v` lines, MiniSat's result file, or Glucose's, which has just each variable in turn and a 0."""
    if re.search(r"(?im)^[^\S\n]*v(?:\s|$)", content) or re.match(rf"(?i){_SATISFIABLE}\s+-?[0-9]", content):
        return True
    words = content.split()
    return "-" in content and [word.removeprefix("-") for word in words] == [*map(str, range(1, len(words))), "0"]


def _from_sat_model(instance: Problem, text: Text, from_literals: Callable[[Set[int]], Any]) -> Any:
    """Z3 prints no closing 0. A model without one may also have been cut off, so it must be a solution."""
    literals = _literals(text)
    is_closed = literals[-1:] == [0]
    true = {literal for literal in literals if literal > 0}
    if 0 in literals[:-1] or any(-literal in true for literal in literals):
        raise text.error(None, "this holds more than one model, or sets a variable both ways")
    space = instance.candidates()
    try:
        solution = space.canonical(from_literals(true))
        if is_closed or accepts(instance, space.canonical(solution)):
            return solution
    except ShapeError:
        if is_closed:
            raise
    raise text.error(text.last_line, "the model is no solution and has no closing 0, so perhaps it stops short")


def _literals(text: Text) -> list[int]:
    literals: list[int] = []
    for number, line in text.lines():
        words = re.sub(rf"(?i)^{_SATISFIABLE}\s+", "", line).split()
        if words[0].lower() == "v" or looks_numeric(words[0]):
            literals += [read_integer(text, number, word, "a literal") for word in words[words[0].isalpha() :]]
    return literals
