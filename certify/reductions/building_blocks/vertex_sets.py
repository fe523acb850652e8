"""What the reductions share that turn each vertex into an item of a list."""

from collections.abc import Sequence
from typing import Any

from certify.core.problem import Problem
from certify.core.reduction import Certificate


def by_position(target: Problem, vertices: Sequence[Any]) -> Certificate:
    """For a target whose i-th item stands for the i-th vertex."""
    return Certificate(
        target,
        forward=lambda chosen: frozenset(i for i, v in enumerate(vertices) if v in chosen),
        backward=lambda chosen: frozenset(v for i, v in enumerate(vertices) if i in chosen),
    )


def incident(vertices: Sequence[Any], edges: Sequence[tuple[Any, Any]]) -> tuple[tuple[Any, ...], ...]:
    """For each vertex, the edges that touch it."""
    touching: dict[Any, list[Any]] = {vertex: [] for vertex in vertices}
    for edge in edges:
        for end in dict.fromkeys(edge):
            touching[end].append(edge)
    return tuple(map(tuple, touching.values()))
