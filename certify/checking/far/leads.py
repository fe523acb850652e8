"""Faults of an optimisation that show only at sizes where no solver finds an optimum.

Its claims speak of optimal solutions alone, so what the translators make of any other solution refutes nothing. But
most translators treat all feasible solutions alike: say, each comes back as good as it went. A large instance that
breaks such a habit is a lead. Once it has been shrunk, most of its numbers are 0 or 1, and a solver can settle it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from certify.checking.far.cases import Case, Trial
from certify.checking.far.drawing import Drawing, Style
from certify.checking.far.neighbours import neighbour
from certify.checking.far.planting import Planting, with_solution
from certify.checking.far.scheduler import Search
from certify.checking.far.shrinking import Shrinking
from certify.checking.far.trials import Trials
from certify.checking.findings import short
from certify.core.exact import Exact, exact
from certify.core.fields.varying import numbers_in, with_numbers
from certify.core.optimization import sign_of, value_of
from certify.core.reduction import Certificate
from certify.solving.definition import Definition

_INFEASIBLE = "`forward` takes a feasible solution to none"
_UNEQUAL = "`value` does not give a feasible solution's worth from its image's"
_LOST = "`backward` takes the image of a feasible solution to none"
_WORSE = "a feasible solution comes back worse than it went"
_CHANGED = "a feasible solution comes back as another"
_LONGEST_LESSON = 6
_SHARPENINGS, _LARGEST = 40, (1, 3, 9, 30, 100)
_LESSONS, _MOST_LEADS, _IMPROVEMENTS = 14, 2, 60


class Leads:
    def __init__(self, drawing: Drawing, trials: Trials) -> None:
        self._drawing, self._trials, self._planting = drawing, trials, Planting(drawing, trials)
        #: What is seen on small instances, and so is no sign of a fault.
        self._usual: set[str] = set()
        self._leads: list[Case] = []

    def look(self, styles: Iterator[Style]) -> Search:
        drawing = self._drawing
        for turn in range(_LESSONS):
            planted = self._planted(drawing.apart(2 + turn % 2 + (turn % 7 == 6)))
            if planted and planted.size <= _LONGEST_LESSON * max(len(drawing.domain.sized), 1):
                self._usual |= self._symptoms(planted)
            yield None
        for style in styles:
            if len(self._leads) == _MOST_LEADS or _INFEASIBLE in self._usual:
                return
            planted = self._planted(style)
            if planted and (symptoms := self._symptoms(planted) - self._usual):
                lead = planted if symptoms - {_CHANGED} else self._sharpened(planted)
                self._leads += [lead] if lead else []
            yield None

    def _sharpened(self, case: Case) -> Case | None:
        """Where a solution came back as another: with other numbers, under which that other one is worse."""
        assert case.planted is not None
        domain, random, solution = self._drawing.domain, self._drawing.random, case.planted[0]
        certificate, row = self._trials.certificate_of(case), domain.row_of(case.instance)
        if (
            certificate is None
            or (forward := certificate.forward) is None
            or (backward := certificate.backward) is None
        ):
            return None
        back = domain.budget.attempt(lambda: backward(forward(solution)), self._trials.most_comparing)
        for _ in range(_SHARPENINGS):
            numbers, largest = numbers_in(domain.kinds, row), defaultdict[int, int](lambda: random.choice(_LARGEST))
            values = [domain.affordable(n.field, n.kind, random.randint(1, largest[id(n.kind)])) for n in numbers]
            if other := self._planting.holding(with_numbers(domain.kinds, row, values), solution):
                costs = self._cost(with_solution(domain.budget, other, back)), self._cost(other)
                if costs[0] > costs[1] and self._is_a_lead(other):
                    return other
        return None

    def _cost(self, case: Case | None) -> Exact | float:
        """Of its planted solution, where less is better."""
        if case is None or case.planted is None:
            return math.inf
        source, solution = case.instance, case.planted[0]
        cost = self._trials.budget.attempt(
            lambda: sign_of(source) * value_of(source, solution), self._trials.most_comparing
        )
        return math.inf if cost is None else cost

    def pursue(self) -> Search:
        """The shortest lead as it is, and then shrunk."""
        if not self._leads:
            return
        budget, case = self._trials.budget, min(self._leads, key=lambda lead: lead.size)
        yield Trial(case)
        budget.allow(budget.left / 2)
        case = Shrinking(self._drawing.domain, case, self._is_a_lead).smallest()
        budget.allow(self._trials.most_comparing * 5)
        case = self._improved(case)
        symptoms = sorted(self._symptoms(case) - self._usual - {_CHANGED})
        if symptoms:  # said first, since the work may end with the trial
            what = f"on {short(case.instance)}, unlike on small instances, {symptoms[0]}"
            self._trials.survey.warn("lead", f"{what}; it was not settled whether an optimal one does")
        if not (yield Trial(case, patient=True)).is_cut_short:
            self._trials.survey.tally.warnings.pop("lead", None)

    def _planted(self, style: Style) -> Case | None:
        case = self._drawing.case(style, tries=3)
        return case and self._planting.planted(case)

    def _is_a_lead(self, case: Case) -> bool:
        return bool(self._symptoms(case) - self._usual - {_CHANGED})

    def _improved(self, case: Case) -> Case:
        """With as good a solution as small changes give while it stays a lead. An optimal one is a counterexample."""
        space = case.instance.candidates()
        for _ in range(_IMPROVEMENTS):
            moved = case.planted and neighbour(space, case.planted[0], self._drawing.random)
            other = with_solution(self._trials.budget, case, moved[0]) if moved else None
            if other and self._cost(other) < self._cost(case) and self._is_a_lead(other):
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
        found |= {_CHANGED} if back != case.planted[0] else set()
        if not source.accepts(source.space.canonical(back)):
            return found | {_LOST}
        return found | {_WORSE} if sign_of(source.problem) * (value_of(source.problem, back) - worth) > 0 else found
    except Exception:
        return found | {_LOST}
