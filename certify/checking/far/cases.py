"""What a search asks to be checked, and what it learns from that."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from certify.checking.failure import Failure
from certify.checking.far.bulk import Bulk
from certify.core.problem import Problem
from certify.core.verdict import Answer


@dataclass(frozen=True)
class Case:
    """An instance, with its size and perhaps a solution that `accepts` has confirmed."""

    instance: Problem
    size: int
    planted: tuple[Any] | None = None
    #: Whether a listing or a strategy gave it, so that the definition has to run on it.
    is_given: bool = False


class Trial(NamedTuple):
    """Unless it `decides`, no solver is asked: the target is built, and a planted solution is translated."""

    case: Case
    decides: bool = True
    patient: bool = False
    #: Whether the translators get only the solutions at hand, where covering all would take longer than all the rest.
    is_quick: bool = False


@dataclass
class Outcome:
    is_inside: bool = True
    #: The construction's steps and work, and what it built unless it was stopped or failed.
    steps: int = 0
    work: int = 0
    target: Bulk | None = None
    #: The construction's processor time, for a backstop alone.
    seconds: float = 0
    #: The source's answer, if the target's was found to fit it.
    answer: Answer = Answer.UNKNOWN
    has_bounds: bool = False
    #: Of the whole trial.
    all_work: int = 0
    has_new_lines: bool = False
    #: Whether the construction, and whether any part, was stopped or left out for its cost.
    is_unbuilt: bool = False
    is_cut_short: bool = False
    #: Whether the construction or a translator was stopped where it may be in an endless loop.
    is_stuck: bool = False
    failures: list[Failure] = field(default_factory=list)


@dataclass
class Setbacks:
    """What was too hard for one search, which says little of another's instances."""

    #: The bits of each case whose answers could not be compared.
    undecided: list[int] = field(default_factory=list)
    thorough_below_bits: float = math.inf
    decidable_below_items: float = math.inf

    def forget(self) -> None:
        vars(self).update(vars(Setbacks()))


class Found(Exception):
    def __init__(self, case: Case, failures: list[Failure]) -> None:
        self.case, self.failures = case, failures
