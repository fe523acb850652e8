"""Instances that reach a line which has not run.

The construction runs on a small instance whose numbers are traced, so each branch leaves a condition and its line. For
a line that has not run, Z3 is asked to keep the conditions up to the nearest one above it, and to break that one.
"""

from collections.abc import Sequence
from contextlib import suppress

from certify.checking.far.cases import Trial
from certify.checking.far.domain import Domain
from certify.checking.far.lines import Line
from certify.checking.far.scheduler import Search
from certify.checking.far.trials import Trials
from certify.checking.far.unknowns import MOST_TRACING, Unknowns
from certify.core.fields.varying import Row
from certify.symbolic import terms
from certify.symbolic.traced import Path
from certify.symbolic.vetting.reach import Reach
from certify.symbolic.vetting.snapshot import Snapshot

_MOST_BROKEN, _MOST_ROWS = 3, 60


def reach_lines(domain: Domain, trials: Trials, shapes: Sequence[Row]) -> Search:
    """A row that gets past one guard is traced in its turn, since there may be another behind it."""
    waiting, seen = [*shapes, *(domain.row_of(case.instance) for case in trials.pioneers)], set[frozenset[Line]]()
    for _ in range(_MOST_ROWS):
        if not waiting or not trials.lines.unreached:
            return
        unknowns = Unknowns(domain, waiting.pop())
        path = domain.budget.attempt(lambda: _path_of(domain, trials, unknowns), MOST_TRACING)  # noqa: B023
        conditions = list(path.conditions.items()) if path else []
        for place in _guards([line for _, line in conditions], sorted(trials.lines.unreached)):
            # A pin is there for want of a term, and the code mostly goes the same way without it.
            kept = [condition for condition, _ in conditions[:place] if not unknowns.is_pin(condition)]
            model = unknowns.model(*kept, terms.not_(conditions[place][0]))
            if model is not None and (case := domain.case(unknowns.row(model))):
                outcome = yield Trial(case)
                lines = frozenset(line for _, line in conditions[: place + 1])
                if outcome.has_new_lines or lines not in seen:
                    seen.add(lines)
                    waiting.append(domain.row_of(case.instance))
        yield None


def _path_of(domain: Domain, trials: Trials, unknowns: Unknowns) -> Path:
    """Code that may not be traced is run too, since a hint can be wrong. No traced value may stay behind in it."""
    path, reach = (
        Path(),
        Reach(*(part for step in trials.reduction.steps for part in (step.construct, step.precondition))),
    )
    snapshot = Snapshot(reach)
    try:
        with suppress(Exception):
            trials.reduction(domain.make(unknowns.row({}, path)))
    finally:
        reach.clear_caches()
        snapshot.restore()
    return path


def _guards(lines: list[Line], unreached: list[Line]) -> list[int]:
    """The places in a path of the conditions that stand nearest above each of these lines."""
    found: dict[int, None] = {}
    for file, number in unreached:
        if above := [line for line in lines if line[0] == file and line[1] <= number]:
            nearest = max(above)
            found |= dict.fromkeys([place for place, line in enumerate(lines) if line == nearest][-_MOST_BROKEN:])
    return list(found)
