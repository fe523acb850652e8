"""Results as text. Nothing here is read as markup, and control characters are shown, not sent."""

import re
import shutil
import sys
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from certify.auditing.results import AuditReport, ClaimResult
from certify.checking.failure import Failure
from certify.checking.findings import short

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_STYLES = {
    "proved": "bold green",
    "verified": "green",
    "tested": "cyan",
    "refuted": "red",
    "unknown": "yellow",
    "assumed": "dim",
}
_WIDTH_OFF_TERMINAL = 100
#: With less room beside the verdicts, a finding goes on a line of its own.
_LEAST_FINDING_WIDTH = 20


def harmless(text: str) -> str:
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def one_line(label: str) -> str:
    return harmless(label).replace("\n", "\\n").replace("\t", "\\t")


def say(text: str = "") -> None:
    """A result. On a terminal, a verdict that ends a line or stands in a column is coloured."""
    if not sys.stdout.isatty():
        print(harmless(text))
        return
    from rich.console import Console
    from rich.text import Text as Styled

    styled = Styled(harmless(text))
    for word, style in _STYLES.items():
        styled.highlight_regex(rf"(?m)(?:(?<=: )|(?<=  )){word}\*?(?=$|  )", style)
    Console(highlight=False, soft_wrap=True).print(styled)


def warn(text: str) -> None:
    print(f"warning: {harmless(text)}", file=sys.stderr)


def announce(failure: Failure) -> None:
    """A counterexample, while the check goes on."""
    message = failure.message.partition("\n")[0]
    print(
        harmless(f"found {failure.kind}: {message}\n    source = {short(failure.source)}"), file=sys.stderr, flush=True
    )


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None] | None]:
    """Gives a function of (what, done, total), or None if standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = [
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
    ]
    with progress.Progress(*columns, progress.TimeElapsedColumn(), console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda what, done, total: bar.update(task, description=what, completed=done, total=total)


def findings_first(report: AuditReport) -> list[ClaimResult]:
    """Surprises, then errors, what they reach, gaps, misprints, and the rest."""

    def rank(result: ClaimResult) -> tuple[bool, int]:
        finding = result.claim.finding
        kinds = [
            finding == "error",
            bool(result.inherits),
            finding == "gap",
            finding == "misprint",
            result.standing.holds,
            True,
        ]
        return result.as_expected, kinds.index(True)

    return sorted(report.claims, key=rank)


def extent(result: ClaimResult) -> str:
    sweep = result.standing_sweep
    return "" if sweep is None or sweep.max_size is None else f"≤{sweep.max_size}: {sweep.instances}"


def headline(result: ClaimResult) -> str:
    claim = result.claim
    if not (result.as_expected or result.is_a_surprise):
        return f"not finished: {_why_unfinished(result)}"
    if not result.as_expected:
        return f"NOT AS RECORDED ({claim.expected if isinstance(claim.expected, str) else ', '.join(claim.expected)})"
    parts = [f"inherits {', '.join(result.inherits)}"] if result.inherits else []
    if claim.finding:
        parts.insert(0, (f"{claim.finding}: {claim.summary}" if claim.summary else claim.finding) + _caveat(result))
    given = [f"given {', '.join(result.given)}"] if result.given else []
    return "; ".join([*(parts or filter(None, [claim.assumed])), *given])


def _why_unfinished(result: ClaimResult) -> str:
    return (result.cut_short or "").lower().removesuffix(".")


def _caveat(result: ClaimResult) -> str:
    """A finding is the auditor's word. A crash may be a slip in the auditor's own code."""
    kinds = {example.kind for example in result.counterexamples}
    if kinds == {"crash"}:
        return " (shown by a crash)"
    return " (no counterexample)" if not kinds and result.claim.finding == "error" else ""


def audit_table(report: AuditReport) -> str:
    rows = [("claim", "published", "repaired", "size: instances", "finding")]
    for result in findings_first(report):
        published = result.published + "*" * result.only_inherits
        rows.append((result.claim.id, published, result.repaired or "", extent(result), one_line(headline(result))))
    widths = [max(len(row[column]) for row in rows) for column in range(4)]
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH_OFF_TERMINAL
    indent = sum(widths) + 8
    lines = textwrap.wrap(report.audit.title, room)
    for *cells, finding in rows:
        start = "  ".join([*map(str.ljust, cells, widths), ""])
        if room - indent >= _LEAST_FINDING_WIDTH:
            lines += textwrap.wrap(finding, room, initial_indent=start, subsequent_indent=" " * indent) or [
                start.rstrip()
            ]
        else:
            lines += [start.rstrip(), *textwrap.wrap(finding, room, initial_indent="    ", subsequent_indent="    ")]
    if any(result.only_inherits for result in report.claims):
        lines.append("* uses a refuted step, but has no counterexample of its own")
    return "\n".join([*lines, *textwrap.wrap(audit_summary(report) + " --claim ID shows one in full.", room)])


def audit_summary(report: AuditReport) -> str:
    findings = Counter(result.claim.finding for result in report.claims)
    counted = [f"{findings[kind]} {kind}{'s' * (findings[kind] != 1)}" for kind in ("error", "gap", "misprint")]
    surprises = sum(result.is_a_surprise for result in report.claims)
    ending = "all as recorded" if report else f"{surprises} NOT as recorded" if surprises else "some checks are unknown"
    if unfinished := [result for result in report.claims if result.cut_short]:
        ending = f"{ending}, " * bool(surprises) + f"{len(unfinished)} not finished ({_why_unfinished(unfinished[0])})"
    return f"{len(report.claims)} claims, {ending}: {', '.join(counted)}."


ROLES = {"published": "As published", "gaps": "The case passed over", "repaired": "As repaired"}


def claim_in_full(report: AuditReport, claim_id: str) -> str:
    result = report[claim_id]
    claim = result.claim
    lines = [f"{claim.id}: {claim.statement}", "", f"published: {result.published}"]
    facts = {
        "repaired": result.repaired,
        "finding": claim.finding and f"{claim.finding}: {claim.summary}{_caveat(result)}",
        "depends on": ", ".join(claim.depends_on),
        "inherits the error of": ", ".join(result.inherits),
        "its error reaches": ", ".join(report.audit.resting_on(claim_id)) if claim.finding == "error" else "",
        "assumes": claim.assumed,
        "its proofs take as given": ", ".join(result.given),
        "unknown": None if claim.published or claim.assumed else "it has no check of its own, and is not `assumed`",
        "not finished": _why_unfinished(result),
        "NOT AS RECORDED": claim.expected if result.is_a_surprise else None,
    }
    lines += [f"{name}: {value}" for name, value in facts.items() if value]
    lines += ["", textwrap.fill(claim.note, 100)] if claim.note else []
    for role, outcomes in result.outcomes.items():
        for outcome in outcomes:
            lines += ["", f"{ROLES[role]}: {outcome}".replace("\n", "\n  ")]
    return "\n".join(lines)
