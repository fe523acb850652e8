"""Families of source instances for the reductions between scheduling problems."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import TYPE_CHECKING

from certify.problems.coloring import Coloring
from certify.problems.structures.graphs import subsets
from certify.problems.windows_scheduling import WindowsScheduling

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def schedules(
    periods: Sequence[int], machines: Sequence[int], migration: bool = False
) -> Callable[[int], Iterator[WindowsScheduling]]:
    def listing(size: int) -> Iterator[WindowsScheduling]:
        for chosen, number in product(product(periods, repeat=size), machines):
            yield WindowsScheduling(chosen, number, migration)

    moving = "" if max(machines) == 1 else " with migration" if migration else " without migration"
    listing.__doc__ = (
        f"All lists of `size` unit jobs with periods among {', '.join(map(str, periods))}, "
        f"on {' or '.join(map(str, machines))} machine{'s' * bool(moving)}{moving}."
    )
    return listing


def three_coloring(size: int) -> Iterator[Coloring]:
    """All labelled loop-free graphs on `size` vertices, with 3 colours."""
    return (Coloring(tuple(range(size)), edges, 3) for edges in subsets(list(combinations(range(size), 2))))


def larger_three_coloring(size: int) -> "SearchStrategy[Coloring]":
    return Coloring.strategy(size).map(lambda graph: replace(graph, colors=3))


def asks_for_three_colors(graph: Coloring) -> bool:
    return graph.colors == 3 and graph.is_simple()


def has_fixed_unit_jobs(source: WindowsScheduling) -> bool:
    return source.has_unit_jobs and not source.jobs_migrate
