"""What `prove` established, in words and as JSON."""

import linecache
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import certify.core
from certify.checking.report import Report
from certify.core.fields.clauses import Clause
from certify.core.fields.declaration import has_own_checks
from certify.core.fields.graphs import Pairs, WeightedPairs
from certify.core.fields.labels import Labels
from certify.core.reduction import Reduction
from certify.core.verdict import Verdict
from certify.proving.every_size.attempt import Proved, links_of, unknown_options
from certify.proving.kernel.context import Place
from certify.proving.kernel.deciding import Step
from certify.proving.kernel.reader import kinds_to_read
from certify.proving.kernel.terms import Growth

_HOME = os.path.dirname(os.path.dirname(certify.core.__file__)) + os.sep


@dataclass(frozen=True, repr=False)
class ProofReport(Report):
    """The result of `prove`. It is true only if the verdict is `proved`."""

    #: What was proved and what only checked, or else why there is no proof.
    proof: dict[str, Any] = field(default_factory=dict)
    #: The scripts that Z3 found unsatisfiable.
    obligations: tuple[Step, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == Verdict.PROVED

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in super().to_json().items() if key != "obligations"}


def line_of(where: Sequence[Place]) -> tuple[str, str] | None:
    """`file:line` and its text: the innermost of the user's, or else the innermost of all."""
    if not where:
        return None
    file, line = next((place for place in where[::-1] if not place[0].startswith(_HOME)), where[-1])
    return f"{file}:{line}", linecache.getline(file, line).strip()


def at_line(where: Sequence[Place]) -> str:
    found = line_of(where)
    return "" if found is None else f"\n  at {found[0]}: {found[1]}"


def scope_of(reduction: Reduction, proved: Proved) -> str:
    """Which instances a proof is about."""
    details = []
    for name, kind in kinds_to_read(reduction.source).items():
        if type(kind) is Labels:
            details.append(f"only 0 to n - 1 as {name}" if proved.instances.numbered else f"any labels as {name}")
        elif isinstance(kind, Pairs | WeightedPairs):
            details.append(f"{name} {'with or without' if kind.loops else 'without'} loops")
        elif any(isinstance(part, Clause) for part in kind.walk()):
            details.append(f"{name} that may repeat a literal")
    inside = " that meets the precondition" if any(step.precondition for step in links_of(reduction)[0]) else ""
    details += ["passing its `__post_init__`"] * has_own_checks(reduction.source)
    aside = f" ({'; '.join(details)})" if details else ""
    return f"every {reduction.source.__name__} instance{aside}{inside}"


def statement_of(reduction: Reduction, proved: Proved) -> str:
    return (
        f"For {scope_of(reduction, proved)}: nothing raises, the target is well formed, and each translator takes "
        "every solution to a solution, so the answers agree."
    )


def claims_of(reduction: Reduction, proved: Proved) -> tuple[list[str], list[str]]:
    """The declared claims that are proved, and those that are not."""
    claims = {f"{name} <= {bound}": f"size of {name}" for name, bound in reduction.bounds.items()}
    claims |= {name: "bijection" for name in ("bijection", "parsimonious") if getattr(reduction, name)}
    claims |= dict.fromkeys(unknown_options(reduction), "")
    shown = [name for name, key in claims.items() if key in proved.claims]
    return shown, [name for name in claims if name not in shown]


def time_json(growth: Growth) -> dict[str, Any]:
    return {"growth": "pseudo-polynomial" if growth.numeric else "polynomial", "degree": growth.degree}


def time_text(steps: dict[str, Growth]) -> str:
    costs = [f"{name} O({f'n^{g.degree}' if g.degree > 1 else 'n' if g.degree else 1})" for name, g in steps.items()]
    if any(growth.numeric for growth in steps.values()):
        kind = "pseudo-polynomial, as a loop runs up to a number; n is the source's length plus its largest number"
    else:
        kind = "polynomial in the source's length n"
    return f"Running time is {kind}: {', '.join(costs)}."
