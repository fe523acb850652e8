"""Small instances that several sections share. Each docstring is quoted in the reports."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, permutations, product
from typing import Any

Family = Callable[[int], Iterator[Any]]
Edges = tuple[tuple[int, ...], ...]


@cache
def weighted_shapes(n: int, weights: tuple[int, ...], directed: bool = False) -> list[Edges]:
    """One graph of each isomorphism class, as (u, v, weight), with the fewest edges first."""
    pairs = list((permutations if directed else combinations)(range(n), 2))
    place = {} if directed else {(v, u): i for i, (u, v) in enumerate(pairs)}
    place |= {pair: i for i, pair in enumerate(pairs)}
    renamings = [[place[name[u], name[v]] for u, v in pairs] for name in permutations(range(n))]
    seen: set[tuple[int | None, ...]] = set()
    found: list[Edges] = []
    for row in product((None, *weights), repeat=len(pairs)):
        if row not in seen:
            seen.update(tuple(row[i] for i in renaming) for renaming in renamings)
            found.append(tuple((*pair, w) for pair, w in zip(pairs, row, strict=True) if w is not None))
    return sorted(found, key=len)


def shapes(n: int, directed: bool = False) -> list[Edges]:
    return [tuple(edge[:2] for edge in edges) for edges in weighted_shapes(n, (1,), directed)]


def described(text: str, family: Family) -> Family:
    family.__doc__ = text
    return family


def graphs(problem: Any, least: int = 1, *, directed: bool = False) -> Family:
    return described(
        f"One {'directed ' * directed}graph without loops of each isomorphism class on n ≥ {least} vertices.",
        lambda n: (problem(n, edges) for edges in shapes(n, directed) if n >= least),
    )


def where(text: str, holds: Callable[[Any], Any], family: Family) -> Family:
    return described(f"{family.__doc__} Only those {text}.", lambda n: filter(holds, family(n)))


def set_systems(problem: Any) -> Family:
    def listed(n: int) -> Iterator[Any]:
        """Up to 3 distinct, non-empty sets whose union is a universe of n ≥ 1 elements."""
        subsets = [subset for k in range(1, n + 1) for subset in combinations(range(n), k)]
        for count in (1, 2, 3):
            yield from (problem(n, sets) for sets in combinations(subsets, count) if len(set().union(*sets)) == n)

    return listed


def max_degree(graph: Any) -> int:
    return max(sum(v in edge[:2] for edge in graph.edges) for v in graph.vertices)


def heaviest(graph: Any) -> int:
    return max((edge[2] for edge in graph.edges), default=1)
