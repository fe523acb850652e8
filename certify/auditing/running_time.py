"""A check for the words "takes polynomial time"."""

from functools import partial

from certify.auditing.audit import Check
from certify.checking.check import check
from certify.core.reduction import Reduction, require_reduction
from certify.core.verdict import Verdict
from certify.proving.every_size.prove import prove
from certify.proving.outcome import Outcome


def polynomial_time(reduction: Reduction, examples: int = 10) -> Check:
    """`proved` with a degree that `prove` reads off, `tested` with a measured one, and otherwise `assumed`."""
    require_reduction(reduction)
    return Check(partial(_running_time, reduction, examples), f"The running time of {reduction.name}")


def _running_time(reduction: Reduction, examples: int, deep: bool) -> Outcome:
    from certify.proving.every_size.record import is_proved  # it loads every built-in reduction

    if is_proved(reduction) is not False and (proved := prove(reduction, max_size=2, examples=0)):
        cost = proved.proof["running_time"]["construction"]
        if cost["growth"] == "polynomial":
            return Outcome("", Verdict.PROVED, f"It takes O(n^{cost['degree']}) steps on a source of length n.")
    report = check(reduction, max_size=1, examples=max(examples, 50 * deep))
    if not report:
        why = f"It was not measured, since its check is {report.verdict}: {report.statement}"
        return Outcome("", Verdict.UNKNOWN, why, notes=[str(failure) for failure in report.failures])
    if set(report.growth.values()) == {"polynomial"}:
        measured = (
            f"Its steps were measured to grow with degree {report.growth_degree['steps']:g} in the source's bits."
        )
        return Outcome("", Verdict.TESTED, measured, notes=["A line counts as one step, however long its numbers."])
    growth = ", ".join(f"{found} in {subject}" for subject, found in report.growth.items())
    return Outcome(
        "", Verdict.ASSUMED, f"Its measured growth is {growth}.", assumes=[f"{reduction.name} takes polynomial time"]
    )
