"""Classes of graphs: planar, bipartite, without cycles, connected, of bounded degree, and any mixture.

Here a graph is a number n and pairs of positions below n. Directions are ignored, so two opposite arcs are a cycle.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from certify.core.fields.kind import joined

Ends = tuple[int, int]

#: K(3,3) has this many edges, and every graph with fewer is planar.
_FEWEST_NOT_PLANAR = 9


@dataclass(frozen=True)
class Structure:
    """What a graph must be. It is false if that is nothing."""

    planar: bool = False
    bipartite: bool = False
    forest: bool = False
    #: This asks for a vertex too, as a tree has one edge fewer than it has vertices.
    connected: bool = False
    #: The most ends of edges at one vertex. A loop has two.
    max_degree: int | None = None

    def __bool__(self) -> bool:
        return self.planar or self.bipartite or self.forest or self.connected or self.max_degree is not None

    @property
    def is_tree(self) -> bool:
        return self.forest and self.connected

    def __str__(self) -> str:
        """As in "a planar graph of degree at most 3"."""
        adjectives = {"connected": self.connected, "planar": self.planar, "bipartite": self.bipartite}
        said = joined([word for word, holds in adjectives.items() if holds])
        noun = "tree" if self.is_tree else "forest" if self.forest else f"{said} graph".lstrip()
        return f"a {noun}" + ("" if self.max_degree is None else f" of degree at most {self.max_degree}")

    def is_possible(self, n: int) -> bool:
        """Whether some graph on n vertices has it. A path does, if any that is connected does."""
        return not self.connected or (n > 0 and (self.max_degree is None or self.max_degree >= min(n - 1, 2)))

    def fault(self, n: int, edges: Sequence[Ends], name: Callable[[int], str] = str) -> str | None:
        """Why a graph does not have it. `name` gives a vertex's text."""
        return self.lasting_fault(n, edges, name) or (_gap(n, edges, name) if self.connected else None)

    def lasting_fault(self, n: int, edges: Sequence[Ends], name: Callable[[int], str] = str) -> str | None:
        """One that no further edge can mend."""
        if self.max_degree is not None:
            degrees = degrees_of(n, edges)
            if (highest := max(degrees, default=0)) > self.max_degree:
                return f"{name(degrees.index(highest))} has degree {highest}"
        if self.forest or self.bipartite:
            parts = _Components(n)
            for u, v in edges:
                cycle = parts.join(u, v)
                if cycle == "odd" or (cycle and self.forest):
                    return f"the edge ({name(u)}, {name(v)}) closes {'a' if self.forest else 'an odd'} cycle"
        if self.planar and not self.forest and not _is_planar(n, edges):
            return "it cannot be drawn without a crossing"
        return None


def degrees_of(n: int, edges: Sequence[Ends]) -> list[int]:
    degrees = [0] * n
    for u, v in edges:
        degrees[u] += 1
        degrees[v] += 1
    return degrees


class _Components:
    """Union-find, in which each vertex also knows whether it is on its parent's side of a 2-colouring."""

    def __init__(self, n: int) -> None:
        self._parent, self._crosses, self._size = list(range(n)), [False] * n, [1] * n

    def find(self, v: int) -> tuple[int, bool]:
        side = False
        while self._parent[v] != v:
            v, side = self._parent[v], side ^ self._crosses[v]
        return v, side

    def join(self, u: int, v: int) -> str | None:
        """Adds an edge. Returns "odd" or "even" if that closes a cycle."""
        (a, first), (b, second) = self.find(u), self.find(v)
        if a == b:
            return "odd" if first == second else "even"
        if self._size[a] > self._size[b]:
            a, b = b, a
        self._parent[a], self._crosses[a] = b, first == second
        self._size[b] += self._size[a]
        return None


def _gap(n: int, edges: Sequence[Ends], name: Callable[[int], str]) -> str | None:
    if not n:
        return "it has no vertex"
    parts = _Components(n)
    for u, v in edges:
        parts.join(u, v)
    root = parts.find(0)[0]
    return next((f"no path joins {name(0)} and {name(v)}" for v in range(n) if parts.find(v)[0] != root), None)


def _is_planar(n: int, edges: Sequence[Ends]) -> bool:
    """A sweep asks this of every instance. Most small graphs melt away as vertices of degree 2 or less go."""
    if len(edges) < _FEWEST_NOT_PLANAR:
        return True
    around: dict[int, set[int]] = {v: set() for v in range(n)}
    for u, v in edges:
        if u != v:
            around[u].add(v)
            around[v].add(u)
    waiting = list(range(n))
    while waiting:
        if (v := waiting.pop()) in around and len(around[v]) <= 2:
            others = around.pop(v)
            for u in others:
                around[u] |= others
                around[u] -= {u, v}
            waiting += others
    core = tuple([(u, v) for u in around for v in sorted(around[u]) if u < v])
    return len(core) < _FEWEST_NOT_PLANAR or (len(core) <= 3 * len(around) - 6 and _has_embedding(core))


@lru_cache(maxsize=2048)
def _has_embedding(edges: tuple[Ends, ...]) -> bool:
    import networkx

    return bool(networkx.is_planar(networkx.Graph(edges)))
