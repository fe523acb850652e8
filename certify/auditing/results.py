"""Running an audit, and letting each verdict follow its claim's dependencies."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from certify.auditing.audit import Audit, Claim, installed_audits
from certify.checking.check import Interrupted
from certify.checking.displayed import Displayed
from certify.checking.failure import Failure
from certify.checking.sweep.workers import in_any_order
from certify.core.errors import UsageError, did_you_mean
from certify.core.timelimit import Deadline, TimeLimit
from certify.core.verdict import Verdict
from certify.proving.outcome import Counterexample, Outcome, weakest


@dataclass(frozen=True)
class ClaimResult:
    claim: Claim
    published: Verdict
    #: None where nothing needed repair, in the claim or under it.
    repaired: Verdict | None
    #: The outcomes by role: "published", "gaps" and "repaired".
    outcomes: Mapping[str, Sequence[Outcome]]
    #: The claims under this one that have an error of their own.
    inherits: Sequence[str]
    #: The textbook facts that its proofs take as given, and those of the claims under it.
    given: Sequence[str] = ()
    #: Why one of its checks, or of those under it, did not end.
    cut_short: str | None = None

    @property
    def standing(self) -> Verdict:
        return self.repaired or self.published

    @property
    def counterexamples(self) -> list[Failure | Counterexample]:
        return [example for outcomes in self.outcomes.values() for o in outcomes for example in o.counterexamples]

    @property
    def only_inherits(self) -> bool:
        """Whether it is `refuted` for a step that it uses, with no counterexample of its own."""
        return self.published == Verdict.REFUTED and all(
            o.verdict != Verdict.REFUTED for o in self.outcomes["published"]
        )

    @property
    def survives(self) -> bool:
        return self.standing not in (Verdict.REFUTED, Verdict.UNKNOWN)

    @property
    def as_expected(self) -> bool:
        expected = self.claim.expected
        shown = all(outcome.verdict == Verdict.REFUTED for outcome in self.outcomes["gaps"])
        return shown and (self.published, self.repaired) == (
            (expected, None) if isinstance(expected, str) else tuple(expected)
        )

    @property
    def is_a_surprise(self) -> bool:
        """Whether it differs from the record by more than checks that were cut short."""
        if not self.cut_short:
            return not self.as_expected
        expected = self.claim.expected
        recorded = (expected, None) if isinstance(expected, str) else tuple(expected)
        pairs = [*zip((self.published, self.repaired), recorded, strict=True)]
        pairs += [(outcome.verdict, Verdict.REFUTED) for outcome in self.outcomes["gaps"]]
        return any(verdict not in (wanted, Verdict.UNKNOWN) for verdict, wanted in pairs)

    @property
    def standing_sweep(self) -> Outcome | None:
        """The first sweep behind the standing verdict, which has a bound and counts."""
        outcomes = self.outcomes["repaired"] or self.outcomes["published"]
        return next((outcome for outcome in outcomes if outcome.instances is not None), None)

    def to_json(self) -> dict[str, Any]:
        claim, sweep = self.claim, self.standing_sweep
        given = [name for outcomes in self.outcomes.values() for outcome in outcomes for name in outcome.assumes]
        return {
            "id": claim.id,
            "statement": claim.statement,
            "depends_on": list(claim.depends_on),
            "published": self.published.value,
            "repaired": self.repaired and self.repaired.value,
            "finding": claim.finding,
            "summary": claim.summary,
            "note": claim.note,
            "inherits": list(self.inherits),
            "only_inherits": self.only_inherits,
            "survives": self.survives,
            "as_expected": self.as_expected,
            "cut_short": self.cut_short,
            "assumes": list(dict.fromkeys([*filter(None, [claim.assumed]), *given, *self.given])),
            "max_size": None if sweep is None else sweep.max_size,
            "instances": None if sweep is None or sweep.instances is None else sweep.instances.to_json(),
            "counterexamples": [example.to_json() for example in self.counterexamples],
            "checks": [
                {"role": role} | outcome.to_json() | {"counterexamples": len(outcome.counterexamples)}
                for role, outcomes in self.outcomes.items()
                for outcome in outcomes
            ],
        }


@dataclass(frozen=True, repr=False)
class AuditReport(Displayed):
    """It is true exactly if every claim came out as the audit records it, known errors included."""

    audit: Audit
    claims: Sequence[ClaimResult]
    deep: bool

    def __bool__(self) -> bool:
        return all(result.as_expected for result in self.claims) and not self.has_unknown

    def __getitem__(self, claim_id: str) -> ClaimResult:
        return {result.claim.id: result for result in self.claims}[claim_id]

    @property
    def has_unknown(self) -> bool:
        outcomes = [o.verdict for result in self.claims for group in result.outcomes.values() for o in group]
        return Verdict.UNKNOWN in [*outcomes, *(result.standing for result in self.claims)]

    def reached_by(self, claim_id: str) -> list[str]:
        return [result.claim.id for result in self.claims if claim_id in result.inherits]

    def to_json(self) -> dict[str, Any]:
        claims = [result.to_json() | {"reaches": self.reached_by(result.claim.id)} for result in self.claims]
        about = {"audit": self.audit.name, "title": self.audit.title, "source": self.audit.source}
        return about | {"deep": self.deep, "as_expected": bool(self), "claims": claims}

    def __repr__(self) -> str:
        return f"<audit {self.audit.name}: {len(self.claims)} claims, {'as' if self else 'NOT as'} expected>"


def run_audit(
    audit: Audit | str,
    *,
    claim: str | None = None,
    deep: bool = False,
    jobs: int = 1,
    timeout: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> AuditReport:
    """Run an audit, or the installed one of that name. Checks that `timeout` cuts off are `unknown`.

    Args:
        claim: Run just this claim and those that it rests on.
        deep: Raise the bounds.
        jobs: How many processes share the checks.
        progress: Gets how many checks are done, and their total.
    """
    audit = audit_named(audit) if isinstance(audit, str) else audit
    claims = audit.claims if claim is None else audit.needed_for(claim)
    checks = list({id(check): check for each in claims for check in each.checks}.values())
    done: dict[int, Outcome] = {}

    def work() -> None:
        with closing(in_any_order([partial(check.run, deep) for check in checks], jobs)) as outcomes:
            for number, outcome in outcomes:
                done[id(checks[number])] = outcome
                if progress:
                    progress(len(done), len(checks))

    def report(why: str) -> AuditReport:
        results: dict[str, ClaimResult] = {}
        for each in claims:
            outcomes = {
                role: [
                    done.get(id(c), Outcome(c.title or "a check", Verdict.UNKNOWN, why)) for c in getattr(each, role)
                ]
                for role in ("published", "gaps", "repaired")
            }
            needed = [results[claim_id] for claim_id in each.depends_on]
            is_cut_short = any(id(c) not in done for c in each.checks) or any(r.cut_short for r in needed)
            results[each.id] = replace(_conclude(each, outcomes, needed), cut_short=why if is_cut_short else None)
        return AuditReport(audit, list(results.values()), deep)

    try:
        Deadline(timeout).run(work)
    except TimeLimit:
        pass
    except KeyboardInterrupt:
        raise Interrupted(report("Interrupted.")) from None
    return report("The time limit was reached.")


def audit_named(name: str) -> Audit:
    known = installed_audits()
    if name not in known:
        raise UsageError(f"there is no audit {name!r}{did_you_mean(name, known) or '; there are ' + ', '.join(known)}")
    return known[name]()


def _conclude(claim: Claim, outcomes: Mapping[str, Sequence[Outcome]], needed: Sequence[ClaimResult]) -> ClaimResult:
    def own(role: str) -> list[Verdict]:
        checked = zip(getattr(claim, role), outcomes[role], strict=True)
        verdicts = [outcome.verdict for check, outcome in checked if not (check.corroborates and outcome.verdict.holds)]
        verdicts += [Verdict.ASSUMED] * bool(claim.assumed)
        return verdicts or [Verdict.UNKNOWN]  # true dependencies alone do not make a claim true

    published = weakest([*own("published"), *(result.published for result in needed)])
    repaired = None
    if claim.repaired or any(result.repaired for result in needed):
        repaired = weakest([*own("repaired" if claim.repaired else "published"), *(r.standing for r in needed)])
    faulty = [
        r.claim.id for r in needed if r.published == Verdict.REFUTED and (r.claim.finding == "error" or not r.inherits)
    ]
    inherits = dict.fromkeys([*(source for result in needed for source in result.inherits), *faulty])
    proofs = [outcome for group in outcomes.values() for outcome in group if outcome.verdict == Verdict.PROVED]
    given = [*(name for proof in proofs for name in proof.assumes), *(name for r in needed for name in r.given)]
    return ClaimResult(claim, published, repaired, outcomes, list(inherits), list(dict.fromkeys(given)))
