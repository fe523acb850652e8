"""Solutions as other programs print them: JSON, a SAT solver's `v` lines, or an SMT solver's model."""

import re
from collections.abc import Callable, Set
from typing import Any

from certify.core.errors import ShapeError
from certify.core.problem import Problem
from certify.formats.json_text import parse_json
from certify.formats.numbers import looks_numeric, read_integer
from certify.formats.text import Text
from certify.symbolic.encoding import model_coordinates

_SMT_VALUE = re.compile(r"\bv_x([0-9]+)\s*(?:\(\)\s*(?:Int|Bool))?\s+(true|false|[0-9]+)\s*\)")


def read_solution(instance: Problem, text: Text, from_literals: Callable[[Set[int]], Any]) -> Any:
    """A candidate of the instance. `from_literals` decodes a model of the clauses that were exported for it."""
    content = text.content.strip()
    if refusal := re.search(r"(?im)^\s*(?:s\s+)?(unsat(?:isfiable)?|unknown|indeterminate)\s*$", text.content):
        raise text.error(
            text.line_of(refusal.start(1)), f"the solver answered {refusal[1]}, so there is no solution here"
        )
    try:
        if re.search(r"(?im)^\s*v\s", content) or re.match(r"SAT\s+-?[0-9]", content):
            return instance.candidates().canonical(from_literals(_literals(text)))
        if values := _SMT_VALUE.findall(content):
            model = {
                f"x{i}": word == "true" if word.isalpha() else read_integer(text, None, word, "a value")
                for i, word in values
            }
            space = instance.candidates()
            return space.canonical(space.solution(model_coordinates(space, model)))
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


def _literals(text: Text) -> set[int]:
    literals: list[int] = []
    for number, line in text.lines():
        words = line.split()
        if words[0].lower() == "v" or looks_numeric(words[0]):
            literals += [read_integer(text, number, word, "a literal") for word in words[words[0].isalpha() :]]
    if not literals or literals[-1] != 0:
        raise text.error(text.last_line, "the model stops short: it has no closing 0")
    true = {literal for literal in literals if literal > 0}
    if 0 in literals[:-1] or any(-literal in true for literal in literals):
        raise text.error(None, "this holds more than one model, or sets a variable both ways")
    return true
