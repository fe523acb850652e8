"""Acyclicity without branching."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.symbolic.helpers import all_of, any_of, count, negate


def is_acyclic(vertices: Sequence[Any], present: Mapping[tuple[Any, Any], Any]) -> Any:
    """Whether the arcs whose condition holds form no cycle: no walk has as many arcs as there are vertices."""
    into: dict[Any, list[tuple[Any, Any]]] = {vertex: [] for vertex in vertices}
    for (u, v), condition in present.items():
        into[v].append((u, condition))
    ends_walk: dict[Any, Any] = dict.fromkeys(vertices, True)
    for _ in vertices:
        ends_walk = {v: any_of(all_of((ends_walk[u], there)) for u, there in into[v]) for v in vertices}
    return negate(any_of(ends_walk.values()))


def is_forest(vertices: Sequence[Any], edges: Sequence[tuple[Any, Any, Any]]) -> Any:
    """Whether the edges (u, v, condition) whose condition holds form no cycle: peeling leaves takes every vertex."""
    at: dict[Any, list[tuple[Any, Any]]] = {vertex: [] for vertex in vertices}
    for u, v, condition in edges:
        at[u].append((v, condition))
        at[v].append((u, condition))
    stays: dict[Any, Any] = dict.fromkeys(vertices, True)
    for _ in range((len(vertices) + 1) // 2):  # a round shortens each longest path at both ends
        stays = {v: count(all_of((stays[u], there)) for u, there in at[v]) >= 2 for v in vertices}
    return negate(any_of(stays.values()))
