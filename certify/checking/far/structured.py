"""Random values for classes of graphs, colour classes, chosen edges, matrices and fractions."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt
from random import Random
from typing import Any

from certify.core.fields.checks import labels_in
from certify.core.fields.classes import Classes
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.kind import Kind, Scope, pick_from
from certify.core.fields.labels import OnePair
from certify.core.fields.matrices import Matrix
from certify.core.fields.rationals import Rational
from certify.core.fields.varying import Kinds, Row, ends_of

#: Draws a value of a part of the kind.
DrawPart = Callable[[Kind], Any]

#: None divides a power of 2 or of 10, by which a construction may hope to make fractions whole.
_ODD_DENOMINATORS = (7, 11, 13, 17, 97, 101, 257, 1009)


def extent_of(kinds: Kinds, name: str, usual: int, random: Random) -> int:
    """How many labels a field brings in. If all had as many, a matrix would be square and each class one vertex."""
    for kind in kinds.values():
        if isinstance(kind, Classes) and kind.number == name != kind.of:
            return random.randint(min(usual, 2), min(usual, isqrt(usual) + 2))
        if isinstance(kind, Matrix) and kind.columns == name:
            return random.randint((usual + 1) // 2, 3 * usual // 2)
    return usual


def edges(kind: Pairs | WeightedPairs, row: Row, degree: float, loops: bool, random: Random, part: DrawPart) -> Any:
    labels = labels_in(row[kind.of])
    pairs = kind.random_pairs(labels, int(degree * len(labels)), random, loops and kind.listed_loops)
    return tuple([(*pair, *map(part, kind.inner())) for pair in pairs])


def one_pair(kind: OnePair, row: Row, random: Random) -> Any:
    return pick_from(random.randint, ends_of(row, kind.of))


def classes(kind: Classes, row: Row, random: Random) -> Any:
    return kind.draw(random.randint, Scope(0, {}, {}, row))


def matrix(kind: Matrix, row: Row, height: int, random: Random, part: DrawPart) -> Any:
    """Some are sparse, as a matrix that stands for a graph or for constraints is."""
    shape, plain, density = kind.shape(row, height), kind.entry.simplest, random.choice((1, 1, 0.6, 0.2))
    return kind.built(shape, [part(kind.entry) if random.random() < density else plain for _ in kind.cells(shape)])


def fraction(kind: Rational, largest: int, is_usual: bool, random: Random) -> Fraction:
    is_odd = not is_usual and random.random() < 0.5
    return kind.drawn(
        random.randint, random.choice(_ODD_DENOMINATORS) if is_odd else random.randint(1, largest), largest
    )


def fraction_threshold(kind: Rational, kinds: Kinds, row: Row, random: Random) -> Fraction | None:
    """What some of an earlier field's numbers add up to, or a hair off that. There rounding changes the answer."""
    held = [numbers for name in row if (numbers := _numbers(kinds[name], row[name]))]
    if not held:
        return None
    numbers = random.choice(held)
    total = sum(random.sample(numbers, random.randint(1, len(numbers))), Fraction(0))
    total += Fraction(random.choice((0, 0, 1, -1)), total.denominator * random.choice(_ODD_DENOMINATORS))
    return total if kind.holds(total) else None


def _numbers(kind: Kind, value: Any) -> list[Any]:
    if not kind.has_total or value is None:
        return []
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(kind, WeightedPairs):
        return [weight for _, _, weight in value]
    entries = (part for entry in value for part in (entry if type(entry) is tuple else (entry,)))
    return [entry for entry in entries if type(entry) in (int, Fraction)]


def cells_in(kinds: Kinds, row: Row) -> int:
    """The entries of a row's matrices, which cost far more than their lengths say."""
    return sum(sum(map(len, row[name])) for name, kind in kinds.items() if isinstance(kind, Matrix))
