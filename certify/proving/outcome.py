"""What one check of a lemma, a gadget or an audit's claim came to."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from certify.checking.displayed import Displayed
from certify.checking.failure import Failure
from certify.checking.pasteable import python_text
from certify.checking.report import Report
from certify.checking.tally import Counts
from certify.core import jsonform
from certify.core.digits import long_integers
from certify.core.problem import Problem
from certify.core.verdict import Answer, Verdict
from certify.symbolic.terms import Expr

#: From the least established to the most.
_STRENGTH = (Verdict.REFUTED, Verdict.UNKNOWN, Verdict.ASSUMED, Verdict.TESTED, Verdict.VERIFIED, Verdict.PROVED)


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict of a conjunction. Of nothing, it is `unknown`."""
    return min(verdicts, key=_STRENGTH.index, default=Verdict.UNKNOWN)


@dataclass(frozen=True)
class Counterexample(Displayed):
    """A point at which a lemma or a gadget fails."""

    message: str
    #: The lemma's variables by name.
    values: Mapping[str, Any] = field(default_factory=dict)
    #: The instance that the statement is about, if it is about one.
    source: Problem | None = None
    #: An instance that turned out to have `answer`, against the statement; a yes has its `solution`.
    target: Problem | None = None
    answer: Answer | None = None
    solution: Any = None
    #: The statement as a term over the integer variables, which is false at `values`.
    formula: Expr | None = None
    kind: str = "lemma"

    def to_json(self) -> dict[str, Any]:
        solved = self.target is not None and self.solution is not None
        return {
            "kind": self.kind,
            "source": self.source and self.source.to_json(),
            "target": self.target and self.target.to_json(),
            "message": self.message,
            "values": {name: jsonform.encode(value) for name, value in self.values.items()},
            "solution": self.target.solution_to_json(self.solution) if solved and self.target else None,
            "python": self.as_python(),
        }

    def as_python(self) -> str:
        shown = dict(self.values)
        if self.target is not None and self.target not in shown.values():
            shown["target"] = self.target
        if self.solution is not None:
            shown["solution"] = self.solution
        with long_integers():
            return "\n".join(f"{name} = {python_text(value)}" for name, value in shown.items())

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}" + "".join(f"\n    {line}" for line in self.as_python().splitlines())


@dataclass(frozen=True, repr=False)
class Outcome(Displayed):
    """It is true exactly if the verdict is a pass."""

    title: str
    verdict: Verdict
    #: What was established, or why nothing was.
    statement: str
    counterexamples: Sequence[Failure | Counterexample] = ()
    #: The names of facts that were taken as given.
    assumes: Sequence[str] = ()
    notes: Sequence[str] = ()
    #: For a reduction: the instances by their answer, and the bound.
    instances: Counts | None = None
    max_size: int | None = None

    @classmethod
    def of(cls, title: str, report: Report) -> Self:
        notes = [*report.notes, *(f"Warning: {warning}" for warning in report.warnings)]
        return cls(
            title, report.verdict, report.statement, report.failures, (), notes, report.instances, report.max_size
        )

    def __bool__(self) -> bool:
        return self.verdict.holds

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "verdict": self.verdict.value,
            "counterexamples": [example.to_json() for example in self.counterexamples],
            "assumes": list(self.assumes),
            "notes": list(self.notes),
            "instances": self.instances and self.instances.to_json(),
        }

    def __str__(self) -> str:
        lines = [f"{self.title}: {self.verdict}", self.statement, *self.notes]
        lines += [f"Taken as given: {', '.join(self.assumes)}."] if self.assumes else []
        return "\n".join(lines) + "".join(f"\n\n{example}" for example in self.counterexamples)

    def __repr__(self) -> str:
        return f"<{self.title}: {self.verdict}>"
