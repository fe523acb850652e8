"""Cliques in graphs given as bit masks: `adjacent[v]` has bit u set if u and v are joined."""

from collections.abc import Iterator, Sequence

_MAX_STEPS = 20_000


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def heavy_clique(adjacent: Sequence[int], among: int, enough: int, weights: Sequence[int] | None = None) -> list[int]:
    """The heaviest clique that a bounded search finds. It stops at a weight of `enough`."""
    best: list[int] = []
    best_weight, steps = 0, _MAX_STEPS
    heaviest = max(weights) if weights else 1
    stack: list[tuple[list[int], int, int]] = [([], 0, among)]
    while stack and steps and best_weight < enough:
        clique, weight, candidates = stack.pop()
        if weight + heaviest * candidates.bit_count() <= best_weight:
            continue
        if not candidates:
            best, best_weight = clique, weight
            continue
        count = candidates.bit_count()
        steps = max(0, steps - 1 - count // 8)
        vertex = candidates.bit_length() - 1
        if count > 8:  # a well-joined vertex first, so that the first clique is already a good one
            vertex = max(bits(candidates), key=lambda v: (adjacent[v] & candidates).bit_count())
        rest = candidates ^ (1 << vertex)
        stack.append((clique, weight, rest))
        stack.append(([*clique, vertex], weight + (weights[vertex] if weights else 1), rest & adjacent[vertex]))
    return best
