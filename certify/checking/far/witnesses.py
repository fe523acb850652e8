"""The obligations on one instance, in a form that can stop short of every solution."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from random import Random
from typing import Any

from certify.checking.far.neighbours import neighbour, walk
from certify.checking.findings import short
from certify.checking.obligations import InstanceRun
from certify.checking.solution_claims import Side
from certify.checking.translators import BadTranslation, Translation
from certify.core.exact import number_text
from certify.core.optimization import Optimum
from certify.core.problem import Decision
from certify.core.reduction import Certificate, Reduction
from certify.core.verdict import FailureKind
from certify.solving.analysis import Analysis
from certify.solving.definition import is_tiny
from certify.solving.effort import work_left
from certify.solving.every_solution import SolutionClaim
from certify.solving.optimum import optimum_of, worth

#: How many neighbours of a solution are looked at: fewer where each costs more.
_MOST_TRIES, _ITEMS_TRIED = 16, 16_000


def translates_any_solution(reduction: Reduction) -> bool:
    """Not so if the answer flips, or if only the best solutions are spoken of."""
    return not reduction.flips and not reduction.optimizes


class FarRun(InstanceRun):
    #: Whether translators get every solution, or just the ones at hand and a few of their neighbours.
    is_thorough = True
    #: Whether the solutions at hand come first, since covering all of one side's may use up the work.
    starts_at_hand = True
    answers_agree = False
    #: Whether the solvers used up their allowance.
    has_run_out = False
    _tries = 0
    _least_excused = 0
    #: What `forward` made of an optimal solution. The search for the target's optimum starts there.
    _image: tuple[Any] | None = None

    @property
    def origin(self) -> Analysis:
        return self._origin

    @property
    def has_sampled(self) -> bool:
        return bool(self._tally.sampled_solutions or self._tally.uncounted)

    def check_bounds(self, certificate: Certificate) -> bool:
        """Returns whether there are any."""
        self._target = certificate.target
        if self._settings.answers_only or not self._reduction.bounds:
            return False
        self._check_size()
        return True

    def check(self, certificate: Certificate) -> Decision:
        decision = super().check(certificate)
        self.has_run_out = work_left() <= 0
        return decision

    def follow(self, certificate: Certificate, solution: Any, items: int) -> bool:
        """Take a solution of the source there and back. Returns whether that showed the target to be a yes."""
        self._tries = min(_MOST_TRIES, _ITEMS_TRIED // items)
        if certificate.forward is None or self._settings.answers_only or self._reduction.flips:
            return False
        self._target = certificate.target
        origin, destination, seconds = self._origin, Analysis(certificate.target), self._settings.code_seconds
        there = Translation(FailureKind.FORWARD, certificate.forward, origin, destination, seconds)
        if self._reduction.optimizes:  # only optimal solutions are spoken of, and an image must at least be feasible
            if (best := optimum_of(origin, None)).value is not None:
                origin.plant(best.solution)
                self._image = self._plainly(there, None, best.solution)
                if self._image is not None and certificate.backward is not None:
                    back = Translation(FailureKind.BACKWARD, certificate.backward, destination, origin, seconds)
                    self._require_return(back, best, self._image[0])
            return self._image is not None
        image = self._plainly(there, None, solution)
        if image is not None and certificate.backward is not None:
            back = Translation(FailureKind.BACKWARD, certificate.backward, destination, origin, seconds)
            others = self._images_of_near_misses(there, solution)
            holds = self._holds_around(back, None, image[0]) and all(self._plainly(back, None, y) for y in others)
            if holds and self._reduction.bijection:
                self._plainly(there, there.round_trip(back), solution)
        return image is not None

    def _require_return(self, back: Translation, best: Optimum, image: Any) -> None:
        """The image is claimed to be optimal, and so is its own. That needs no optimum of the target."""
        try:
            value = worth(self._origin, back.checked_image(image))
            what = None if value == best.value else f"one worth {number_text(value)}"
        except BadTranslation as fault:
            what = None if fault.timed_out else f"none: {fault.message}"
        if what is not None and best.value is not None:
            message = (
                f"`forward` and then `backward` take an optimal solution, worth {number_text(best.value)}, to {what}"
            )
            details = {"side": "source", "solution": best.solution, "solved": self._source, "image": image}
            self._fail(FailureKind.ROUND_TRIP, message, **details)

    def _images_of_near_misses(self, there: Translation, solution: Any) -> Iterator[Any]:
        """Solutions of the target that `forward` makes of candidates which only just fail. A lax target has some.

        Nothing is claimed of `forward` on these. But `backward` must hold on any solution, wherever it came from.
        """
        origin, destination, random = there.origin, there.destination, Random(0)
        for _ in range(self._tries):
            if (near := neighbour(origin.space, solution, random)) is None:
                continue
            if origin.accepts(origin.space.canonical(near[0])):
                solution = near[0]
                continue
            with suppress(Exception):
                image = destination.space.canonical(there.translate(near[0]))
                if destination.accepts(destination.space.canonical(image)):
                    yield image

    def _decide(self, analysis: Analysis) -> Decision:
        if self._image is not None and analysis is not self._origin:
            analysis.plant(self._image[0])
        return super()._decide(analysis)

    def _excuse(self, message: str) -> None:
        """The search chose these numbers, so the verdict stands without them."""
        self.settled = self.answers_agree = False
        warning = f"the numbers of {short(self._source)} are too large for the library: {message}"
        self._tally.warnings.setdefault("library", warning)

    def _check_translators(self, certificate: Certificate, *sides: Side) -> None:
        self.answers_agree, failures = True, self._failures
        is_quick = self._reduction.flips or all(is_tiny(analysis.space) for analysis, _ in sides)
        if self.is_thorough and self.starts_at_hand and not is_quick:
            self.is_thorough, tries, self._tries = False, self._tries, 0
            try:
                super()._check_translators(certificate, *sides)
            finally:
                self.is_thorough, self._tries = True, tries
        if self._failures == failures:
            super()._check_translators(certificate, *sides)

    def _compare_counts(self, *sides: Side) -> None:
        if self.is_thorough:
            super()._compare_counts(*sides)

    def _check_onto(self, back: Translation, witness: Any) -> None:
        if self.is_thorough:
            super()._check_onto(back, witness)

    def _holds(self, translation: Translation, claim: SolutionClaim | None, witness: Any) -> bool:
        if self.is_thorough or witness is None:
            return super()._holds(translation, claim, witness)
        return self._holds_around(translation, claim, witness)

    def _holds_around(self, translation: Translation, claim: SolutionClaim | None, solution: Any) -> bool:
        others = walk(translation.origin, solution, self._tries)
        return all(self._plainly(translation, claim, each) is not None for each in chain([solution], others))

    def _plainly(self, translation: Translation, claim: SolutionClaim | None, solution: Any) -> tuple[Any] | None:
        try:
            return ((translation.checked_image if claim is None else claim.run)(solution),)
        except BadTranslation as fault:
            self._blame(translation, fault)
            return None
