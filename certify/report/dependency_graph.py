"""An audit's claims as a graph: each below those that it depends on, coloured by verdict."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from statistics import fmean

from certify.auditing.results import AuditReport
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
_ERROR, _PLAIN = "#c2410c", "#8794a1"
_ROW, _HEIGHT, _GAP, _MOST_PER_ROW, _SWEEPS = 76, 26, 12, 8, 8

#: A claim's id, or (id, row) for the place where its lines pass through a row.
Node = str | tuple[str, int]


def dependency_graph(report: AuditReport) -> Drawing | None:
    """A box's left half has the verdict as published, and its right half the one that stands."""
    used = {needed for result in report.claims for needed in result.claim.depends_on}
    results = {r.claim.id: r for r in report.claims if r.claim.depends_on or r.claim.id in used}
    if not results:
        return None
    rows, links = _layers({name: result.claim.depends_on for name, result in results.items()})
    widths = {node: 16 + 6.4 * len(shortened(node)) if node in results else 0 for row in rows for node in row}
    total = max(sum(widths[node] + _GAP for node in row) for row in rows) + _GAP
    x = _positions(rows, links, widths, total)
    y = {node: 12 + _ROW * depth for depth, row in enumerate(rows) for node in row}
    picture = Drawing(total, _ROW * (len(rows) - 1) + _HEIGHT + 24, "The claims, each below those that it depends on")
    for upper, lower in links:
        carries_error = results[upper if isinstance(upper, str) else upper[0]].published == Verdict.REFUTED
        style = (_ERROR, 2) if carries_error else (_PLAIN, 1)
        picture.line(x[upper], y[upper] + _HEIGHT, x[lower], y[lower], *style)
        if lower not in results:
            picture.line(x[lower], y[lower], x[lower], y[lower] + _HEIGHT, *style)
    for name, result in results.items():
        half = widths[name] / 2
        picture.box(x[name] - half, y[name], half, _HEIGHT, COLORS[result.published], "none")
        picture.box(x[name], y[name], half, _HEIGHT, COLORS[result.standing], "none")
        picture.box(
            x[name] - half, y[name], 2 * half, _HEIGHT, "none", _ERROR if result.claim.finding == "error" else INK
        )
        picture.text(x[name], y[name] + _HEIGHT / 2, name, size=11)
    return picture


def _layers(needs: Mapping[str, Sequence[str]]) -> tuple[list[list[Node]], list[tuple[Node, Node]]]:
    """Rows from the top, and links that each join one row to the next, so that none runs behind a box."""
    height: dict[str, int] = {}
    for name in reversed(list(needs)):  # each as low as it can go, which keeps the lines short
        level = 1 + max((height[user] for user, needed in needs.items() if name in needed), default=-1)
        while sum(len(other) for other in height if height[other] == level) > 12 * _MOST_PER_ROW:
            level += 1
        height[name] = level
    depth = {name: max(height.values()) - height[name] for name in needs}
    rows: list[dict[Node, None]] = [{} for _ in range(max(depth.values()) + 1)]
    links: dict[tuple[Node, Node], None] = {}
    for name, needed in needs.items():
        rows[depth[name]][name] = None
        for upper in needed:
            passes = [(upper, row) for row in range(depth[upper] + 1, depth[name])]
            for node in passes:
                rows[node[1]][node] = None
            route: list[Node] = [upper, *passes, name]
            links |= dict.fromkeys(pairwise(route))
    return list(map(list, rows)), list(links)


def _positions(
    rows: list[list[Node]], links: list[tuple[Node, Node]], widths: Mapping[Node, float], total: float
) -> dict[Node, float]:
    """Each row is sorted by where its nodes' neighbours are, a few times over, to lessen crossings."""
    x: dict[Node, float] = dict.fromkeys(widths, total / 2)
    for sweep in range(_SWEEPS):
        for row in rows if sweep % 2 else rows[::-1]:
            row.sort(key=lambda node: fmean(x[a if b == node else b] for a, b in links if node in (a, b)))
            spare = (total - sum(widths[node] for node in row)) / (len(row) + 1)
            for node, end in zip(row, accumulate(widths[node] + spare for node in row), strict=True):
                x[node] = end - widths[node] / 2
    return x
