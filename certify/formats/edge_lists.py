"""Edge lists, with a heading, a line of counts as in Gset, or neither."""

import re
from collections.abc import Iterator
from itertools import takewhile

from certify.formats import first_lines
from certify.formats.dimacs import GraphFile
from certify.formats.numbers import looks_numeric, read_integer
from certify.formats.tables import Row, cells_of, find_header, guess_separator, require_under_headings
from certify.formats.text import Text, quoted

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


def _rows_under(text: Text, header: Row, rows: Iterator[Row]) -> Iterator[Row]:
    columns = _columns(header[1])
    for title in (title for i, title in enumerate(header[1]) if title and i not in columns):
        text.warn(header[0], f"ignored the column {quoted(title)}")
    for number, cells in rows:
        require_under_headings(text, number, cells, header[1])
        if cells != header[1]:
            yield (
                number,
                cells[:1] if cells[0].startswith("#") else [cells[i] if i < len(cells) else "" for i in columns],
            )


def read_edge_list(text: Text, has_counts: bool | None = None) -> GraphFile:
    """Without a line of counts, the vertices are those that appear: in numeric order if all are numbers, else as met.

    `has_counts` says whether there is such a line. By default the content decides.
    """
    table = find_header(text, lambda cells: bool(_columns(cells)))
    rows = []
    for number, cells in _rows_under(text, *table) if table else cells_of(text, guess_separator(text)):
        cells = list(takewhile(lambda cell: not cell.startswith("#"), cells))
        while cells and cells[-1] in ("", "{}"):  # NetworkX writes {} for an edge without data
            cells.pop()
        if cells and not cells[0].startswith("%") and (number, cells) != (1, ["sep="]):  # Excel's own first line
            rows.append((number, cells))
    if not rows:
        raise text.error(text.last_line, "there are no edges")
    if not table and not has_counts:
        first_lines.refuse_other_layouts(text, rows)
    for number, cells in rows:
        if len(cells) not in (2, 3) or not all(cells):
            raise text.error(number, f"expected two vertices, not {quoted(' '.join(cells))}")
    if not table:
        rows = first_lines.below_any_heading(text, rows)
    if has_counts or (has_counts is None and not table and first_lines.is_gset(rows)):
        return first_lines.read_gset(text, rows)
    if not table:
        first_lines.question_first_edge(text, rows)
    numbered = all(looks_numeric(cell) for _, cells in rows for cell in cells[:2])
    graph = GraphFile([], [])
    for number, cells in rows:
        u, v = (read_integer(text, number, cell, "a vertex") if numbered else cell for cell in cells[:2])
        graph.edges.append((u, v, *[read_integer(text, number, cell, "a weight") for cell in cells[2:]]))
        if u == v:
            graph.loops.append((number, u))
    vertices = dict.fromkeys(end for edge in graph.edges for end in edge[:2])
    graph.vertices = sorted(vertices) if numbered else list(vertices)
    text.note_names(vertices)
    return graph
