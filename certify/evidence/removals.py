"""Finding the order in which to remove groups of identical symbols or jobs, as a reason for a no."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from certify.core.problem import Problem
from certify.evidence.verifier.findings import Unchecked
from certify.evidence.verifier.groups import KIND, Attributes, Grouped, can_be_grouped, grouped
from certify.problems.tuned.period_digits import PeriodDigits
from certify.problems.windows_scheduling import WindowsScheduling

_MAX_OPEN_CASES = 16
_MAX_GROUPS = 400


def removal_reason(instance: Problem, reason_for: Callable[[Problem], dict[str, Any]]) -> dict[str, Any] | None:
    """None if there is no group to remove. `reason_for` settles what is left."""
    if not can_be_grouped(instance):
        return None
    reason: dict[str, Any] = {"kind": KIND}
    if isinstance(instance, WindowsScheduling):
        reason["digits"] = PeriodDigits(instance.periods).systems()
    cases, steps, room = [grouped(instance, reason)], list[dict[str, Any]](), _MAX_OPEN_CASES
    while cases:
        case = cases.pop()
        if (removal := _narrowest_removal(case, room)) is not None:
            steps.append({"remove": sorted(removal[0])})
            cases += removal[1]
            room -= max(0, len(removal[1]) - 1)
        elif steps:
            steps.append(reason_for(case.written_out()))
        else:
            return None
    return reason | {"steps": steps}


def _narrowest_removal(case: Grouped, room: int) -> tuple[Attributes, list[Grouped]] | None:
    options = []
    for group, copies in case.groups.items() if len(case.groups) <= _MAX_GROUPS else ():
        if copies > 1 and case.parts_met(group) is not None:
            with suppress(Unchecked):
                options.append((group, case.without(group)))
    return min((option for option in options if len(option[1]) <= room), key=lambda each: len(each[1]), default=None)
