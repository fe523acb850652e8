"""What a reduction from an `Optimization` claims of one instance, and where floats make any claim fragile.

The claims are those of `SolutionClaims`, with each side's optimal solutions in place of all its solutions.
"""

from contextlib import suppress
from typing import Any

from certify.checking.findings import short
from certify.checking.images import cases_of, timed
from certify.checking.pasteable import python_text
from certify.checking.solution_claims import Side, SolutionClaims
from certify.checking.translators import BadTranslation, Translation
from certify.core.errors import ShapeError, at, defined_at, describe_error
from certify.core.exact import Exact, exact, number_text
from certify.core.optimization import Optimization, Optimum
from certify.core.problem import Decision
from certify.core.reduction import Certificate
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Answer, FailureKind
from certify.models.model import Model
from certify.models.rounding import ADVICE, SECONDS, differ_by_rounding, near_solutions
from certify.solving.analysis import Analysis
from certify.solving.optimum import GAVE_UP, is_unconstrained, optimum_of, reaching, worth

_SIDES = ("source", "target")
_EXTENT = {
    "all": "Every optimal solution of the {} is wrong.",
    "tied": "Only tied solutions are wrong: another optimal solution of the {} is right.",
    None: "Whether any optimal solution of the {} is right was not settled.",
}
_MAX_SHOWN = 200


class OptimumClaims(SolutionClaims):
    #: Whether the source is infeasible and the target cannot be, so that nothing is claimed.
    is_outside = False
    _optima: tuple[Optimum, ...] = ()
    _wholes: tuple[Analysis, ...] = ()
    _levels: tuple[Analysis, ...] = ()

    def _compare_optima(self, certificate: Certificate, *sides: Side) -> bool:
        """False if just one side is feasible, and should not be."""
        (_, source), (_, target) = sides
        if source.answer == target.answer:
            if source.answer == Answer.YES:
                self._check_optima(certificate, sides[0][0], sides[1][0])
            return True
        is_free = source.answer == Answer.NO and is_unconstrained(self._target, self._settings.solver_seconds)
        if is_free is None:
            self._give_up("it is infeasible, and whether the target has any constraint was not settled")
        self.is_outside = bool(is_free)
        return is_free is not False

    def _check_optima(self, certificate: Certificate, *wholes: Analysis) -> None:
        answers_only = self._settings.answers_only
        self._wholes = wholes
        self._optima = source, target = tuple(optimum_of(whole, self._settings.solver_seconds) for whole in wholes)
        for side, optimum in zip(_SIDES, self._optima, strict=True):
            if optimum.answer != Answer.YES:
                return self._give_up(f"for the {side}'s optimum, {optimum.method}")
        if source.value is None or target.value is None:
            if source.unbounded != target.unbounded:
                self._fail_optimum(FailureKind.OPTIMUM, "just one side has an optimal solution")
            return None
        self._levels = reaching(wholes[0], source.value), reaching(wholes[1], target.value)
        if certificate.value is not None:
            self._check_value(certificate.value, source.value, target.value)
        if not answers_only:
            self._check_translators(certificate, (self._levels[0], source), (self._levels[1], target))
            if certificate.backward is None and certificate.value is None:
                self._give_up("its certificate has neither `backward` nor `value`, so the optima cannot be compared")
        return None

    def _fail_optimum(self, kind: FailureKind, what: str, extent: str = "", **details: Any) -> None:
        before, after = ("unbounded" if o.value is None else number_text(o.value) for o in self._optima)
        if not isinstance(self._target, Optimization):
            after = "any solution, as it is a decision problem"
        message = f"the source's optimum is {before} and the target's is {after}; {what}"
        sentence, newline, place = message.partition("\n")
        message = f"{sentence}. {extent}{newline}{place}" if extent else message
        self._fail(kind, message, optima=tuple(optimum.value for optimum in self._optima), **details)

    def _check_value(self, carry: Any, source: Exact, target: Exact) -> None:
        try:
            claimed = exact(within(self._settings.code_seconds, carry, target))
        except TimeLimit as limit:
            return self._fail(FailureKind.CRASH, f"`value` {limit}" + at(limit.where), timed_out=True)
        except (Exception, SystemExit) as error:
            what = describe_error(error)
            return self._fail(FailureKind.CRASH, f"`value` failed: {what}" + at(defined_at(carry)) * ("\n" not in what))
        self._tally.note_claim("value checked")
        if claimed != source:
            what = f"`value` turns the target's into {number_text(claimed)}" + at(defined_at(carry))
            self._fail_optimum(FailureKind.VALUE, what, claimed=claimed)
            if differ_by_rounding(claimed, source, self._target):
                self._warn_of_rounding("`value` misses the optimum")
        return None

    def _blame(self, translation: Translation, fault: BadTranslation) -> None:
        if not self._levels or fault.timed_out or fault.kind == FailureKind.ROUND_TRIP:
            return super()._blame(translation, fault)
        start = int(translation.direction == FailureKind.BACKWARD)
        side, other, best = _SIDES[start], _SIDES[1 - start], self._optima[1 - start]
        what, ties = f"on an optimal solution of the {side}, {fault.message}", self._ties(translation)
        with suppress(ShapeError):
            whole = self._wholes[1 - start]
            image, shown = whole.space.canonical(fault.image), python_text(fault.image)[:_MAX_SHOWN]
            what = f"an optimal solution of the {side} maps to {shown}, which is "
            if whole.accepts(whole.space.canonical(image)):
                value = worth(whole, image)
                what += f"worth {number_text(value)}"
                if best.value is not None and differ_by_rounding(value, best.value, self._target):
                    self._warn_of_rounding(f"an image misses the {other}'s optimum")
            else:
                what += "infeasible" + (f": {why}" if (why := whole.explain(image)) else "")
        details = {"side": side, "solution": fault.solution, "image": fault.image, "best": best.solution, "ties": ties}
        details |= {"solved": self._wholes[start].problem, "raised": fault.kind == FailureKind.CRASH}
        return self._fail_optimum(FailureKind.OPTIMUM, what, _EXTENT[ties].format(side), **details)

    def _ties(self, translation: Translation) -> str | None:
        """Whether "all" optimal solutions are wrong, or only "tied" ones; None if that is not known."""
        destination = translation.destination

        def image_of(solution: Any) -> Any:
            try:
                return translation.checked_image(solution)
            except BadTranslation as fault:
                with suppress(ShapeError):
                    return destination.space.canonical(fault.image)
            return None

        if FailureKind.OPTIMUM in self._tally.failures:
            return None  # only the first failure of a kind is kept
        try:
            images = (case.image for case in timed(cases_of(translation, image_of), self._settings.solver_seconds))
            return "tied" if any(image is not None and destination.accepts(image) for image in images) else "all"
        except GAVE_UP:
            return None

    def _warn_of_rounding(self, what: str) -> None:
        self._tally.warnings.setdefault(
            "rounding",
            f"the verdict on {short(self._source)} hangs on a difference near rounding error: {what} by a relative "
            f"1e-9 or less. {ADVICE}",
        )

    def _look_for_rounding(self, certificate: Certificate, source: Analysis, target: Analysis) -> None:
        """Would a solver with a tolerance find a solution that changes the outcome?"""
        if self._levels:
            source, target = self._levels
        if not isinstance(target.problem, Model) or "rounding" in self._tally.warnings or self.is_outside:
            return
        decision: Decision = target.decide(self._settings.solver_seconds) if not self._levels else self._optima[1]
        is_telling = self._failures or decision.answer == Answer.NO or self._reduction.keeps_counts
        if not is_telling and (certificate.backward is None or self._reduction.flips or self._settings.answers_only):
            return
        with suppress(*GAVE_UP):
            for point in timed(near_solutions(target.problem), SECONDS):
                if is_telling or not self._maps_back(certificate, target, source, point):
                    goal = "being optimal" if self._levels else "a constraint"
                    return self._warn_of_rounding(f"{python_text(point)[:_MAX_SHOWN]} misses {goal} in the target")

    def _maps_back(self, certificate: Certificate, target: Analysis, source: Analysis, point: Any) -> bool:
        assert certificate.backward is not None
        back = Translation(FailureKind.BACKWARD, certificate.backward, target, source, self._settings.code_seconds)
        try:
            back.checked_image(point)
        except BadTranslation:
            return False
        return True
