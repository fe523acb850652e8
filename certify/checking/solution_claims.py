"""What a reduction claims of the solutions of one instance: its translators, and their numbers."""

from typing import Any

from certify.checking.findings import Findings, short
from certify.checking.images import cover_model, find_loss
from certify.checking.pasteable import python_text
from certify.checking.translators import BadTranslation, Translation
from certify.core.errors import DefinitionError, LimitExceeded, OutsidePrecondition, at, defined_at
from certify.core.preconditions import inner_precondition
from certify.core.problem import Decision, Problem, overrides
from certify.core.reduction import Certificate
from certify.core.verdict import Answer, FailureKind
from certify.models.counting import count_model
from certify.models.model import Model
from certify.solving.analysis import Analysis
from certify.solving.counting import Count, count_solutions
from certify.solving.every_solution import EverySolution, SolutionClaim
from certify.solving.optimum import GAVE_UP, why_not

#: In one tally. Each may have cost a full time limit, and the verdict is lowered already.
_MAX_UNCOUNTED = 3
_SURPLUS_COUNTED = 30

Side = tuple[Analysis, Decision]


class SolutionClaims(Findings):
    def _check_translators(self, certificate: Certificate, *sides: Side) -> None:
        reduction = self._reduction
        is_mapped = reduction.bijection and certificate.forward is not None and certificate.backward is not None
        must_count = reduction.keeps_counts and not is_mapped
        if reduction.flips and (certificate.forward or certificate.backward or (must_count and self._has_obstruction)):
            sides = self._with_obstruction(*sides)
        if not sides or all(decision.answer == Answer.NO for _, decision in sides):
            return
        (origin, source), (destination, target) = sides
        translations = []
        for direction, translate, start, end, witness in (
            (FailureKind.FORWARD, certificate.forward, origin, destination, source.solution),
            (FailureKind.BACKWARD, certificate.backward, destination, origin, target.solution),
        ):
            self._tally.mark(f"{direction} {'missing' if translate is None else 'checked'}")
            if translate is not None:
                translation = Translation(direction, translate, start, end, self._settings.code_seconds)
                translation.warnings = self._tally.warnings
                translations.append((translation, witness))
        sampled_before = self._tally.sampled_solutions
        held = [self._holds(translation, None, witness) for translation, witness in translations]
        if self._reduction.bijection and held == [True, True]:
            for (there, witness), (back, _) in zip(translations, translations[::-1], strict=True):
                if not self._holds(there, there.round_trip(back), witness):
                    break
        self._tally.sampled_solutions = min(self._tally.sampled_solutions, sampled_before + 1)
        if reduction.onto and certificate.backward is None:
            self._onto_is_open("its certificate has no backward translator")
        elif reduction.onto and held[-1]:
            self._check_onto(*translations[-1])
        if must_count:
            self._compare_counts(*sides)

    def _solved(self, analysis: Analysis, side: str) -> Problem:
        """The instance to name in a failure. Under an optimisation, an analysis holds just its best solutions."""
        return (self._source if side == "source" else self._target) if self._reduction.optimizes else analysis.problem

    def _check_onto(self, back: Translation, witness: Any) -> None:
        if self._tally.claims.get("onto open", 0) >= _MAX_UNCOUNTED:
            return self._onto_is_open("the search was given up")
        try:
            loss = find_loss(back, witness, self._settings.solver_seconds)
        except BadTranslation as fault:  # on a solution that a sample had missed
            return self._blame(back, fault)
        except GAVE_UP as refusal:
            return self._onto_is_open(why_not(refusal))
        if loss is None:
            return self._tally.note_claim("onto checked")
        solution = "optimal solution" if self._reduction.optimizes else "solution"
        message = f"no {solution} of the target maps back to the source's {solution} {python_text(loss.solution)[:200]}"
        details = {"solution": loss.solution, "solved": self._solved(back.destination, "source"), "cases": loss.cases}
        return self._fail(FailureKind.LOST, message, side="source", **details)

    def _onto_is_open(self, why: str) -> None:
        self._tally.note_claim("onto open")
        self._tally.warnings.setdefault("onto", f"lost solutions were not ruled out for {short(self._source)}: {why}")

    @property
    def _has_obstruction(self) -> bool:
        return overrides(self._reduction.source, "obstruction") or overrides(self._reduction.target, "obstruction")

    def _compare_counts(self, *sides: Side) -> None:
        if self._reduction.flips and not self._has_obstruction:
            return self._not_counted("the answer flips, and neither problem has an obstruction to count")
        if self._tally.uncounted >= _MAX_UNCOUNTED:
            return self._not_counted("counting was given up")
        names = [
            f"the {side}" if self._solved(analysis, side) is instance else f"the {side}'s obstruction"
            for side, instance, (analysis, _) in zip(
                ("source", "target"), (self._source, self._target), sides, strict=True
            )
        ]
        before = self._count(sides[0], None)
        after = self._count(sides[1], None if before.shortfall else before.number)
        counts = before, after
        if before.is_below(after) or after.is_below(before):
            message = f"{names[0]} has {before}, but {names[1]} has {after}"
            return self._fail(FailureKind.COUNT, "at the optimum, " * self._reduction.optimizes + message)
        for name, count in zip(names, counts, strict=True):
            if count.shortfall:
                return self._not_counted(f"for {name}, {count.shortfall}")
        self._tally.counted += 1

    def _count(self, side: Side, expected: int | None) -> Count:
        (analysis, decision), seconds = side, self._settings.solver_seconds
        if decision.answer == Answer.NO:
            return Count(0)
        if isinstance(analysis.problem, Model):  # free auxiliary variables can give it any number more
            return count_model(analysis.problem, seconds, expected and 2 * expected + _SURPLUS_COUNTED)
        return count_solutions(analysis, seconds)

    def _not_counted(self, why: str) -> None:
        self._tally.uncounted += 1
        self._tally.warnings.setdefault("uncounted", f"solutions were not counted for {short(self._source)}: {why}")

    def _with_obstruction(self, *sides: Side) -> tuple[Side, ...]:
        """In a flipping reduction, one side's witnesses of "no" stand in for its solutions."""
        index = 1 if overrides(self._reduction.target, "obstruction") else 0
        (analysis, decision), side = sides[index], ("source", "target")[index]
        witnesses = Analysis(analysis.problem.obstruction())
        found = witnesses.decide(self._settings.solver_seconds)
        if found.answer == Answer.UNKNOWN:
            self._give_up(f"for the {side}'s obstruction, {found.method}")
            return ()
        if found.answer == decision.answer == Answer.YES:
            raise DefinitionError(
                f"{short(analysis.problem)} has a solution, yet its obstruction accepts {found.solution!r}"
                + at(defined_at(analysis.problem.obstruction))
            )
        replaced = (witnesses, found)
        return (sides[0], replaced) if index else (replaced, sides[1])

    def _holds(self, translation: Translation, claim: SolutionClaim | None, witness: Any) -> bool:
        """Without a claim, that each image is a solution."""
        if witness is None:
            return True  # an obstruction without solutions; the other direction fails for it
        origin, seconds = translation.origin, self._settings.solver_seconds
        subject = translation.subject if claim is None else claim.subject
        try:
            if claim is None and isinstance(origin.problem, Model):
                coverage = cover_model(translation, origin.problem, witness, seconds)
            else:
                coverage = EverySolution(origin, claim or translation.claim(), seconds).establish(witness)
        except BadTranslation as fault:
            self._blame(translation, fault)
            return False
        except LimitExceeded as limit:
            self._give_up(str(limit))
            return False
        if origin.has_foreign_tuning and origin.tuned - {"decide"}:
            name = type(origin.problem).__name__
            self._tally.notes[f"listed {name}"] = (
                f"That every solution was covered rests on {name}'s own tuned methods."
            )
        if origin.space.scope and not isinstance(origin.problem, Model):
            name = type(origin.problem).__name__
            self._tally.notes[f"scope {name}"] = f"For {name}, every solution means {origin.space.scope}."
        if coverage.unread:
            self._tally.notes.setdefault("unread", f"In {subject}, {coverage.unread}")
        if coverage.shortfall:
            self._tally.sampled_solutions += 1
            self._tally.warnings.setdefault(
                f"sampled {subject}",
                f"solutions were only sampled for {short(self._source)}: {coverage.shortfall}",
            )
        return True

    def _blame(self, translation: Translation, fault: BadTranslation) -> None:
        side = "source" if translation.direction == FailureKind.FORWARD else "target"
        details = {"solution": fault.solution, "image": fault.image, "timed_out": fault.timed_out}
        message = fault.message
        if isinstance(cause := fault.__context__, OutsidePrecondition):
            message = f"in {translation.subject}, {inner_precondition(cause, translation.translate)}"
        self._fail(fault.kind, message, side=side, solved=self._solved(translation.origin, side), **details)
