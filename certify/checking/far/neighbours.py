"""Further solutions, by small changes to one that is known. No solver is asked, so this works at any size."""

from collections.abc import Iterator
from random import Random
from typing import Any

from certify.core.errors import ShapeError
from certify.core.spaces import Ordering, Space
from certify.solving.definition import Definition


def neighbour(space: Space, solution: Any, random: Random) -> tuple[Any] | None:
    """A candidate with two coordinates swapped, or with one changed."""
    point = list(space.coordinates(solution))
    if not point or len(point) != len(space.ranges):
        return None
    # What a construction leaves out is mostly at the end.
    i, j = max(random.randrange(len(point)), random.randrange(len(point))), random.randrange(len(point))
    if isinstance(space, Ordering) or (point[i] != point[j] and random.random() < 0.3):
        point[i], point[j] = point[j], point[i]
    elif space.ranges[i] == 2:
        point[i] = 1 - point[i]
    else:
        point[i] += random.choice((1, -1)) * random.choice((1, 1, 1, 2, 10, 1 + abs(point[i]) // 2))
    try:
        return (space.canonical(space.solution(point)),) if min(point) >= 0 or space.scope else None
    except (ShapeError, IndexError):
        return None


def walk(definition: Definition, solution: Any, tries: int) -> Iterator[Any]:
    """Each is a neighbour of the one before, and has been confirmed by `accepts`."""
    random, space = Random(0), definition.space
    for _ in range(tries):
        if (found := neighbour(space, solution, random)) and definition.accepts(space.canonical(found[0])):
            solution = found[0]
            yield solution
