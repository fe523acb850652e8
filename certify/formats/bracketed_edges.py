"""Edges in brackets: one to a line, as in `(1, 2)`, or a whole list as Python, NumPy, NetworkX and JSON print it."""

import re
from collections import Counter

from certify.formats.edge_headings import is_plain_heading
from certify.formats.tables import Row, refuse_error_cells
from certify.formats.text import Text

_PAIRS = ("()", "[]", "{}")
_QUOTED = r"""'[^'\\\n]*+'|"[^"\\\n]*+\""""
_DATA = r"\{(?:['\"][^{}\n]*+)?\}"
_CELL = re.compile(rf"""{_QUOTED}|{_DATA}|[^\s,;'"()\[\]{{}}]++""")
_EDGE = re.compile(rf"""([(\[{{])((?:{_QUOTED}|(?<=[, ]){_DATA}|[^'"()\[\]{{}}])*+)([)\]}}])[\s,;]*+""")
#: What may stand around a list: `edges = `, and a call such as `EdgeView(...)` or `array(...)`.
_AROUND = re.compile(r"\s*+(?:\w++\s*+[=:]\s*+)?(?:[A-Za-z][\w.]*+\((?=[\[{]))?")
_LIST = re.compile(r"[(\[{]\s*+(?=[(\[{])")
_COMMENT = re.compile(r"^[ \t]*+[#%].*|(?<=[)\]},])[ \t]++#[ \t].*", re.MULTILINE)


def bracketed_rows(text: Text) -> list[Row] | None:
    """The cells of each edge, with attributes as one cell. None unless the whole text is such edges."""
    if not any(pair[0] in text.content for pair in _PAIRS):
        return None
    content = _COMMENT.sub("", text.content).rstrip().removesuffix(";")
    title = re.match(r"\s*+([^()\[\]{}\n]*+)\n", content)
    start = title.end() if title and not title[1].rstrip().endswith(("=", ":")) else 0
    around = _AROUND.match(content, start)
    assert around is not None
    start, end = around.end(), len(content) - around[0].endswith("(")
    if outer := _LIST.match(content, start, end):
        if content[start] + content[end - 1] not in _PAIRS:
            return None
        start, end = outer.end(), end - 1
    rows = _rows(content, start, end)
    # `(0, 0) (0, 1)` on each line is an edge between two points.
    if not rows or (not outer and set(Counter(line for line, _ in rows).values()) == {2}):
        return None
    if title and around.start() and not is_plain_heading(re.split(r"[\s,;]+", title[1].strip())):
        if re.search(r"(?i)\b[0-9]|\b(?:source|target|from|to)\b", title[1]):  # an edge, or columns in another order
            return None
        text.warn(content.count("\n", 0, title.start(1)) + 1, "took this line for a title")
    for line, cells in rows if "#" in content else ():
        refuse_error_cells(text, line, cells)
    if outer:
        _question_layout(text, rows)
    return rows


def _rows(content: str, start: int, end: int) -> list[Row] | None:
    rows, line = [], content.count("\n", 0, start) + 1
    while start < end:
        edge = _EDGE.match(content, start, end)
        if not edge or edge[1] + edge[3] not in _PAIRS or not (cells := _cells(edge[2])):
            return None
        rows.append((line, cells))
        start, line = edge.end(), line + edge[0].count("\n")
    return rows


def _cells(inside: str) -> list[str] | None:
    """None if both commas and bare spaces part them, or if one is missing."""
    gaps = [gap.strip() for gap in _CELL.split(inside.strip().removesuffix(","))]
    if len(set(gaps[1:-1])) > 1 or not set(gaps) <= {"", ",", ";"} or gaps[0] or gaps[-1]:
        return None
    return [cell[1:-1] if cell[0] in "'\"" else cell for cell in _CELL.findall(inside)]


def _question_layout(text: Text, rows: list[Row]) -> None:
    """A list of lists also holds a graph in other ways."""
    table = [cells for _, cells in rows]
    arcs = {(str(i), end) for i, cells in enumerate(table) for end in cells}
    if all(u != v and (v, u) in arcs for u, v in arcs) and set(map(frozenset, arcs)) != set(map(frozenset, table)):
        raise text.error(rows[0][0], "these lists could be edges, or each vertex's neighbours; give one edge to a line")
    if len(table) == 2 and all(len(cells) == 3 and cells[2].isdigit() for cells in table):
        text.warn(rows[0][0], "took these lists for two weighted edges, and not for all sources and all targets")
    if len(table) == 3 and all(len(cells) == 3 and cells[i] == "0" for i, cells in enumerate(table)):
        text.warn(rows[0][0], "took these lists for weighted edges, and not for an adjacency matrix")
