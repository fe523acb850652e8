"""How many solutions an instance has."""

from contextlib import suppress
from dataclasses import dataclass

from certify.core.errors import LimitExceeded
from certify.core.timelimit import TimeLimit, within
from certify.solving.analysis import Analysis
from certify.solving.definition import is_tiny
from certify.solving.points import Points, table_for
from certify.solving.search import Undecided
from certify.symbolic.monitor import Untraceable

MAX_COUNTED = 200_000


@dataclass(frozen=True)
class Count:
    """`number` is exact, unless `shortfall` says why it is only a lower bound."""

    number: int
    shortfall: str | None = None

    def is_below(self, other: "Count") -> bool:
        """Whether this count is known to be the smaller one."""
        return self.shortfall is None and self.number < other.number

    def __str__(self) -> str:
        return f"{'at least ' if self.shortfall else ''}{self.number:,} solution{'' if self.number == 1 else 's'}"


def count_solutions(analysis: Analysis, seconds: float | None, most: int = MAX_COUNTED) -> Count:
    """Gives a lower bound once there are over `most`, or the time is up."""
    if analysis.space.scope is not None:
        return Count(0, "its solutions have no fixed length")
    if analysis.has_foreign_tuning:  # a user's own listing may leave out symmetric solutions
        analysis = Analysis(analysis.problem, by_definition=True)
    seen: set[tuple[int, ...]] = set()  # a solution may be listed twice

    def by_table() -> int | None:
        space = analysis.space
        if is_tiny(space) or table_for(space) is None:
            return None
        with suppress(Untraceable):
            solutions = Points(space, analysis.formula(space))
            return solutions.rows.bit_count() if solutions.table else None
        return None

    def collect() -> str | None:
        for solution in analysis.solutions():
            seen.add(analysis.space.coordinates(solution))
            if len(seen) > most:
                return f"it has over {most:,} solutions"
        return None

    try:
        if (number := within(seconds, by_table)) is not None:
            return Count(number)
        shortfall = within(seconds, collect)
    except TimeLimit as limit:
        shortfall = f"counting took over {limit.seconds:.3g} s"
    except (Undecided, Untraceable, LimitExceeded) as refusal:
        shortfall = str(refusal)
    return Count(len(seen), shortfall)
