"""Handing out work among searches.

A search is a generator. It yields a `Trial`, and is sent the `Outcome`:

    def ever_longer() -> Search:
        for n in count():
            outcome = yield Trial(case_of_length(n))
            if outcome.target is None:  # too costly to build
                return

All that it spends on the way to a trial is charged to it too. The next turn goes to the search that has had least of
its share, so one whose instances are costly gets few turns, and one that ends leaves its work to the others.
"""

from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from certify.checking.far.budget import Spent
from certify.checking.far.cases import Outcome, Setbacks, Trial
from certify.checking.far.trials import Trials

T = TypeVar("T")
#: A part of a search, which returns a value to it. It yields None to end its turn with nothing to try.
Part = Generator[Trial | None, Outcome, T]
Search = Part[None]

#: A turn may run past the end by this much, so that what it has prepared is still tried.
_GRACE = 150_000


def at_most(trials: int, search: Search) -> Search:
    """The search, up to so many trials."""
    with suppress(StopIteration):
        trial = next(search)
        while (trials := trials - (trial is not None)) >= 0:
            trial = search.send((yield trial))


@dataclass
class _Entry:
    share: float
    search: Search
    spent: int = 0
    outcome: Outcome | None = None
    setbacks: Setbacks = field(default_factory=Setbacks)


class Scheduler:
    def __init__(self, trials: Trials, on_turn: Callable[[], object] | None = None) -> None:
        self._trials, self._budget, self._on_turn = trials, trials.budget, on_turn

    def run(self, work: float, *searches: tuple[float, Search]) -> bool:
        """Each search comes with its share. Returns whether all came to their end, or raises `Found`."""
        budget, end = self._budget, self._budget.spent + work
        live, have_ended = [_Entry(share, search) for share, search in searches if share > 0], True
        while live and budget.spent < end:
            entry, before = min(live, key=lambda entry: entry.spent / entry.share), budget.spent
            budget.allow(end - before + _GRACE)
            try:
                self._turn(entry)
            except (StopIteration, Spent) as stop:
                live.remove(entry)
                have_ended &= isinstance(stop, StopIteration)
            budget.charge(40)
            entry.spent += budget.spent - before
            if self._on_turn:
                self._on_turn()
        for entry in live:
            entry.search.close()
        return have_ended and not live

    def _turn(self, entry: _Entry) -> None:
        self._budget.require()
        self._trials.setbacks = entry.setbacks
        trial = next(entry.search) if entry.outcome is None else entry.search.send(entry.outcome)
        entry.outcome = Outcome() if trial is None else self._trials.check(trial)
