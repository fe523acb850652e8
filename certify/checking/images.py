"""What a translator makes of all solutions together: whether it holds on a model's, and what it never gives."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from certify.checking.translators import Translation
from certify.core.timelimit import within
from certify.models.counting import model_solutions
from certify.models.model import Model
from certify.models.reading import Case, cases_of_model, deciding_solutions, establish
from certify.models.search import in_order, some_solutions
from certify.reading.follower import Call, Follower
from certify.solving.analysis import Analysis
from certify.solving.effort import current_allowance
from certify.solving.every_solution import Coverage, EverySolution, Refuted, SolutionClaim
from certify.solving.optimum import GAVE_UP, why_not
from certify.solving.points import FEW_ROWS
from certify.solving.search import Undecided
from certify.symbolic.encoding import same_solution, traced_candidate
from certify.symbolic.helpers import negate
from certify.symbolic.monitor import Untraceable

T = TypeVar("T")

# How many solutions of a model are quicker to run than to trace, and than to put to Z3.
_FEW_LISTED, _MANY_LISTED = 64, 512
#: For a search whose work is rationed, since listing is not counted there.
_MAX_RATIONED = 128


def timed(items: Iterable[T], seconds: float, ration: int = _MAX_RATIONED) -> Iterator[T]:
    """Raises `TimeLimit` if going through them takes longer than this in all, or `Undecided` past a ration."""
    end, remaining = time.monotonic() + seconds, zip(items)
    left = ration if current_allowance.get() else math.inf
    while found := within(max(end - time.monotonic(), 0), next, remaining, ()):
        if (left := left - 1) < 0:
            raise Undecided("there are too many solutions to go through")
        yield found[0]


def solutions_of(analysis: Analysis) -> Iterator[Any]:
    """All of them. Raises `Undecided` at the end if there may be more."""
    if isinstance(analysis.problem, Model):
        yield from model_solutions(analysis.problem)
        return
    if analysis.has_foreign_tuning:  # a user's own listing may leave out symmetric solutions
        analysis = Analysis(analysis.problem, by_definition=True)
    yield from analysis.solutions()
    if analysis.space.scope is not None:
        raise Undecided(f"the solutions of {type(analysis.problem).__name__} have no fixed length")


def cases_of(translation: Translation, image_of: Callable[[Any], Any]) -> Iterator[Case]:
    """Solutions with their images, among which is the image of every solution."""
    origin = translation.origin
    if isinstance(origin.problem, Model):
        return cases_of_model(origin.problem, translation.translate, image_of, translation.destination.space.canonical)
    return (Case(solution, image_of(solution), None) for solution in solutions_of(origin))


def cover_model(translation: Translation, model: Model, witness: Any, seconds: float) -> Coverage:
    """`EverySolution`, for a translator from a model. Raises `BadTranslation`."""
    image = translation.checked_image(witness)
    try:
        _cover_model(translation, model, witness, seconds)
    except GAVE_UP as refusal:
        return Coverage(why_not(refusal))
    is_steady = translation.checked_image(witness) == image
    return Coverage(None if is_steady else f"{translation.subject} gives different results for one solution")


def _cover_model(translation: Translation, model: Model, witness: Any, seconds: float) -> None:
    """By running a few solutions that stand for all, else by one formula for all, else case by case."""
    claim = translation.claim()
    found, is_all = within(seconds, some_solutions, model, _FEW_LISTED)
    known = [witness, *found]
    if (few := found if is_all else within(seconds, _deciding, translation, model, known)) is not None:
        if not claim.passes_quickly(few, seconds):
            for solution in timed(in_order(model, few), seconds, len(few)):
                translation.checked_image(solution)
        return
    follower = _follower(translation, *claim.used())
    if follower.objection is None:
        with suppress(*GAVE_UP):
            return within(seconds, establish, model, claim, follower, known)
    translation.cases = list(timed(cases_of(translation, translation.checked_image), seconds))


def _follower(translation: Translation, *used: Any) -> Follower:
    """The model's labels are vetted too, since a translator finds them in the solution and may call their methods."""
    return Follower(*used, *translation.origin.used[1:], vetted=translation.destination.vetted)


def _deciding(translation: Translation, model: Model, known: list[Any]) -> list[Any] | None:
    if len(known) == 1 or model.candidates().count() <= FEW_ROWS:
        return None  # propagation finds none, or a table is quicker
    follower = _follower(translation, translation.translate, *translation.destination.used[1:2])
    if follower.objection is None:
        with suppress(Untraceable):
            return deciding_solutions(
                model, lambda x, call: (translation.traced_image(x, call), True), follower, known, _MANY_LISTED
            )
    return None


@dataclass(frozen=True)
class Loss:
    """A solution that is no image. `cases` cover every solution on the other side, if they were all listed."""

    solution: Any
    cases: tuple[Case, ...] | None


def find_loss(back: Translation, witness: Any, seconds: float) -> Loss | None:
    """For a translator that holds. `witness` is a solution that it takes. Raises one of `GAVE_UP` if unsettled."""
    space = back.destination.space
    cases: list[Case] = []
    refusal: Exception | None = None
    try:
        for case in back.cases or timed(cases_of(back, back.checked_image), seconds):
            cases.append(case)  # those before a time limit count too
    except GAVE_UP as error:
        refusal = error
    images = {space.coordinates(case.image) for case in cases}
    for solution in timed(solutions_of(back.destination), seconds):
        if space.coordinates(solution) not in images:
            if refusal is None:
                return Loss(solution, tuple(cases))
            if back.origin.space.scope or back.origin.has_foreign_tuning:
                raise refusal
            if not _is_an_image(back, solution, witness, seconds):
                return Loss(solution, None)
    return None


def _is_an_image(back: Translation, wanted: Any, witness: Any, seconds: float) -> bool:
    """By a search for a solution that refutes the claim that there is none."""

    def run(solution: Any) -> Any:
        if (image := back.checked_image(solution)) == wanted:
            raise _Reached
        return image

    def trace(solution: Any, call: Call) -> tuple[Any, Any]:
        image = traced_candidate(back.destination.space, call(back.translate, solution))
        return image, negate(same_solution(image, wanted))

    claim = SolutionClaim(back.subject, run, trace, lambda: (back.translate, *back.destination.used[1:]))
    try:
        shortfall = EverySolution(back.origin, claim, seconds).establish(witness).shortfall
    except _Reached:
        return True
    if shortfall:
        raise Undecided(shortfall)
    return False


class _Reached(Refuted):
    pass
