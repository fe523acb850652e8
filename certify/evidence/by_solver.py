"""Checks a stored translator where there are too many candidates to try. Only this part needs Z3."""

from importlib.util import find_spec
from typing import Any

from certify.core.acceptance import accepts
from certify.core.problem import Decision, Problem, tuned_methods
from certify.core.reduction import Translator
from certify.core.verdict import Answer
from certify.evidence.verifier.findings import Unchecked, Verification, require
from certify.reading.follower import Call
from certify.solving.analysis import Analysis
from certify.solving.every_solution import EverySolution, SolutionClaim
from certify.symbolic.encoding import traced_candidate

_SECONDS = 60


def _decided(instance: Problem, found: Verification) -> tuple[Analysis, Decision]:
    if find_spec("z3") is None:
        raise Unchecked("instances with this many candidates need Z3, which is not installed")
    found.trust("Z3, and certify's tracing and tuned solvers, to cover every solution")
    owner: type = type(instance)
    for method in sorted(tuned_methods(owner)):
        if not getattr(instance, method).__module__.startswith("certify."):
            found.trust(f"{owner.__name__}'s own `{method}`, to miss no solution")
    analysis = Analysis(instance)
    decision = analysis.decide(_SECONDS)
    if decision.answer == Answer.UNKNOWN:
        raise Unchecked(f"an instance was not decided: {decision.method}")
    return analysis, decision


def has_solution(instance: Problem, found: Verification) -> bool:
    return _decided(instance, found)[1].answer == Answer.YES


def translate_every_solution(origin: Problem, destination: Problem, translate: Translator, found: Verification) -> None:
    analysis, decision = _decided(origin, found)
    definition = Analysis(destination)
    space = definition.space

    def run(solution: Any) -> Any:
        image = space.canonical(translate(solution))
        require(accepts(destination, space.canonical(image)), "a translator takes a solution to a non-solution")
        return image

    def trace(solution: Any, call: Call) -> tuple[Any, Any]:
        image = traced_candidate(space, translate(solution))
        return image, definition.holds_for(image, call)

    if decision.answer == Answer.YES:
        claim = SolutionClaim("the stored translator", run, trace, lambda: definition.used)
        shortfall = EverySolution(analysis, claim, _SECONDS).establish(decision.solution).shortfall
        if shortfall or analysis.space.scope:
            raise Unchecked(
                shortfall or f"the translator holds for {analysis.space.scope}, but others were not covered"
            )
