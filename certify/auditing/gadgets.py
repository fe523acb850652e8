"""A gadget in isolation: the behaviours at its interface that extend to a solution."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from certify.core.errors import DefinitionError, UsageError, describe_error
from certify.core.problem import Problem
from certify.core.timelimit import within
from certify.core.verdict import Answer, Verdict
from certify.proving.outcome import Counterexample, Outcome
from certify.reading.follower import Call
from certify.solving.analysis import Analysis
from certify.solving.every_solution import EverySolution, Refuted, SolutionClaim
from certify.symbolic.encoding import present_value, same_solution


@dataclass(frozen=True)
class Gadget:
    """An instance that holds just the gadget, with whatever stands in for its surroundings.

    `interface` maps a solution to its behaviour: a number, a Boolean, a label, a set or a tuple of
    these. The behaviours that occur must be exactly the `intended` ones.
    """

    instance: Problem
    interface: Callable[[Any], Any]
    intended: Iterable[Any]
    name: str = "the gadget"


def check_gadget(*gadgets: Gadget, title: str | None = None, step_timeout: float = 20) -> Outcome:
    """Check one gadget, or a family of them up to the first that fails."""
    if not gadgets or not all(isinstance(gadget, Gadget) for gadget in gadgets):
        raise UsageError("check_gadget takes one or more certify.Gadget objects")
    title = title or gadgets[0].name
    outcomes = []
    for gadget in gadgets:
        outcomes.append(_check_one(gadget, title, step_timeout))
        if outcomes[-1].verdict != Verdict.VERIFIED:
            return outcomes[-1]
    subject = f"each of {len(gadgets)} gadgets" if len(gadgets) > 1 else gadgets[0].name
    notes = list(dict.fromkeys(note for outcome in outcomes for note in outcome.notes))
    return Outcome(
        title, Verdict.VERIFIED, f"In {subject}, exactly the intended behaviours extend to a solution.", notes=notes
    )


def _check_one(gadget: Gadget, title: str, seconds: float) -> Outcome:
    analysis, intended = Analysis(gadget.instance), list(gadget.intended)
    seen: list[Any] = []

    def refuted(message: str, answer: Answer | None = None, solution: Any = None) -> Outcome:
        example = Counterexample(
            f"{gadget.name}: {message}", {}, None, gadget.instance, answer, solution, kind="gadget"
        )
        return Outcome(title, Verdict.REFUTED, "The behaviours are not the intended ones.", [example])

    def run(solution: Any) -> Any:
        try:
            behaviour = within(seconds, gadget.interface, analysis.space.canonical(solution))
        except Exception as error:
            raise DefinitionError(f"the interface failed: {describe_error(error)}") from error
        if behaviour not in intended:
            raise Refuted(refuted(f"a solution has the unintended behaviour {behaviour!r}", Answer.YES, solution))
        seen.extend([behaviour] * (behaviour not in seen))
        return behaviour

    def trace(solution: Any, call: Call) -> tuple[Any, Any]:
        behaviour = call(gadget.interface, solution)
        return behaviour, same_solution(behaviour, present_value(behaviour))  # so each path has one behaviour

    decision = analysis.decide(seconds)
    if decision.answer == Answer.UNKNOWN:
        return Outcome(title, Verdict.UNKNOWN, f"{gadget.name} was not decided: {decision.method}")
    if decision.answer == Answer.YES:
        try:
            claim = SolutionClaim("the interface", run, trace, lambda: [gadget.interface])
            every = EverySolution(analysis, claim, seconds, always_trace=True)
            shortfall = every.establish(decision.solution).shortfall
        except Refuted as failure:
            return failure.args[0]  # type: ignore[no-any-return]
        if shortfall:
            verdict = Verdict.TESTED if len(seen) == len(intended) else Verdict.UNKNOWN
            return Outcome(title, verdict, f"The solutions of {gadget.name} were only sampled: {shortfall}")
    scope = analysis.space.scope
    for behaviour in intended:
        if behaviour not in seen:
            if scope:
                return Outcome(title, Verdict.UNKNOWN, f"{behaviour!r} does not occur among {scope}.")
            return refuted(f"no solution has the intended behaviour {behaviour!r}", None if seen else Answer.NO)
    return Outcome(title, Verdict.VERIFIED, "", notes=[f"Every solution means {scope}."] if scope else [])
