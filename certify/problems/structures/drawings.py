"""Pictures of graphs, partial codes and schedules. Each gives None where it would be unreadable."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence, Set
from typing import Any

from certify.core.drawing import FAINT, INK, PALETTE, Drawing, shortened

_MAX_VERTICES = 48
_MAX_COLUMNS = 40
_MAX_ROWS = 30
_MAX_SLOTS = 42
MAX_JOBS = 20_000
_CELL = 24


def graph(vertices: Sequence[Any], edges: Sequence[Any], solution: Any, *, directed: bool = False) -> Drawing | None:
    """Vertices on a circle. Edges are (u, v) or (u, v, weight); a solution colours, picks or tours."""
    if len(vertices) > _MAX_VERTICES:
        return None
    longest = max((len(shortened(vertex)) for vertex in vertices), default=0)
    radius, margin = max(52, 6 * len(vertices)), 26 if longest <= 3 else 30 + 6 * longest
    picture = Drawing(2 * (radius + margin), 2 * (radius + 40), f"A graph on {len(vertices)} vertices")
    order = solution if _is_tour(solution, vertices) else vertices
    angles = {vertex: 2 * math.pi * i / len(order) - math.pi / 2 for i, vertex in enumerate(order)}

    def place(vertex: Any, distance: float = radius) -> tuple[float, float]:
        angle = angles[vertex]
        return picture.width / 2 + distance * math.cos(angle), picture.height / 2 + distance * math.sin(angle)

    picked = solution if isinstance(solution, Set) else set()
    if order is solution:
        picked = set(zip(order, order[1:] + order[:1], strict=True))
    for u, v, *weight in edges:
        marked = (u, v) in picked or (not directed and (v, u) in picked)
        if u == v:
            picture.circle(*place(u, radius + 13), 9, "none")
        else:
            _edge(picture, place(u), place(v), marked, directed, weight)
    for vertex in vertices:
        shade = solution.get(vertex) if isinstance(solution, Mapping) else 1 if vertex in picked else None
        picture.circle(*place(vertex), 12, "white" if shade is None else PALETTE[shade % len(PALETTE)])
        if longest <= 3:
            picture.text(*place(vertex), vertex)
        else:
            side = math.cos(angles[vertex])
            anchor = "middle" if abs(side) < 0.05 else "start" if side > 0 else "end"
            picture.text(*place(vertex, radius + 22), vertex, anchor, size=10)
    return picture


def _is_tour(solution: Any, vertices: Sequence[Any]) -> bool:
    """By `==`, as the parts of a Product's solution may have no hash."""
    return isinstance(solution, tuple) and all(v in solution for v in vertices) and all(v in vertices for v in solution)


def _edge(
    picture: Drawing, start: tuple[float, float], end: tuple[float, float], marked: bool, directed: bool, weight: Any
) -> None:
    color, thickness = ("#c2410c", 3) if marked else (INK, 1)
    picture.line(*start, *end, color, thickness)
    angle = math.atan2(start[1] - end[1], start[0] - end[0])
    if directed:
        x, y = end[0] + 12 * math.cos(angle), end[1] + 12 * math.sin(angle)
        for turn in (-0.4, 0.4):
            picture.line(x, y, x + 9 * math.cos(angle + turn), y + 9 * math.sin(angle + turn), color, thickness)
    if weight:
        x, y = (0.6 * a + 0.4 * b for a, b in zip(start, end, strict=True))
        picture.box(x - 8, y - 7, 16, 14, "white", "none")
        picture.text(x, y, weight[0], size=10)


def crossed_matrix(ranges: Sequence[int], symbols: Sequence[Sequence[int]], code: Any) -> Drawing | None:
    """The paper's picture: a column per symbol, a row per attribute, and a cross where one lacks the other."""
    if len(symbols) > _MAX_COLUMNS or len(ranges) > _MAX_ROWS:
        return None
    names = [f"0…{size - 1}" for size in ranges]
    left = 14 + 7 * max((len(shortened(name)) for name in names), default=1)
    picture = Drawing(left + _CELL * len(symbols) + 8, _CELL * (len(ranges) + 1) + 8, "Symbols and their attributes")
    for row, name in enumerate(names):
        picture.text(left - 6, _CELL * (row + 1.5), name, "end")
    for column, symbol in enumerate(symbols):
        x = left + _CELL * column
        picture.text(x + _CELL / 2, _CELL / 2, f"s{column}", size=11)
        for row in range(len(ranges)):
            y = _CELL * (row + 1)
            value = None if code is None else code.get((column, row))
            picture.box(x, y, _CELL, _CELL, "none" if value is None else PALETTE[value % len(PALETTE)])
            if row not in symbol:
                picture.line(x + 7, y + 7, x + _CELL - 7, y + _CELL - 7)
                picture.line(x + 7, y + _CELL - 7, x + _CELL - 7, y + 7)
            elif value is not None:
                picture.text(x + _CELL / 2, y + _CELL / 2, value)
    return picture


def timeline(periods: Sequence[int], runs: Any, horizon: int) -> Drawing | None:
    """A row per job, or per period where there are many jobs, over the first slots.

    `runs(job, slot)` gives the machine that runs the job then, or None. Without `runs`, a row shows
    how its period divides time.
    """
    rows: list[list[int]] = [[job] for job in range(len(periods))]
    if len(rows) > _MAX_ROWS // 2:
        rows = [[job for job, p in enumerate(periods) if p == period] for period in sorted(Counter(periods))]
    if len(rows) > _MAX_ROWS or len(periods) > MAX_JOBS:
        return None
    names = [f"{len(row)} × period {periods[row[0]]}" if row[1:] else f"period {periods[row[0]]}" for row in rows]
    slots, step = min(horizon, _MAX_SLOTS), 22 if horizon <= 14 else 11
    left = 12 + 6.5 * max((len(shortened(name)) for name in names), default=1)
    picture = Drawing(left + step * slots + 20, 20 * (len(rows) + 1) + 8, "Jobs over time")
    for slot in range(0, slots, 1 if step > 11 else 5):
        picture.text(left + step * (slot + 0.5), 11, slot, size=10)
    for line, (row, name) in enumerate(zip(rows, names, strict=True), start=1):
        picture.text(left - 6, 20 * line + 9, name, "end", size=11)
        for slot in range(slots):
            machines = [m for job in row if runs and (m := runs(job, slot)) is not None]
            fill = PALETTE[machines[0] % len(PALETTE)] if machines else "none"
            picture.box(left + step * slot, 20 * line, step, 18, fill, INK if machines else FAINT)
            if not runs and slot % periods[row[0]] == 0:
                picture.line(left + step * slot, 20 * line, left + step * slot, 20 * line + 18, INK, 2)
        if horizon > slots:
            picture.text(left + step * slots + 9, 20 * line + 7, "…")
    return picture
