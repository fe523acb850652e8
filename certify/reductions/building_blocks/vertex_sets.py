"""Translators between sets of vertices, their complements, and sets of their positions."""

from collections.abc import Sequence
from typing import Any

from certify.core.problem import Problem
from certify.core.reduction import Certificate, Translator
from certify.symbolic.helpers import member, negate, subset_where


def complement_in(vertices: Sequence[Any]) -> Translator:
    return lambda chosen: subset_where({v: negate(member(v, chosen)) for v in vertices})


def by_position(target: Problem, vertices: Sequence[Any]) -> Certificate:
    """For a target whose i-th item stands for the i-th vertex."""
    return Certificate(
        target,
        forward=lambda chosen: subset_where({i: member(v, chosen) for i, v in enumerate(vertices)}),
        backward=lambda chosen: subset_where({v: member(i, chosen) for i, v in enumerate(vertices)}),
    )


def incident(vertices: Sequence[Any], edges: Sequence[tuple[Any, Any]]) -> tuple[tuple[Any, ...], ...]:
    """For each vertex, the edges that touch it."""
    touching: dict[Any, list[Any]] = {vertex: [] for vertex in vertices}
    for edge in edges:
        for end in dict.fromkeys(edge):
            touching[end].append(edge)
    return tuple(map(tuple, touching.values()))
