"""Where the answer changes along a sequence of instances."""

from collections.abc import Callable

from certify.checking.far.cases import Case
from certify.checking.far.scheduler import Part
from certify.checking.far.trials import Trials
from certify.core.verdict import Answer


def flip(trials: Trials, case_at: Callable[[int], Case | None], low: int, high: int) -> Part[tuple[Case, Case] | None]:
    """A no and a yes that are neighbours, by bisection. None if both ends have the same answer."""

    def decided(rung: int, towards: int) -> Part[tuple[int, Case, Answer] | None]:
        """The first rung from here that is an instance and can be decided."""
        for near in range(rung, towards, 1 if towards > rung else -1)[:3]:
            yield None
            if (case := case_at(near)) and (answer := trials.decide(case.instance).answer) != Answer.UNKNOWN:
                return near, case, answer
        return None

    first = yield from decided(low, high)
    last = first and (yield from decided(high, first[0]))
    if not first or not last or first[2] == last[2]:
        return None
    while last[0] - first[0] > 1 and (middle := (yield from decided((first[0] + last[0]) // 2, last[0]))):
        first, last = (middle, last) if middle[2] == first[2] else (first, middle)
    return (first[1], last[1]) if first[2] == Answer.NO else (last[1], first[1])
