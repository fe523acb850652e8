"""Everything that is checked on one source instance."""

import copy
import hashlib
from dataclasses import dataclass
from typing import Any

from certify.checking.failure import Failure
from certify.checking.pasteable import python_text
from certify.checking.slips import instance_being_built, one_shot_field, unhashable
from certify.checking.tally import Tally
from certify.checking.translators import BadTranslation, Translation
from certify.core.digits import long_integers, to_digits
from certify.core.errors import (
    DefinitionError,
    LimitExceeded,
    OutsidePrecondition,
    UsageError,
    at,
    defined_at,
    describe_error,
    did_you_mean,
)
from certify.core.jsonform import fields_of, holds_library_value
from certify.core.preconditions import InnerPrecondition, Skipped, inner_precondition
from certify.core.problem import Decision, Problem, overrides
from certify.core.reduction import Certificate, MalformedTarget, Reduction
from certify.core.timelimit import TimeLimit, within
from certify.core.verdict import Answer, FailureKind
from certify.solving.analysis import Analysis
from certify.solving.counting import Count, count_solutions
from certify.solving.definition import MAX_PATHS
from certify.solving.every_solution import EverySolution, SolutionClaim

_DRAWS_PER_INSTANCE = 3
#: In one tally. Each may have cost a full time limit, and the verdict is lowered already.
_MAX_UNCOUNTED = 3


@dataclass(frozen=True)
class Settings:
    answers_only: bool = False
    seed: int = 0
    #: The limit on each decision, and on each method of covering all solutions.
    solver_seconds: float = 10
    #: The limit on each call of a construction or translator.
    code_seconds: float = 10
    fail_fast: bool = False
    #: Whether a target past the size limit is bad input, as it is for a given instance, or just unknown.
    refuse_too_large: bool = False
    max_paths: int = MAX_PATHS


class Obligations:
    """Checks a reduction on one instance at a time, and enters the results in a tally."""

    def __init__(self, reduction: Reduction, settings: Settings) -> None:
        self.reduction = reduction
        self.settings = settings
        built = {base.problem_name for step in reduction.steps for base in _problem_bases(step.target)}
        self._circular = not built.isdisjoint(reduction.source.solved_through)

    def source_analysis(self, source: Problem) -> Analysis:
        return Analysis(source, by_definition=self._circular, max_paths=self.settings.max_paths)

    def seeds(self, source: Problem) -> list[int | None]:
        """The seeds that a randomized construction gets. They depend on the instance, not on its worker."""
        if not self.reduction.randomized:
            return [None]
        with long_integers():
            digest = hashlib.sha256(f"{self.settings.seed} {source.to_json()}".encode(errors="replace")).digest()
        return [int.from_bytes(digest[4 * i : 4 * i + 4]) for i in range(_DRAWS_PER_INSTANCE)]

    def check(self, source: Problem, tally: Tally) -> None:
        if not _is_built_in(source) and (slip := one_shot_field(source)):
            raise DefinitionError(slip + at(defined_at(self.reduction.instances or self.reduction.source.instances)))
        origin, decision, settled = self.source_analysis(source), None, True
        for seed in self.seeds(source):
            run = _Run(self, origin, seed, tally)
            try:
                certificate = run.construct()
            except Skipped as skip:
                tally.skip(skip.step, skip.name)
                tally.halted = self.settings.fail_fast and bool(tally.failures)
                return
            decision = origin.decide(self.settings.solver_seconds) if decision is None else decision
            if certificate is not None:
                run.check(certificate, decision)
            settled &= run.settled
        assert decision is not None
        answer = decision.answer if settled else Answer.UNKNOWN
        vars(tally.counts)[answer] += 1
        tally.halted = self.settings.fail_fast and bool(tally.failures)


class _Run:
    """One run of the construction on one instance."""

    def __init__(self, obligations: Obligations, origin: Analysis, seed: int | None, tally: Tally) -> None:
        self._reduction, self._settings = obligations.reduction, obligations.settings
        self._origin, self._source = origin, origin.problem
        self._seed, self._tally = seed, tally
        self._target: Any = None
        self.settled = True

    def _fail(self, kind: FailureKind, message: str, **details: Any) -> None:
        details |= {"seed": self._seed, "call": self._reduction.python_name, "flips": self._reduction.flips}
        self._tally.fail(Failure(kind, self._source, self._target, message=message, **details))

    def _give_up(self, why: str) -> None:
        self.settled = False
        self._tally.warnings.setdefault("unknown", f"{_short(self._source)} is not settled: {why}")

    def construct(self) -> Certificate | None:
        given = self._source
        if self._warn_if_unhashable(given, self._reduction.instances or self._reduction.source.instances):
            given = copy.deepcopy(given)  # the construction could change it
        try:
            return within(self._settings.code_seconds, self._reduction, given, self._seed or 0)
        except TimeLimit as limit:
            self._fail(FailureKind.CRASH, f"the construction {limit}" + at(limit.where), timed_out=True)
        except (Skipped, DefinitionError):
            raise
        except (LimitExceeded, MemoryError) as limit:
            if self._settings.refuse_too_large:
                raise
            self._give_up(str(limit) or "out of memory")
        except InnerPrecondition as error:
            self._fail(FailureKind.CRASH, str(error))
        except MalformedTarget as error:
            self._fail(FailureKind.MALFORMED_TARGET, f"the output is not a target instance: {error}")
        except (Exception, SystemExit) as error:
            refused = instance_being_built(error)
            if refused is None:
                self._fail(FailureKind.CRASH, f"the construction raised {describe_error(error)}")
            else:
                self._fail(
                    FailureKind.MALFORMED_TARGET,
                    f"{type(refused).__name__} refuses the output: {describe_error(error)}",
                    refused_fields={"problem": refused.problem_name} | fields_of(refused),
                )
        return None

    def _warn_if_unhashable(self, instance: Problem, maker: Any) -> bool:
        if _is_built_in(instance) or (slip := unhashable(instance)) is None:
            return False
        if not holds_library_value(instance):  # an array has no frozen form to recommend
            self._tally.warnings.setdefault(f"unhashable {type(instance).__name__}", slip + at(defined_at(maker)))
        return True

    def check(self, certificate: Certificate, source_decision: Decision) -> None:
        target = self._target = certificate.target
        construct = self._reduction.steps[-1].construct
        if not _is_built_in(target) and (slip := one_shot_field(target)):
            self._target = None
            return self._fail(FailureKind.MALFORMED_TARGET, slip + at(defined_at(construct)))
        self._warn_if_unhashable(target, construct)
        destination = Analysis(target, max_paths=self._settings.max_paths)
        try:
            target_decision = destination.decide(self._settings.solver_seconds)
        except DefinitionError as error:
            # A misspelt name is the definition's fault; any other error may be the instance's.
            if error.__cause__ is None or isinstance(error.__cause__, NameError | AttributeError):
                raise
            return self._fail(FailureKind.MALFORMED_TARGET, f"the definition cannot be run on the output: {error}")
        if not self._settings.answers_only:
            self._check_size()
        for side, analysis, decision in (
            ("source", self._origin, source_decision),
            ("target", destination, target_decision),
        ):
            if decision.answer == Answer.UNKNOWN:
                if self._settings.refuse_too_large:
                    analysis.problem.candidates()  # raises if not even one solution could be written down
                return self._give_up(f"for the {side}, {decision.method}")
            if analysis.trusted_own_solver:
                name = type(analysis.problem).__name__
                self._tally.notes[f"tuned {name}"] = f"Some no-answers rest on {name}'s own tuned solver."
        if (source_decision.answer == target_decision.answer) == self._reduction.flips:
            return self._disagree(source_decision, target_decision)
        if not self._settings.answers_only:
            self._check_translators(certificate, (self._origin, source_decision), (destination, target_decision))

    def _check_size(self) -> None:
        if not self._reduction.bounds:
            return
        before, after = self._source.measures(), self._target.measures()
        for measure, bound in self._reduction.bounds.items():
            if measure not in after:
                hint = did_you_mean(measure, after) or f"; it has {', '.join(after)}"
                place = at(defined_at(self._reduction.construct))
                raise UsageError(f"a size bound is on {measure!r}, no measure of the target{hint}{place}")
            try:
                most = bound.at(before)
            except UsageError as error:
                raise UsageError(str(error) + at(defined_at(self._reduction.construct))) from None
            if most is None:
                self._give_up(f"the size bound {bound} has no value at {before}")
            elif after[measure] > most:
                message = f"{measure} is {to_digits(after[measure])}, over the bound {bound} = {to_digits(most)}"
                self._fail(FailureKind.SIZE, message, excess=(measure, most))

    def _disagree(self, source: Decision, target: Decision) -> None:
        """The kind is named for the source's answer, and for what the target's answer says of it."""
        flipped = ", which a flipping reduction must not keep" if self._reduction.flips else ""
        message = f"the source's answer is {source.answer} and the target's is {target.answer}{flipped}"
        kind = FailureKind.YES_TO_NO if source.answer == Answer.YES else FailureKind.NO_TO_YES
        if source.answer == Answer.YES:
            self._fail(kind, message, side="source", solution=source.solution, solved=self._source)
        elif target.answer == Answer.YES:
            self._fail(kind, message, side="target", solution=target.solution, solved=self._target)
        else:
            self._fail(kind, message)

    def _check_translators(self, certificate: Certificate, *sides: tuple[Analysis, Decision]) -> None:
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
        held = [self._holds(translation, translation.claim(), witness) for translation, witness in translations]
        if self._reduction.bijection and held == [True, True]:
            for (there, witness), (back, _) in zip(translations, translations[::-1], strict=True):
                if not self._holds(there, there.round_trip(back), witness):
                    break
        self._tally.sampled_solutions = min(self._tally.sampled_solutions, sampled_before + 1)
        if must_count:
            self._compare_counts(*sides)

    @property
    def _has_obstruction(self) -> bool:
        return overrides(self._reduction.source, "obstruction") or overrides(self._reduction.target, "obstruction")

    def _compare_counts(self, *sides: tuple[Analysis, Decision]) -> None:
        if self._reduction.flips and not self._has_obstruction:
            return self._not_counted("the answer flips, and neither problem has an obstruction to count")
        if self._tally.uncounted >= _MAX_UNCOUNTED:
            return self._not_counted("counting was given up")
        names = [
            f"the {side}" if analysis.problem is instance else f"the {side}'s obstruction"
            for side, instance, (analysis, _) in zip(
                ("source", "target"), (self._source, self._target), sides, strict=True
            )
        ]
        before, after = counts = [
            Count(0) if decision.answer == Answer.NO else count_solutions(analysis, self._settings.solver_seconds)
            for analysis, decision in sides
        ]
        if before.is_below(after) or after.is_below(before):
            return self._fail(FailureKind.COUNT, f"{names[0]} has {before}, but {names[1]} has {after}")
        for name, count in zip(names, counts, strict=True):
            if count.shortfall:
                return self._not_counted(f"for {name}, {count.shortfall}")
        self._tally.counted += 1

    def _not_counted(self, why: str) -> None:
        self._tally.uncounted += 1
        self._tally.warnings.setdefault("uncounted", f"solutions were not counted for {_short(self._source)}: {why}")

    def _with_obstruction(self, *sides: tuple[Analysis, Decision]) -> tuple[tuple[Analysis, Decision], ...]:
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
                f"{_short(analysis.problem)} has a solution, yet its obstruction accepts {found.solution!r}"
                + at(defined_at(analysis.problem.obstruction))
            )
        replaced = (witnesses, found)
        return (sides[0], replaced) if index else (replaced, sides[1])

    def _holds(self, translation: Translation, claim: SolutionClaim, witness: Any) -> bool:
        if witness is None:
            return True  # an obstruction without solutions; the other direction fails for it
        origin = translation.origin
        try:
            coverage = EverySolution(origin, claim, self._settings.solver_seconds).establish(witness)
        except BadTranslation as fault:
            side = "source" if translation.direction == FailureKind.FORWARD else "target"
            details = {"solution": fault.solution, "image": fault.image, "timed_out": fault.timed_out}
            message = fault.message
            if isinstance(cause := fault.__context__, OutsidePrecondition):
                message = f"in {translation.subject}, {inner_precondition(cause, translation.translate)}"
            self._fail(fault.kind, message, side=side, solved=origin.problem, **details)
            return False
        except LimitExceeded as limit:
            self._give_up(str(limit))
            return False
        if origin.has_foreign_tuning and origin.tuned - {"decide"}:
            name = type(origin.problem).__name__
            self._tally.notes[f"listed {name}"] = (
                f"That every solution was covered rests on {name}'s own tuned methods."
            )
        if origin.space.scope:
            name = type(origin.problem).__name__
            self._tally.notes[f"scope {name}"] = f"For {name}, every solution means {origin.space.scope}."
        if coverage.shortfall:
            self._tally.sampled_solutions += 1
            self._tally.warnings.setdefault(
                f"sampled {claim.subject}",
                f"solutions were only sampled for {_short(self._source)}: {coverage.shortfall}",
            )
        return True


def _is_built_in(instance: Problem) -> bool:
    """Built-in problems check and normalise their own fields."""
    return type(instance).__module__.startswith("certify.problems.")


def _problem_bases(problem: type[Problem]) -> list[type[Problem]]:
    return [base for base in problem.__mro__ if issubclass(base, Problem)]


def _short(instance: Problem) -> str:
    text = python_text(instance)
    return text if len(text) <= 200 else text[:200] + "..."
