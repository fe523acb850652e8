"""Whether the first line of an edge list is an edge, a heading, or the counts of vertices and edges."""

from certify.formats import foreign
from certify.formats.dimacs import GraphFile, miscount, read_size, read_vertex
from certify.formats.numbers import looks_numeric, read_integer, read_whole_real
from certify.formats.tables import Row
from certify.formats.text import Text

_IF_AN_EDGE = "if it is an edge, put `source target` above it"


def _naturals(cells: list[str]) -> list[int]:
    """The cells' values, or nothing unless all are plain counts."""
    digits = [cell.removeprefix("+").removesuffix(".0") for cell in cells]
    return list(map(int, digits)) if all(d.isascii() and d.isdigit() and len(d) < 19 for d in digits) else []


def refuse_other_layouts(text: Text, rows: list[Row]) -> None:
    """Rows of bare numbers that are no list of edges."""
    first, size = _naturals(rows[0][1]), len(rows)
    if size > 1 and all(cells[0] == f"{i}." and not cells[-1].endswith(".") for i, (_, cells) in enumerate(rows, 1)):
        raise text.error(rows[0][0], "these lines are numbered; remove the numbers, which would be read as vertices")
    if len(first) == 2 and first[0] == size - 1 and sum(len(cells) for _, cells in rows[1:]) == 2 * first[1]:
        arcs = {(i, j) for i, (_, cells) in enumerate(rows[1:], start=1) for j in _naturals(cells)}
        if len(arcs) == 2 * first[1] and all(i != j and (j, i) in arcs for i, j in arcs):
            raise text.error(rows[0][0], f"{foreign.refusal('laid out as a METIS graph')}, or {_IF_AN_EDGE}")
    if size > 2 and all(len(cells) == size and all(map(looks_numeric, cells)) for _, cells in rows):
        if size > 3:
            raise text.error(rows[0][0], foreign.refusal("an adjacency matrix"))
        if all(_naturals([cells[i]]) == [0] for i, (_, cells) in enumerate(rows)):
            text.warn(rows[0][0], "took these lines for weighted edges, and not for an adjacency matrix")


def below_any_heading(text: Text, rows: list[Row]) -> list[Row]:
    """Words above rows of numbers would otherwise become an edge."""
    if (
        len(rows) > 1
        and not any(looks_numeric(cell.strip("()[]{}<>")) for cell in rows[0][1])
        and all(all(map(looks_numeric, row)) for _, row in rows[1:])
    ):
        text.warn(rows[0][0], "took this line for a header")
        return rows[1:]
    if rows[0][1][0].lower() == "e" and len(rows[0][1]) == 3:
        raise text.error(rows[0][0], "this looks like DIMACS, but there is no header `p edge VERTICES EDGES`")
    return rows


def is_gset(rows: list[Row]) -> bool:
    """Two counts above weighted edges, on vertices that the first count allows."""
    counts = _naturals(rows[0][1])
    if len(counts) != 2 or len(rows) < 2 or not all(len(cells) == 3 for _, cells in rows[1:]):
        return False
    ends = _naturals([cell for _, cells in rows[1:] for cell in cells[:2]])
    return bool(ends) and (max(ends) <= counts[0] or counts[1] == len(rows) - 1 > 2)


def read_gset(text: Text, rows: list[Row]) -> GraphFile:
    """The line `VERTICES EDGES`, then the edges. Vertex 1 of the file is vertex 0."""
    (top, counts), *edges = rows
    if len(counts) != 2:
        raise text.error(top, "expected the line `VERTICES EDGES`")
    size = read_size(text, top, counts[0], "vertices")
    declared = read_integer(text, top, counts[1], "the number of edges", 0)
    ends = _naturals([cell for _, cells in edges for cell in cells[:2]])
    first = 0 if 0 in ends and size not in ends else 1
    if not first:
        text.warn(top, "took this line for the counts, and the vertices to start at 0")
    graph = GraphFile(range(size), [], is_usually_undirected=True)
    for number, cells in edges:
        u, v = (read_vertex(text, number, cell, size, first) for cell in cells[:2])
        graph.add(number, u, v, *[read_whole_real(text, number, cell, "a weight") for cell in cells[2:]], first=first)
    if not graph.fit_edge_count(declared):
        error = miscount(text, text.last_line, "edges", declared, len(edges))
        raise type(error)(f"{error}; line {top} was taken for the counts, so {_IF_AN_EDGE}")
    arcs = {edge for edge in graph.edges if len(edge) == 3 and edge[0] != edge[1]}
    if declared == len(edges) and any((v, u, weight) in arcs for u, v, weight in arcs):
        text.warn(top, "this counts both directions of an edge, which are one edge in an undirected graph")
    return graph


def question_first_edge(text: Text, rows: list[Row]) -> None:
    """Refuses a first line that fits the rest as its counts, and warns of any other that could be a header."""
    (top, cells), below = rows[0], [(row[0], row[1]) for _, row in rows[1:]]
    vertices = {end for edge in below for end in edge}
    counts, numbered = _naturals(cells), _naturals(list(vertices))
    if counts and below:
        _question_counts(text, top, counts, below, max(numbered, default=0), len(vertices))
    words = [cell for cell in cells[:2] if not looks_numeric(cell)]
    # A heading's words name no vertex further down, except where joined files repeat the heading.
    others = {end for edge in below if edge != (cells[0], cells[1]) for end in edge}
    if words:
        stands_out = bool(others) and others.isdisjoint(words) and (len(words) == 2 or looks_numeric(below[-1][0]))
    else:
        stands_out = bool(others) and not any(map(looks_numeric, others))
    if stands_out or [word.lower() for word in words] == ["u", "v"]:
        text.warn(top, "took this line for an edge; if it is a header, write `source target`")


def _question_counts(
    text: Text, top: int, counts: list[int], below: list[tuple[str, str]], largest: int, vertices: int
) -> None:
    is_matrix_size = len(counts) == 3 and counts[0] == counts[1]
    size, edges = counts[0], counts[2 if is_matrix_size else 1]
    listed = {len(below), len(set(below)), len(set(map(frozenset, below)))}
    arcs = set(below)
    # In a list that has every edge both ways, the first edge is the one that the rest lacks.
    is_lacking = {(v, u) for u, v in arcs} - arcs == {(str(counts[0]), str(counts[1]))}
    if size >= max(largest, vertices - 1) and (
        edges == len(below) or (edges in listed and size >= vertices and not is_lacking)
    ):
        fix = "add the `%%MatrixMarket` banner" if is_matrix_size else "give --format gset"
        raise text.error(
            top, f"this could be an edge, or the numbers of vertices and edges; {_IF_AN_EDGE}, and if not, {fix}"
        )
    fitting = {*listed, 2 * len(below), len(below) + 1}
    miscounted = size >= max(largest, vertices) and edges > 0
    renamed = size >= vertices and edges in fitting
    swapped = edges >= max(largest, vertices) and size in listed
    if miscounted or renamed or swapped:
        text.warn(top, "took this line for an edge; if it counts vertices and edges, remove it or write `p tw N M`")
