"""Where a check covered less than a reduction declares: skipped instances, and claims that were left out."""

from typing import Any

from certify.checking.tally import Tally
from certify.core.reduction import Reduction

#: A precondition leaves almost nothing if it leaves less than one instance in this many.
_ALMOST_NOTHING = 10


def skips(tally: Tally) -> list[dict[str, Any]]:
    """Each precondition that skipped instances, by its step's place in the chain."""
    keys = sorted((int(key.partition(" ")[0]), key.partition(" ")[2], n) for key, n in tally.skipped_by.items())
    return [{"step": step, "reduction": name, "skipped": number} for step, name, number in keys]


def later_skips(tally: Tally) -> str:
    """What the steps after the first skipped, in words."""
    return "; ".join(
        f"step {skip['step']}, {skip['reduction']}, skipped {skip['skipped']:,}"
        for skip in skips(tally)
        if skip["step"] > 1
    )


def skip_notes(reduction: Reduction, tally: Tally) -> list[str]:
    if not reduction.parts:
        skipped = tally.skipped - tally.outside
        return [f"{_more_are(skipped)} outside the precondition."] if skipped else []
    return [
        f"{_more_are(skip['skipped'])} outside the precondition of {skip['reduction']} (step {skip['step']})."
        for skip in skips(tally)
    ]


def skip_warnings(tally: Tally, sample: Tally, holds: bool) -> list[str]:
    warnings, listed = [], tally.counts.total + tally.skipped
    if later := later_skips(tally):
        warnings.append(f"a later step refuses what the steps before it built: of {listed:,} instances, {later}")
    elif later := later_skips(sample):
        warnings.append(f"past the bound, a later step refuses what the steps before it built: {later}")
    if holds and tally.counts.total * _ALMOST_NOTHING < listed:
        cause = "infeasibility" if 2 * tally.outside > tally.skipped else "the precondition"
        warnings.append(f"{cause} leaves almost nothing: {tally.counts.total:,} of {listed:,} instances")
    if unexplained := tally.skipped - tally.outside - sum(tally.skipped_by.values()):
        warnings.append(f"the checkpoint does not say whose precondition skipped {unexplained:,} instances")
    return warnings


def unchecked_claims(reduction: Reduction, answers_only: bool) -> list[str]:
    """A note on each declared claim that the check left out."""
    steps = reduction.steps
    if answers_only:
        declared = {
            "the size bounds": any(step.size for step in (reduction, *steps)),
            "the bijection": reduction.bijection,
            "the equal numbers of solutions": reduction.parsimonious,
            "that no solution is lost": reduction.onto,
        }
        names = [name for name, claimed in declared.items() if claimed]
        return [f"Declared, but not checked with answers_only: {', '.join(names)}."] if names else []
    notes = []
    if lost := reduction.lost_bounds:
        notes.append(f"Size bounds that do not carry through the chain, and were not checked: {'; '.join(lost)}.")
    if not reduction.onto and (onto := [step.name for step in reduction.parts if step.onto]):
        notes.append(f"Lost solutions were not looked for: the claim of {', '.join(onto)} does not carry over.")
    counting = [step.name for step in reduction.parts if step.keeps_counts]
    mapping = [step.name for step in reduction.parts if step.bijection]
    if counting and not reduction.keeps_counts:
        notes.append(f"Numbers of solutions were not compared: the claim of {', '.join(counting)} does not carry over.")
    elif mapping and not reduction.bijection:
        notes.append(f"The bijection of {', '.join(mapping)} carries over only as equal numbers of solutions.")
    return notes


def _more_are(number: int) -> str:
    return f"{number:,} more {'is' if number == 1 else 'are'}"
