"""Edge lists and graph6."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from certify.core.limits import MAX_ITEMS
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
_GRAPH6 = re.compile(r"(>>graph6<<)?[?-~]+")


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


def read_edge_list(text: Text) -> GraphFile:
    """The vertices are those that appear: in numeric order if all are numbers, else as first met."""
    table = find_header(text, lambda cells: bool(_columns(cells)))
    rows = []
    for number, cells in _rows_under(text, *table) if table else cells_of(text, guess_separator(text)):
        cells = list(takewhile(lambda cell: not cell.startswith("#"), cells))
        while cells and cells[-1] in ("", "{}"):  # NetworkX writes {} for an edge without data
            cells.pop()
        if cells and not cells[0].startswith("%"):
            if len(cells) not in (2, 3) or not all(cells):
                raise text.error(number, f"expected two vertices, not {quoted(' '.join(cells))}")
            rows.append((number, cells))
    if not rows:
        raise text.error(text.last_line, "there are no edges")
    if not table:
        rows = _without_a_header(text, rows)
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
    first = graph.edges[0]
    if (
        numbered
        and not table
        and first[1] == len(rows) - 1 > 0
        and first[0] >= max(max(e[:2]) for e in graph.edges[1:])
    ):
        raise text.error(
            rows[0][0],
            "this could be an edge, or the numbers of vertices and edges; start with `source target`, or "
            "make it `p tw N M`",
        )
    return graph


def _without_a_header(text: Text, rows: list[Row]) -> list[Row]:
    """Words above rows of numbers would otherwise become an edge."""
    if (
        len(rows) > 1
        and not any(map(looks_numeric, rows[0][1]))
        and all(all(map(looks_numeric, row)) for _, row in rows[1:])
    ):
        text.warn(rows[0][0], "took this line for a header")
        return rows[1:]
    if [cell.lower() for cell in rows[0][1]] == ["u", "v"]:
        text.warn(rows[0][0], "took this line for an edge; if it is a header, write `source target`")
    if rows[0][1][0].lower() == "e" and len(rows[0][1]) == 3:
        raise text.error(rows[0][0], "this looks like DIMACS, but there is no header `p edge VERTICES EDGES`")
    return rows


def is_graph6(text: Text) -> bool:
    return all(_GRAPH6.fullmatch(line) for _, line in text.lines()) and bool(text.content.strip())


def read_graph6(text: Text) -> GraphFile:
    import networkx

    lines = list(islice(text.lines(), 2))
    if len(lines) != 1:
        raise text.error(lines[-1][0] if lines else 1, "expected exactly one graph6 line")
    number, line = lines[0]
    if not _GRAPH6.fullmatch(line):
        raise text.error(number, "graph6 uses only the characters ? to ~ (sparse6 and digraph6 are not read)")
    if 6 * len(line) > MAX_ITEMS:
        raise text.error(number, f"this graph6 line covers more than the limit of {MAX_ITEMS:,} pairs of vertices")
    try:
        graph = networkx.from_graph6_bytes(line.encode())
    except (networkx.NetworkXError, ValueError, IndexError):
        raise text.error(number, "this is not valid graph6: its length does not match its number of vertices") from None
    return GraphFile(range(len(graph)), list(graph.edges))
