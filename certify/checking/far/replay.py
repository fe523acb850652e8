"""Checking a saved counterexample from past the bound, which may be too large for any solver."""

from contextlib import suppress
from typing import Any

from certify.checking.failure import Failure
from certify.checking.far.budget import Budget, Spent
from certify.checking.far.cases import Case, Trial
from certify.checking.far.lines import Lines
from certify.checking.far.survey import Survey
from certify.checking.far.trials import Trials
from certify.checking.obligations import Obligations
from certify.core.errors import CertifyError
from certify.core.problem import Problem
from certify.solving.definition import Definition

#: The search that found it may have had more than the default effort.
_WORK, _GENEROSITY = 100_000_000, 8


def replay(obligations: Obligations, source: Problem, solution_json: Any) -> list[Failure]:
    """The failures that the search would find on it. A saved solution is tried first, and needs no solver."""
    lines, seconds = Lines(obligations.reduction), obligations.settings.code_seconds
    budget = Budget(lines, _WORK, seconds)
    budget.allow(_WORK)
    trials, planted = Trials(obligations, lines, budget, Survey()), None
    trials.most_comparing *= _GENEROSITY
    with suppress(CertifyError):
        if solution_json is not None and Definition(source).accepts(source.solution_from_json(solution_json)):
            planted = (source.solution_from_json(solution_json),)
    case = Case(source, 0, planted, is_given=True)
    with suppress(Spent):
        quick = trials.examine(Trial(case, decides=False)).failures
        return quick or trials.examine(Trial(case, patient=True)).failures
    return []
