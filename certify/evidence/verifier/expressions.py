"""Runs expressions and translators that are stored as data, on plain or on traced values.

`nodes` is a list. An entry is an integer, a Boolean, ["var", name], or an operator followed by the
positions of earlier entries. A translator's variable x3 is coordinate 3 of its input.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from certify.core.errors import LimitExceeded
from certify.core.problem import Problem
from certify.core.reduction import Translator
from certify.core.spaces import Space
from certify.evidence.verifier.findings import require, whole_numbers
from certify.symbolic.encoding import coordinates_at, solution_at
from certify.symbolic.helpers import all_of, any_of, distinct, if_then_else, member, negate
from certify.symbolic.traced import plain

_MAX_BITS = 1_000_000

_OPERATORS: dict[str, Callable[..., Any]] = {
    "not": negate,
    "and": lambda *parts: all_of(parts),
    "or": lambda *parts: any_of(parts),
    "ite": if_then_else,
    "=": operator.eq,
    "<=": operator.le,
    "distinct": lambda *parts: distinct(parts),
    "+": lambda *parts: sum(parts),
    "*": operator.mul,
    "div": operator.floordiv,
    "mod": operator.mod,
}


class NoImage(Exception):
    """A stored translator says nothing about this solution."""


def run_nodes(nodes: Sequence[Any], variables: Mapping[str, Any]) -> list[Any]:
    values: list[Any] = []
    for node in nodes:
        if not isinstance(node, list):
            require(isinstance(node, int), "a constant is not an integer")
            values.append(node)
        elif node[0] == "var":
            values.append(variables.get(node[1], 0))
        else:
            values.append(_OPERATORS[node[0]](*pick(values, node[1:])))
            if node[0] == "*" and plain(values[-1]).bit_length() > _MAX_BITS:
                raise LimitExceeded(f"an expression grows past the limit of {_MAX_BITS:,} bits")
    return values


def pick(values: Sequence[Any], positions: Any) -> list[Any]:
    require(all(0 <= i < len(values) for i in whole_numbers(positions)), "an expression refers to a missing entry")
    return [values[i] for i in positions]


def stored_translator(data: Mapping[str, Any] | None, origin: Problem, destination: Problem) -> Translator:
    """The function that the data describes. It raises `NoImage` where that has no case."""
    start, end = origin.candidates(), destination.candidates()
    pairs = {tuple(given): image for given, image in data["pairs"]} if data and data["form"] == "pairs" else {}

    def translate(solution: Any) -> Any:
        coordinates = coordinates_at(start, solution)
        if data and data["form"] == "paths":
            values = run_nodes(data["nodes"], {f"x{i}": value for i, value in enumerate(coordinates)})
            for case in data["cases"]:
                if case["length"] == len(coordinates) and pick(values, [case["guard"]])[0]:
                    return _as_solution(end, pick(values, case["output"]))
        elif tuple(coordinates) in pairs:
            return _as_solution(end, whole_numbers(pairs[tuple(coordinates)]))
        raise NoImage

    return translate


def _as_solution(space: Space, coordinates: list[Any]) -> Any:
    require(space.scope or len(coordinates) == len(space.ranges), "a translator's output has the wrong length")
    require(
        all_of(member(c, range(size)) for c, size in zip(coordinates, space.ranges, strict=False)),
        "a translator's output is out of range",
    )
    return solution_at(space, coordinates)


def translated_between(data: Mapping[str, Any], source: Problem, target: Problem) -> tuple[Problem, Problem]:
    """In a flipping reduction, one side's obstruction takes its place."""
    side = data.get("obstruction")
    require(side in (None, "source", "target"), "the obstruction is of neither side")
    return (source.obstruction() if side == "source" else source, target.obstruction() if side == "target" else target)
