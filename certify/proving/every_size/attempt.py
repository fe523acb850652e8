"""One attempt at a proof of a reduction or a chain, without the sweep."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from certify.core.errors import SolverError
from certify.core.reduction import Reduction
from certify.core.timelimit import TimeLimit
from certify.proving.every_size.comparison import Comparison, Mismatch
from certify.proving.every_size.hints import models_of
from certify.proving.kernel import terms as t
from certify.proving.kernel.claims import suits, within_bound
from certify.proving.kernel.context import Obligation, Place
from certify.proving.kernel.deciding import EFFORTS, Prover, Step
from certify.proving.kernel.terms import Growth
from certify.proving.kernel.theorem import NO_TRANSLATOR, Case, Instances, cases_of
from certify.proving.kernel.values import LabelsMatter, Unsupported

#: The options of a reduction that claim nothing, or whose claim is dealt with here.
_UNDERSTOOD = frozenset(
    "construct source target name description precondition size bijection parsimonious "  # noqa: SIM905
    "instances strategy max_size parts link numbered".split()
)
_MOST_HINTS = 24


class NotProved(Exception):
    def __init__(self, why: str, where: Sequence[Place] = ()) -> None:
        super().__init__(why)
        self.where = where


@dataclass
class Proved:
    """What is established of one reduction or of a chain."""

    instances: Instances
    #: The line on which labels matter, if the proof is only for 0 to n - 1.
    labels_matter: LabelsMatter | None = None
    steps: dict[str, Growth] = field(default_factory=dict)
    #: The other claims that are proved: "bijection", and "size of" each measure.
    claims: set[str] = field(default_factory=set)
    cases: list[Case] = field(default_factory=list)


def unknown_options(reduction: Reduction) -> list[str]:
    """The options that are set, and that a proof knows nothing of."""
    options = (option for option in dataclasses.fields(reduction) if option.name not in _UNDERSTOOD)
    return [option.name for option in options if getattr(reduction, option.name) != option.default]


def links_of(reduction: Reduction) -> list[list[Reduction]]:
    """For each step, the chains that start with it, whose preconditions it must meet, and then the step itself."""
    if reduction._halves is None:
        return [[reduction]]
    first, second = reduction._halves
    if not (issubclass(reduction.source, first.source) and issubclass(second.target, reduction.target)):
        raise NotProved("The chain's problems are not those of its steps.")
    head, *rest = links_of(first)
    return [[reduction, *head], *rest, *links_of(second)]


class Attempt:
    def __init__(self, reduction: Reduction) -> None:
        self._reduction, self._prover = reduction, Prover()
        #: The scripts that the proof consists of.
        self.steps: dict[str, Step] = {}
        self.compared = Counter[str]()
        #: Instances of the source on which what could not be proved may fail.
        self.hints: list[Any] = []

    def run(self) -> Proved:
        """Raises `NotProved`."""
        try:
            return self._chain(links_of(self._reduction), self._reduction.source, is_first=True)
        except Unsupported as error:
            raise NotProved(f"The prover does not read {error}.", error.where or self._definition()) from None
        except Mismatch as error:
            raise NotProved(f"The prover does not trust its reading of the code: {error}.") from None
        except RecursionError:
            raise NotProved("The code is nested too deeply for the prover.") from None
        except (NotProved, SolverError, TimeLimit):
            raise
        except Exception as error:  # from the code that is compared, or from a value that the reader did not expect
            raise NotProved(f"The prover stopped at {type(error).__name__}: {error}") from error

    def _definition(self) -> list[Place]:
        """Where the construction starts, for a fault that has no line of its own."""
        code = getattr(self._reduction.steps[0].construct, "__code__", None)
        return [] if code is None or len(self._reduction.steps) > 1 else [(code.co_filename, code.co_firstlineno)]

    def _chain(self, links: Sequence[Sequence[Reduction]], problem: type, is_first: bool = False) -> Proved:
        is_alone = is_first and len(links) == 1
        try:
            own = self._step(links[0], problem, is_first, is_alone)
        except NotProved as error:
            raise NotProved(str(error) if is_alone else f"In {links[0][-1].name}: {error}", error.where) from None
        targets = dict.fromkeys(case.target.of for case in own.cases) if links[1:] else {}
        factors: list[Growth] = []
        for target in targets:
            rest = self._chain(links[1:], target)
            for case in own.cases:
                if case.target.of is target:
                    self._require(case, suits(case, links[1], rest.instances.numbered), is_first)
            own.claims &= rest.claims
            factors += rest.steps.values()
        if targets:  # what a step builds is no larger than the time that it takes
            later, first = t.largest(factors), t.largest(own.steps.values())
            whole = Growth(max(first.degree, 1) * max(later.degree, 1), first.numeric or later.numeric)
            own.steps = dict.fromkeys(own.steps, whole)
        return own

    def _step(self, link: Sequence[Reduction], problem: type, is_first: bool, with_sizes: bool) -> Proved:
        reduction = link[-1]
        for option in ("flips", "randomized"):
            if any(getattr(step, option) for step in link):
                raise NotProved(f"The prover does not cover `{option}=True`.")
        if any(hasattr(side, "objective") for side in (problem, reduction.target)):
            raise NotProved("The prover does not cover claims about optima.")
        try:
            proved = Proved(Instances(problem, numbered=any(step.numbered for step in link)))
            proved.cases = list(cases_of(link, proved.instances, self._prover.glances))
        except LabelsMatter as error:
            proved = Proved(Instances(problem, numbered=True), error)
            proved.cases = list(cases_of(link, proved.instances, self._prover.glances))
        for case in proved.cases:
            self._require(case, case.obligations, is_first)
            for name, growth in case.steps.items():
                proved.steps[name] = t.largest([growth, proved.steps.get(name, growth)])
        self._compare(link, proved)
        claims: dict[str, Callable[[Case], list[Obligation]]] = {}
        if self._reduction.bijection or self._reduction.parsimonious:
            claims["bijection"] = Case.round_trips
        for measure, bound in reduction.bounds.items() if with_sizes else ():
            claims[f"size of {measure}"] = partial(within_bound, measure=measure, bound=bound)
        proved.claims = {name for name, claim in claims.items() if self._holds(name, claim, proved.cases, is_first)}
        return proved

    def _compare(self, link: Sequence[Reduction], proved: Proved) -> None:
        comparison = Comparison(link, proved.instances, proved.cases)
        comparison.run()
        if not comparison.counts["instances"]:
            anything = (Obligation("", (), case.hypotheses, t.FALSE) for case in proved.cases)
            comparison.run([x for case in proved.cases for x in models_of(self._prover, case, next(anything))])
        if not comparison.counts["instances"]:
            raise NotProved("No instance was found that meets the precondition, so the proof might be empty.")
        self.compared += comparison.counts

    def _require(self, case: Case, obligations: Iterable[Obligation], is_first: bool) -> None:
        for obligation in obligations:
            if (steps := self._prover.shows(obligation)) is None:
                self._hint(case, obligation, is_first)
                if obligation.claim.endswith(NO_TRANSLATOR):
                    raise NotProved("A proof needs both translators, except where neither side has a solution.")
                advice = "An `assert` of an intermediate fact may close the gap; it is proved, and then used."
                raise NotProved(
                    f"It stays open whether {obligation.claim}. {advice}", obligation.where or self._definition()
                )
            self.steps |= {step.script: step for step in steps}

    def _holds(self, name: str, claim: Callable[[Case], list[Obligation]], cases: Sequence[Case], hint: bool) -> bool:
        steps: list[Step] = []
        for case in cases:
            try:
                obligations = claim(case)
            except Unsupported:
                return False
            for obligation in obligations:
                if (proof := self._prover.shows(obligation, EFFORTS[: 2 if name == "bijection" else 1])) is None:
                    self._hint(case, obligation, hint and _has_large_constant(obligation))
                    return False
                steps += proof
        self.steps |= {step.script: step for step in steps}
        return True

    def _hint(self, case: Case, obligation: Obligation, is_wanted: bool) -> None:
        if is_wanted:
            self.hints += islice(models_of(self._prover, case, obligation), _MOST_HINTS)


def _has_large_constant(obligation: Obligation) -> bool:
    """Without one, the sweep would most likely have seen a failure."""
    parts = t.subterms([*obligation.hypotheses, obligation.goal])
    return any(abs(t.linear(part)[0]) > 8 for part in parts if not part.is_bool)
