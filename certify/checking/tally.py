"""What a run of instances adds up to."""

from dataclasses import asdict, dataclass, field
from typing import Any, Self

from certify.checking.failure import Failure
from certify.core.verdict import FailureKind


@dataclass
class Counts:
    """Source instances by their answer. `unknown` counts those that were not settled."""

    yes: int = 0
    no: int = 0
    unknown: int = 0

    @property
    def total(self) -> int:
        return self.yes + self.no + self.unknown

    def __getitem__(self, answer: str) -> int:
        return self.to_json()[answer]

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.yes + other.yes, self.no + other.no, self.unknown + other.unknown)

    def to_json(self) -> dict[str, int]:
        return asdict(self)

    def __str__(self) -> str:
        return f"{self.yes:,} yes, {self.no:,} no" + (f", {self.unknown:,} unknown" if self.unknown else "")


@dataclass
class Tally:
    counts: Counts = field(default_factory=Counts)
    #: Instances outside the precondition.
    skipped: int = 0
    #: Instances whose solutions were only sampled.
    sampled_solutions: int = 0
    #: For each translator, on how many yes-instances it was given, and on how many left out.
    translators: dict[str, int] = field(default_factory=dict)
    failures: dict[FailureKind, Failure] = field(default_factory=dict)
    #: Remarks by topic. The first of each topic is kept.
    notes: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)
    #: Set once user code has hung, since every further instance might cost the full time limit.
    hung: bool = False
    #: Set at a failure, where the caller asked for just the first.
    halted: bool = False
    #: The skipped instances by "step name": the place in the chain, and the reduction whose precondition it was.
    skipped_by: dict[str, int] = field(default_factory=dict)
    #: Runs on which both sides were found to have as many solutions, and those on which counting fell short.
    counted: int = 0
    uncounted: int = 0
    #: On how many runs each further claim was checked, or left open.
    claims: dict[str, int] = field(default_factory=dict)
    #: Those of the skipped instances that are infeasible, while their targets have no constraint.
    outside: int = 0

    def fail(self, failure: Failure) -> None:
        self.failures.setdefault(failure.kind, failure)
        self.hung |= failure.timed_out

    def skip(self, step: int, name: str) -> None:
        self.skipped += 1
        self.skipped_by[f"{step} {name}"] = self.skipped_by.get(f"{step} {name}", 0) + 1

    def mark(self, what: str) -> None:
        self.translators[what] = self.translators.get(what, 0) + 1

    def note_claim(self, what: str) -> None:
        self.claims[what] = self.claims.get(what, 0) + 1

    def leave_outside(self) -> None:
        self.skipped += 1
        self.outside += 1

    def __add__(self, later: "Tally") -> "Tally":
        return Tally(
            self.counts + later.counts,
            self.skipped + later.skipped,
            self.sampled_solutions + later.sampled_solutions,
            _sums(self.translators, later.translators),
            _first_of_each(self.failures, later.failures),
            _first_of_each(self.notes, later.notes),
            _first_of_each(self.warnings, later.warnings),
            self.hung or later.hung,
            self.halted or later.halted,
            _sums(self.skipped_by, later.skipped_by),
            self.counted + later.counted,
            self.uncounted + later.uncounted,
            _sums(self.claims, later.claims),
            self.outside + later.outside,
        )

    def to_json(self) -> dict[str, Any]:
        """Everything but the failures, which hold the user's objects."""
        return {name: value for name, value in vars(self).items() if name != "failures"} | {
            "counts": self.counts.to_json()
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(counts=Counts(**data["counts"]), **{name: data[name] for name in data if name != "counts"})


def _sums(earlier: dict[str, int], later: dict[str, int]) -> dict[str, int]:
    return {key: earlier.get(key, 0) + later.get(key, 0) for key in earlier | later}


def _first_of_each(earlier: dict[Any, Any], later: dict[Any, Any]) -> dict[Any, Any]:
    return earlier | {key: value for key, value in later.items() if key not in earlier}
