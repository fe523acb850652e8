"""Edge lists, with a heading, a line of counts as in Gset, or neither."""

import ast
import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import takewhile

from certify.formats import first_lines
from certify.formats.bracketed_edges import bracketed_rows
from certify.formats.dimacs import GraphFile
from certify.formats.edge_headings import rows_under_heading
from certify.formats.numbers import LARGEST_EXACT_FLOAT, looks_numeric, read_integer
from certify.formats.tables import Row, cells_of, guess_separator, refuse_error_cells
from certify.formats.text import InputError, Text, quoted
from certify.formats.vertex_names import question_names

_NETWORKX_DATA = re.compile(r"^([ \t]*+[^\s#%][^#{\n]*?)([ \t,;])(\{'.*\})[ \t]*+$", re.MULTILINE)
_WITH_EXPONENT = re.compile(r"[0-9](?:\.[0-9]+)?[eE]\+[0-9]+")
_MARKED_WORD = re.compile(r"[#%][^\s#%]")
#: What may stand between the ends of each edge, and whether it gives a direction.
_LINKS = {"->": True, "-->": True, "→": True, "--": False, "<->": False, "-": None, "\u2013": None}


def read_edge_list(text: Text, has_counts: bool | None = None) -> GraphFile:
    """Without a line of counts, the vertices are those that appear: in numeric order if all are numbers, else as met.

    `has_counts` says whether there is such a line. By default the content decides.
    """
    if not has_counts and (listed := bracketed_rows(text)):
        return _graph(text, _with_plain_numbers(text, _require_edges(text, _with_weight_cells(text, listed))))
    text = _with_plain_weights(text)
    table = rows_under_heading(text)
    rows = _without_comments(text, list(cells_of(text, guess_separator(text))) if table is None else table, bool(table))
    if not rows:
        raise text.error(text.last_line, "there are no edges")
    if len(links := {cells[1] if len(cells) > 2 else "" for _, cells in rows}) == 1 and links <= _LINKS.keys():
        rows = _require_edges(text, [(number, [cells[0], *cells[2:]]) for number, cells in rows])
        return replace(_graph(text, _with_plain_numbers(text, rows)), directed=_LINKS[links.pop()])
    rows = _with_plain_numbers(text, rows)
    if not table and not has_counts:
        first_lines.refuse_other_layouts(text, rows)
    _require_edges(text, rows)
    if not table:
        rows = first_lines.below_any_heading(text, rows)
    if has_counts or (has_counts is None and not table and first_lines.is_gset(rows)):
        return first_lines.read_gset(text, rows)
    if not table:
        first_lines.question_first_edge(text, rows)
    return _graph(text, rows)


def _require_edges(text: Text, rows: list[Row]) -> list[Row]:
    for number, cells in rows:
        if len(cells) not in (2, 3) or not all(cells):
            raise text.error(number, f"expected two vertices, not {quoted(' '.join(cells))}")
    return rows


def _weight_in(text: Text, attributes: str, ignored: set[str], line: Callable[[], int]) -> list[str]:
    """By default NetworkX writes an edge's attributes as a Python dictionary. Gives the weight's cell, if any."""
    try:
        data = dict(ast.literal_eval(attributes))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        raise text.error(line(), f"cannot read the attributes {quoted(attributes)}") from None
    for name in sorted(set(map(str, data)) - {"weight"} - ignored):
        text.warn(None, f"ignored the attribute {quoted(name)}")
        ignored.add(name)
    if isinstance(data.get("weight"), float) and abs(data["weight"]) >= LARGEST_EXACT_FLOAT:
        raise text.error(line(), "this weight may have been rounded; write it as an integer")
    return [str(data["weight"])] if "weight" in data else []


def _with_plain_weights(text: Text) -> Text:
    ignored: set[str] = set()

    def weight(found: re.Match[str]) -> str:
        return found[2].join([found[1], *_weight_in(text, found[3], ignored, lambda: text.line_of(found.start()))])

    return replace(text, content=_NETWORKX_DATA.sub(weight, text.content)) if "{'" in text.content else text


def _with_weight_cells(text: Text, rows: list[Row]) -> list[Row]:
    ignored: set[str] = set()
    return [
        (number, cells[:2] + _weight_in(text, cells[2], ignored, partial(int, number)))
        if len(cells) == 3 and cells[2].startswith("{")
        else (number, cells)
        for number, cells in rows
    ]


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


def _question_comment(text: Text, number: int, cells: list[str], start: int, has_heading: bool) -> None:
    """From `start` on, a row's cells are about to be dropped as a comment."""
    if start > 2:
        return
    if cells[start].strip("#"):
        refuse_error_cells(text, number, [cells[start]])
    elif len(cells) == start + 1 or (len(cells) <= 3 and start == 0 and guess_separator(text) and cells[-1].isdigit()):
        refuse_error_cells(text, number, cells)
    word = cells[start]
    if has_heading and _MARKED_WORD.match(word) and not looks_numeric(word[1:]) and " " not in word:
        if start:
            read_integer(text, number, word, "a weight" if start == 2 else "a vertex")
        elif len(cells) > 1 and looks_numeric(cells[1]):
            text.warn(number, "took this line for a comment")


def _without_comments(text: Text, rows: list[Row], has_heading: bool) -> list[Row]:
    if not any(mark in text.content for mark in ("#", "%", "{}", "sep=")) and all(cells[-1] for _, cells in rows):
        return rows
    edges = _marked_edges(text, rows, has_heading) if any(_MARKED_WORD.match(c) for _, r in rows for c in r[:2]) else ()
    kept = []
    for number, given in rows:
        cells = given if number in edges else list(takewhile(lambda cell: not cell.startswith("#"), given))
        if len(cells) < len(given) and not (cells and cells[0].startswith("%")):
            _question_comment(text, number, given, len(cells), has_heading)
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
    if worded:
        question_names(text, rows, worded)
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
