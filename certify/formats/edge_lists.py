"""Edge lists, with a heading, a line of counts as in Gset, or neither."""

import ast
import re
import unicodedata
from dataclasses import replace
from itertools import takewhile

from certify.formats import first_lines
from certify.formats.dimacs import GraphFile
from certify.formats.edge_headings import rows_under_heading
from certify.formats.numbers import LARGEST_EXACT_FLOAT, looks_numeric, read_integer
from certify.formats.tables import Row, cells_of, guess_separator
from certify.formats.text import InputError, Text, quoted

_NETWORKX_DATA = re.compile(r"^([ \t]*[^\s#%][^#{\n]*?)([ \t,;])(\{'.*\})[ \t]*$", re.MULTILINE)
_WITH_EXPONENT = re.compile(r"[0-9](?:\.[0-9]+)?[eE]\+[0-9]+")
_MARKED_WORD = re.compile(r"[#%][^\s#%]")


def read_edge_list(text: Text, has_counts: bool | None = None) -> GraphFile:
    """Without a line of counts, the vertices are those that appear: in numeric order if all are numbers, else as met.

    `has_counts` says whether there is such a line. By default the content decides.
    """
    text = _with_plain_weights(text)
    table = rows_under_heading(text)
    rows = _without_comments(text, list(cells_of(text, guess_separator(text))) if table is None else table, bool(table))
    if not rows:
        raise text.error(text.last_line, "there are no edges")
    rows = _with_plain_numbers(text, rows)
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
    return _graph(text, rows)


def _with_plain_weights(text: Text) -> Text:
    """By default NetworkX writes an edge's attributes as a Python dictionary."""
    ignored: set[str] = set()

    def weight(found: re.Match[str]) -> str:
        try:
            data = dict(ast.literal_eval(found[3]))
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            raise text.error(text.line_of(found.start()), f"cannot read the attributes {quoted(found[3])}") from None
        ignored.update(map(str, data.keys() - {"weight"}))
        if isinstance(data.get("weight"), float) and abs(data["weight"]) >= LARGEST_EXACT_FLOAT:
            raise text.error(text.line_of(found.start()), "this weight may have been rounded; write it as an integer")
        return found[1] + (f"{found[2]}{data['weight']}" if "weight" in data else "")

    if "{'" not in text.content:
        return text
    content = _NETWORKX_DATA.sub(weight, text.content)
    for name in sorted(ignored):
        text.warn(None, f"ignored the attribute {quoted(name)}")
    return replace(text, content=content)


def _marked_edges(text: Text, rows: list[Row], has_heading: bool) -> set[int]:
    """The lines on which # or % begins a name, such as `#ops`. That takes a heading, and a link to the other edges."""
    pairs = [(number, cells[0], cells[1]) for number, cells in rows if 2 <= len(cells) <= 3 and all(cells[:2])]
    plain = {end for _, u, v in pairs if u[0] not in "#%" for end in (u, v)}
    second = {v for _, u, v in pairs if u[0] not in "#%" or _MARKED_WORD.match(u)}
    is_numbered = all(map(looks_numeric, plain))
    edges: set[int] = set()
    for number, u, v in pairs:
        if not (word := next(filter(_MARKED_WORD.match, (u, v)), None)) or (word != u and u[0] in "#%"):
            continue
        is_certain = bool(_MARKED_WORD.match(v)) or u in second
        is_linked = v in plain and u[1:] not in plain and not is_numbered
        if has_heading and (is_certain or is_linked):
            edges.add(number)
            if len(edges) == 1:
                text.warn(number, f"took {quoted(word)} for a vertex; a comment has a space after its {word[0]}")
        elif word == u and (is_certain or is_linked or (has_heading and not is_numbered)):
            fix = "" if has_heading else f"; if {quoted(word)} is a vertex, put `source target` first"
            text.warn(number, f"took this line for a comment{fix}")
    return edges


def _without_comments(text: Text, rows: list[Row], has_heading: bool) -> list[Row]:
    if not any(mark in text.content for mark in ("#", "%", "{}", "sep=")) and all(cells[-1] for _, cells in rows):
        return rows
    edges = _marked_edges(text, rows, has_heading) if any(_MARKED_WORD.match(c) for _, r in rows for c in r[:2]) else ()
    kept = []
    for number, given in rows:
        cells = given if number in edges else list(takewhile(lambda cell: not cell.startswith("#"), given))
        while cells and cells[-1] in ("", "{}"):  # NetworkX writes {} for an edge without data
            cells.pop()
        # `sep=` is Excel's own first line.
        if number in edges or (cells and not cells[0].startswith("%") and (number, cells) != (1, ["sep="])):
            kept.append((number, cells))
    return kept


def _with_plain_numbers(text: Text, rows: list[Row]) -> list[Row]:
    """Among numbered vertices, 1E+00 and a full-width 1 are vertex 1, and no names of their own."""
    if text.content.isascii() and "+" not in text.content:
        return rows
    odd = {cell: number for number, cells in rows for cell in cells[:2] if not looks_numeric(cell)}
    plain = {cell: unicodedata.normalize("NFKC", cell) for cell in odd}
    numbers = {cell for cell in odd if looks_numeric(plain[cell]) or _WITH_EXPONENT.fullmatch(plain[cell])}
    if not numbers or any(odd[cell] > rows[0][0] for cell in odd.keys() - numbers):
        return rows
    try:
        digits = {cell: str(read_integer(text, odd[cell], plain[cell], "a vertex")) for cell in numbers}
    except InputError:  # it may have been rounded, so it stays a name
        return rows
    return [(number, [*(digits.get(cell, cell) for cell in cells[:2]), *cells[2:]]) for number, cells in rows]


def _graph(text: Text, rows: list[Row]) -> GraphFile:
    worded = [(number, cell) for number, cells in rows for cell in cells[:2] if not looks_numeric(cell)]
    if worded and 2 * len({number for number, _ in worded}) < len(rows):
        text.warn(worded[0][0], f"took {quoted(worded[0][1])} for a vertex, though most vertices are numbers")
    graph = GraphFile([], [])
    for number, cells in rows:
        u, v = (cell if worded else read_integer(text, number, cell, "a vertex") for cell in cells[:2])
        graph.edges.append((u, v, *[read_integer(text, number, cell, "a weight") for cell in cells[2:]]))
        if u == v:
            graph.loops.append((number, u))
    vertices = dict.fromkeys(end for edge in graph.edges for end in edge[:2])
    graph.vertices = list(vertices) if worded else sorted(vertices)
    text.note_names(vertices)
    return graph
