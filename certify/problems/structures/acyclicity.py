"""Acyclicity without branching."""

from collections.abc import Mapping, Sequence
from typing import Any

from certify.symbolic.helpers import all_of, any_of, negate


def is_acyclic(vertices: Sequence[Any], present: Mapping[tuple[Any, Any], Any]) -> Any:
    """Whether the arcs whose condition holds form no cycle: no walk has as many arcs as there are vertices."""
    into: dict[Any, list[tuple[Any, Any]]] = {vertex: [] for vertex in vertices}
    for (u, v), condition in present.items():
        into[v].append((u, condition))
    ends_walk: dict[Any, Any] = dict.fromkeys(vertices, True)
    for _ in vertices:
        ends_walk = {v: any_of(all_of((ends_walk[u], there)) for u, there in into[v]) for v in vertices}
    return negate(any_of(ends_walk.values()))
