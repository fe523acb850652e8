"""The net under tracing and reading: a formula must agree with the code on other points than it came from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from operator import and_
from random import Random
from typing import Any

from certify.core.spaces import Space
from certify.solving.points import Points
from certify.solving.tables import Table, first_row
from certify.symbolic.labels import TracedLabel, choice_of
from certify.symbolic.rationals import TracedFraction
from certify.symbolic.sets import TracedSet
from certify.symbolic.terms import Expr
from certify.symbolic.traced import Traced

Point = tuple[int, ...]

_POINTS_WITHOUT_TABLE = 12
_MAX_CONJUNCTS = 64
#: A table gets one random point, and one more for each doubling past this many bits.
_BITS_PER_DRAW = 12
_MIX = 0x9E3779B97F4A7C15


@dataclass(frozen=True)
class Trace:
    """On the points where `path` holds, the code gives `output`, and `holds` is what it finds of it."""

    path: Expr
    holds: Expr
    output: Any = None


def agrees(
    piece: Space,
    traces: Sequence[Trace],
    solutions: Points,
    known: Point | None,
    run: Callable[[Any], tuple[Any, bool]],
) -> bool:
    """`run` gives the output and the finding on a plain candidate. `known` is a solution, if there is one."""
    table: Table
    if solutions.table:
        table, rows = solutions.table, _telling_rows(piece, solutions)
        points = list(map(solutions.table.point, rows))
    else:
        points = list(dict.fromkeys(telling_points(piece, known, _POINTS_WITHOUT_TABLE)))
        table, rows = Table.of_points(points), list(range(len(points)))
    for row, point in zip(rows, points, strict=True):
        for trace in traces:
            if table.value(trace.path, row):
                output, holds = run(piece.solution(point))
                predicted = bool(table.value(trace.holds, row))
                # A claim may speak of its own trace, and so hold on plain values where its formula does not.
                is_as_found = holds == predicted or (holds and trace.output is not None)
                if not is_as_found or output != output_at(trace.output, partial(table.value, row=row)):
                    return False
                break
    return True


def _telling_rows(piece: Space, solutions: Points) -> list[int]:
    """An extreme and random candidates; then solutions and a neighbour, or else candidates that only just fail.

    The draws follow from the formula, so that a sweep does not try the same points on each instance.
    """
    table, found = solutions.table, solutions.rows
    assert table is not None
    parts = [] if found else [table.where(part) for part in solutions.conjuncts()[:_MAX_CONJUNCTS]]
    draws = hash((found, table.rows, *parts)) * _MIX
    more = range(max(1, table.rows.bit_length() - _BITS_PER_DRAW))
    rows = {(0, table.rows - 1)[draws >> 12 & 1], *((draws >> 3 * shift) % table.rows for shift in more)}
    if found:
        some = first_row(found, (draws >> 24) % table.rows)
        neighbour = _neighbour(piece, table.point(some), draws >> 32)
        return [*rows | {found.bit_length() - 1, some, table.row(neighbour)}]
    for left_out in (0, draws >> 24):
        if nearly := reduce(and_, (part for i, part in enumerate(parts) if i != left_out % len(parts)), table.full):
            rows.add(first_row(nearly, (draws >> 32 + len(rows)) % table.rows))
    return [*rows | {0, table.rows - 1}]


def _neighbour(piece: Space, point: Point, draw: int) -> Point:
    if not point:
        return point
    changed, (draw, i) = list(point), divmod(draw, len(point))
    if run := next((run for run in piece.orderings if i in run), None):
        j = run[draw % len(run)]
        changed[i], changed[j] = point[j], point[i]
    else:
        changed[i] = (point[i] + (1 if draw % 2 else -1)) % piece.ranges[i]
    return tuple(changed)


def telling_points(piece: Space, known: Point | None, draws: int) -> Iterator[Point]:
    """The extremes, then in turn a random candidate, one that leans to an extreme, and a neighbour of a solution."""
    random, first = Random(0), piece.first_coordinates()
    ordered = {i for run in piece.orderings for i in run}
    yield first
    yield tuple([size - 1 - value for size, value in zip(piece.ranges, first, strict=True)])
    for _ in range(draws):
        yield (point := piece.random_coordinates(random))
        if len(ordered) < len(point):
            low, high = sorted((random.random(), random.random()))
            pulls = ((random.random(), value, size) for value, size in zip(point, piece.ranges, strict=True))
            leaning = [0 if pull < low else size - 1 if pull > high else value for pull, value, size in pulls]
            yield tuple([point[i] if i in ordered else value for i, value in enumerate(leaning)])
        if known is not None:
            yield _neighbour(piece, known, random.getrandbits(64))


def output_at(output: Any, value_of: Callable[[Expr], Any]) -> Any:
    """What a traced output is at another point, from the values of terms there."""
    kind = type(output)
    if kind is TracedSet:
        return {label for label, inside in output.members.items() if value_of(inside)}
    if kind is Traced:
        return value_of(output.term)
    if kind is TracedFraction:
        return Fraction(value_of(output.term), output.scale)
    if kind is TracedLabel:
        return choice_of(output).options[value_of(choice_of(output).term)]
    if kind is dict:
        return {label: output_at(value, value_of) for label, value in output.items()}
    return kind(output_at(value, value_of) for value in output) if kind in (tuple, list) else output
