"""Everything that is checked on one source instance."""

import copy
import hashlib
import re
import sys
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from certify.checking.constructing import Constructor, warn_of_state
from certify.checking.far.bulk import largest_number
from certify.checking.findings import Settings as Settings
from certify.checking.optimum_claims import OptimumClaims
from certify.checking.slips import instance_being_built, one_shot_field, unhashable
from certify.checking.state import Watch
from certify.checking.tally import Tally
from certify.checking.translators import PlainTranslator
from certify.core.digits import long_integers, to_digits
from certify.core.errors import (
    DefinitionError,
    LimitExceeded,
    UsageError,
    at,
    defined_at,
    describe_error,
    did_you_mean,
)
from certify.core.jsonform import comparable, fields_of, holds_library_value
from certify.core.preconditions import InnerPrecondition, Skipped
from certify.core.problem import Decision, Problem
from certify.core.reduction import Certificate, MalformedTarget, Reduction
from certify.core.timelimit import TimeLimit
from certify.core.verdict import Answer, FailureKind
from certify.models.library_limits import LARGE, may_have_rounded, refuses_a_number
from certify.models.model import Model
from certify.solving.analysis import Analysis
from certify.symbolic.vetting.inspection import has_flat_fields
from certify.symbolic.vetting.shapes import Walks
from certify.symbolic.vetting.snapshot import Change

_DRAWS_PER_INSTANCE = 3


class Obligations:
    """Checks a reduction on one instance at a time, and enters the results in a tally."""

    def __init__(self, reduction: Reduction, settings: Settings) -> None:
        self.reduction = reduction
        self.settings = settings
        self.walks = Walks()
        built = {base.problem_name for step in reduction.steps for base in _problem_bases(step.target)}
        self._circular = not built.isdisjoint(reduction.source.solved_through)

    @cached_property
    def constructor(self) -> Constructor:
        return Constructor(self.reduction, self.settings.code_seconds)

    def __reduce__(self) -> tuple[Any, ...]:
        return Obligations, (self.reduction, self.settings)  # each process watches its own state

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
        is_flat = _is_flat(source)
        if not is_flat and (
            slip := _slip_in(source, self.reduction.instances or self.reduction.source.instances, tally)
        ):
            raise DefinitionError(slip)
        origin, decision, settled = self.source_analysis(source), None, True
        for seed in self.seeds(source):
            run = InstanceRun(self, origin, seed, tally, is_flat)
            try:
                certificate = run.construct()
            except Skipped as skip:
                tally.skip(skip.step, skip.name)
                tally.halted = self.settings.fail_fast and bool(tally.failures)
                return
            decision = origin.decide(self.settings.solver_seconds) if certificate is None else run.check(certificate)
            if run.is_outside and not run._failures:
                return tally.leave_outside()
            settled &= run.settled
        assert decision is not None
        answer = decision.answer if settled else Answer.UNKNOWN
        vars(tally.counts)[answer] += 1
        tally.halted = self.settings.fail_fast and bool(tally.failures)


class InstanceRun(OptimumClaims):
    """One run of the construction on one instance. A subclass may narrow which solutions the claims are put to."""

    #: If an instance has only smaller numbers, one that overflows is the formulation's own.
    _least_excused = LARGE

    def __init__(
        self, obligations: Obligations, origin: Analysis, seed: int | None, tally: Tally, is_flat: bool = False
    ) -> None:
        super().__init__(obligations.reduction, obligations.settings, origin.problem, seed, tally)
        self._obligations, self._origin, self._constructor = obligations, origin, obligations.constructor
        self._is_flat = is_flat

    def construct(self) -> Certificate | None:
        try:
            return self._constructor.build(self._source, self._seed or 0, self._tally.warnings, self._is_flat)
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

    def check(self, certificate: Certificate) -> Decision:
        """Returns the source's answer."""
        target = self._target = certificate.target
        is_flat = _is_flat(target)
        if not is_flat and (slip := _slip_in(target, self._reduction.steps[-1].construct, self._tally)):
            self._target = None
            self._fail(FailureKind.MALFORMED_TARGET, slip)
            return self._decide(self._origin)
        for side, instance in (("source", self._source), ("target", target)):
            if isinstance(instance, Model):
                self._pass_on_warnings(side, instance)
        translators = () if self._settings.answers_only else (certificate.forward, certificate.backward)
        roots, flat = (
            (self._source.accepts, target.accepts, *translators),
            [self._source] * self._is_flat + [target] * is_flat,
        )
        if self._constructor.is_built_in and len(flat) == 2 and _is_built_in(self._source) and _is_built_in(target):
            reach = self._obligations.walks.nothing(roots)
        else:
            reach = self._obligations.walks.reach(roots, flat)
        watch = Watch(reach) if reach.has_user_code and not reach.is_inert else None
        self._origin.vetted = reach
        destination = Analysis(target, max_paths=self._settings.max_paths)
        destination.vetted = reach
        decision = self._decide(self._origin)
        self._compare(certificate, decision, destination)
        if isinstance(target, Model) and self.settled:
            self._look_for_rounding(certificate, self._origin, destination)
        if watch is not None and self._failures == 0:
            self._look_for_state(watch, certificate, decision, destination)
        elif watch is not None and (change := watch.change() or watch.hidden_change()):
            self._blame_state(change)
        return decision

    def _fail(self, kind: FailureKind, message: str, **details: Any) -> None:
        if kind != FailureKind.SIZE and self._is_past_library():
            return self._excuse(message)
        return super()._fail(kind, message, **details)

    def _is_past_library(self) -> bool:
        """A library that cannot hold the instance's numbers is no fault of the reduction."""
        error = sys.exception()
        may_be = error is not None if self._target is None else isinstance(self._target, Model)
        if not may_be or (largest := largest_number([self._source])) < self._least_excused:
            return False
        build = partial(self._constructor.again, self._source, self._seed or 0, {})
        if self._target is None and error is not None:
            return refuses_a_number(error, largest, self._reduction.target.problem_name == "model", build)
        return may_have_rounded(self._target, largest, build)

    def _excuse(self, message: str) -> None:
        self._give_up(f"its numbers are too large for the library: {message}")

    def _pass_on_warnings(self, side: str, model: Model) -> None:
        """One of each kind, and without the file's name, which is often a temporary one."""
        for warning in model._input_warnings():
            what = warning.partition(": ")[2]
            topic = re.sub(r"'.*'", "", what)
            self._tally.warnings.setdefault(f"file {topic}", f"in the {side}'s file: {what}")

    def _decide(self, analysis: Analysis) -> Decision:
        return analysis.decide(self._settings.solver_seconds)

    def _blame_state(self, change: Change) -> None:
        if not change.is_growth:
            warn_of_state(self._tally.warnings, "a translator or a definition", f"it uses up or changes {change}")

    def _look_for_state(
        self, watch: Watch, certificate: Certificate, decision: Decision, destination: Analysis
    ) -> None:
        """A user may call a translator once or often, so one that has state must hold on a new certificate too."""
        if finding := watch.unseeded():
            warn_of_state(self._tally.warnings, "a translator or a definition", finding)
        change = watch.hidden_change() or watch.change()
        if change is None and not watch.may_vary:
            return
        if change is not None:
            self._blame_state(change)

        def afresh(direction: str) -> Any:
            def translate(solution: Any) -> Any:
                new = self._constructor.again(self._source, self._seed or 0, {})
                output = getattr(new, direction)(copy.copy(solution))
                if comparable(output) != comparable(used(solution)):
                    finding = (
                        f"it changes {change}" if change else "two calls gave different results" + at(defined_at(used))
                    )
                    warn_of_state(self._tally.warnings, f"the {direction} translator", finding)
                return output

            used = getattr(certificate, direction)
            return None if used is None else PlainTranslator(translate, used)

        again = InstanceRun(self._obligations, self._origin, self._seed, Tally(failures=self._tally.failures))
        again._target = self._target
        again._compare(
            replace(certificate, forward=afresh("forward"), backward=afresh("backward")), decision, destination
        )
        if again._tally.sampled_solutions or not again.settled:
            warn_of_state(
                self._tally.warnings, "a translator", f"it changes {change}" if change else "it may draw at random"
            )

    def _compare(self, certificate: Certificate, source_decision: Decision, destination: Analysis) -> None:
        try:
            target_decision = self._decide(destination)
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
            if analysis.unread:
                self._tally.notes.setdefault(
                    "unread", f"In {type(analysis.problem).__name__}.accepts, {analysis.unread}"
                )
            if analysis.trusted_own_solver:
                name = type(analysis.problem).__name__
                self._tally.notes[f"tuned {name}"] = f"Some no-answers rest on {name}'s own tuned solver."
        if self._reduction.optimizes and self._compare_optima(
            certificate, (self._origin, source_decision), (destination, target_decision)
        ):
            return None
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
        if self._reduction.optimizes:
            before, after = ("feasible" if side.answer == Answer.YES else "infeasible" for side in (source, target))
            message = f"the source is {before} and the target is {after}"
        kind = FailureKind.YES_TO_NO if source.answer == Answer.YES else FailureKind.NO_TO_YES
        if source.answer == Answer.YES:
            self._fail(kind, message, side="source", solution=source.solution, solved=self._source)
        elif target.answer == Answer.YES:
            self._fail(kind, message, side="target", solution=target.solution, solved=self._target)
        else:
            self._fail(kind, message)


def _is_built_in(instance: Problem) -> bool:
    """Built-in problems check and normalise their own fields."""
    return type(instance).__module__.startswith("certify.problems.")


def _is_flat(instance: Problem) -> bool:
    return type(instance).__hash__ is not None and has_flat_fields(instance)


def _slip_in(instance: Problem, maker: Any, tally: Tally) -> str | None:
    """Why an instance is of no use, if it is not. A lesser slip gets a warning."""
    kind = type(instance)
    if _is_built_in(instance):
        return None
    if slip := one_shot_field(instance):
        return slip + at(defined_at(maker))
    if (slip := unhashable(instance)) and not holds_library_value(instance):  # an array has no frozen form to recommend
        tally.warnings.setdefault(f"unhashable {kind.__name__}", slip + at(defined_at(maker)))
    return None


def _problem_bases(problem: type[Problem]) -> list[type[Problem]]:
    return [base for base in problem.__mro__ if issubclass(base, Problem)]
