"""Checking a saved counterexample from past the bound, which may be too large for any solver."""

from contextlib import suppress
from typing import Any

from certify.checking.failure import Failure
from certify.checking.far.budget import WORK_PER_EXAMPLE, Budget, Spent
from certify.checking.far.lines import Lines
from certify.checking.far.survey import Survey
from certify.checking.far.trials import Case, Trials
from certify.checking.obligations import Obligations
from certify.core.errors import CertifyError
from certify.core.problem import Problem
from certify.solving.definition import Definition


def replay(obligations: Obligations, source: Problem, solution_json: Any) -> list[Failure]:
    """The failures that the search would find on it. A saved solution is tried first, and needs no solver."""
    lines, seconds = Lines(obligations.reduction), obligations.settings.code_seconds
    budget = Budget(lines, seconds, 6 * seconds)
    budget.allow(1000 * WORK_PER_EXAMPLE)
    trials, planted = Trials(obligations, lines, budget, Survey()), None
    with suppress(CertifyError):
        if solution_json is not None and Definition(source).accepts(source.solution_from_json(solution_json)):
            planted = (source.solution_from_json(solution_json),)
    case = Case(source, 0, planted, is_given=True)
    with suppress(Spent):
        return trials.examine(case, decides=False).failures or trials.examine(case, patient=True).failures
    return []
