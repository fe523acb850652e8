"""Instances that need the most levels, bins or flow that their size can. Just past a constant, that shows a cap.

A random graph is shallow, and a random solution shares its values. So each graph here is a path, the thresholds are
loose, and the solution takes everything, or gives each thing a value of its own.
"""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

from certify.checking.far.cases import Trial
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.planting import with_solution
from certify.checking.far.scheduler import Search
from certify.checking.far.trials import Trials
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.labels import Count
from certify.core.fields.varying import Row
from certify.core.problem import Problem

_LENGTHS, _LONGEST_PATIENT = (12, 20, 40), 20
_MOST_LOOSENED, _WORK_FOR_SPACE = 3, 100_000


def stretch(drawing: Drawing, trials: Trials, affordable: int) -> Search:
    domain = drawing.domain
    # A path through c + 2 vertices has c + 1 steps.
    marks = [constant + 2 for constant in trials.lines.constants() if constant + 2 <= affordable][:3]
    for n in dict.fromkeys(min(n, affordable) for n in (*marks, *_LENGTHS)):
        paths = _paths(drawing, n)
        for row in _loosened(drawing, drawing.row(Style(n, n), paths)):
            yield None
            if (case := domain.case(row)) is None:
                continue
            solutions = domain.budget.attempt(lambda: _spread_out(case.instance), _WORK_FOR_SPACE) or ()
            planted = next(filter(None, (with_solution(domain.budget, case, each) for each in solutions)), None)
            if planted or (paths and not domain.thresholds):
                trials.setbacks.forget()
                needs_solver = trials.reduction.optimizes or not (planted and trials.has_forward)
                yield Trial(
                    planted or case, needs_solver, patient=needs_solver and n in marks and n <= _LONGEST_PATIENT
                )
                break


def _paths(drawing: Drawing, n: int) -> Row:
    kinds, row = drawing.domain.kinds, dict[str, Any]()
    for name, kind in kinds.items():
        if isinstance(kind, Pairs | WeightedPairs):
            row[kind.of] = n if isinstance(kinds[kind.of], Count) else tuple(range(n))
            row[name] = tuple([drawing.pair(name, row, Style(n, n), *ends) for ends in pairwise(range(n))])
    return row


def _loosened(drawing: Drawing, row: Row | None) -> Iterator[Row]:
    """With each threshold at one end of its span, since either may be the loose one."""
    if row is not None:
        names = drawing.domain.thresholds[-_MOST_LOOSENED:]
        for ends in product(*[drawing.domain.span(row, name)[::-1] for name in names]):
            yield row | dict(zip(names, ends, strict=True))


def _spread_out(instance: Problem) -> list[Any]:
    space = instance.candidates()
    if space.scope or not all(space.ranges):
        return []
    rising = space.solution([i % size for i, size in enumerate(space.ranges)])
    is_binary = max(space.ranges, default=0) <= 2 and not space.orderings
    return [space.solution([size - 1 for size in space.ranges]), rising] if is_binary else [rising]
