"""DIMACS graphs and formulas, and PACE graphs. Files count vertices from 1, and certify from 0."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from certify.core.digits import to_digits
from certify.core.limits import approximately
from certify.formats.numbers import looks_numeric, read_integer
from certify.formats.tables import Row
from certify.formats.text import InputError, Text, quoted

MAX_DECLARED = 1_000_000

_GRAPH_KINDS = ("edge", "edges", "col", "tw", "td", "ds", "vc", "cep", "graph")
_HEADER = re.compile(
    r"^[ \t\u00a0]*p[ \t\u00a0]+([a-z]+)[ \t\u00a0]+(?:[-+]?[0-9]|(?<=qubo.)\s*\w+\s+[0-9])",
    re.IGNORECASE | re.MULTILINE,
)


@dataclass
class GraphFile:
    vertices: Sequence[Any]
    #: Each edge is (u, v), or (u, v, weight).
    edges: list[tuple[Any, ...]]
    #: The line of each loop, and its vertex as the file writes it.
    loops: list[tuple[int, Any]] = field(default_factory=list)
    #: None where the format does not say.
    directed: bool | None = None
    #: The format is meant for undirected graphs, but directed ones are written in it too.
    is_usually_undirected: bool = False

    def add(self, line: int, u: int, v: int, *weight: int, first: int) -> None:
        """An edge of a file whose vertices count from `first`."""
        self.edges.append((u - first, v - first, *weight))
        if u == v:
            self.loops.append((line, u))

    def fit_edge_count(self, declared: int) -> bool:
        """An edge that is listed again, either way round, may be counted each time or once. If once, it is one edge."""
        if declared == len(self.edges):
            return True
        distinct = list(dict.fromkeys(self.edges))
        arcs = {edge[:2] for edge in distinct}
        if len(arcs) < len(distinct) or declared != len(set(map(frozenset, arcs))):
            return False
        self.edges = distinct
        return True


def header_kind(text: Text) -> str | None:
    """The word after `p`, if the text has a DIMACS header."""
    found = _HEADER.search(text.content)
    return found[1].lower() if found else None


def header_and_rows(text: Text, kinds: Sequence[str], shape: str) -> tuple[Row, Iterator[Row]]:
    """The words of the `p` line, and of each line after it that is no comment."""
    rows = ((number, line.lower().split()) for number, line in text.lines() if line[0] not in "cC#")
    for number, words in rows:
        if words[0] == "p" and len(words) > 1 and words[1] in kinds:
            return (number, words), rows
        if words[0] in ("p", "e") or all(map(looks_numeric, words)):
            raise text.error(number, f"expected the header `{shape}` first")
        text.warn(number, "skipped this line above the header")
    raise text.error(text.last_line, f"there is no header `{shape}`")


def _body(text: Text, kinds: Sequence[str], counted: tuple[str, str]) -> tuple[int, int, Iterator[Row]]:
    """The header's two counts, and the words of each line after it."""
    (number, words), rows = header_and_rows(text, kinds, f"p {kinds[0]} {' '.join(counted).upper()}")
    if len(words) != 4:
        raise text.error(number, f"the header needs two numbers, of {counted[0]} and of {counted[1]}")
    size = read_size(text, number, words[2], counted[0])
    return size, read_integer(text, number, words[3], f"the number of {counted[1]}", 0), rows


def read_size(text: Text, line: int, word: str, things: str) -> int:
    size = read_integer(text, line, word, f"the number of {things}", 0)
    if size > MAX_DECLARED:
        raise text.error(line, f"the header claims {approximately(size)} {things}, and the limit is {MAX_DECLARED:,}")
    return size


def read_vertex(text: Text, line: int, word: str, size: int, first: int = 1) -> int:
    vertex = read_integer(text, line, word, "a vertex")
    if not first <= vertex < first + size:
        raise text.error(
            line, f"vertex {quoted(word)} is out of range; the header allows {first} to {first + size - 1}"
        )
    return vertex


def miscount(text: Text, line: int, things: str, declared: int, found: int) -> InputError:
    how = "stops short" if found < declared else "goes on too long"
    return text.error(line, f"the file {how}: its header says {approximately(declared)} {things}, and it has {found:,}")


def read_graph(text: Text) -> GraphFile:
    size, declared, rows = _body(text, _GRAPH_KINDS, ("vertices", "edges"))
    graph = GraphFile(range(size), [])
    for number, words in rows:
        graph.is_usually_undirected |= words[0] != "a"
        graph.directed = None if graph.is_usually_undirected else True
        ends = words[1:] if words[0] in ("e", "a") else words
        if words[0] in ("p", "n"):
            raise text.error(number, "a second header" if words[0] == "p" else "vertex weights are not supported")
        if len(ends) not in (2, 3):
            raise text.error(number, f"expected an edge such as `e 1 2`, not {quoted(' '.join(words))}")
        u, v = read_vertex(text, number, ends[0], size), read_vertex(text, number, ends[1], size)
        graph.add(number, u, v, *[read_integer(text, number, weight, "a weight") for weight in ends[2:]], first=1)
    if not graph.fit_edge_count(declared):
        raise miscount(text, text.last_line, "edges", declared, len(graph.edges))
    return graph


def read_cnf(text: Text) -> tuple[int, list[tuple[int, ...]]]:
    """The number of variables, and the clauses."""
    variables, declared, rows = _body(text, ("cnf",), ("variables", "clauses"))
    clauses: list[tuple[int, ...]] = []
    clause: list[int] = []
    number = text.last_line
    for number, words in rows:
        if words[0].startswith("%"):  # SATLIB's ending, which is followed by a 0 that is no clause
            for later, rest in rows:
                if rest != ["0"]:
                    raise text.error(later, "there is more after the closing %")
            break
        for word in words:
            literal = read_integer(text, number, word, "a literal")
            if abs(literal) > variables:
                raise text.error(
                    number, f"variable {quoted(word.lstrip('-'))} is out of range; the header allows 1 to {variables}"
                )
            if literal:
                clause.append(literal)
            else:
                clauses.append(tuple(clause))
                clause = []
    if clause:
        raise text.error(number, "the file stops short: its last clause has no closing 0")
    if len(clauses) == declared + 1 and not clauses[-1]:
        text.warn(number, "took the last 0, which the header does not count, for an ending and not an empty clause")
        clauses.pop()
    if len(clauses) != declared:
        raise miscount(text, number, "clauses", declared, len(clauses))
    return variables, clauses


def comments(lines: Iterable[str]) -> str:
    """Whatever a label holds, it stays inside its comment."""
    return "".join(f"c {line.encode('unicode_escape').decode()}\n" for line in lines)


def write_graph(
    vertices: Sequence[Any],
    edges: Sequence[tuple[Any, ...]],
    notes: Sequence[str] = (),
    *,
    pace: bool = False,
    directed: bool = False,
) -> str:
    number = {vertex: i for i, vertex in enumerate(vertices, start=1)}
    labels = (
        [] if tuple(vertices) == tuple(range(len(vertices))) else [f"vertex {i} is {v!r}" for v, i in number.items()]
    )
    lines = [f"p {'tw' if pace else 'edge'} {len(vertices)} {len(edges)}"]
    lines += [
        " ".join(["a" if directed else "e"] * (not pace) + [to_digits(n) for n in (number[u], number[v], *rest)])
        for u, v, *rest in edges
    ]
    return comments([*notes, *labels]) + "\n".join(lines) + "\n"
