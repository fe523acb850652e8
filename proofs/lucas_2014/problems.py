"""Variants of the catalogue's problems, as the paper states them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from certify import Optimization, Ordering, Subset, fields


@dataclass(frozen=True)
class LeastMismatch(Optimization):
    """A split of numbers with the least squared difference. A solution is one part's indices."""

    sizes: tuple[int, ...] = fields.numbers(1)

    def candidates(self) -> Subset:
        return Subset(range(len(self.sizes)))

    def objective(self, part: Any) -> Any:
        return sum(size if i in part else -size for i, size in enumerate(self.sizes)) ** 2


@dataclass(frozen=True)
class _OnGraph(Optimization):
    vertices: tuple[Any, ...] = fields.labels()
    edges: tuple[Any, ...] = fields.pairs("vertices")

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def objective(self, chosen: Any) -> Any:
        return len(chosen)


@dataclass(frozen=True)
class MaximumBisection(_OnGraph):
    """Half of the vertices, with the most edges to the other half."""

    maximize = True

    def accepts(self, half: Any) -> Any:
        return 2 * len(half) == len(self.vertices)

    def objective(self, half: Any) -> Any:
        return sum((u in half) != (v in half) for u, v in self.edges)


@dataclass(frozen=True)
class MatchingAsDefined(_OnGraph):
    """The fewest disjoint edges with no edge between matched vertices, by the letter of Section 4.5."""

    def candidates(self) -> Subset:
        return Subset(self.edges)

    def accepts(self, matching: Any) -> Any:
        ends = [v for edge in matching for v in edge]
        return len(set(ends)) == len(ends) and not any(u in ends and v in ends for u, v in self.edges)


@dataclass(frozen=True)
class BinaryProgram(Optimization):
    """The largest c·x with Sx = b. Each row of S ends with its b. A solution is the indices of the ones."""

    gains: tuple[int, ...] = fields.numbers(None)
    rows: tuple[tuple[int, ...], ...] = fields.list_of(fields.numbers(None))
    maximize = True

    def candidates(self) -> Subset:
        return Subset(range(len(self.gains)))

    def accepts(self, ones: Any) -> Any:
        return all(sum(row[i] for i in ones) == row[-1] for row in self.rows)

    def objective(self, ones: Any) -> Any:
        return sum(self.gains[i] for i in ones)


@dataclass(frozen=True)
class SmallestExactCover(Optimization):
    """The fewest sets that hold each element once. A solution is their indices."""

    universe: tuple[Any, ...] = fields.labels()
    sets: tuple[tuple[Any, ...], ...] = fields.sets("universe")

    def candidates(self) -> Subset:
        return Subset(range(len(self.sets)))

    def accepts(self, chosen: Any) -> Any:
        return all(sum(element in self.sets[i] for i in chosen) == 1 for element in self.universe)

    def objective(self, chosen: Any) -> Any:
        return len(chosen)


@dataclass(frozen=True)
class ShortestTour(Optimization):
    """A lightest order of all vertices along arcs, which returns to its start if it is `closed`."""

    vertices: tuple[Any, ...] = fields.labels()
    edges: tuple[Any, ...] = fields.weighted_pairs("vertices", fields.whole(0), directed=True)
    closed: bool = fields.flag()

    def candidates(self) -> Ordering:
        return Ordering(self.vertices)

    def _lengths(self, order: Any) -> list[int]:
        steps = list(pairwise([*order, *order[: self.closed]]))
        return [length for u, v, length in self.edges if (u, v) in steps]

    def accepts(self, order: Any) -> Any:
        return len(self._lengths(order)) == len(order) - 1 + self.closed

    def objective(self, order: Any) -> Any:
        return sum(self._lengths(order))
