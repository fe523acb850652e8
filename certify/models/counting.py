"""Listing and counting the solutions of a model."""

from collections.abc import Iterator

from certify.core.timelimit import within
from certify.models.model import Model
from certify.models.search import ModelSearch, Solution, listed, tabled_count
from certify.solving.counting import MAX_COUNTED, Count
from certify.solving.effort import current_allowance
from certify.solving.optimum import GAVE_UP, why_not

_MAX_LISTED = 4096
_MAX_OF_ENDLESS = 500


def model_solutions(model: Model) -> Iterator[Solution]:
    """Each once. There may be no end of them."""
    if (few := listed(model, _MAX_LISTED)) is not None:
        yield from few
        return
    search = ModelSearch(model)
    while (solution := search.first()) is not None:
        search.exclude_values(solution)
        yield solution


def count_model(model: Model, seconds: float | None, most: int | None = None) -> Count:
    """Gives a lower bound once there are over `most`, or the time is up."""
    limit = most if most is not None else _MAX_OF_ENDLESS if model.candidates().scope else MAX_COUNTED
    limit = min(limit, _MAX_OF_ENDLESS) if current_allowance.get() else limit
    number = 0

    def count() -> str | None:
        nonlocal number
        if (tabled := tabled_count(model)) is not None and tabled > _MAX_LISTED:
            number = tabled
            return None
        for _ in model_solutions(model):
            if (number := number + 1) > limit and tabled is None:
                return f"it has over {limit:,} solutions"
        return None

    try:
        shortfall = within(seconds, count)
    except GAVE_UP as refusal:
        shortfall = why_not(refusal)
    return Count(number, shortfall)
