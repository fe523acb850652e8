"""Well-known formats that are not read, so that a refusal can name them."""

import re

_UNPACK = "unpack it, and give the file inside"
_AS_TEXT = "export its data as text"
_AS_GRAPH = "convert it to GraphML, GML, DIMACS or an edge list"
_AS_CNF = "convert it to DIMACS CNF"
_AS_JSON = "write the instance as JSON"

_BINARY = (
    (rb"PK\x03\x04.*?(?:xl/workbook|xl/worksheets|opendocument\.spreadsheet)", "a workbook", "save it as CSV"),
    (rb"\xd0\xcf\x11\xe0", "an Excel 97 workbook, or another Office file", "save it as CSV"),
    (rb"PK\x03\x04", "a zip archive", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard (zstd) file", _UNPACK),
    (rb"\x04\x22\x4d\x18", "an LZ4 file", _UNPACK),
    (rb"\x5d\0\0[\0-\xff]\0|LZIP\x01", "an LZMA or lzip file", _UNPACK),
    (rb"\x1f\x9d", "a Unix compress (.Z) file", _UNPACK),
    (rb"%PDF-", "a PDF document", _AS_TEXT),
    (rb"\x89PNG|\xff\xd8\xff", "a PNG or JPEG image", _AS_TEXT),
    (rb"PAR1\x15", "a Parquet file", _AS_TEXT),
    (rb"ARROW1\0", "an Arrow file", _AS_TEXT),
    (rb"\x93NUMPY", "a NumPy array file", _AS_TEXT),
    (rb"\x89HDF", "an HDF5 file", _AS_TEXT),
    (rb"MATLAB [0-9.]+ MAT-file", "a MATLAB file", _AS_TEXT),
    (rb"SQLite format 3\0", "an SQLite database", _AS_TEXT),
    (rb"\x80[\x02-\x05]", "a Python pickle", _AS_TEXT),
    (rb"aig(?: [0-9]+){5}", "an AIGER circuit", _AS_CNF),
    (rb"[0-9]+\n(?:c[^\n]*\n)*p (?:edge|col) [^\n]*\n[^\0]{0,200}\0", "a binary DIMACS graph", _AS_GRAPH),
)
_TEXT = (
    (r"^(?:strict +)?(?:di)?graph\b[^\n{,;]*\n?\{(?!\})", "a Graphviz DOT file", _AS_GRAPH),
    (r"^\*vertices +[0-9]", "a Pajek file", _AS_GRAPH),
    (r"<gexf\b", "a GEXF file", _AS_GRAPH),
    (r"^LEDA\.GRAPH", "a LEDA graph", _AS_GRAPH),
    (r"\Adl[\s,]+n *=", "a UCINET DL file", _AS_GRAPH),
    (r"^nodedef> *name", "a GDF file", _AS_GRAPH),
    (r"\A(?:>>di?graph6<<)?&[?-~]+$", "a digraph6 file", _AS_GRAPH),
    (r"^(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION", "a TSPLIB file", _AS_JSON),
    (r"\A33D32945|^SECTION +Graph *\nNodes", "a SteinLib STP file", _AS_JSON),
    (r"^[rcpi][suhzr][ae] {2,}(?:[0-9]+ +){2,3}[0-9]+ *\n\(", "a Harwell-Boeing matrix", "convert it to Matrix Market"),
    (r"^p +wcnf +[0-9]|^h(?: +-?[1-9][0-9]*){2,} +0$", "a weighted MaxSAT (WCNF) file", _AS_CNF),
    (r"^p +cnf .*\n(?:c.*\n)*[ae] +[0-9]", "a quantified formula in QDIMACS", _AS_CNF),
    (r"^\* *#variable=|^(?:[+-]?[0-9]+ +~?x[0-9]+ +)+>?= *-?[0-9]+ *;", "a pseudo-Boolean (OPB) file", _AS_CNF),
    (r"^\((?:set-logic|set-info|declare-fun|declare-const)\b", "an SMT-LIB script", _AS_CNF),
    (r"^p +(?:sp|max|min|asn) +[0-9]", "a DIMACS file of shortest paths or flows", _AS_GRAPH),
    (r"\A% *bip\b", "a bipartite graph in KONECT's format", "give its two sides different names"),
    (r"\A#.*\n# GMT ", "an adjacency list from NetworkX", _AS_GRAPH),
    (r"\Aaag(?: [0-9]+){5}", "an AIGER circuit", _AS_CNF),
    (r"^solve\b.*\b(?:satisfy|minimize|maximize)\b.*;|^var .*: *\w+.*;$", "a MiniZinc or FlatZinc model", _AS_JSON),
    (r"\A(?:<!doctype html|<html)", "an HTML page", "download the raw file"),
    (r"\Aversion https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (r"\A<\?xml", "XML, but not GraphML", _AS_JSON),
)
#: These have no mark, and a small one can pass for an edge list.
_LOOKALIKES = {
    ".metis": "a METIS graph",
    ".tgf": "a Trivial Graph Format file",
    ".adjlist": "an adjacency list",
    ".lgl": "a Large Graph Layout (LGL) file",
    ".wcnf": "a weighted MaxSAT (WCNF) file",
    ".hgr": "an hMETIS hypergraph",
}
_HEAD = 4000


def refusal(what: str, advice: str = _AS_GRAPH) -> str:
    return f"this is {what}, which certify does not read; {advice}"


def binary_refusal(data: bytes) -> str | None:
    return next((refusal(*about) for mark, *about in _BINARY if re.match(mark, data[: 2**16], re.DOTALL)), None)


def text_refusal(content: str, suffix: str) -> str | None:
    head = "\n".join(line.strip()[:200] for line in content.lstrip()[:_HEAD].split("\n"))
    for mark, what, advice in _TEXT:
        if re.search(mark, head, re.IGNORECASE | re.MULTILINE):
            return refusal(what, advice)
    return refusal(f"{_LOOKALIKES[suffix]}, by its name") if suffix in _LOOKALIKES else None
