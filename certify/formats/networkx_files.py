"""graph6, sparse6, GraphML and GML, through NetworkX. What its readers would drop silently is refused first."""

import io
import re
import warnings
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any

from certify.core.limits import MAX_ITEMS
from certify.formats.dimacs import GraphFile, read_size
from certify.formats.json_text import MAX_NESTING
from certify.formats.numbers import LARGEST_EXACT_FLOAT, read_whole_real
from certify.formats.text import Text, quoted

GRAPH6 = re.compile(r"(>>graph6<<)?[?-~]+")
SPARSE6 = re.compile(r"(?:>>sparse6<<)?:([?-~]+)")
GRAPHML = re.compile(r"<(?:\w+:)?graphml[\s>]")
GML = re.compile(r"^[^\S\n]*(?:(?:Creator|Version)\b.*?\s)?graph\s*\[", re.MULTILINE)
#: NetworkX would read 1e+05 as 1 and a key. Strings are matched so that they are passed over.
_BARE_EXPONENT = re.compile(r'"[^"]*"|(?<![\w.])([0-9]++)([eE][+-]?[0-9]+)')
_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"


def _only_line(text: Text, name: str, shape: re.Pattern[str]) -> tuple[int, re.Match[str]]:
    lines = list(islice(text.lines(), 2))
    if len(lines) != 1:
        raise text.error(lines[-1][0] if lines else 1, f"expected exactly one {name} line")
    number, line = lines[0]
    if not (found := shape.fullmatch(line)):
        raise text.error(number, f"{name} uses only the characters ? to ~{', after a colon' * (name == 'sparse6')}")
    if 6 * len(line) > MAX_ITEMS:
        raise text.error(number, f"this {name} line has more than the limit of {MAX_ITEMS:,} bits")
    return number, found


def read_graph6(text: Text) -> GraphFile:
    import networkx

    number, line = _only_line(text, "graph6", GRAPH6)
    try:
        graph = networkx.from_graph6_bytes(line[0].encode())
    except (networkx.NetworkXError, ValueError, IndexError):
        raise text.error(number, "this is not valid graph6: its length does not match its number of vertices") from None
    return GraphFile(range(len(graph)), list(graph.edges), directed=False)


def read_sparse6(text: Text) -> GraphFile:
    import networkx
    from networkx.readwrite.graph6 import data_to_n

    number, line = _only_line(text, "sparse6", SPARSE6)
    try:
        size = data_to_n([ord(character) - 63 for character in line[1][:8]])[0]
    except IndexError:
        raise text.error(number, "this sparse6 line stops short") from None
    read_size(text, number, str(size), "vertices")
    return GraphFile(range(size), list(networkx.from_sparse6_bytes(line[0].encode()).edges()), directed=False)


def _shallow_xml(text: Text, content: str) -> Any:
    """The root. Writing a deeper tree out again, for NetworkX, would overflow the stack."""
    from xml.etree import ElementTree

    depth, element = 0, None
    for event, element in ElementTree.iterparse(io.StringIO(content), ("start", "end")):  # noqa: B007
        depth += 1 if event == "start" else -1
        if depth > MAX_NESTING:
            raise text.error(None, f"the XML is nested past the limit of {MAX_NESTING} levels")
    return element


def read_graphml(text: Text, weighted: bool) -> GraphFile:
    from xml.etree import ElementTree

    import networkx

    if "<!ENTITY" in text.content:
        raise text.error(text.line_of(text.content.index("<!ENTITY")), "XML entity declarations are not read")
    content = text.content.lstrip()
    try:
        root = _shallow_xml(text, content)
    except ElementTree.ParseError as error:
        line = error.position[0] + text.line_of(len(text.content) - len(content)) - 1
        raise text.error(line, f"this is not valid XML: {str(error).partition(': line')[0]}") from None
    for element in root.iter():
        element.tag = element.tag if element.tag.startswith("{") else _NAMESPACE + element.tag
    nodes, edges, graphs, keys = (list(root.iter(_NAMESPACE + tag)) for tag in ("node", "edge", "graph", "key"))
    if len(graphs) != 1:
        raise text.error(None, f"expected one GraphML graph, with none nested in it, and there are {len(graphs)}")
    ids = {node.get("id") for node in nodes} - {None}
    if len(ids) != len(nodes):
        raise text.error(None, "each GraphML node needs an id of its own")
    for edge in edges:
        edge.attrib.pop("id", None)  # NetworkX merges parallel edges that share one
        for end in (edge.get("source", ""), edge.get("target", "")):
            if end not in ids:
                line = text.line_of(text.content.find(f'"{end}"'))
                raise text.error(line, f"an edge ends at {quoted(end)}, which is no node")
    if weighted and any("weight" in edge.attrib for edge in edges):
        text.warn(None, 'ignored weight="..." on the edges; GraphML gives a weight in <data>, under a <key>')
    default = {}
    for key in keys:  # as strings, so that a weight keeps every digit
        name = key.get("attr.name") or key.get("id", "")
        key.attrib |= {"attr.name": name.lower(), "attr.type": "string"}
        if key.get("for", "all") in ("edge", "all") and (value := key.findtext(_NAMESPACE + "default")):
            default[name.lower()] = value
    graph = _parsed(text, "GraphML", networkx.parse_graphml, ElementTree.tostring(root, encoding="unicode"))
    if graph.number_of_edges() != len(edges):
        raise text.error(None, "parallel edges have the same key, or an edge lies outside the graph")
    is_numbered = all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", node) for node in graph)
    return _graph_file(text, graph, {node: int(node) if is_numbered else node for node in graph}, weighted, default)


def read_gml(text: Text, weighted: bool) -> GraphFile:
    """Vertices are named by their labels if each has its own, and else by their ids."""
    import networkx

    # GML allows parallel edges, but NetworkX only under a key of its own.
    content = GML.sub(lambda start: f"{start[0]} multigraph 1 ", text.content, count=1)
    content = _BARE_EXPONENT.sub(lambda found: f"{found[1]}.0{found[2]}" if found[1] else found[0], content)
    graph = _parsed(text, "GML", lambda lines: networkx.parse_gml(lines, label=None), content)
    labels = dict(graph.nodes(data="label"))
    if not all(isinstance(label, str | int) for label in labels.values()) or len(set(labels.values())) < len(labels):
        labels = {node: node for node in graph}
    elif all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", str(label)) for label in labels.values()):
        numbers = {node: int(label) for node, label in labels.items()}
        labels = numbers if len(set(numbers.values())) == len(labels) else labels
    return _graph_file(text, graph, labels, weighted, {})


def _parsed(text: Text, name: str, parse: Callable[[str], Any], content: str) -> Any:
    import networkx

    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(content)
    except (networkx.NetworkXError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        place = re.search(r" at \(([0-9]+), [0-9]+\)", str(error))
        cause = str(error)[: place.start() if place else None][:200].split("\n")[0]
        raise text.error(
            min(int(place[1]), text.last_line) if place else None, f"cannot read this {name}: {cause}"
        ) from None


def _graph_file(
    text: Text, graph: Any, labels: Mapping[Any, Any], weighted: bool, default: Mapping[str, Any]
) -> GraphFile:
    edges = [(u, v, {**default, **{k.lower(): x for k, x in data.items()}}) for u, v, data in graph.edges(data=True)]
    attributes = {name for _, _, data in edges for name in data}
    name = next((name for name in ("weight", "value") if name in attributes), None)
    if weighted and name != "weight" and attributes:
        others = ", ".join(map(quoted, sorted(attributes)))
        used = "took `value` for it" if name else f"each weighs 1; ignored {others}"
        text.warn(None, f"no edge has the attribute `weight`, so {used}")

    def weight(value: Any) -> int:
        if isinstance(value, float) and abs(value) >= LARGEST_EXACT_FLOAT:
            raise text.error(None, f"the weight {value} may have been rounded; write it as an integer")
        return read_whole_real(text, None, str(value).strip(), "a weight")

    text.note_names(labels.values())
    return GraphFile(
        list(labels.values()),
        [
            (labels[u], labels[v], *([weight(data[name]) if weighted else 1] if name in data else []))
            for u, v, data in edges
        ],
        directed=graph.is_directed(),
    )
