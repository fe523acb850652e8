"""Faults of an optimisation that show only at sizes where no solver finds an optimum.

Its claims speak of optimal solutions alone, so what the translators make of any other solution refutes nothing. But
most translators treat all feasible solutions alike: say, each comes back as good as it went. A large instance that
breaks such a habit is a lead. Once it has been shrunk, most of its numbers are 0 or 1, and a solver can settle it.
"""

from collections.abc import Iterator
from dataclasses import replace

from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.neighbours import neighbour
from certify.checking.far.planting import Planting, with_solution
from certify.checking.far.scheduler import Search
from certify.checking.far.shrinking import Shrinking
from certify.checking.far.trials import Case, Trial, Trials
from certify.checking.findings import short
from certify.core.exact import exact
from certify.core.optimization import sign_of, value_of
from certify.core.reduction import Certificate
from certify.core.verdict import Answer
from certify.solving.definition import Definition

_INFEASIBLE = "`forward` takes a feasible solution to none"
_UNEQUAL = "`value` does not give a feasible solution's worth from its image's"
_LOST = "`backward` takes the image of a feasible solution to none"
_WORSE = "a feasible solution comes back worse than it went"
_LESSONS, _MOST_LEADS, _IMPROVEMENTS = 30, 2, 60


class Leads:
    def __init__(self, drawing: Drawing, trials: Trials) -> None:
        self._drawing, self._trials, self._planting = drawing, trials, Planting(drawing, trials)
        #: What is seen on small instances, and so is no sign of a fault.
        self._usual: set[str] = set()
        self._leads: list[Case] = []

    def look(self, styles: Iterator[Style]) -> Search:
        drawing = self._drawing
        for turn in range(_LESSONS):
            if planted := self._planted(drawing.apart(2 + turn % 3)):
                self._usual |= self._symptoms(planted)
            yield None
        for style in styles:
            if len(self._leads) == _MOST_LEADS or _INFEASIBLE in self._usual:
                return
            if (planted := self._planted(style)) and self._symptoms(planted) - self._usual:
                self._leads.append(planted)
            yield None

    def pursue(self) -> Search:
        for lead in sorted(self._leads, key=lambda case: case.size):
            case = Shrinking(self._drawing.domain, lead, self._is_a_lead).smallest()
            self._trials.budget.allow(self._trials.most_comparing * 20)
            case = self._improved(case)
            outcome = yield Trial(case, patient=True)
            if outcome.answer == Answer.UNKNOWN:
                for symptom in sorted(self._symptoms(case) - self._usual)[:1]:
                    what = f"on {short(case.instance)}, unlike on small instances, {symptom}"
                    self._trials.survey.warn("lead", f"{what}; whether an optimal one fares so too was not settled")

    def _planted(self, style: Style) -> Case | None:
        case = self._drawing.case(style, tries=3)
        return case and self._planting.planted(case)

    def _is_a_lead(self, case: Case) -> bool:
        return bool(self._symptoms(case) - self._usual)

    def _improved(self, case: Case) -> Case:
        """With as good a solution as small changes give while it stays a lead. An optimal one is a counterexample."""
        budget, source, random = self._trials.budget, case.instance, self._drawing.random
        space, sign = source.candidates(), sign_of(source)

        def cost(of: Case) -> object:
            return budget.attempt(
                lambda: of.planted and sign * value_of(source, of.planted[0]), self._trials.most_comparing
            )

        for _ in range(_IMPROVEMENTS):
            moved = case.planted and neighbour(space, case.planted[0], random)
            if moved and (other := with_solution(budget, replace(case, planted=None), moved[0])):
                costs = cost(other), cost(case)
                if None not in costs and costs[0] < costs[1] and self._is_a_lead(other):  # type: ignore[operator]
                    case = other
        return case

    def _symptoms(self, case: Case) -> set[str]:
        certificate = self._trials.certificate_of(case) if case.planted else None
        if certificate is None:
            return set()
        found = self._trials.budget.attempt(
            lambda: _symptoms(case, certificate), self._trials.most_comparing, "comparing"
        )
        return found or set()


def _symptoms(case: Case, certificate: Certificate) -> set[str]:
    assert case.planted is not None
    source, target = Definition(case.instance), Definition(certificate.target)
    worth, found = value_of(source.problem, case.planted[0]), set[str]()
    if certificate.forward is None:
        return {_INFEASIBLE}
    try:
        image = target.space.canonical(certificate.forward(source.space.canonical(case.planted[0])))
        if not target.accepts(target.space.canonical(image)):
            return {_INFEASIBLE}
        if certificate.value and exact(certificate.value(value_of(target.problem, image))) != worth:
            found.add(_UNEQUAL)
    except Exception:
        return {_INFEASIBLE}
    try:
        back = source.space.canonical(certificate.backward(image) if certificate.backward else case.planted[0])
        if not source.accepts(source.space.canonical(back)):
            return found | {_LOST}
        return found | {_WORSE} if sign_of(source.problem) * (value_of(source.problem, back) - worth) > 0 else found
    except Exception:
        return found | {_LOST}
