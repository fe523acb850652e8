"""The chapter's form of 3SAT, and the kinds of check that several sections use."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from certify import Check, Reduction, fields, prove
from certify.problems import ThreeSatisfiability


@dataclass(frozen=True)
class ThreeCnf(ThreeSatisfiability):  # type: ignore[misc]
    """Satisfiability with exactly three literals in each clause. They may repeat or clash."""

    clauses: tuple[tuple[int, ...], ...] = fields.clauses("variables", shortest=3, longest=3)


def is_true(literal: int, value: Mapping[int, Any]) -> Any:
    return value[abs(literal)] == (1 if literal > 0 else 0)


def proof(subject: Reduction, size: int, title: str = "") -> Check:
    """A proof for every instance, after a sweep up to `size`. A deep run also searches past that."""
    return Check(lambda deep: prove(subject, max_size=size, examples=10 * deep), title)


def sweep(subject: Reduction, size: int, deep: int, title: str = "") -> Check:
    """For what the prover cannot read: all instances up to a size, and a search past it."""
    return Check(subject, title, options={"max_size": size, "examples": 5}, deep={"max_size": deep, "examples": 30})


def search(subject: Reduction, size: int, title: str = "", **narrowed: Any) -> Check:
    """For a construction that fails as printed. Only the answers are compared, and one counterexample settles it."""
    options = {"max_size": size, "answers_only": True, "fail_fast": True}
    return Check(replace(subject, **narrowed), title, options=options)
