"""Guesses at a yes-instance and its solution, where the kind of a field suggests them. `accepts` judges each."""

from collections.abc import Iterator, Sequence
from itertools import combinations, compress, cycle, islice, permutations
from math import isqrt
from random import Random
from typing import Any

from certify.core.fields.checks import labels_in
from certify.core.fields.classes import Classes
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.labels import LabelSource, Member
from certify.core.fields.lists import Index, ListOf, Record
from certify.core.fields.matrices import Matrix
from certify.core.fields.numbers import Numeric
from certify.core.fields.rationals import Rational
from certify.core.fields.varying import Kinds, Row

Guess = tuple[Row, Any]


def guesses(kinds: Kinds, row: Row, thresholds: Sequence[str], random: Random) -> Iterator[Guess]:
    """The last threshold is set to the size of a set that is chosen, or to the number of colours."""
    for name, kind in kinds.items():
        if isinstance(kind, ListOf) and any(isinstance(part, Rational) for part in kind.walk()):
            yield from _fraction_totals(kinds, kind, name, row, random)
        match kind:
            case Pairs() | WeightedPairs() if kind.structure.bipartite or kind.structure.forest:
                found = _sides(kind, name, row)
            case Classes():
                found = _transversal(kinds, kind, name, row, random)
            case Matrix() if kind.columns is None:
                found = _blocks(kinds, kind, name, row, random)
            case ListOf(entry=Numeric(), length=str()):
                found = _right_hand_sides(kinds, kind, name, row, random)
            case ListOf(entry=Record() | ListOf(), length=None):
                found = _partition(kind, name, row, random)
            case _:
                continue
        for changed, solution in found:
            size = len(solution) if type(solution) is frozenset else 2
            yield changed | dict.fromkeys(thresholds[-1:], size), solution


def _fraction_totals(kinds: Kinds, kind: ListOf, name: str, row: Row, random: Random) -> Iterator[Guess]:
    """Some entries, the last among them, whose totals become the fractions beside the list, or else 1.

    Z3 fits whole numbers to a solution, but not a denominator.
    """
    entries, is_record = row[name], isinstance(kind.entry, Record)
    parts = kind.entry.inner() if is_record else [kind.entry]
    columns = [i for i, part in enumerate(parts) if isinstance(part, Rational)]
    if not entries or not columns:
        return
    table = [entry if is_record else (entry,) for entry in entries]
    chosen = frozenset({len(table) - 1, *random.sample(range(len(table)), len(table) // 3)})
    totals = {column: sum(table[i][column] for i in chosen) for column in columns}
    if goals := [other for other, goal in kinds.items() if isinstance(goal, Rational)]:
        for order in islice(permutations(totals.values()), 2):
            yield row | dict(zip(goals, cycle(order))), chosen
    for column in (column for column in columns if totals[column] > 1):
        shrunk = [(*entry[:column], entry[column] / totals[column], *entry[column + 1 :]) for entry in table]
        yield row | {name: tuple([entry if is_record else entry[0] for entry in shrunk])}, chosen


def _sides(kind: Pairs | WeightedPairs, name: str, row: Row) -> Iterator[Guess]:
    """One side of a bipartite graph is independent, a cover, a whole cut, and a colour."""
    import networkx

    graph = networkx.Graph([edge[:2] for edge in row[name]])
    colors = dict.fromkeys(labels_in(row[kind.of]), 0) | networkx.bipartite.color(graph)
    yield row, frozenset(v for v, color in colors.items() if not color)
    yield row, colors


def _transversal(kinds: Kinds, kind: Classes, name: str, row: Row, random: Random) -> Iterator[Guess]:
    """One member of each class, with all edges between them or with none."""
    chosen = [random.choice(members) for members in row[name] if members]
    inside = frozenset(chosen)
    for other, edges in kinds.items():
        if isinstance(edges, Pairs) and edges.of == kind.of:
            rest = tuple([edge for edge in row[other] if not inside.issuperset(edge)])
            yield row | {other: (*rest, *combinations(chosen, 2))}, inside
            yield row | {other: rest}, inside
    yield row, inside


def _blocks(kinds: Kinds, kind: Matrix, name: str, row: Row, random: Random) -> Iterator[Guess]:
    """Some rows, whose entries in each other's columns are all the largest or all the least. The last is among them."""
    matrix, n = row[name], len(row[name])
    if not (cells := kind.cells((n, n))):
        return
    labels = range(n)
    if isinstance(kind.rows, str) and isinstance(kinds[kind.rows], LabelSource):
        labels = labels_in(row[kind.rows])
    chosen, entries = {n - 1, *random.sample(range(n), isqrt(n))}, [matrix[i][j] for i, j in cells]
    for extreme in (max(entries), min(entries)):
        block = (extreme if i in chosen and j in chosen else matrix[i][j] for i, j in cells)
        yield row | {name: kind.built((n, n), block)}, frozenset(labels[i] for i in chosen)


def _partition(kind: ListOf, name: str, row: Row, random: Random) -> Iterator[Guess]:
    """Entries that hold each label once, or once in each place of a record, among some of those that were drawn."""
    parts = kind.entry.inner()
    if not row[name] or not all(type(part) in (Member, Index) for part in parts):
        return
    fields = [(part, labels_in(row[part.of])) for part in parts]  # type: ignore[attr-defined]
    columns = [range(len(labels)) if isinstance(part, Index) else labels for part, labels in fields]
    shuffled = [random.sample(list(column), len(column)) for column in columns]
    if isinstance(kind.entry, Record):
        base = list(zip(*shuffled, strict=False))
    else:
        width, places = max(1, len(row[name][0])), {label: i for i, label in enumerate(columns[0])}
        runs = (shuffled[0][i : i + width] for i in range(0, len(places), width))
        base = [tuple(sorted(run, key=places.__getitem__)) for run in runs]
    others = [entry for entry in row[name][: random.choice((0, 2, len(row[name])))] if entry not in base]
    entries = random.sample(base + others, len(base) + len(others))
    yield row | {name: tuple(entries)}, frozenset(map(entries.index, base))
    yield row | {name: tuple(entries)}, frozenset(base)


def _right_hand_sides(kinds: Kinds, kind: ListOf, name: str, row: Row, random: Random) -> Iterator[Guess]:
    """For a list with a number for each row of a matrix: the matrix times some vector of zeros and ones."""
    for other, matrix in kinds.items():
        if isinstance(matrix, Matrix) and kind.length in (other, matrix.rows) and row[other]:
            for density in (0.5, 0.9):
                vector = tuple([int(random.random() < density) for _ in row[other][0]])
                met = row | {name: tuple([sum(compress(entries, vector)) for entries in row[other]])}
                yield met, vector
                yield met, frozenset(compress(range(len(vector)), vector))
