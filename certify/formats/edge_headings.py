"""The heading of an edge list, told apart from an edge whose ends happen to have its words as names."""

import re
from collections import Counter
from itertools import takewhile

from certify.formats.numbers import looks_numeric
from certify.formats.tables import Row, find_header, refuse_error_cells, require_under_headings
from certify.formats.text import Text, quoted

_COMMENT = re.compile(r"[#%]+(?:\s|$)")
_HEADINGS = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("start", "end"),
    ("tail", "head"),
    ("node1", "node2"),
    ("vertex1", "vertex2"),
]


def _columns(cells: list[str]) -> list[int]:
    """Where a header row has the two ends and any weight; nothing for another row."""
    titles = [re.sub(r"[ _]", "", cell.lower()) for cell in cells]
    ends = next((pair for pair in _HEADINGS if set(pair) <= set(titles)), None)
    return [titles.index(title) for title in (*ends, "weight") if title in titles] if ends else []


def is_plain_heading(cells: list[str]) -> bool:
    """Whether it names the two ends and any weight, in that order."""
    return _columns(cells) == list(range(len(cells)))


def _has_edge_shape(cells: list[str]) -> bool:
    return len(cells) == 2 or (len(cells) == 3 and looks_numeric(cells[2]))


def _fits_under(heading: list[str], cells: list[str]) -> bool:
    return max(_columns(heading)[:2]) < len(cells) <= len(heading)


def rows_under_heading(text: Text) -> list[Row] | None:
    """Each row's ends and any weight, or None if there is no heading."""
    table = find_header(text, lambda cells: bool(_columns(cells)), _fits_under)
    if table is None:
        return None
    (top, heading), columns = table[0], _columns(table[0][1])
    rows = []
    for number, cells in table[1]:
        is_narrow = len(cells) == len(heading) and not cells[0].strip("#") and looks_numeric(cells[-1])
        if is_narrow or not _COMMENT.match(cells[0]):
            refuse_error_cells(text, number, [cells[i] for i in columns if i < len(cells)])
        if not _COMMENT.match(cells[0]):
            rows.append((number, cells))
    if _COMMENT.match(heading[0]) and all(len(cells) < len(heading) for _, cells in rows):  # and no column `#`
        return None
    named = {cells[i] for _, cells in rows if cells != heading for i in columns[:2] if i < len(cells)}
    above = [] if named and all(map(looks_numeric, named)) else _edges_above(text, top)
    shared = [heading[i] for i in columns[:2] if heading[i] in named]
    if _is_an_edge(heading, above, named):
        text.warn(top, "took this line for an edge; if it is a header, make `source target` the first line")
        return None
    for number, _ in above:
        text.warn(number, "took this line for a title")
    if shared and _has_edge_shape(heading) and all(cells != heading for _, cells in rows):
        text.warn(top, f"took this line for a header, though {quoted(shared[0])} is a vertex; repeat it for an edge")
    for title in (title for i, title in enumerate(heading) if title and i not in columns):
        text.warn(top, f"ignored the column {quoted(title)}")
    for number, cells in rows:
        require_under_headings(text, number, cells, heading)
    if len(columns) == 3 and not any(any(cells[columns[2] :][:1]) for _, cells in rows):
        text.warn(top, "the column of weights is empty")
    return [
        (number, [cells[i] if i < len(cells) else "" for i in columns])
        for number, cells in rows
        if cells != heading or (shared and _has_edge_shape(heading))  # joined files repeat the heading
    ]


def _edges_above(text: Text, top: int) -> list[Row]:
    lines = takewhile(lambda row: row[0] < top, text.lines())
    rows = ((number, re.split(r"[\s,;|]+", line)) for number, line in lines if not re.match("[#%]|sep=", line))
    return [(number, cells) for number, cells in rows if all(cells) and _has_edge_shape(cells)]


def _is_an_edge(heading: list[str], above: list[Row], named: set[str]) -> bool:
    """Whether its words, or those above it, name vertices elsewhere. `source target` is how a user says otherwise."""
    if not _has_edge_shape(heading):
        return False
    if [word.lower() for word in heading] == ["source", "target"] and len(above) < 2:
        return False
    uses = Counter([*named, *heading[:2], *(end for _, cells in above for end in cells[:2])])
    return len(heading) == 3 or max(uses.values()) > 1
