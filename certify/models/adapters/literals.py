"""DIMACS literals, in which variable n is labelled n."""

from collections.abc import Iterable
from typing import Any


def binaries(count: int, *clause_lists: Iterable[Iterable[int]]) -> dict[Any, str]:
    """1 to `count`, or further if the clauses go further."""
    used = (abs(literal) for clauses in clause_lists for clause in clauses for literal in clause)
    return dict.fromkeys(range(1, max(count, max(used, default=0)) + 1), "binary")


def clause(literals: Iterable[int]) -> list[tuple[Any, int]]:
    return [(abs(literal), int(literal > 0)) for literal in literals]


def weighted_sum(pairs: Iterable[tuple[Any, int]]) -> list[tuple[Any, ...]]:
    """The total weight of the true literals, from (weight, literal) pairs."""
    found: list[tuple[Any, ...]] = []
    for weight, literal in pairs:
        found += [(weight, literal)] if literal > 0 else [(weight,), (-weight, -literal)]
    return found
