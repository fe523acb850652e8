"""An audit's claims as a graph: each below those that it depends on, coloured by verdict."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from certify.checking.audit_results import AuditReport
from certify.core.drawing import INK, Drawing, shortened
from certify.core.verdict import Verdict

COLORS = {
    "proved": "#7fd1b5",
    "verified": "#c5ebdc",
    "tested": "#bfe1f6",
    "assumed": "#e6e8eb",
    "unknown": "#f4ec86",
    "refuted": "#f4b49b",
}
_ROW, _HEIGHT, _GAP, _PER_ROW = 66, 26, 14, 6


def dependency_graph(report: AuditReport) -> Drawing | None:
    """A box's left half has the verdict as published, and its right half the one that stands."""
    used = {needed for result in report.claims for needed in result.claim.depends_on}
    results = {r.claim.id: r for r in report.claims if r.claim.depends_on or r.claim.id in used}
    if not results:
        return None
    rows = _rows({name: result.claim.depends_on for name, result in results.items()})
    widths = {name: 16 + 6.4 * len(shortened(name)) for name in results}
    total = max(sum(widths[name] + _GAP for name in row) for row in rows) + _GAP
    picture = Drawing(total, _ROW * len(rows) - 14, "The claims, each below those that it depends on")
    place: dict[str, tuple[float, float]] = {}
    for depth, row in enumerate(rows):
        spare = (total - sum(widths[name] for name in row)) / (len(row) + 1)
        x = spare
        for name in sorted(
            row, key=lambda name: fmean([place[n][0] for n in results[name].claim.depends_on] or [total / 2])
        ):
            place[name] = x + widths[name] / 2, 12 + _ROW * depth
            x += widths[name] + spare
    for name, result in results.items():
        for needed in result.claim.depends_on:
            carries_error = results[needed].published == Verdict.REFUTED
            (x1, y1), (x2, y2) = place[needed], place[name]
            picture.line(x1, y1 + _HEIGHT, x2, y2, "#c2410c" if carries_error else "#8794a1", 2 if carries_error else 1)
    for name, result in results.items():
        (x, y), half = place[name], widths[name] / 2
        picture.box(x - half, y, half, _HEIGHT, COLORS[result.published], "none")
        picture.box(x, y, half, _HEIGHT, COLORS[result.standing], "none")
        picture.box(x - half, y, 2 * half, _HEIGHT, "none", "#c2410c" if result.claim.finding == "error" else INK)
        picture.text(x, y + _HEIGHT / 2, name, size=11)
    return picture


def _rows(needs: Mapping[str, Sequence[str]]) -> list[list[str]]:
    depth: dict[str, int] = {}
    for name, needed in needs.items():
        depth[name] = 1 + max((depth[other] for other in needed), default=-1)
    for name in reversed(list(needs)):  # then as low as each can go, which keeps the lines short
        users = [depth[other] for other, needed in needs.items() if name in needed]
        depth[name] = min(users) - 1 if users else depth[name]
    levels = [[name for name in needs if depth[name] == level] for level in sorted(set(depth.values()))]
    return [level[i : i + _PER_ROW] for level in levels for i in range(0, len(level), _PER_ROW)]
