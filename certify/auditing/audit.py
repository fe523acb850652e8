"""An audit: a paper's claims, what checks each, and what is expected of it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any

from certify.auditing.gadgets import Gadget, check_gadget
from certify.checking.check import check
from certify.checking.report import Report
from certify.core.errors import DefinitionError, UsageError, at, defined_at, did_you_mean
from certify.core.problem import Problem
from certify.core.reduction import Reduction
from certify.core.verdict import Verdict
from certify.formats import bundled_audits
from certify.proving.lemmas.check import check_lemma
from certify.proving.lemmas.statements import Lemma
from certify.proving.outcome import Outcome

_ENTRY_POINTS = "certify.audits"
_FINDINGS = ("error", "gap", "misprint")


@dataclass(frozen=True)
class Check:
    """One piece of evidence for a claim.

    `subject` is a reduction, a lemma, a gadget, or a function that takes `deep` and returns an `Outcome`,
    a `Report` or gadgets. `options` go to `check` or `check_lemma`, and `deep` overrides them in a deep run.
    A check that `corroborates` tests within bounds what another proves, and counts only if it fails.
    """

    subject: Any
    title: str = ""
    _: KW_ONLY
    options: Mapping[str, Any] = field(default_factory=dict)
    deep: Mapping[str, Any] = field(default_factory=dict)
    corroborates: bool = False

    def run(self, deep: bool = False) -> Outcome:
        subject, options = self.subject, {**self.options, **(self.deep if deep else {})}
        if isinstance(subject, Reduction):
            defaults = {"examples": 50 if deep else 0, "step_timeout": 60}
            if options.keys().isdisjoint({"instances", "budget"}):  # an audit's findings are of a fixed bound
                defaults["max_size"] = subject.default_max_size
            subject = check(subject, **defaults | options)  # type: ignore[arg-type]
        elif isinstance(subject, Lemma):
            defaults = {"examples": 1000 if deep else 100, "step_timeout": 60}
            subject = check_lemma(subject, **defaults | options)
        elif callable(subject):
            subject = subject(deep)
        if isinstance(subject, Report):
            subject = Outcome.of(subject.reduction, subject)
        elif isinstance(subject, Gadget | list):
            subject = check_gadget(*(subject if isinstance(subject, list) else [subject]), step_timeout=60)
        if not isinstance(subject, Outcome):
            raise DefinitionError(f"a check gave {subject!r}, not an Outcome" + at(defined_at(self.subject)))
        return replace(subject, title=self.title or subject.title)


@dataclass(frozen=True)
class Claim:
    """One statement of a paper. Each of the three lists holds `Check`s, or just their subjects.

    `published` checks the statement as printed, and `repaired` checks it after repair. `gaps` shows
    cases that the text passes over; their counterexamples are reported, and change no verdict.
    `expected` is the verdict as published, or the pair with the one as repaired.
    """

    id: str
    statement: str
    _: KW_ONLY
    expected: str | tuple[str, str]
    depends_on: Sequence[str] = ()
    published: Sequence[Any] = ()
    repaired: Sequence[Any] = ()
    gaps: Sequence[Any] = ()
    #: What no program checks: a citation, or an asymptotic step.
    assumed: str | None = None
    #: "error", "gap" or "misprint", with a line for the table and the full story.
    finding: str | None = None
    summary: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        if self.finding not in (None, *_FINDINGS):
            raise UsageError(f"{self.id}: a finding is one of {', '.join(_FINDINGS)}, not {self.finding!r}")
        for verdict in [self.expected] if isinstance(self.expected, str) else self.expected:
            if verdict not in list(Verdict):
                raise UsageError(f"{self.id}: {verdict!r} is not a verdict{did_you_mean(verdict, Verdict)}")
        for name in ("published", "repaired", "gaps"):
            checks = [c if isinstance(c, Check) else Check(c) for c in getattr(self, name)]
            object.__setattr__(self, name, tuple(checks))

    @property
    def checks(self) -> list[Check]:
        return [*self.published, *self.gaps, *self.repaired]


@dataclass(frozen=True)
class Audit:
    """Claims in an order in which each comes after those that it depends on."""

    name: str
    title: str
    claims: Sequence[Claim]
    #: Where the paper can be found, and whom to credit.
    source: str = ""
    #: Problems of its own that its counterexamples name, so that `verify` finds them if the audit is installed.
    problems: Sequence[type[Problem]] = ()

    def __post_init__(self) -> None:
        earlier: set[str] = set()
        for claim in self.claims:
            if claim.id in earlier or not re.fullmatch(r"\w[\w.-]*", claim.id):
                raise UsageError(f"the claim id {claim.id!r} must be unique, and made of letters, digits, - and .")
            for needed in claim.depends_on:
                if needed not in earlier:
                    raise UsageError(
                        f"{claim.id} depends on {needed!r}, no earlier claim{did_you_mean(needed, earlier)}"
                    )
            earlier.add(claim.id)
        if not earlier:
            raise UsageError(f"the audit {self.name} has no claims")

    def resting_on(self, claim_id: str) -> list[str]:
        """The claims that depend on this one, directly or not."""
        found = [claim_id]
        found += (claim.id for claim in self.claims if not set(claim.depends_on).isdisjoint(found))
        return found[1:]

    def needed_for(self, claim_id: str) -> list[Claim]:
        """A claim, after all that it rests on."""
        ids = [claim.id for claim in self.claims]
        if claim_id not in ids:
            raise UsageError(f"{self.name} has no claim {claim_id!r}{did_you_mean(claim_id, ids)}")
        wanted = {claim_id}
        for claim in reversed(self.claims):
            wanted.update(claim.depends_on if claim.id in wanted else ())
        return [claim for claim in self.claims if claim.id in wanted]


def installed_audits() -> dict[str, Callable[[], Audit]]:
    """A loader for each audit that a package offers under the entry point `certify.audits`."""
    from importlib.metadata import entry_points

    def load(entry: Any) -> Any:
        with bundled_audits.in_reach(entry.module):
            return entry.load()

    return {entry.name: partial(load, entry) for entry in sorted(entry_points(group=_ENTRY_POINTS))}
