"""Every graph of a class, and their number, without going through the graphs outside it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from math import comb

from certify.core.fields.kind import TooSlow
from certify.core.fields.structure import Ends, Structure

#: As many as six vertices have. Past that, only a formula counts.
_MAX_SLOTS_COUNTED = 15


def edge_sets(structure: Structure, n: int, slots: Sequence[Ends]) -> Iterator[tuple[Ends, ...]]:
    """The subsets of `slots` that have the structure, in the order in which all subsets are listed."""

    def extended(edges: tuple[Ends, ...], start: int, more: int) -> Iterator[tuple[Ends, ...]]:
        if not more:
            yield edges
            return
        for place in range(start, len(slots) - more + 1):
            if not structure.lasting_fault(n, longer := (*edges, slots[place])):
                yield from extended(longer, place + 1, more - 1)

    if not structure.is_possible(n):
        return
    for size in range(n - 1 if structure.connected else 0, n if structure.is_tree else len(slots) + 1):
        is_last = True
        for edges in extended((), 0, size):
            is_last = False
            if not structure.connected or not structure.fault(n, edges):
                yield edges
        if is_last:
            return


def edge_set_count(structure: Structure, n: int, slots: Sequence[Ends], weights: int) -> int:
    """With one of so many weights on each edge. Raises `TooSlow` where only a long listing would tell."""
    directions = 2 if (1, 0) in slots else 1
    if not structure.is_possible(n):
        return 0
    if structure.max_degree is None and structure.is_tree:  # Cayley's formula
        return int(n ** max(n - 2, 0) * (directions * weights) ** (n - 1))
    if structure == Structure(bipartite=True):
        return _bipartite_count(n, (1 + weights) ** directions)
    if len(slots) > _MAX_SLOTS_COUNTED:
        raise TooSlow
    return int(sum(number * weights**size for size, number in _by_size(structure, n, tuple(slots)).items()))


@cache
def _by_size(structure: Structure, n: int, slots: tuple[Ends, ...]) -> Counter[int]:
    return Counter(map(len, edge_sets(structure, n, slots)))


def _bipartite_count(n: int, states: int) -> int:
    """A pair across the sides is in one of so many states, of which one is no edge.

    To colour a bipartite graph with two colours is to choose the components whose first vertex is black. So the
    coloured graphs are as many as the ways to split the vertices between two bipartite graphs.
    """
    counts = [1]
    for size in range(1, n + 1):
        coloured = sum(comb(size, k) * states ** (k * (size - k)) for k in range(size + 1))
        counts.append((coloured - sum(comb(size, k) * counts[k] * counts[size - k] for k in range(1, size))) // 2)
    return counts[n]
