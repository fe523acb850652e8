"""Which format a text that is not JSON is in. A mark in the content counts for more than the file's name."""

import re

from certify.formats import dimacs, foreign, matrix_market, networkx_files
from certify.formats.text import Text

TITLES = {
    "mtx": "Matrix Market",
    "graphml": "GraphML",
    "gml": "GML",
    "sparse6": "sparse6",
    "graph6": "graph6",
    "qubo": "qbsolv QUBO",
    "dimacs": "DIMACS",
    "lp": "CPLEX LP",
    "mps": "free or fixed MPS",
}
_HEAD = 2**16


def marked_format(text: Text) -> str | None:
    """The format that the content declares. One that is known and not read is refused by its name."""
    head = text.content.lstrip()[:_HEAD]
    if head.startswith("<") and networkx_files.GRAPHML.search(head):
        return "graphml"
    if matrix_market.BANNER.search(head):
        return "mtx"
    if networkx_files.GML.search(head):
        return "gml"
    if head.startswith(">>sparse6<<") or networkx_files.SPARSE6.fullmatch(head.partition("\n")[0].strip()):
        return "sparse6"
    kind = dimacs.header_kind(text)
    if refusal := foreign.text_refusal(text.content, "" if kind else text.suffix):
        raise text.error(None, refusal)
    return kind and ("qubo" if kind == "qubo" else "dimacs")


def likely_graph_format(text: Text) -> str | None:
    """For a graph without a mark. None leaves it to the reader of edge lists."""
    if text.suffix in (".col", ".gr") and re.match(r"(?i)\s*(c\s+\D|p\s+edge)", text.content):
        return "dimacs"
    if text.suffix == ".g6" or all(networkx_files.GRAPH6.fullmatch(line) for _, line in text.lines()):
        return "graph6"
    return {".s6": "sparse6", ".graphml": "graphml", ".gml": "gml"}.get(text.suffix)
