"""Random graphs of a class, built to be in it, so that a draw costs about as much as it has edges.

Each component is a random tree with chords added. A tree drawn in the plane has one face, a chord within a face splits
it in two, and every connected planar graph arises so. A chord between depths of unlike parity keeps a graph bipartite.
"""

from itertools import pairwise
from random import Random

from certify.core.fields.kind import NoValue
from certify.core.fields.structure import Ends, Structure

_TRIES = 12


def random_edges(
    structure: Structure, n: int, wanted: int, random: Random, *, directed: bool = False, loops: bool = False
) -> list[Ends]:
    """About `wanted` edges, or as near to that as the structure lets them come. Raises `NoValue` if none does."""
    if not structure.is_possible(n):
        raise NoValue
    graph, vertices = _Growing(structure, n, random), random.sample(range(n), n)
    is_whole = structure.connected or n < 2 or random.random() < 0.75
    cuts = [] if is_whole else sorted(random.sample(range(1, n), random.randint(1, min(n - 1, 3))))
    for start, end in pairwise([0, *cuts, n] if n else []):
        graph.add_component(vertices[start:end], wanted * (end - start) // n)
    edges = list(graph.edges)
    if len(edges) > wanted and not structure.connected:
        edges = random.sample(edges, wanted)
    if directed:
        edges = [edge if random.random() < 0.5 else edge[::-1] for edge in edges]
        if not structure.forest and random.random() < 0.5:
            edges += [(v, u) for u, v in edges if random.random() < 0.3 and graph.take_room(u, v)]
    if loops:
        edges += [(v, v) for v in vertices if random.random() < 1 / n and graph.take_room(v, v)]
    return sorted(edges)


class _Growing:
    def __init__(self, structure: Structure, n: int, random: Random) -> None:
        self._structure, self._random = structure, random
        #: How many more ends each vertex may have.
        self._room = [2 * n + 2 if structure.max_degree is None else structure.max_degree] * n
        self._side = [False] * n
        self.edges: dict[Ends, None] = {}

    def take_room(self, u: int, v: int) -> bool:
        if min(self._room[u], self._room[v]) < 1 + (u == v):
            return False
        self._room[u] -= 1
        self._room[v] -= 1
        return True

    def _join(self, u: int, v: int) -> bool:
        edge = (min(u, v), max(u, v))
        is_odd = self._structure.bipartite and self._side[u] == self._side[v]
        if u == v or is_odd or edge in self.edges or not self.take_room(u, v):
            return False
        self.edges[edge] = None
        return True

    def add_component(self, vertices: list[int], wanted: int) -> None:
        goal = len(self.edges) + wanted
        face = self._tree(vertices)
        faces = [] if self._structure.forest else [face if self._structure.planar else vertices]
        while faces and len(self.edges) < goal:
            face = faces.pop(self._random.randrange(len(faces)))
            if chord := self._chord(face):
                i, j = chord
                faces += [face[i : j + 1], face[j:] + face[: i + 1]] if self._structure.planar else [face]

    def _tree(self, vertices: list[int]) -> list[int]:
        """Returns the walk around it. It leans to long paths, to hubs, or to neither."""
        random, face, open_ends = self._random, vertices[:1], vertices[:1]
        deep, wide = random.choice(((0, 0), (0, 0), (0.9, 0), (0.5, 0), (0, 0.5), (0, 0.9)))
        for v in vertices[1:]:
            if not open_ends:  # at degree 1, a new pair begins
                open_ends.append(v)
                continue
            lean = random.random()
            u = open_ends[-1] if lean < deep else open_ends[0] if lean < wide else random.choice(open_ends)
            self._side[v] = not self._side[u]
            if self._join(u, v) and self._structure.planar and u in face:
                corner = random.choice([i for i, other in enumerate(face) if other == u])
                face[corner:corner] = [u, v]
            open_ends += [v] * (self._room[v] > 0)
            if not self._room[u]:
                open_ends.remove(u)
        return face[:-1]

    def _chord(self, face: list[int]) -> Ends | None:
        """Joins two corners of a face, and returns their places."""
        corners = [i for i, v in enumerate(face) if self._room[v]]
        for _ in range(_TRIES * (1 if self._structure.planar else 3) * (len(corners) > 1)):
            i, j = sorted(self._random.sample(corners, 2))
            if self._join(face[i], face[j]):
                return i, j
        return None
