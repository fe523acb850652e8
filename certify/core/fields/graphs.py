"""Kinds for graphs: pairs of labels, weights, and NetworkX graphs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, combinations_with_replacement, permutations, product
from random import Random
from reprlib import repr as brief
from typing import Any, NoReturn, Self

from certify.core.errors import InvalidInstance
from certify.core.fields.checks import labels_in, positions, sequence
from certify.core.fields.kind import MAX_SEED, Kind, Known, Pick, Scope, pick_subset, sparing, subsets
from certify.core.fields.labels import LabelSource, PairSource
from certify.core.fields.lists import Repeats
from certify.core.fields.numbers import Numeric
from certify.core.fields.random_graphs import random_edges
from certify.core.fields.structure import Structure
from certify.core.fields.structured_listing import edge_set_count, edge_sets


@dataclass(frozen=True, kw_only=True)
class Edges(PairSource):
    """What the kinds with edges share. Without a `weight` an edge is (u, v), and with one (u, v, weight)."""

    loops: bool = False
    weight: Numeric | None = None
    structure: Structure = field(default_factory=Structure)
    listed_loops: bool = field(default=False, compare=False)

    def inner(self) -> tuple[Kind, ...]:
        return () if self.weight is None else (self.weight,)

    @property
    def has_total(self) -> bool:
        return self.weight is not None

    def _require_structure(self, edges: Iterable[tuple[Any, ...]], index: Mapping[Any, int], name: str) -> None:
        ends = [(index[edge[0]], index[edge[1]]) for edge in edges]
        if fault := self.structure.fault(len(index), ends, lambda place: brief([*index][place])):
            raise InvalidInstance(f"{name} must form {self.structure}, but {fault}")

    def _slots(self, labels: Iterable[Any]) -> list[Any]:
        if self.listed_loops:
            return list(product(labels, repeat=2) if self.directed else combinations_with_replacement(labels, 2))
        return list(permutations(labels, 2) if self.directed else combinations(labels, 2))

    def _edge_sets(self, scope: Scope, labels: Iterable[Any]) -> Iterable[tuple[Any, ...]]:
        if self.structure:
            return self._structured_sets(scope, tuple(labels))
        slots = self._slots(labels)
        if self.weight is None:
            return subsets(slots)
        weights = tuple(self.weight.values(scope))
        if len(weights) == 1:
            return subsets([(*slot, *weights) for slot in slots])
        options = [[None, *((*slot, weight) for weight in weights)] for slot in slots]
        return (tuple(filter(None, chosen)) for chosen in product(*options))

    def _structured_sets(self, scope: Scope, labels: Sequence[Any]) -> Iterable[tuple[Any, ...]]:
        weights = [()] if self.weight is None else [(weight,) for weight in self.weight.values(scope)]
        for ends in edge_sets(self.structure, len(labels), self._slots(range(len(labels)))):
            yield from product(*([(labels[i], labels[j], *weight) for weight in weights] for i, j in ends))

    def _edge_set_count(self, scope: Scope, labels: int) -> int:
        if self.structure:
            weights = 1 if self.weight is None else self.weight.count(scope)
            return edge_set_count(self.structure, labels, self._slots(range(labels)), weights)
        slots = labels * (labels - 1) // (1 if self.directed else 2) + labels * self.listed_loops
        return 1 << slots if self.weight is None else int((1 + self.weight.count(scope)) ** slots)

    def _draw_edges(self, pick: Pick, scope: Scope, labels: Iterable[Any]) -> tuple[Any, ...]:
        if self.structure:
            listed = tuple(labels)
            wanted = pick(0, len(listed) * min(len(listed) // 2, 3 if self.structure.planar else 6))
            edges = self.random_pairs(listed, wanted, Random(pick(0, MAX_SEED)), self.listed_loops)
            pick = sparing(pick, len(edges))
        else:
            edges = pick_subset(pick, self._slots(labels))
        return edges if self.weight is None else tuple([(*edge, self.weight.draw(pick, scope)) for edge in edges])

    def random_pairs(self, labels: Sequence[Any], wanted: int, random: Random, loops: bool) -> tuple[Any, ...]:
        """Pairs that have the structure, without weights, as near to `wanted` in number as it allows."""
        ends = random_edges(self.structure, len(labels), wanted, random, directed=self.directed, loops=loops)
        return tuple([(labels[i], labels[j]) for i, j in ends])

    def _edge_words(self, labels: str, threshold: str) -> str:
        pairs = f"any set of {'ordered' if self.directed else 'unordered'} pairs of {labels}"
        pairs += f" that forms {self.structure}" if self.structure else ""
        weights = "" if self.weight is None else f", each of weight {self.weight.words(threshold)}"
        return f"{pairs}, {'loops too' if self.listed_loops else 'without loops'}{weights}"


@dataclass(frozen=True)
class _EdgesOn(Edges):
    of: str

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {self.of: (LabelSource,)}

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        return self._edge_sets(scope, labels_in(scope.values[self.of]))

    def _count(self, scope: Scope, share: int | None) -> int:
        return self._edge_set_count(scope, len(labels_in(scope.values[self.of])))

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> Any:
        return self._draw_edges(pick, scope, labels_in(scope.values[self.of]))

    def _words(self, threshold: str) -> str:
        return self._edge_words(self.of, threshold)


def _loop(edge: Any, name: str) -> InvalidInstance:
    return InvalidInstance(f"{name} holds the loop {brief(edge)}; declare it with loops=True to allow that")


@dataclass(frozen=True)
class Pairs(_EdgesOn):
    """A set of pairs of labels of the field `of`, stored once each and sorted by the positions of their ends.

    Unless they are `directed`, the end that comes first in `of` is stored first.
    """

    called = "pairs"

    def normalised(self, value: Any, name: str, known: Known) -> tuple[tuple[Any, Any], ...]:
        index = known.get((self.of,)) or positions(known, self.of)
        labels, n, directed, codes = [*index], len(index), self.directed, set()
        for edge in value if type(value) is tuple else sequence(value, name):
            try:
                u, v = edge
                i, j = index[u], index[v]
            except KeyError as error:
                stray = "a vertex" if self.of == "vertices" else f"among the {self.of}"
                raise InvalidInstance(f"{name}: the edge {brief(edge)} ends at {error}, which is not {stray}") from None
            except (TypeError, ValueError):
                raise InvalidInstance(f"{name}: an edge is a pair of {self.of}, not {brief(edge)}") from None
            if i == j and not self.loops:
                raise _loop(edge, name)
            codes.add(i * n + j if i <= j or directed else j * n + i)  # numbers sort far faster than pairs
        edges = []
        for code in sorted(codes):
            edges.append((labels[code // n], labels[code % n]))
        if self.structure:
            self._require_structure(edges, index, name)
        return tuple(edges)


@dataclass(frozen=True)
class WeightedPairs(_EdgesOn):
    """A tuple of (u, v, weight), with u and v labels of the field `of`.

    Where `repeats` are refused, a pair has one weight at most, and the order is that of `Pairs`.
    Otherwise a pair may have several, and all stay as given, except that "drop" keeps equal triples once.
    """

    called = "weighted pairs"

    repeats: Repeats = "refuse"

    @property
    def has_parallel_pairs(self) -> bool:
        return self.repeats != "refuse"

    def normalised(self, value: Any, name: str, known: Known) -> tuple[tuple[Any, Any, Any], ...]:
        edges = self._stored(value, name, known)
        if self.structure:
            self._require_structure(edges, positions(known, self.of), name)
        return edges

    def _stored(self, value: Any, name: str, known: Known) -> tuple[tuple[Any, Any, Any], ...]:
        assert self.weight is not None
        index, edges = positions(known, self.of), []
        for edge in sequence(value, name):
            parts = edge if type(edge) is tuple else sequence(edge, f"an entry of {name}")
            if len(parts) != 3:
                raise InvalidInstance(f"an entry of {name} is (vertex, vertex, weight), not {brief(edge)}")
            u, v, weight = parts
            try:
                is_loop = index[u] == index[v]
                edges.append((u, v, self.weight.normalised(weight, "the weight", known)))
            except (KeyError, TypeError):
                raise InvalidInstance(f"{brief(edge)} in {name} has an end that is not among the {self.of}") from None
            except InvalidInstance as error:
                raise InvalidInstance(f"an entry of {name} is {brief(edge)}: {error}") from None
            if is_loop and not self.loops:
                raise _loop(edge, name)
        if self.repeats != "refuse":
            return tuple(edges if self.repeats == "keep" else dict.fromkeys(edges))
        labels, weights = list(index), dict[tuple[int, int], int]()
        for u, v, weight in edges:
            i, j = (index[u], index[v]) if self.directed else sorted((index[u], index[v]))
            if weights.setdefault((i, j), weight) != weight:
                raise InvalidInstance(f"{name} gives {brief((u, v))} two weights, {weights[i, j]} and {weight}")
        return tuple([(labels[i], labels[j], weight) for (i, j), weight in sorted(weights.items())])

    def total(self, value: Any) -> int:
        return sum(abs(weight) for _, _, weight in value)


class FrozenDict(dict[Any, Any]):
    """A dictionary that cannot change, so that an instance which holds it can be hashed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)

    def _refuse(self, *arguments: Any, **named: Any) -> NoReturn:
        raise TypeError("an instance's weights cannot be changed; copy them with dict(...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


@dataclass(frozen=True)
class Weights(Kind):
    """A dictionary with a number for exactly the labels or pairs of the field `of`, in their order and form."""

    called = "weights"

    of: str
    entry: Numeric
    #: The kind of the field `of`.
    keys: Kind | None = field(default=None, repr=False)

    def inner(self) -> tuple[Kind, ...]:
        return (self.entry,)

    def refers_to(self) -> Mapping[str, tuple[type[Kind], ...]]:
        return {self.of: (LabelSource, Pairs)}

    def linked(self, earlier: Mapping[str, Kind]) -> Self:
        return replace(self, keys=earlier[self.of])

    def normalised(self, value: Any, name: str, known: Known) -> FrozenDict:
        index = positions(known, self.of)
        keys, weights = list(index), dict[int, int]()
        either_way = isinstance(self.keys, Pairs) and not self.keys.directed
        for key, number in self._items(value, name, keys):
            try:
                place = index.get(key)
                if place is None and either_way and type(key) is tuple:
                    place = index.get(key[::-1])
            except TypeError:
                place = None
            if place is None:
                raise InvalidInstance(f"{name} has a number for {brief(key)}, which is not among the {self.of}")
            try:
                weight = self.entry.normalised(number, "it", known)
            except InvalidInstance as error:
                raise InvalidInstance(f"{name}[{brief(key)}]: {error}") from None
            if weights.setdefault(place, weight) != weight:
                raise InvalidInstance(f"{name} gives {brief(key)} two numbers, {weights[place]} and {weight}")
        if len(weights) < len(keys):
            lacking = next(key for place, key in enumerate(keys) if place not in weights)
            raise InvalidInstance(f"{name} has no number for {brief(lacking)}")
        return FrozenDict({key: weights[place] for place, key in enumerate(keys)})

    def _items(self, value: Any, name: str, keys: Sequence[Any]) -> Iterable[Any]:
        if isinstance(value, Mapping):
            return value.items()
        items = sequence(value, name)
        if all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
            return items
        # Pairs are sorted when they are stored, so a bare list of numbers would go to the wrong ones.
        if isinstance(self.keys, Pairs) or isinstance(value, set | frozenset) or len(items) != len(keys):
            raise InvalidInstance(f"{name} must map each of the {self.of} to a number, not be {brief(value)}")
        return zip(keys, items, strict=True)

    @property
    def has_total(self) -> bool:
        return True

    def total(self, value: Any) -> int:
        return sum(map(abs, value.values()))

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        keys = labels_in(scope.values[self.of])
        return (dict(zip(keys, row, strict=True)) for row in product(self.entry.values(scope), repeat=len(keys)))

    def _count(self, scope: Scope, share: int | None) -> int:
        return int(self.entry.count(scope) ** len(labels_in(scope.values[self.of])))

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> Any:
        return {key: self.entry.draw(pick, scope) for key in labels_in(scope.values[self.of])}

    def _words(self, threshold: str) -> str:
        keys = f"node of {self.of}" if isinstance(self.keys, Graph) else f"of the {self.of}"
        return f"{self.entry.words(threshold)} for each {keys}"


@dataclass(frozen=True)
class Graph(Edges, LabelSource):
    """A NetworkX graph without parallel edges, stored as a frozen copy that compares by content.

    Nodes keep their order, and edges take that of `Pairs`. With a `weight`, each edge has an attribute
    "weight" of that kind. Other attributes are kept as they are, and never listed.
    """

    called = "a graph"

    def normalised(self, value: Any, name: str, known: Known) -> Any:
        import networkx

        from certify.core.fields.frozen_graphs import frozen_graph

        if not isinstance(value, networkx.Graph) or value.is_multigraph() or value.is_directed() != self.directed:
            wanted = "DiGraph" if self.directed else "Graph"
            raise InvalidInstance(f"{name} must be a networkx.{wanted}, not a {type(value).__name__}")
        index, edges = {node: i for i, node in enumerate(value)}, []
        for u, v, data in value.edges(data=True):
            if index[u] == index[v] and not self.loops:
                raise _loop((u, v), name)
            if self.weight is not None:
                weight = self.weight.normalised(data.get("weight"), f"the weight of {(u, v)!r} in {name}", known)
                data = {**data, "weight": weight}
            edges.append((u, v, data))
        if self.structure:
            self._require_structure(edges, index, name)
        edges.sort(key=lambda edge: (index[edge[0]], index[edge[1]]))
        return frozen_graph(self.directed, value.nodes(data=True), edges, value.graph)

    def total(self, value: Any) -> int:
        return sum(abs(weight) for _, _, weight in value.edges(data="weight"))

    def built(self, nodes: Iterable[Any], edges: Iterable[tuple[Any, ...]]) -> Any:
        from certify.core.fields.frozen_graphs import frozen_graph

        weighted = edges if self.weight is None else [(u, v, {"weight": weight}) for u, v, weight in edges]
        return frozen_graph(self.directed, nodes, weighted, {})

    def _values(self, scope: Scope, share: int | None) -> Iterable[Any]:
        nodes = range(share or 0)
        return (self.built(nodes, edges) for edges in self._edge_sets(scope, nodes))

    def _count(self, scope: Scope, share: int | None) -> int:
        return self._edge_set_count(scope, share or 0)

    def _draw(self, pick: Pick, scope: Scope, share: int | None) -> Any:
        return self.built(range(share or 0), self._draw_edges(pick, scope, range(share or 0)))

    def _words(self, threshold: str) -> str:
        return self._edge_words("nodes", threshold)
