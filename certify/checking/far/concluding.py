"""Making a counterexample of the search small, and saying so if only its labels are at fault."""

from collections.abc import Callable
from contextlib import suppress

from certify.checking.far.budget import Spent
from certify.checking.far.cases import Case, Found, Trial
from certify.checking.far.domain import Domain
from certify.checking.far.shrinking import Shrinking
from certify.checking.far.trials import Trials
from certify.core.fields.labels import Labels
from certify.core.fields.varying import keeping
from certify.core.preconditions import is_numbered
from certify.core.verdict import Answer, FailureKind

_MOST_DECIDED_SIZE, _MOST_DECIDED_ENTRIES = 15, 20
_ONLY_LABELS = (
    "Only the labels are at fault: the same instance passes with 0 to n - 1. If the claim is just for those, say so "
    "with `numbered=True` in `@certify.reduction`."
)


def smallest(domain: Domain, trials: Trials, found: Found, keep: Callable[[Found], None]) -> None:
    """`keep` gets each smaller counterexample, so that an interruption loses none."""
    best = [found]

    def fails(case: Case) -> bool:
        is_followed = case.planted and trials.has_forward and case.size > _MOST_DECIDED_SIZE
        needs_solver = best[-1].failures[0].kind not in (FailureKind.SIZE, FailureKind.CRASH) and not is_followed
        is_small = domain.entries(domain.row_of(case.instance)) <= _MOST_DECIDED_ENTRIES
        trials.setbacks.forget()
        if failures := trials.examine(Trial(case, decides=needs_solver or is_small)).failures:
            best.append(Found(case, failures))
            keep(best[-1])
        return bool(failures)

    case = Shrinking(domain, found.case, fails).smallest()
    trials.budget.allow(trials.most_comparing)
    with suppress(Spent):
        if (
            case.planted and not trials.reduction.optimizes
        ):  # with a solver, the failure may turn out to be in the answers
            fails(Case(case.instance, case.size))
        if not is_numbered(case.instance) and _passes_when_numbered(domain, trials, case):
            trials.survey.note("labels", _ONLY_LABELS)


def _passes_when_numbered(domain: Domain, trials: Trials, case: Case) -> bool:
    row = domain.row_of(case.instance)
    for name, kind in domain.kinds.items():
        if isinstance(kind, Labels):
            row = keeping(domain.kinds, row, name, range(len(row[name])), range(len(row[name])))
    outcome = (plain := domain.case(row)) and trials.examine(Trial(plain))
    return bool(outcome and outcome.answer != Answer.UNKNOWN and not outcome.failures)
