"""Hamiltonian paths and circuits by backtracking, which suits the sparse graphs of gadgets."""

from collections.abc import Iterator, Sequence

from certify.core.errors import LimitExceeded
from certify.problems.tuned.cliques import bits


def hamiltonian_tours(
    size: int, edges: Sequence[tuple[int, int]], directed: bool, closed: bool, steps: int | None
) -> Iterator[list[int]]:
    """Every path through all vertices, or every circuit from vertex 0. Raises `LimitExceeded` past `steps`."""
    if size == 0:
        yield []
        return
    leaving, entering = [0] * size, [0] * size
    for u, v in edges if directed else [*edges, *(edge[::-1] for edge in edges)]:
        leaving[u] |= 1 << v
        entering[v] |= 1 << u
    everything = (1 << size) - 1

    def onward(last: int, left: int) -> int:
        """The vertices that can come next. Each one left needs a way in and, on a circuit, another way out."""
        forced = 0
        for vertex in bits(left):
            others = left ^ 1 << vertex
            ways_in, ways_out = entering[vertex] & others, leaving[vertex] & (others | 1)
            if closed and not ways_out:
                return 0
            if not ways_in or (closed and ways_in == ways_out and not ways_in & (ways_in - 1)):
                forced |= 1 << vertex
        return 0 if forced & (forced - 1) else leaving[last] & (forced or left)

    path: list[int] = []
    left, choices = everything, [1 if closed else everything]
    while choices:
        if not choices[-1]:
            choices.pop()
            left |= 1 << path.pop() if path else 0
            continue
        if steps is not None and (steps := steps - 1) < 0:
            raise LimitExceeded("too many steps")
        vertex = choices[-1].bit_length() - 1
        choices[-1] ^= 1 << vertex
        path.append(vertex)
        left ^= 1 << vertex
        if not left and (not closed or leaving[vertex] & 1):
            yield list(path)
        choices.append(onward(vertex, left))
