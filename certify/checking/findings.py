"""The settings of a check, and how one run enters what it finds in a tally."""

import math
from dataclasses import dataclass
from typing import Any

from certify.checking.failure import Failure
from certify.checking.pasteable import python_text
from certify.checking.tally import Tally
from certify.core.problem import Problem
from certify.core.reduction import Reduction
from certify.core.verdict import FailureKind
from certify.solving.definition import MAX_PATHS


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
    #: The most work that the solvers get in a sweep whose bound is only a default.
    most_solving: float = math.inf


class Findings:
    """For one run of a construction on one instance."""

    def __init__(
        self, reduction: Reduction, settings: Settings, source: Problem, seed: int | None, tally: Tally
    ) -> None:
        self._reduction, self._settings = reduction, settings
        self._source, self._seed, self._tally = source, seed, tally
        self._target: Any = None
        self._failures = 0
        self.settled = True

    def _fail(self, kind: FailureKind, message: str, **details: Any) -> None:
        details |= {"seed": self._seed, "call": self._reduction.python_name, "flips": self._reduction.flips}
        self._failures += 1
        self._tally.fail(Failure(kind, self._source, self._target, message=message, **details))

    def _give_up(self, why: str) -> None:
        self.settled = False
        self._tally.warnings.setdefault("unknown", f"{short(self._source)} is not settled: {why}")


def short(instance: Problem) -> str:
    text = python_text(instance)
    return text if len(text) <= 200 else text[:200] + "..."
