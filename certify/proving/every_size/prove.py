"""`prove`: a check, and then a proof for every instance."""

from dataclasses import replace
from typing import Any

from certify.checking.check import Interrupted, check
from certify.checking.report import Report
from certify.checking.sweep.plan import DefaultSweep
from certify.core.fields.declaration import declared_kinds, has_own_checks
from certify.core.problem import Problem
from certify.core.reduction import Reduction, require_reduction
from certify.core.timelimit import Deadline, TimeLimit
from certify.core.verdict import Verdict
from certify.proving.every_size.attempt import Attempt, NotProved, Proved
from certify.proving.every_size.results import (
    ProofReport,
    at_line,
    claims_of,
    line_of,
    scope_of,
    statement_of,
    time_json,
    time_text,
)
from certify.proving.every_size.samples import swept, with_loops

_SECONDS_PER_HINT = 5.0
#: A proof leaves little for a sweep to do, so the whole of `check` runs only where there is none.
_BRIEF_SIZE, _BRIEF_WORK = 3, 1_500_000
_LOOPS = (
    "The counterexample has a loop, which the declared fields allow and a sweep leaves out. If loops are not meant, "
    "say so with a precondition, such as `precondition=lambda graph: graph.is_simple()`."
)


def prove(reduction: Reduction, **options: Any) -> ProofReport:
    """Prove a reduction for every instance of its declared fields. It takes the options of `check`.

    The verdict is `proved`, or `refuted` with a counterexample. Otherwise it is what `check` gives,
    the report is false, and a note names the line or the obligation that is in the way.
    """
    require_reduction(reduction)
    timeout = options.get("timeout")
    deadline = Deadline(timeout if isinstance(timeout, int | float) and timeout > 0 else None)
    is_brief = all(options.get(name) is None for name in ("max_size", "instances", "budget", "resume", "_default"))
    brief = {
        **options,
        "examples": 0,
        "_default": DefaultSweep(min(reduction.default_max_size, _BRIEF_SIZE), _BRIEF_WORK),
    }
    checked = check(reduction, **brief if is_brief else options)
    if checked.failures:
        return ProofReport(**vars(checked))
    attempt, reason = Attempt(reduction), None
    try:
        try:
            proved = deadline.run(attempt.run)
            report = _proved(reduction, checked, attempt, proved)
        except NotProved as why:
            report = _unproved(checked, why)
            reason = why
        if _claims_all_values(reduction):
            shared = {name: options[name] for name in ("answers_only", "seed") if name in options}
            report = deadline.run(_unless_refuted, reduction, report, checked, attempt.hints, shared)
        # A proof for the labels 0 to n - 1 alone leaves the others to `check`, unless the claim is just as narrow.
        if (report and not report.warnings) or report.failures or not is_brief:
            return report
        options["timeout"] = timeout and max(deadline.left() or 0, 0.001)
        checked = check(reduction, **options)
        if checked.failures:
            return ProofReport(**vars(checked))
        return _proved(reduction, checked, attempt, proved) if reason is None else _unproved(checked, reason)
    except TimeLimit:
        return _unproved(checked, NotProved("The time limit was reached."))
    except KeyboardInterrupt as stop:
        checked = stop.report if isinstance(stop, Interrupted) else checked
        raise Interrupted(_unproved(checked, NotProved("Interrupted."))) from None


def _unless_refuted(
    reduction: Reduction, report: ProofReport, checked: Report, hints: list[Any], options: dict[str, Any]
) -> ProofReport:
    looped = [] if report else [x for plain in swept(reduction, reduction.source, 30) for x in with_loops(plain)]
    for instances in filter(None, [looped, *([hint] for hint in dict.fromkeys(hints))]):
        found = check(reduction, instances=instances, fail_fast=True, step_timeout=_SECONDS_PER_HINT, **options)
        if failures := [failure for failure in found.failures if not failure.timed_out]:
            statement = "The sweep found no failure, but the search for a proof led to one."
            notes = checked.notes + [_LOOPS] * (instances is looped)
            refuted = replace(checked, verdict=Verdict.REFUTED, statement=statement, failures=failures, notes=notes)
            return ProofReport(**vars(refuted))
    return report


def _claims_all_values(reduction: Reduction) -> bool:
    """Whether any value of the declared fields would be a fair counterexample."""
    source = reduction.source
    has_own_listing = any("instances" in vars(base) for base in source.__mro__ if base is not Problem)
    return bool(declared_kinds(source)) and not (has_own_checks(source) or has_own_listing or reduction.instances)


def _unproved(checked: Report, why: NotProved) -> ProofReport:
    line = line_of(why.where)
    proof = {"proved": False, "why": str(why), "line": line and line[0]}
    return ProofReport(
        **vars(replace(checked, notes=[*checked.notes, f"Not proved. {why}{at_line(why.where)}"])), proof=proof
    )


def _proved(reduction: Reduction, checked: Report, attempt: Attempt, proved: Proved) -> ProofReport:
    scope, (shown, unshown) = scope_of(reduction, proved), claims_of(reduction, proved)
    statement = statement_of(reduction, proved)
    notes = [f"Also proved: {'; '.join(shown)}."] * bool(shown)
    if unshown:
        is_checked = checked.verdict.holds and not checked.answers_only
        notes.append(f"{'Only checked, not proved' if is_checked else 'Not established'}: {'; '.join(unshown)}.")
    notes += [
        time_text(proved.steps),
        f"Z3 decided {len(attempt.steps):,} obligations. The logical forms agree with the running code on "
        f"{attempt.compared['instances']:,} instances and {attempt.compared['solutions']:,} solutions.",
        f"Checked as well: {checked.statement}",
    ]
    warnings = []
    if why := proved.labels_matter:
        warnings.append(f"other labels than 0 to n - 1 are not covered, as {why}{at_line(why.where)}")
    proof = {
        "proved": True,
        "instances": scope,
        "any_labels": not proved.instances.numbered,
        "also_proved": shown,
        "only_checked": unshown,
        "running_time": {name: time_json(growth) for name, growth in proved.steps.items()},
        "obligations": len(attempt.steps),
        "compared": {name: attempt.compared[name] for name in ("instances", "solutions")},
    }
    report = replace(checked, verdict=Verdict.PROVED, statement=statement, notes=notes, warnings=warnings)
    return ProofReport(**vars(report), proof=proof, obligations=tuple(attempt.steps.values()))
