"""A no as DIMACS clauses and their refutation, which a standard checker can confirm without certify."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from certify.core.problem import Problem
from certify.evidence.answers import clause_form
from certify.evidence.refutations import refute
from certify.evidence.verifier import formulas
from certify.evidence.verifier.findings import Unchecked
from certify.evidence.verifier.lrat import check_refutation
from certify.symbolic import circuit
from certify.symbolic.circuit import TooLarge
from certify.symbolic.monitor import Untraceable

PROOF_SUFFIXES = (".lrat", ".drat")


@dataclass(frozen=True)
class Refutation:
    #: In the order by which the steps refer to them.
    clauses: list[list[int]]
    steps: list[str] | None

    def cnf(self) -> str:
        literals = [*self.clauses, *(_clause_of(step) for step in self.steps or ())]
        return circuit.dimacs(max((abs(n) for clause in literals for n in clause), default=0), self.clauses)

    def proof(self, suffix: str) -> str:
        """The stored proof, or else a new one. Raises `Rejected` or `NoProof` if there is none that holds."""
        steps = refute(self.clauses) if self.steps is None else self.steps
        steps = steps[: check_refutation(self.clauses, steps)]
        if suffix.lower() == ".drat":
            steps = [" ".join(map(str, [*_clause_of(step), 0])) for step in steps]
        return "".join(f"{step}\n" for step in steps)


def refutation_of(instance: Problem, reason: Mapping[str, Any] | None) -> Refutation:
    """`reason` is that of a stored no. Without one, the clauses are those that `export_text` writes."""
    try:
        stored = reason if reason and reason["kind"] == "lrat" else None
        clauses = formulas.rebuild(instance, stored or clause_form(instance, break_symmetry=bool(reason))).clauses
    except (Untraceable, TooLarge) as refusal:
        raise Unchecked(f"cannot write this instance as clauses: {str(refusal) or 'they would be too many'}") from None
    # Checkers differ on whether a clause with one literal twice is a unit.
    return Refutation([list(dict.fromkeys(clause)) for clause in clauses], stored["proof"] if stored else None)


def _clause_of(step: str) -> list[int]:
    return list(takewhile(bool, map(int, step.split()[1:])))
