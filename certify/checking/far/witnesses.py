"""The obligations on one instance, in a form that can stop short of every solution."""

import sys
from functools import partial
from typing import Any

from certify.checking.far.bulk import largest_number
from certify.checking.findings import short
from certify.checking.obligations import InstanceRun
from certify.checking.solution_claims import Side
from certify.checking.translators import BadTranslation, Translation
from certify.core.reduction import Certificate, Reduction
from certify.core.verdict import FailureKind
from certify.models.library_limits import may_have_rounded, refuses_a_number
from certify.solving.analysis import Analysis
from certify.solving.every_solution import SolutionClaim


def translates_any_solution(reduction: Reduction) -> bool:
    """Not so if the answer flips, or if only the best solutions are spoken of."""
    return not reduction.flips and not reduction.optimizes


class FarRun(InstanceRun):
    #: Whether translators get every solution, or just the ones at hand.
    is_thorough = True
    answers_agree = False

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

    def follow(self, certificate: Certificate, solution: Any) -> bool:
        """Take a solution of the source there and back. Returns whether that showed the target to be a yes."""
        if certificate.forward is None or self._settings.answers_only or not translates_any_solution(self._reduction):
            return False
        self._target = certificate.target
        origin, destination, seconds = self._origin, Analysis(certificate.target), self._settings.code_seconds
        there = Translation(FailureKind.FORWARD, certificate.forward, origin, destination, seconds)
        image = self._plainly(there, None, solution)
        if image is not None and certificate.backward is not None:
            back = Translation(FailureKind.BACKWARD, certificate.backward, destination, origin, seconds)
            if self._plainly(back, None, image[0]) is not None and self._reduction.bijection:
                self._plainly(there, there.round_trip(back), solution)
        return image is not None

    def _fail(self, kind: FailureKind, message: str, **details: Any) -> None:
        """The search chose these numbers, so a library that cannot hold them is no fault of the reduction."""
        largest, error = largest_number([self._source]), sys.exception()
        build = partial(self._constructor.again, self._source, self._seed or 0, {})
        if self._target is None:
            builds_a_model = self._reduction.target.problem_name == "model"
            is_excused = error is not None and refuses_a_number(error, largest, builds_a_model, build)
        else:
            is_excused = kind != FailureKind.SIZE and may_have_rounded(self._target, largest, build)
        if not is_excused:
            return super()._fail(kind, message, **details)
        self.settled = self.answers_agree = False
        warning = f"the numbers of {short(self._source)} are too large for the library: {message}"
        self._tally.warnings.setdefault("library", warning)
        return None

    def _check_translators(self, certificate: Certificate, *sides: Side) -> None:
        self.answers_agree = True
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
        return self._plainly(translation, claim, witness) is not None

    def _plainly(self, translation: Translation, claim: SolutionClaim | None, solution: Any) -> tuple[Any] | None:
        try:
            return ((translation.checked_image if claim is None else claim.run)(solution),)
        except BadTranslation as fault:
            self._blame(translation, fault)
            return None
